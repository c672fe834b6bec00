package bb_test

import (
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/internal/oracle/proptest"
	"github.com/ramify/ramify/logic"
)

func TestADominanceKeepsTheOptimumAndSavesNodes(t *testing.T) {
	inEachForm(t, func(t *testing.T, f form, seed uint64) {
		for i, order := range allOrders {
			k, s := newSack(13, seed+uint64(i)), sackSearch{Order: order}
			without := k.prove(t, s, f).Nodes
			k.dominance = k.byResources()
			with := k.prove(t, s, f).Nodes
			require.Less(t, with, without, order)
			k.dominance = k.byPartialOrder()
			require.Equal(t, with, k.prove(t, s, f).Nodes, order)
			s.Workers, s.MaxStates = 3, 1+10*i
			k.prove(t, s, f)
		}
	})
}

// A spending is a cost and two resources, under a key.
type spending struct{ key, cost, time, fuel int }

var bySpending = bb.ResourceDominance(func(s spending) int { return s.key }, func(s spending) int { return s.cost },
	func(s spending) int { return s.time }, func(s spending) int { return s.fuel })

// admitted returns those of values that pass, one after another.
func admitted(t *testing.T, maximize bool, maxStates int, values []spending) (passed []spending) {
	s := bb.Search[solution[int], int]{Solution: logic.Var[solution[int]](), Cost: costOf[int], MaxStates: maxStates}
	_, err := direction[int]{maximize}.run(t.Context(), s, logic.Each(values, func(v spending) logic.Goal {
		return logic.Conj(bySpending.Reached(v), logic.Delay(func() logic.Goal { passed = append(passed, v); return logic.Fail() }))
	}))
	require.NoError(t, err)
	return passed
}

func TestResourceDominanceAgreesWithAQuadraticFilter(outer *testing.T) {
	proptest.Check(outer, 200, func(t *rapid.T) {
		d, small := direction[int]{rapid.Bool().Draw(t, "maximize")}, rapid.IntRange(0, 4)
		values := lo.Times(60, func(int) spending {
			return spending{small.Draw(t, "key") % 2, small.Draw(t, "cost"), small.Draw(t, "time"), small.Draw(t, "fuel")}
		})
		require.Equal(t, lo.Reject(values, func(v spending, i int) bool {
			return lo.SomeBy(values[:i], func(old spending) bool {
				return old.key == v.key && !d.better(v.cost, old.cost) && old.time <= v.time && old.fuel <= v.fuel
			})
		}), admitted(outer, d.maximize, 0, values))
	})
}

func TestMaxStatesCapsWhatADominanceRemembers(t *testing.T) {
	const values, maxStates = 150, 16
	for _, keys := range []int{1, 3, values} {
		front := lo.Times(values, func(i int) spending { return spending{key: i % keys, cost: i, time: -i} })
		require.Len(t, admitted(t, false, 0, append(front, front...)), values)
		remembered := lo.CountBy(front[values-3*maxStates:], func(v spending) bool {
			return len(admitted(t, false, maxStates, append(front[:values:values], v))) == values
		})
		require.LessOrEqual(t, remembered, maxStates, "%d keys", keys)
		require.GreaterOrEqual(t, remembered, maxStates/4, "%d keys", keys)
	}
}

func TestABadDominanceIsAnError(t *testing.T) {
	next, always := func(l load) int { return l.Next }, func(_, _ load) bool { return true }
	inEachForm(t, func(t *testing.T, f form, seed uint64) {
		k := newSack(6, seed)
		k.dominance = bb.NewDominance(func(l load) any { return lo.Ternary[any](l.Next < 3, l.Taken<<8|uint64(l.Next), []int{}) }, always)
		for _, order := range allOrders {
			_, err := k.run(t.Context(), sackSearch{Order: order, Workers: 1 + int(seed%2)}, k.goal(f))
			require.ErrorIs(t, err, logic.ErrMisuse)
			require.ErrorContains(t, err, "[]int")
		}
	})
	for i, d := range []*bb.Dominance[load]{
		nil, {}, bb.NewDominance[load, int](nil, always), bb.NewDominance(next, nil),
		bb.ResourceDominance[load, int, int, int](next, nil), bb.ResourceDominance(next, next, next, nil),
	} {
		s, x := costs[int]()
		goals := []logic.Goal{d.Reached(load{}), bb.Recursive(x, func(w *walk) { d.ReachedIn(w, load{}) })}
		if k := newSack(3, 0); i > 0 { // in a Tree, nil is no dominance
			goals = append(goals, bb.Tree[load, int]{Bound: k.bound, Dominance: d, Branch: k.branch, Leaf: k.leaf}.From(load{}))
		}
		for _, g := range goals {
			_, err := s.Minimize(t.Context(), g)
			require.ErrorIs(t, err, logic.ErrMisuse)
			require.ErrorContains(t, err, "Dominance")
		}
	}
}
