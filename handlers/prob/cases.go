package prob

import (
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/prob/internal/mdd"
)

// cases divides the worlds into sets in each of which every test has one result.
// A goal is run once for each, and the sets are found as it runs.
type cases struct {
	current mdd.Node
	waiting []mdd.Node
	// What the cases that are over have come to.
	sum memo[mixed]
}

// decide reports whether a test holds. If it does in only a part of the current
// case, the rest waits. All that has run so far holds of both parts.
func (c *cases) decide(w *worlds, test mdd.Node) bool {
	within := w.And(c.current, test)
	if within != mdd.False && within != c.current {
		c.current, c.waiting = within, append(c.waiting, w.AndNot(c.current, test))
	}
	return within != mdd.False
}

// next adds the answers of the current case, and reports whether another follows.
func (c *cases) next(sets *worldSets, found []answer[mixed]) bool {
	for _, a := range found {
		at := mixed{sets.score(c.current).then(a.at.score), sets.facts(c.current).union(a.at.facts), a.at.switched}
		if i := c.sum.find(a.key); i < 0 {
			c.sum.add(answer[mixed]{term: a.term, key: a.key, at: at, branches: 1})
		} else {
			sum := &c.sum.answers[i].at
			*sum = mixed{sum.or(at.score), sum.facts.union(at.facts), sum.switched && at.switched}
		}
	}
	last := len(c.waiting) - 1
	if last >= 0 {
		c.current, c.waiting = c.waiting[last], c.waiting[:last]
	}
	return last >= 0
}

// worldSets keeps what has been worked out about sets of worlds.
type worldSets struct {
	*worlds
	scores   map[mdd.Node]score
	supports map[mdd.Node]*factSet
	steps    map[[2]int]score // by variable and value
}

func newWorldSets(w *worlds) *worldSets {
	return &worldSets{
		w, map[mdd.Node]score{mdd.False: {}, mdd.True: {sum: sure, best: sure}},
		map[mdd.Node]*factSet{mdd.False: nil, mdd.True: nil}, map[[2]int]score{},
	}
}

// fold works up from the leaves, which known must have.
func fold[T any](w *worlds, n mdd.Node, known map[mdd.Node]T, join func(variable int32, children []T) T) T {
	result, ok := known[n]
	if !ok {
		variable, children := w.Split(n)
		result = join(variable, lo.Map(children, func(child mdd.Node, _ int) T { return fold(w, child, known, join) }))
		known[n] = result
	}
	return result
}

// facts returns the variables that a set depends on.
func (s *worldSets) facts(n mdd.Node) *factSet {
	return fold(s.worlds, n, s.supports, func(variable int32, children []*factSet) *factSet {
		return lo.Reduce(children, func(all, child *factSet, _ int) *factSet { return all.union(child) }, setOf(variable))
	})
}

// score gives a set as a derivation, with a step for each value that it tests.
func (s *worldSets) score(n mdd.Node) score {
	return fold(s.worlds, n, s.scores, func(variable int32, children []score) (sum score) {
		for i, child := range children {
			switch {
			case child.sum.isZero():
			case sum.sum.isZero():
				sum = s.step(variable, i).then(child)
			default:
				sum = sum.or(s.step(variable, i).then(child))
			}
		}
		return sum
	})
}

// step is for a variable's ith possible value. Its best is relative to that of the
// likeliest value, which a variable has wherever it is not tested.
func (s *worldSets) step(variable int32, i int) score {
	key := [2]int{int(variable), i}
	step, known := s.steps[key]
	if !known {
		l := s.variables[variable]
		p := weightOf(l.weights[l.possible[i]])
		step = score{p, p.over(weightOf(slices.Max(l.weights))), &derivation{step: &path{drew: true, draw: l.draw, index: l.possible[i]}}}
		s.steps[key] = step
	}
	return step
}

// residue returns what a test asks of the other variables, once those in fixed have
// the values of some world in within; and all their values for which it asks that.
func (s *worldSets) residue(test mdd.Node, fixed *factSet, within mdd.Node) (asks, where mdd.Node) {
	values := map[int32]int{}
	for within != mdd.True {
		variable, children := s.Split(within)
		values[variable] = slices.IndexFunc(children, func(child mdd.Node) bool { return child != mdd.False })
		within = children[values[variable]]
	}
	asks = s.without(test, fixed.has, func(variable int32, children []mdd.Node) mdd.Node { return children[values[variable]] })
	differs := s.Or(s.AndNot(test, asks), s.AndNot(asks, test))
	isFree := func(variable int32) bool { return !fixed.has(variable) }
	return asks, s.AndNot(mdd.True, s.without(differs, isFree, func(_ int32, children []mdd.Node) mdd.Node { return s.anyOf(children) }))
}

// without rebuilds a set, with each test of a dropped variable replaced.
func (s *worldSets) without(n mdd.Node, dropped func(int32) bool, replace func(int32, []mdd.Node) mdd.Node) mdd.Node {
	return fold(s.worlds, n, map[mdd.Node]mdd.Node{mdd.False: mdd.False, mdd.True: mdd.True}, func(variable int32, children []mdd.Node) mdd.Node {
		if dropped(variable) {
			return replace(variable, children)
		}
		return s.anyOf(lo.Map(children, func(child mdd.Node, i int) mdd.Node { return s.And(s.Is(variable, i), child) }))
	})
}

func (s *worldSets) anyOf(sets []mdd.Node) mdd.Node {
	return lo.Reduce(sets, func(all, set mdd.Node, _ int) mdd.Node { return s.Or(all, set) }, mdd.False)
}
