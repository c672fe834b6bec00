// Package lopsided makes seeded random trees whose siblings differ widely in size,
// as models of each kind, to measure the estimate of a search's size against.
package lopsided

import (
	"math"
	"time"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/logic"
)

// A Node is the root of a tree.
type Node struct {
	seed  uint64
	room  float64 // about how many leaves lie beneath
	bound int
}

// Limit is the cost of the solution that a search is to start with. No tree has another.
const Limit = 1000

// LeastNodes is the size below which a tree has died out early, and is to be passed over.
const LeastNodes = 3000

// Root returns a tree of roughly so many leaves.
func Root(seed uint64, leaves float64) Node {
	return Node{seed: seed * 0xD1342543DE82EF95, room: leaves}
}

// random returns a number between 0 and 1, by SplitMix64.
func (n *Node) random() float64 {
	n.seed += 0x9E3779B97F4A7C15
	z := (n.seed ^ n.seed>>30) * 0xBF58476D1CE4E5B9
	z = (z ^ z>>27) * 0x94D049BB133111EB
	return (float64((z^z>>31)>>11) + 0.5) / (1 << 53)
}

func (n *Node) child(share float64, loss int) Node {
	return Node{uint64(n.random() * (1 << 63)), n.room * share, n.bound + loss}
}

// A Family is a way to branch.
type Family struct {
	Name   string
	branch func(n Node, children []Node) []Node
}

// Families returns them all.
func Families() []Family {
	return []Family{
		{"skewed splits", func(n Node, children []Node) []Node {
			share := 0.1 + 0.8*n.random()
			return append(children, n.child(share, 0), n.child(1-share, 0))
		}},
		{"variable fan-out", func(n Node, children []Node) []Node {
			sum := 0.0
			for range 2 + int(5*n.random()) {
				share := -math.Log(n.random())
				children, sum = append(children, n.child(share, 0)), sum+share
			}
			for i := range children {
				children[i].room /= sum
			}
			return children
		}},
		{"heavy first child", func(n Node, children []Node) []Node {
			share := 0.7 + 0.25*n.random()
			return append(children, n.child(share, 0), n.child((1-share)*0.7, 0), n.child((1-share)*0.3, 0))
		}},
		{"heavy last child", func(n Node, children []Node) []Node {
			share := 0.7 + 0.25*n.random()
			return append(children, n.child((1-share)*0.3, 0), n.child((1-share)*0.7, 0), n.child(share, 0))
		}},
		{"random pruning", func(n Node, children []Node) []Node {
			for range 5 {
				if children = append(children, n.child(1/2.5, 0)); n.random() < 0.5 {
					children[len(children)-1].bound = Limit
				}
			}
			return children
		}},
		{"rising bounds", func(n Node, children []Node) []Node {
			scale := Limit / math.Log(n.room) // the bounds end this tree, and room stays as it is
			first := scale * (0.1 + 0.5*n.random())
			return append(children, n.child(1, int(first)), n.child(1, int(first+2*scale*n.random())))
		}},
	}
}

func (f Family) children(n Node, children []Node) []Node {
	if n.room < 2 {
		return children
	}
	return f.branch(n, children)
}

// A Kind is a way to write a tree as a model.
type Kind struct {
	Name string
	Goal func(f Family, root Node, solution logic.Term[int]) logic.Goal
}

// Kinds returns them all.
func Kinds() []Kind {
	return []Kind{{"Walk", Family.walk}, {"Tree", Family.tree}, {"combinators", Family.combinators}}
}

func (f Family) tree(root Node, _ logic.Term[int]) logic.Goal {
	return bb.Tree[Node, int]{
		Bound:  func(n Node) int { return n.bound },
		Branch: f.children,
		Leaf:   func(Node) logic.Goal { return logic.Fail() },
	}.From(root)
}

func (f Family) combinators(n Node, solution logic.Term[int]) logic.Goal {
	return logic.Conj(bb.Bound(n.bound), logic.Delay(func() logic.Goal {
		return logic.Each(f.children(n, nil), func(child Node) logic.Goal { return f.combinators(child, solution) })
	}))
}

func (f Family) walk(root Node, solution logic.Term[int]) logic.Goal {
	return bb.Recursive(solution, func(w *bb.Walk[int, int]) {
		var stack []Node
		var visit func(n Node)
		visit = func(n Node) {
			from := len(stack)
			stack = append(stack, f.children(n, stack[from:])...)
			for i, until := from, len(stack); i < until; i++ {
				for range w.Branch(stack[i].bound) {
					visit(stack[i])
				}
			}
			stack = stack[:from]
		}
		for range w.Branch(root.bound) {
			visit(root)
		}
	})
}

// Search returns a search that starts with a solution of cost Limit.
func Search() bb.Search[int, int] {
	return bb.Search[int, int]{Solution: logic.Var[int](), Cost: func(cost int) int { return cost }, WarmStart: []int{Limit}}
}

// Ratio stops a search after a share of its nodes, and returns the estimate over
// that share, or 0 if there is none. total is its nodes when it is not stopped.
func Ratio[S any, C bb.Number](share float64, total int64, search bb.Search[S, C], run func(bb.Search[S, C]) error) (ratio float64, err error) {
	search.MaxNodes = max(1, int64(share*float64(total)))
	search.OnProgress = func(p bb.Progress[C]) { ratio = p.Searched / share }
	search.ProgressEvery = time.Hour // a pause changes the count of a recursion's nodes
	err = run(search)
	return ratio, err
}
