package composition

import (
	"slices"
	"sync/atomic"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/logic"
)

// A walking is one run of a recursion, whose way is changed and undone.
type walking struct {
	problem
	*bb.Walk[trip, int]
	way     []trip
	turns   *atomic.Int64
	explore func(*walking, []trip)
}

func walk(explore func(*walking, []trip)) func(problem) logic.Goal {
	return func(p problem) logic.Goal {
		turns := new(atomic.Int64)
		return logic.Conj(p.visit, bb.Recursive(p.answer, func(w *bb.Walk[trip, int]) {
			(&walking{p, w, []trip{p.start}, turns, explore}).node()
		}))
	}
}

func (w *walking) node() {
	t := w.way[len(w.way)-1]
	if w.dominance && !w.undominated(t) {
		return
	}
	if children := w.children(t); len(children) > 0 {
		w.explore(w, children)
	} else if at := w.graph[t.Last.To]; at.Goal || len(at.Roads) > 0 {
		w.Found(t)
	}
}

func (w *walking) undominated(t trip) bool {
	if w.namedSteps { // which a walk has no other use for
		return byLength[w.sign].ReachedIn(w.Walk, t)
	}
	return bb.ReachedIn(w.Walk, t.Last.To, w.price(t))
}

func (w *walking) descend(child trip) {
	w.Guide(guide(child))
	w.way = append(w.way, child)
	for range w.Branch(w.bound(child)) {
		w.node()
	}
	w.way = w.way[:len(w.way)-1]
}

func inOrder(w *walking, children []trip) {
	for _, child := range children {
		w.descend(child)
	}
}

// adaptively picks each next child anew, drops those that are left once none is
// of use, and leaves out by itself what the best solution beats.
func adaptively(w *walking, children []trip) {
	for len(children) > 0 {
		if !w.Bound(w.sign * lo.Min(lo.Map(children, func(t trip, _ int) int { return w.sign * w.bound(t) }))) {
			return
		}
		i := w.Decide(func() int { return int(w.turns.Add(1)) % len(children) })
		if best, found := w.Best(); !found || w.sign*w.bound(children[i]) < w.sign*best {
			w.descend(children[i])
		}
		children = slices.Delete(children, i, i+1)
	}
}

func adaptiveTree(p problem) logic.Goal {
	type node struct {
		trip
		children []trip
	}
	var turns atomic.Int64
	return bb.Tree[node, int]{
		Bound: func(n node) int { return p.bound(n.trip) },
		Guard: func(n node) logic.Goal { return p.arrive(n.trip, []mark{reached}) },
		Adapt: func(n node, then func(node) logic.Goal) logic.Goal {
			return bb.Decide(func() int { return int(turns.Add(1)) }, func(turn int) logic.Goal {
				return bb.WithBest(func(best int, found bool) logic.Goal {
					all := p.children(n.trip)
					useful := lo.Filter(all, func(t trip, _ int) bool { return !found || p.sign*p.bound(t) < p.sign*best })
					if len(useful) == 0 {
						return logic.Conj(logic.When(len(all) == 0), then(n))
					}
					return then(node{n.trip, slices.Concat(useful[turn%len(useful):], useful[:turn%len(useful)])})
				})
			})
		},
		Branch: func(n node, children []node) []node {
			return append(children, lo.Map(n.children, func(t trip, _ int) node { return node{trip: t} })...)
		},
		Leaf: func(n node) logic.Goal { return p.leaf(n.trip) },
	}.From(node{trip: p.start})
}
