package model

import (
	"context"
	"sync"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/logic"
)

// A Problem is the search for a tour shorter than a known one. It is safe for
// concurrent use.
type Problem struct {
	weights Weights
	known   Tour
	target  int64 // the known tour's length
	graph   graph // the edges that a shorter tour might use
	root    *Node
	effort  effort    // of the ascent at each node but the root
	trees   sync.Pool // of *oneTree
}

// Problem raises the bound at the root, and drops the edges that it shows to be in
// no tour shorter than known, so [Problem.Search] starts from that tour. Its
// length also sets the size of the ascent's steps, so a poor tour slows the search.
//
// If ctx ends, it returns within a few 1-trees. The Problem is then still
// right, but weaker, and not the one that a checkpoint describes: search it only
// under the same ctx, so that no node is visited.
// known must use the fixed edges.
func (in Instance) Problem(ctx context.Context, known Tour) *Problem {
	weights, rules := in.Weights, in.rules()
	p := &Problem{weights: weights, known: known, target: known.Length, root: &Node{Bound: known.Length}}
	n := len(weights)
	if n <= 3 {
		return p // there is no other tour
	}
	p.graph = completeGraph(weights)
	p.trees.New = func() any { return newOneTree(weights) }
	tree, penalties := newOneTree(weights), make([]int64, n)
	// A sparser graph gives a higher bound, which makes the graph sparser still.
	for range rootRounds {
		var node *Node
		if tree.graph = p.graph; rules == nil || tree.restrict(p.graph, rules) {
			node = p.ascend(ctx, tree, penalties, rootEffort(p.graph))
		}
		if node == nil {
			p.root = &Node{Bound: p.target}
			break
		}
		p.root, penalties, node.rules = node, node.penalties, rules
		if node.Tour != nil || node.Bound >= p.target || ctx.Err() != nil {
			break
		}
		p.graph = p.eliminate(tree, penalties)
	}
	p.effort = nodeEffort(p.graph)
	return p
}

const rootRounds = 3

// Search returns the settings for [Problem.Tree], with the known tour and the root's bound.
func (p *Problem) Search() bb.Search[Tour, int64] {
	return bb.Search[Tour, int64]{
		Solution:   logic.Var[Tour](),
		Cost:       func(t Tour) int64 { return t.Length },
		WarmStart:  []Tour{p.known},
		KnownBound: lo.ToPtr(p.Bound()),
	}
}

// Root returns the node of all tours that might be shorter than the known one.
func (p *Problem) Root() *Node { return p.root }

// Bound returns a length that no tour at all is below.
func (p *Problem) Bound() int64 { return min(p.root.Bound, p.target) }

// appendChild appends the node of the given rules, unless they plainly allow no
// tour. It is brief on any instance, and must not depend on a context.
func (p *Problem) appendChild(children []*Node, parent *Node, rules *rule) []*Node {
	tree := p.trees.Get().(*oneTree)
	defer p.trees.Put(tree)
	if !tree.restrict(p.graph, rules) {
		return children
	}
	child := p.ascend(context.Background(), tree, parent.penalties, p.effort)
	if child == nil {
		return children
	}
	child.rules = rules
	return append(children, child)
}
