package proof

import (
	"slices"

	"github.com/ramify/ramify/handlers/prob/internal/assoc"
	"github.com/ramify/ramify/handlers/prob/internal/effect"
)

// Two proofs exclude each other if they first differ in the value of one draw, or in
// two sets that exclude each other. So the proofs of a set must form a decision tree.
//
// Two sets exclude each other if their trees can be merged into one. Sets that have been
// merged are a family, and stay so, as in unification. Each proof is then merged a
// logarithmic number of times, where comparing pairs would square the cost of a parse.

// A family is kept by union-find. Only its leader has a tree.
type family struct {
	leader *Set
	tree   *node // made when it is first needed
	merged int   // the proofs of the other members
}

// A node is where some proofs that agree so far go on, or where one ends.
type node struct {
	fork  effect.Variable // zero if the edges are sets of one family
	edges assoc.List[edge, *node]
	end   bool
}

type edge struct {
	index int
	set   *Set
}

func (p *Step) edge() edge {
	if p.fork == (effect.Variable{}) {
		return edge{set: p.Set}
	}
	return edge{index: p.Index}
}

// Admit is Add if it can show that p excludes the other proofs, and drops p if it repeats
// one. If nothing follows the set, it also drops a p that only adds to one. Otherwise it
// reports false, and no set that p rests on can be admitted again.
func (s *Set) Admit(p *Step, nothingFollows bool) bool {
	if len(s.Proofs) == 0 {
		s.Add(p)
		return true
	}
	n, steps := s.root(), p.steps()
	for _, step := range steps {
		if n.end {
			return nothingFollows
		}
		if n = n.grow(step); n == nil {
			return false
		}
	}
	if len(n.edges.Entries) > 0 {
		return false
	}
	if !n.end {
		n.end = true
		s.Add(p)
	}
	return true
}

func (p *Step) steps() (steps []*Step) {
	for ; p != nil; p = p.Before {
		steps = append(steps, p)
	}
	slices.Reverse(steps)
	return steps
}

// grow returns the node after a step, or nil if the step may hold together with another there.
func (n *node) grow(step *Step) *node {
	if len(n.edges.Entries) == 0 {
		n.fork = step.fork
	} else if n.fork != step.fork {
		return nil
	}
	child, isNew := n.edges.At(step.edge())
	if !isNew {
		return *child
	}
	next := new(node)
	if *child = next; !exclude(n.edges.Entries[0].Key.set, step.edge().set) {
		return nil
	}
	return next
}

// root returns the tree of a leader. One that has none yet has proofs that need no check:
// only one, or one for each set of a split.
func (s *Set) root() *node {
	if s.tree == nil {
		s.tree = new(node)
		for _, p := range s.Proofs {
			n := s.tree
			for _, step := range p.steps() {
				n = n.grow(step)
			}
			n.end = true
		}
	}
	return s.tree
}

func (s *Set) find() *Set {
	for s.leader != nil {
		s = s.leader
	}
	return s
}

// exclude makes one family of two sets, and reports whether its members exclude each other.
func exclude(a, b *Set) bool {
	var todo [][2]*node
	unite := func(a, b *Set) {
		if a == b {
			return
		}
		if a, b = a.find(), b.find(); a == b {
			return
		}
		if a.merged+len(a.Proofs) < b.merged+len(b.Proofs) {
			a, b = b, a
		}
		todo = append(todo, [2]*node{a.root(), b.root()})
		a.merged, b.leader, b.tree = a.merged+b.merged+len(b.Proofs), a, nil
	}
	for unite(a, b); len(todo) > 0; {
		into, from := todo[0][0], todo[0][1]
		if todo = todo[1:]; into.end || from.end || into.fork != from.fork {
			return false
		}
		unite(into.edges.Entries[0].Key.set, from.edges.Entries[0].Key.set)
		for _, e := range from.edges.Entries {
			if child, isNew := into.edges.At(e.Key); isNew {
				*child = e.Value
			} else {
				todo = append(todo, [2]*node{*child, e.Value})
			}
		}
	}
	return true
}
