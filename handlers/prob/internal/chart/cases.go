package chart

import (
	"fmt"
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/prob/internal/facts"
	"github.com/ramify/ramify/handlers/prob/internal/mdd"
	"github.com/ramify/ramify/handlers/prob/internal/proof"
)

// cases divides the worlds into sets in each of which every test has one result. A goal is
// run once for each, and the sets are found as it runs. The zero value has all worlds in one.
type cases struct {
	current mdd.Node // unless it is all
	waiting []mdd.Node
	over    []mdd.Node
	found   []answers // in each that is over
}

func (c *cases) worlds() mdd.Node { return lo.Ternary(c.current == mdd.False, mdd.True, c.current) }

// decide reports whether a test holds. If it does in only a part of the current case, the
// rest waits. All that has run so far holds of both parts.
func (c *cases) decide(w worlds, test mdd.Node) bool {
	all := c.worlds()
	within := w.And(all, test)
	if within != mdd.False && within != all {
		c.current, c.waiting = within, append(c.waiting, w.AndNot(all, test))
	}
	return within != mdd.False
}

// next takes the answers of the current case, and reports whether another follows.
func (c *cases) next(found answers) bool {
	c.over, c.found = append(c.over, c.worlds()), append(c.found, found)
	last := len(c.waiting) - 1
	if last >= 0 {
		c.current, c.waiting = c.waiting[last], c.waiting[:last]
	}
	return last >= 0
}

// sum returns the answers of all the cases.
func (c *cases) sum(w worlds) (all answers) {
	if len(c.over) == 1 {
		return c.found[0]
	}
	split := fmt.Sprint(slices.Sorted(slices.Values(c.over)))
	for i, set := range c.over {
		for _, a := range c.found[i].Entries {
			sum, isNew := all.At(a.Key)
			if isNew {
				sum.term, sum.proofs = a.Value.term, new(proof.Set)
			}
			sum.proofs.Add((*proof.Step)(nil).Forking(split, int(set), w.Proofs(set)).Using(a.Value.proofs))
			sum.facts = sum.facts.union(w.facts(set)).union(a.Value.facts)
		}
	}
	return all
}

// worlds is a diagram, with the variables that each of its sets depends on.
type worlds struct {
	*facts.Diagram
	supports map[mdd.Node]*factSet
}

// fold works up from the leaves, which known must have.
func fold[T any](w worlds, n mdd.Node, known map[mdd.Node]T, join func(variable int32, children []T) T) T {
	result, ok := known[n]
	if !ok {
		variable, children := w.Split(n)
		result = join(variable, lo.Map(children, func(child mdd.Node, _ int) T { return fold(w, child, known, join) }))
		known[n] = result
	}
	return result
}

func (w worlds) facts(n mdd.Node) *factSet {
	return fold(w, n, w.supports, func(variable int32, children []*factSet) *factSet {
		return lo.Reduce(children, func(all, child *factSet, _ int) *factSet { return all.union(child) }, setOf(variable))
	})
}

// residue returns what a test asks of the other variables, once those in fixed have the
// values of some world in within; and all their values for which it asks that.
func (w worlds) residue(test mdd.Node, fixed *factSet, within mdd.Node) (asks, where mdd.Node) {
	values := map[int32]int{}
	for within != mdd.True {
		variable, children := w.Split(within)
		values[variable] = slices.IndexFunc(children, func(child mdd.Node) bool { return child != mdd.False })
		within = children[values[variable]]
	}
	asks = w.without(test, fixed.has, func(variable int32, children []mdd.Node) mdd.Node { return children[values[variable]] })
	differs := w.Or(w.AndNot(test, asks), w.AndNot(asks, test))
	isFree := func(variable int32) bool { return !fixed.has(variable) }
	return asks, w.AndNot(mdd.True, w.without(differs, isFree, func(_ int32, children []mdd.Node) mdd.Node { return w.anyOf(children) }))
}

// without rebuilds a set, with each test of a dropped variable replaced.
func (w worlds) without(n mdd.Node, dropped func(int32) bool, replace func(int32, []mdd.Node) mdd.Node) mdd.Node {
	return fold(w, n, map[mdd.Node]mdd.Node{mdd.False: mdd.False, mdd.True: mdd.True}, func(variable int32, children []mdd.Node) mdd.Node {
		if dropped(variable) {
			return replace(variable, children)
		}
		return w.anyOf(lo.Map(children, func(child mdd.Node, i int) mdd.Node { return w.And(w.Is(variable, i), child) }))
	})
}

func (w worlds) anyOf(sets []mdd.Node) mdd.Node {
	return lo.Reduce(sets, func(all, set mdd.Node, _ int) mdd.Node { return w.Or(all, set) }, mdd.False)
}
