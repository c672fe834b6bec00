package audit

import (
	"context"
	"errors"
	"math/rand/v2"

	"github.com/ramify/ramify/logic"
)

// callsPerNode is how many arrivals and solutions count as one node, where bounds are few.
const callsPerNode = 4

// budgeted returns a run that ends, whatever the model does between its nodes.
func (a *Audit) budgeted(nodes int64) *run {
	return a.newRun(callsPerNode*nodes+1000, int(max(1000, nodes/10)))
}

// within is search, except that reaching a limit is not an error.
func (r *run) within(ctx context.Context, first logic.Goal) error {
	switch err := r.search(ctx, first); {
	case errors.Is(err, logic.ErrStepLimit) || errors.Is(err, logic.ErrPendingLimit):
		r.OutOfSteps = true
	case !errors.Is(err, errStopped):
		return err
	}
	return nil
}

// Exhaust searches depth first for at most so many nodes, and reports whether that was
// all. It keeps a trace of the first of them for Repeat.
func (a *Audit) Exhaust(ctx context.Context, nodes int64, traced int) (all bool, err error) {
	r := a.budgeted(nodes)
	r.steer = func(n *node) logic.Goal {
		if nodes--; nodes < 0 {
			r.spent, a.trace.open = true, false
			return n.parent.leaveOut()
		}
		return r.enter(n)
	}
	a.trace = trace{open: true, room: traced}
	err = r.within(ctx, logic.True())
	all = !r.spent && !r.stopped
	a.trace.whole, a.trace.open = all && a.trace.open, false
	if err != nil {
		return false, err
	}
	return all, a.wrongDominance()
}

// A role is what a dive is doing beneath a Bound. The Bound succeeds up to three times: to probe,
// to follow one child, and to search the subtree in full.
type role struct {
	task task
	// When probing: the bounds of the children, and the nodes left to refute target.
	children []Cost
	target   Cost
	left     int64
	pick     int // when following
}

type task int

const (
	// probing lists a node's children, and looks for a solution that beats its bound. That
	// can lie only beneath bounds that beat it too, so it costs little in a right model.
	probing task = iota
	following
	exhausting
)

// widest is how many children are listed before a dive just takes one.
const widest = 256

// A sampler makes dives. Each goes down at random, and on its way back searches ever
// larger subtrees in full.
type sampler struct {
	*run
	random *rand.Rand
	dives  int
	// The nodes that are left: in all, for this dive's full searches of subtrees, and for probes
	// that try to refute a bound. Each node visited adds one to refuting, and each node of such a
	// probe costs four.
	nodes, bottom, refuting int64
}

// Sample makes dives until it has visited about the given number of nodes, and returns the number
// of dives.
func (a *Audit) Sample(ctx context.Context, nodes int64, seed uint64) (dives int, err error) {
	s := &sampler{random: rand.New(rand.NewPCG(seed, 0)), nodes: nodes}
	for ; s.nodes > 0; s.dives++ {
		s.run, s.bottom = a.budgeted(nodes), 32<<(s.dives%4)
		s.steer = s.visit
		before, calls := s.nodes, s.calls
		if err := s.within(ctx, s.dive(&node{parent: s.root})); err != nil {
			return s.dives, err
		}
		if s.nodes = min(s.nodes, before-1-(calls-s.calls)/callsPerNode); s.stopped {
			s.nodes = 0
		}
	}
	return s.dives, a.wrongDominance()
}

func (s *sampler) visit(n *node) logic.Goal {
	s.nodes, s.refuting = s.nodes-1, s.refuting+1
	s.spent = s.nodes < 0
	above := n.parent.above
	switch r := above.role; {
	case r == nil: // a handler has hidden the dive's bindings
		return s.enter(n)
	case r.task == exhausting:
		s.bottom--
		s.spent = s.spent || s.bottom < 0
		return s.as(n, r)
	case r.task == following:
		if n.index == r.pick {
			return s.dive(n)
		}
	case above.parent.above.role != r && n.index >= widest:
		if s.random.IntN(widest) == 0 {
			return s.dive(n)
		}
	default:
		if above.parent.above.role != r {
			r.children = append(r.children, n.bound)
		}
		if r.left > 0 && n.bound < r.target {
			r.left, s.refuting = r.left-1, s.refuting-4
			return s.as(n, r)
		}
	}
	return n.parent.leaveOut()
}

// as enters a copy of n.
func (s *sampler) as(n *node, r *role) logic.Goal {
	c := *n
	c.above, c.role = &c, r
	return s.enter(&c)
}

func (s *sampler) dive(n *node) logic.Goal {
	probe := &role{task: probing, target: n.bound}
	if n.depth > 0 && s.refuting > 0 {
		probe.left = int64(32 + 4*(s.Deepest-n.depth))
	}
	n.parent.leaveOut() // a cut may drop any of the three
	then := func(r func() *role) logic.Goal {
		return logic.Delay(func() logic.Goal {
			if s.spent || len(probe.children) == 0 {
				return logic.Fail()
			}
			return s.as(n, r())
		})
	}
	return logic.Disj(s.as(n, probe),
		then(func() *role { return &role{task: following, pick: s.choose(probe.children)} }),
		then(func() *role { return &role{task: exhausting} }))
}

// choose picks a child. Dives take turns to favour the first child, the one with the best bound,
// and a random one. In a tight problem, only the model's own order may lead to a solution.
func (s *sampler) choose(bounds []Cost) (pick int) {
	if s.dives%3 == 2 || s.random.IntN(2<<(s.dives/3%4)) == 0 {
		return s.random.IntN(len(bounds))
	}
	for i, bound := range bounds {
		if s.dives%3 == 1 && bound < bounds[pick] {
			pick = i
		}
	}
	return pick
}
