package search_test

import (
	"cmp"
	"context"
	"math"
	"slices"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/handlers/exhaust"
	"github.com/ramify/ramify/handlers/findall"
	. "github.com/ramify/ramify/handlers/search"
	"github.com/ramify/ramify/internal/oracle/proptest"
	. "github.com/ramify/ramify/logic"
)

var (
	x        = Var[int]()
	complete = []func(Goal) Goal{
		BreadthFirst, Interleave, Deepening, CheapestFirst,
		func(g Goal) Goal { return Discrepancy(math.MaxInt, g) },
		func(g Goal) Goal { return DepthLimit(1000, g) },
	}
)

func is(n int) Goal            { return Eq(x, Val(n)) }
func after(n int, g Goal) Goal { return Conj(append(slices.Repeat([]Goal{Step()}, n), g)...) }
func forever() Goal            { return Conj(Step(), Delay(forever)) }
func bush() Goal               { return Range(0, 2, func(int) Goal { return Conj(Step(), bush()) }) }

func answers(t require.TestingT, g Goal, want error, opts ...Option) []int {
	all := []int{}
	var last error
	for n, err := range Run(context.Background(), x, g, append(opts, MaxSteps(5e6))...) {
		if last = err; err == nil {
			all = append(all, n)
		}
	}
	require.ErrorIs(t, last, want)
	return all
}

type leaf struct{ id, depth, cost, discrepancies int }

// tree draws a plain tree, and lists its leaves from left to right.
func tree(t *rapid.T, at leaf, leaves *[]leaf) Goal {
	if at.depth == 4 || rapid.IntRange(0, 3).Draw(t, "leaf") == 3 {
		at.id = len(*leaves)
		*leaves = append(*leaves, at)
		return is(at.id)
	}
	return Disj(lo.Times(3-rapid.IntRange(0, 3).Draw(t, "width"), func(i int) Goal {
		cost := rapid.IntRange(0, 5).Draw(t, "cost")
		child := leaf{0, at.depth + 1, at.cost + cost, at.discrepancies + min(i, 1)}
		return Conj(StepCost(float64(cost), 0), tree(t, child, leaves))
	})...)
}

func TestOrdersOnRandomTrees(t *testing.T) {
	proptest.Check(t, 150, func(t *rapid.T) {
		var leaves []leaf
		g := tree(t, leaf{}, &leaves)
		upTo := func(n int, key func(leaf) int) []int {
			kept := lo.Filter(leaves, func(l leaf, _ int) bool { return key(l) <= n })
			slices.SortStableFunc(kept, func(a, b leaf) int { return key(a) - key(b) })
			return lo.Map(kept, func(l leaf, _ int) int { return l.id })
		}
		depth := func(l leaf) int { return l.depth }
		quiet := func(g Goal) []int { return answers(t, IfCutOff(g, Fail()), nil) }
		require.Equal(t, upTo(9, depth), answers(t, BreadthFirst(g), nil))
		require.Equal(t, upTo(9, depth), answers(t, Deepening(g), nil))
		require.Equal(t, upTo(2, func(l leaf) int { return l.discrepancies }), quiet(Discrepancy(2, g)))
		require.Equal(t, upTo(3, depth), quiet(BreadthFirst(DepthLimit(3, g))))
		require.Equal(t, upTo(3, depth), quiet(DepthLimit(3, BreadthFirst(g))))
		for _, strategy := range complete {
			require.ElementsMatch(t, upTo(2, depth), quiet(strategy(DepthLimit(2, g))))
			require.ElementsMatch(t, upTo(2, depth), quiet(DepthLimit(2, strategy(g))))
		}
		for _, g := range []Goal{g, DepthLimit(9, g)} {
			require.IsNonDecreasing(t, lo.Map(answers(t, CheapestFirst(g), nil), func(id, _ int) int { return leaves[id].cost }))
		}
	})
}

