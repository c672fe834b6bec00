package audit

import (
	"fmt"
	"slices"

	"github.com/ramify/ramify/handlers/bb/backend"
	"github.com/ramify/ramify/handlers/bb/internal/effect"
	"github.com/ramify/ramify/handlers/history"
)

// A Side is a bb.Arrival. Its numbers are of the model's type.
type Side struct {
	Path       []int
	State, Key string
	SoFar      any
	Found      bool
	Solution   any
	Cost       any
}

func (s Side) String() string {
	state, best := fmt.Sprintf("state %s, cost so far %v", s.State, s.SoFar), "no solution"
	if s.Key != "" {
		state = fmt.Sprintf("key %s, value %s", s.Key, s.State)
	}
	if s.Found {
		best = fmt.Sprintf("at best %+v, which costs %v", s.Solution, s.Cost)
	}
	return fmt.Sprintf("path %v, %s; beneath it, %s", s.Path, state, best)
}

// A WrongDominance is a bb.DominanceError.
type WrongDominance struct {
	Kept, Dropped Side
	SameBranch    bool
}

func (e *WrongDominance) Error() string {
	what := "a branch is dominated by one that leads to nothing as good"
	if e.SameBranch {
		what = "a branch comes to one state twice, and so prunes itself"
	}
	return fmt.Sprintf("%s\n  kept:    %v\n  dropped: %v", what, e.Kept, e.Dropped)
}

// mostArrivals caps those that are kept to be compared.
const mostArrivals = 1 << 20

// states holds the arrivals, in the order in which they came.
type states struct {
	groups  []*group
	byKey   map[groupKey]*group
	repeats []*node // that one above them covers
	count   int
	// earlier has the best solution from before each round. A handler that searches in
	// rounds does not give it again, though it may lie beneath an arrival.
	earlier map[history.Round]*Priced
}

type groupKey struct {
	table, key any
	round      history.Round
}

// A group is the arrivals that a search compares.
type group struct{ nodes []*node }

type arrival struct {
	effect.Call
	run       *run
	group     *group
	coveredBy *node // the nearest above it that does
	// best is the best solution beneath. direct is the best whose way from here does
	// not prune itself.
	best, direct *Priced
}

func (r *run) arrive(n *node, call effect.Call) {
	s, round := &r.states, call.Standing.Round()
	if s.count++; s.count > mostArrivals {
		return
	}
	if s.byKey == nil {
		s.byKey, s.earlier = map[groupKey]*group{}, map[history.Round]*Priced{{}: nil}
	}
	if _, begun := s.earlier[round]; !begun {
		s.earlier[round] = r.Best
	}
	key := groupKey{call.Table, call.Key, round}
	g := s.byKey[key]
	if g == nil {
		g = new(group)
		s.byKey[key], s.groups = g, append(s.groups, g)
	}
	n.arrival = &arrival{Call: call, run: r, group: g}
	for above := n.parent; above != nil && len(g.nodes) > 0; above = above.parent {
		if above.arrival != nil && above.arrival.group == g && r.covers(above, n) {
			n.arrival.coveredBy, s.repeats = above, append(s.repeats, n)
			break
		}
	}
	g.nodes = append(g.nodes, n)
}

func (a *Audit) covers(kept, dropped *node) bool {
	x, y := &kept.arrival.Call, &dropped.arrival.Call
	return x.Standing.Covers(y.Standing) && x.Covers(x, y, a.Scale.Direction == backend.Maximize)
}

// credit tells the arrivals above last of a solution.
func (a *Audit) credit(last *node, p *Priced) {
	loop := -1 // the height of the lowest arrival that prunes the way
	for n := last; n != nil; n = n.parent {
		at := n.arrival
		if at == nil {
			continue
		}
		if improves(p, at.best) {
			at.best = p
		}
		if n.height > loop && improves(p, at.direct) {
			at.direct = p
		}
		if at.coveredBy != nil {
			loop = max(loop, at.coveredBy.height)
		}
	}
}

// whole reports whether all that lies beneath an arrival has been seen.
func (n *node) whole() bool { return !n.partial && !n.arrival.run.stopped }

// loses reports whether it is a loss to give up the best beneath dropped for p.
func (a *Audit) loses(dropped *node, p *Priced) bool {
	lost := dropped.arrival.best
	beats := func(q *Priced) bool { return q == nil || a.Beats(lost.Cost, q.Cost) }
	return lost != nil && beats(p) && beats(a.states.earlier[dropped.arrival.Standing.Round()])
}

// wrongDominance compares the arrivals in both orders, since a search may take either.
func (a *Audit) wrongDominance() error {
	for _, n := range slices.Backward(a.states.repeats) { // an inner loop spoils those around it
		if above := n.arrival.coveredBy; above.whole() && a.loses(n, above.arrival.direct) {
			return &WrongDominance{a.side(above, above.arrival.direct), a.side(n, n.arrival.best), true}
		}
	}
	// Later groups are deeper, and a fault there is the plainest.
	for _, g := range slices.Backward(a.states.groups) {
		if kept, dropped := a.wrongPair(g.nodes); kept != nil {
			return &WrongDominance{Kept: a.side(kept, kept.arrival.best), Dropped: a.side(dropped, dropped.arrival.best)}
		}
	}
	return nil
}

// wrongPair looks for an arrival that dominates another with a better solution beneath it. It takes
// the arrivals from the worst solution to the best, and compares each with the undominated ones
// among those that are worse.
func (a *Audit) wrongPair(nodes []*node) (kept, dropped *node) {
	slices.SortStableFunc(nodes, func(m, n *node) int {
		switch {
		case improves(m.arrival.best, n.arrival.best):
			return 1
		case improves(n.arrival.best, m.arrival.best):
			return -1
		}
		return 0
	})
	var front []*node
	next := 0
	for _, n := range nodes {
		for ; a.loses(n, nodes[next].arrival.best); next++ {
			worse := nodes[next]
			if worse.whole() && !slices.ContainsFunc(front, func(m *node) bool { return a.covers(m, worse) }) {
				front = append(slices.DeleteFunc(front, func(m *node) bool { return a.covers(worse, m) }), worse)
			}
		}
		for _, m := range front {
			if a.covers(m, n) && a.loses(n, m.arrival.best) {
				return m, n
			}
		}
	}
	return nil, nil
}

func (a *Audit) side(n *node, best *Priced) Side {
	s := Side{Path: n.path(), State: fmt.Sprintf("%+v", n.arrival.Key), SoFar: n.arrival.Cost}
	if s.SoFar == nil {
		s.State, s.Key = fmt.Sprintf("%+v", n.arrival.Value), s.State
		if s.Key == "" {
			s.Key = `""`
		}
	}
	if best != nil {
		s.Found, s.Solution, s.Cost = true, best.Solution, a.Scale.Number(best.Cost)
	}
	return s
}
