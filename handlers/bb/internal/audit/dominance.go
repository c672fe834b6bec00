package audit

import (
	"fmt"
	"slices"

	"github.com/ramify/ramify/handlers/bb/internal/number"
	"github.com/ramify/ramify/handlers/history"
)

// A Side is a bb.Arrival.
type Side[S any, C number.Number] struct {
	Path       []int
	State, Key string
	SoFar      C
	Found      bool
	Solution   S
	Cost       C
}

func (s Side[S, C]) String() string {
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
type WrongDominance[S any, C number.Number] struct {
	Kept, Dropped Side[S, C]
	SameBranch    bool
}

func (e *WrongDominance[S, C]) Error() string {
	what := "a branch is dominated by one that leads to nothing as good"
	if e.SameBranch {
		what = "a branch comes to one state twice, and so prunes itself"
	}
	return fmt.Sprintf("%s\n  kept:    %v\n  dropped: %v", what, e.Kept, e.Dropped)
}

// mostArrivals caps those that are kept to be compared.
const mostArrivals = 1 << 20

// states holds the arrivals, in the order in which they came.
type states[S any, C number.Number] struct {
	groups  []*group[S, C]
	byKey   map[groupKey]*group[S, C]
	repeats []*node[S, C] // that one above them covers
	count   int
	// earlier has the best solution from before each round. A handler that searches in
	// rounds does not give it again, though it may lie beneath an arrival.
	earlier map[history.Round]*Priced[S, C]
}

type groupKey struct {
	table, key any
	round      history.Round
}

// A group is the arrivals that a search compares.
type group[S any, C number.Number] struct{ nodes []*node[S, C] }

type arrival[S any, C number.Number] struct {
	Call
	run       *run[S, C]
	group     *group[S, C]
	coveredBy *node[S, C] // the nearest above it that does
	// best is the best solution beneath. direct is the best whose way from here does
	// not prune itself.
	best, direct *Priced[S, C]
}

func (r *run[S, C]) arrive(n *node[S, C], call Call) {
	s, round := &r.states, call.Standing.Round()
	if s.count++; s.count > mostArrivals {
		return
	}
	if s.byKey == nil {
		s.byKey, s.earlier = map[groupKey]*group[S, C]{}, map[history.Round]*Priced[S, C]{{}: nil}
	}
	if _, begun := s.earlier[round]; !begun {
		s.earlier[round] = r.Best
	}
	key := groupKey{call.Table, call.Key, round}
	g := s.byKey[key]
	if g == nil {
		g = new(group[S, C])
		s.byKey[key], s.groups = g, append(s.groups, g)
	}
	n.arrival = &arrival[S, C]{Call: call, run: r, group: g}
	for above := n.parent; above != nil && len(g.nodes) > 0; above = above.parent {
		if above.arrival != nil && above.arrival.group == g && r.covers(above, n) {
			n.arrival.coveredBy, s.repeats = above, append(s.repeats, n)
			break
		}
	}
	g.nodes = append(g.nodes, n)
}

func (a *Audit[S, C]) covers(kept, dropped *node[S, C]) bool {
	x, y := &kept.arrival.Call, &dropped.arrival.Call
	return x.Standing.Covers(y.Standing) && x.Covers(x, y, a.Maximize)
}

// credit tells the arrivals above last of a solution.
func (a *Audit[S, C]) credit(last *node[S, C], p *Priced[S, C]) {
	loop := -1 // the height of the lowest arrival that prunes the way
	for n := last; n != nil; n = n.parent {
		at := n.arrival
		if at == nil {
			continue
		}
		if a.improves(p, at.best) {
			at.best = p
		}
		if n.height > loop && a.improves(p, at.direct) {
			at.direct = p
		}
		if at.coveredBy != nil {
			loop = max(loop, at.coveredBy.height)
		}
	}
}

// whole reports whether all that lies beneath an arrival has been seen.
func (n *node[S, C]) whole() bool { return !n.partial && !n.arrival.run.stopped }

// loses reports whether it is a loss to give up the best beneath dropped for p.
func (a *Audit[S, C]) loses(dropped *node[S, C], p *Priced[S, C]) bool {
	lost := dropped.arrival.best
	beats := func(q *Priced[S, C]) bool { return q == nil || a.Beats(lost.Cost, q.Cost) }
	return lost != nil && beats(p) && beats(a.states.earlier[dropped.arrival.Standing.Round()])
}

// wrongDominance compares the arrivals in both orders, since a search may take either.
func (a *Audit[S, C]) wrongDominance() error {
	for _, n := range slices.Backward(a.states.repeats) { // an inner loop spoils those around it
		if above := n.arrival.coveredBy; above.whole() && a.loses(n, above.arrival.direct) {
			return &WrongDominance[S, C]{above.side(above.arrival.direct), n.side(n.arrival.best), true}
		}
	}
	// Later groups are deeper, and a fault there is the plainest.
	for _, g := range slices.Backward(a.states.groups) {
		if kept, dropped := a.wrongPair(g.nodes); kept != nil {
			return &WrongDominance[S, C]{Kept: kept.side(kept.arrival.best), Dropped: dropped.side(dropped.arrival.best)}
		}
	}
	return nil
}

// wrongPair looks for an arrival that dominates another with a better solution beneath it. It takes
// the arrivals from the worst solution to the best, and compares each with the undominated ones
// among those that are worse.
func (a *Audit[S, C]) wrongPair(nodes []*node[S, C]) (kept, dropped *node[S, C]) {
	slices.SortStableFunc(nodes, func(m, n *node[S, C]) int {
		switch {
		case a.improves(m.arrival.best, n.arrival.best):
			return 1
		case a.improves(n.arrival.best, m.arrival.best):
			return -1
		}
		return 0
	})
	var front []*node[S, C]
	next := 0
	for _, n := range nodes {
		for ; a.loses(n, nodes[next].arrival.best); next++ {
			worse := nodes[next]
			if worse.whole() && !slices.ContainsFunc(front, func(m *node[S, C]) bool { return a.covers(m, worse) }) {
				front = append(slices.DeleteFunc(front, func(m *node[S, C]) bool { return a.covers(worse, m) }), worse)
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

func (n *node[S, C]) side(best *Priced[S, C]) Side[S, C] {
	s := Side[S, C]{Path: n.path(), State: fmt.Sprintf("%+v", n.arrival.Key)}
	if soFar, plain := n.arrival.Cost.(C); plain {
		s.SoFar = soFar
	} else {
		s.State, s.Key = fmt.Sprintf("%+v", n.arrival.Value), s.State
		if s.Key == "" {
			s.Key = `""`
		}
	}
	if best != nil {
		s.Found, s.Solution, s.Cost = true, best.Solution, best.Cost
	}
	return s
}