// program draws a goal with steps inside constructs that rest on their order.
func program(t *rapid.T, depth int) Goal {
	if depth == 0 {
		return is(rapid.IntRange(0, 3).Draw(t, "answer"))
	}
	a, b := program(t, depth-1), program(t, depth-1)
	return rapid.SampledFrom([]Goal{
		Disj(after(2, a), after(1, b)),
		Disj(a, after(1, b)),
		cut.Scope(Disj(Conj(after(1, a), cut.Cut()), b)),
		cut.Scope(Disj(after(2, a), b)),
		Conj(cut.Not(after(1, Conj(a, is(0)))), b),
		cut.If(after(1, a), Step(), b),
		Disj(findall.CountInto(after(1, a), x), b),
		Disj(bb.Best(Var[int](), after(1, Fail()), func(n int) int { return n }, cmp.Compare[int], x), a),
	}).Draw(t, "shape")
}

func TestCompleteStrategiesGiveDepthFirstsAnswers(t *testing.T) {
	proptest.Check(t, 30, func(t *rapid.T) {
		g := program(t, 3)
		want := answers(t, g, nil)
		for _, outer := range complete {
			require.ElementsMatch(t, want, answers(t, outer(g), nil))
			for _, inner := range complete {
				require.ElementsMatch(t, want, answers(t, outer(inner(g)), nil))
			}
		}
		require.Subset(t, want, answers(t, IfCutOff(DepthLimit(2, g), Fail()), nil))
	})
}

func TestCheapestFirstAgreesWithDijkstra(t *testing.T) {
	const nodes, far = 8, 1000
	type edge struct{ from, to, cost int }
	proptest.Check(t, 200, func(t *rapid.T) {
		edges := lo.Times(20, func(int) edge {
			n := rapid.IntRange(0, nodes-1)
			return edge{n.Draw(t, "from"), n.Draw(t, "to"), n.Draw(t, "cost")}
		})
		// The distances to node 0.
		dist := slices.Repeat([]int{far}, nodes)
		dist[0] = 0
		for open := lo.Range(nodes); len(open) > 0; {
			n := slices.MinFunc(open, func(a, b int) int { return dist[a] - dist[b] })
			open = lo.Without(open, n)
			for _, e := range edges {
				if e.to == n {
					dist[e.from] = min(dist[e.from], dist[n]+e.cost)
				}
			}
		}
		// Admissible, but seldom consistent.
		estimate := lo.Map(dist, func(d, _ int) int { return rapid.IntRange(0, d).Draw(t, "estimate") })
		var walk func(at, spent int) Goal
		walk = func(at, spent int) Goal {
			if at == 0 {
				return is(spent)
			}
			return Each(edges, func(e edge) Goal {
				return Conj(When(e.from == at), StepTo(e.to, float64(e.cost), float64(estimate[e.to])), walk(e.to, spent+e.cost))
			})
		}
		for start, d := range dist {
			require.Equal(t, lo.Without([]int{d}, far), answers(t, CheapestFirst(walk(start, 0)), nil))
		}
	})
}

func TestAStateInsideANegationIsNotDropped(t *testing.T) {
	visit := StepTo("here", 1, 0)
	require.Empty(t, answers(t, CheapestFirst(Conj(visit, cut.Not(visit), is(1))), nil))
}

func TestAnEndlessBranchHidesNoAnswer(t *testing.T) {
	exhaust.Check(t, func(t *exhaust.T) {
		outer, endless := exhaust.OneOf(t, complete[:4]...), exhaust.OneOf(t, forever(), cut.Not(forever()), BreadthFirst(forever()))
		require.Equal(t, []int{2}, answers(t, cut.Once(outer(Disj(endless, after(3, is(2))))), nil))
	}, exhaust.Options{})
}

func TestEveryOddNumberOrTwo(t *testing.T) {
	var odds func(n int) Goal
	odds = func(n int) Goal { return Disj(is(n), Conj(Step(), Delay(func() Goal { return odds(n + 2) }))) }
	even := Conj(Disj(odds(1), is(2)), Guard(x, func(n int) bool { return n%2 == 0 }))
	for _, fair := range complete[:4] {
		require.Equal(t, []int{2}, answers(t, cut.Once(fair(even)), nil))
	}
}

func TestALimitIsNoProof(t *testing.T) {
	deep := after(3, True())
	for _, g := range []Goal{
		DepthLimit(2, cut.Not(deep)),
		cut.Not(DepthLimit(2, deep)),
		DepthLimit(2, cut.Not(BreadthFirst(deep))),
		BreadthFirst(cut.Not(DepthLimit(2, deep))),
		DepthLimit(2, findall.CountInto(deep, Var[int]())),
		cut.Not(Discrepancy(0, Disj(after(1, Fail()), deep))),
	} {
		require.Empty(t, answers(t, Conj(g, is(1)), ErrCutOff))
	}
	require.Equal(t, []int{1}, answers(t, DepthLimit(3, Conj(deep, is(1))), nil))
	require.Equal(t, []int{1}, answers(t, BreadthFirst(cut.Once(DepthLimit(2, Disj(forever(), is(1))))), nil))
}

func TestABareCutCommitsTheStrategy(t *testing.T) {
	g := Conj(Disj(after(3, is(1)), after(1, is(2))), cut.Cut(), Disj(Step(), after(2, True())))
	for i, first := range []int{2, 2, 2, 2, 1, 1} {
		require.Equal(t, []int{first, first, 9}, answers(t, Disj(complete[i](g), is(9)), nil))
	}
}

func TestBoundsPassThrough(t *testing.T) {
	g := Each([]int{5, 3, 4}, func(n int) Goal { return Conj(Step(), bb.Bound(n), is(n)) })
	cost := func(n int) int { return n }
	for _, strategy := range complete {
		require.Equal(t, []int{3}, answers(t, bb.Best(x, strategy(g), cost, cmp.Compare[int], x), nil))
		require.Equal(t, []int{3}, answers(t, strategy(bb.Best(x, g, cost, cmp.Compare[int], x)), nil))
		out, err := bb.Search[int, int]{Solution: x, Cost: cost}.Minimize(t.Context(), strategy(g))
		require.NoError(t, err)
		require.Equal(t, 3, out.Cost)
	}
}

func TestResumedTwice(t *testing.T) {
	type fork struct{}
	g := Disj(after(1, Conj(Shift(fork{}), StepTo(1, 1, 0), is(1))), after(1, Conj(StepTo(2, 1, 0), Step(), is(2))))
	for _, strategy := range complete {
		twice := Reset(strategy(g), func(r Result[fork]) Goal {
			return Intercept(Disj(r.Cont(), r.Cont()), func(fork) Goal { return True() })
		})
		got := answers(t, twice, nil)
		require.Equal(t, 2, lo.Count(got, 1))
		require.Equal(t, got[:len(got)/2], got[len(got)/2:])
	}
}

func TestAGrowingFrontierEndsAtThePendingLimit(t *testing.T) {
	for _, g := range []Goal{BreadthFirst(bush()), Interleave(bush()), CheapestFirst(bush()), Interleave(BreadthFirst(bush())), Discrepancy(1, bush())} {
		answers(t, g, ErrPendingLimit, MaxPending(5000))
	}
	answers(t, BreadthFirst(forever()), ErrStepLimit, MaxPending(100), MaxSteps(1e5))
}

func TestCancellation(t *testing.T) {
	for _, strategy := range complete[:5] {
		ctx, cancel := context.WithCancel(t.Context())
		_, err := findall.Count(ctx, strategy(after(2, Delay(func() Goal { cancel(); return forever() }))))
		require.ErrorIs(t, err, context.Canceled)
	}
}

func TestBadInput(t *testing.T) {
	for _, bad := range []float64{-1, math.NaN()} {
		answers(t, StepCost(bad, 0), ErrBadCost)
		answers(t, CheapestFirst(StepTo(0, 1, bad)), ErrBadCost)
	}
	for _, strategy := range complete {
		answers(t, strategy(nil), ErrMisuse)
	}
	for _, g := range []Goal{DepthLimit(-1, True()), Discrepancy(-1, True()), IfCutOff(True(), nil)} {
		answers(t, g, ErrMisuse)
	}
}
