package bb_test

import (
	"context"
	"encoding/json"
	"math"
	"testing"
	"time"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/internal/oracle/proptest"
	"github.com/ramify/ramify/logic"
)

var orders = map[string]bb.Order{"depth first": bb.DepthFirst, "best first": bb.BestFirst, "dive": bb.BestFirstDive}

func (d direction[C]) run(ctx context.Context, s bb.Search[solution[C], C], g logic.Goal) (bb.Outcome[solution[C], C], error) {
	if d.maximize {
		return s.Maximize(ctx, g)
	}
	return s.Minimize(ctx, g)
}

// inEachOrder runs test with a search whose solutions are their own costs.
func inEachOrder[C bb.Number](t *testing.T, test func(*testing.T, bb.Search[C, C], logic.Term[C])) {
	for name, order := range orders {
		x := logic.Var[C]()
		t.Run(name, func(t *testing.T) { test(t, bb.Search[C, C]{Solution: x, Cost: identity[C], Order: order}, x) })
	}
}

// cancelling returns a context, and a long search with no answers that cancels it.
func cancelling(parent context.Context) (context.Context, logic.Goal) {
	ctx, cancel := context.WithCancel(parent)
	return ctx, logic.Range(0, 1<<30, func(int) logic.Goal {
		cancel()
		return logic.Fail()
	})
}

func TestSearchAgreesWithBruteForce(t *testing.T) {
	t.Run("int", func(t *testing.T) { checkSearch(t, intCosts) })
	t.Run("uint8", func(t *testing.T) { checkSearch(t, uint8Costs) })
	t.Run("float64", func(t *testing.T) { checkSearch(t, floatCosts) })
}

func checkSearch[C bb.Number](t *testing.T, costs *rapid.Generator[C]) {
	proptest.Check(t, 300, func(t *rapid.T) {
		d, m := direction[C]{rapid.Bool().Draw(t, "maximize")}, newModel[C]()
		root := d.drawTree(t, costs, "n", 4)
		want, feasible := d.optimum(root)
		for name, order := range orders {
			for _, f := range forms {
				t.Logf("%s, %s: %#v", name, f, root)
				got, err := d.run(t.Context(), bb.Search[solution[C], C]{Solution: m.found, Cost: costOf[C], Order: order}, m.goal(f, root))
				require.NoError(t, err)
				require.Equal(t, bb.Finished, got.Reason)
				require.Equal(t, feasible, got.Found())
				require.Equal(t, feasible, got.Bounded)
				if !feasible {
					require.Equal(t, bb.Infeasible, got.Status)
					require.Equal(t, root.size(), got.Nodes)
					continue
				}
				require.Equal(t, bb.Optimal, got.Status)
				require.Equal(t, want.Cost, got.Cost)
				require.Equal(t, want.Cost, got.Bound)
				require.Equal(t, want.Cost, got.Solution.Cost)
				require.Contains(t, root.beneath, got.Solution)
				require.Zero(t, got.Gap())
				require.LessOrEqual(t, got.Nodes, root.size())
			}
		}
	})
}

func TestAStoppedSearchClaimsOnlyWhatIsTrue(t *testing.T) {
	t.Run("int", func(t *testing.T) { checkStopped(t, intCosts) })
	t.Run("uint8", func(t *testing.T) { checkStopped(t, uint8Costs) })
	t.Run("float64", func(t *testing.T) { checkStopped(t, floatCosts) })
}

func checkStopped[C bb.Number](t *testing.T, costs *rapid.Generator[C]) {
	proptest.Check(t, 1500, func(t *rapid.T) {
		d, m := direction[C]{rapid.Bool().Draw(t, "maximize")}, newModel[C]()
		root := d.drawTree(t, costs, "n", 4)
		s := bb.Search[solution[C], C]{Solution: m.found, Cost: costOf[C]}
		s.Order = rapid.SampledFrom([]bb.Order{bb.DepthFirst, bb.BestFirst}).Draw(t, "order")

		ctx, stop := cancelling(t.Context())
		leaves := rapid.IntRange(0, 4).Draw(t, "leaves before the stop")
		m.atLeaf = func() logic.Goal {
			if leaves--; leaves < 0 {
				return stop
			}
			return logic.True()
		}
		var wantErr error
		switch rapid.SampledFrom([]string{"context", "error", "steps"}).Draw(t, "stopped by") {
		case "error":
			stop, wantErr = logic.Error(assert.AnError), assert.AnError
		case "steps":
			stop, wantErr = logic.True(), logic.ErrStepLimit
			s.Limits = []logic.Option{logic.MaxSteps(rapid.Int64Range(1, 100).Draw(t, "steps"))}
		}

		got, err := d.run(ctx, s, m.goal(rapid.SampledFrom(forms).Draw(t, "form"), root))
		t.Logf("%#v: %+v", root, got)
		if err != nil {
			require.ErrorIs(t, err, wantErr)
		}
		require.Equal(t, err != nil, got.Reason == bb.Failed)
		want, feasible := d.optimum(root)
		if got.Found() {
			require.Contains(t, root.beneath, got.Solution)
			require.Equal(t, got.Solution.Cost, got.Cost)
		}
		if feasible && got.Bounded {
			require.False(t, d.better(want.Cost, got.Bound), "the optimum %v beats the bound", want.Cost)
		}
		switch got.Status {
		case bb.Optimal:
			require.Equal(t, want.Cost, got.Cost)
		case bb.Infeasible:
			require.False(t, feasible)
		default:
			require.NotEqual(t, bb.Finished, got.Reason)
			require.Positive(t, got.Gap())
		}
	})
}

func TestStoppedBeforeAnySolutionIsUnknown(t *testing.T) {
	inEachOrder(t, func(t *testing.T, s bb.Search[int, int], x logic.Term[int]) {
		ctx, stop := cancelling(t.Context())
		got, err := s.Minimize(ctx, logic.Conj(bb.Bound(45), stop))
		require.NoError(t, err)
		assert.Equal(t, bb.Unknown, got.Status)
		assert.Equal(t, bb.Canceled, got.Reason)
		assert.True(t, got.Bounded)
		assert.Equal(t, 45, got.Bound)
		assert.True(t, math.IsInf(got.Gap(), 1))

		late, cancel := context.WithDeadline(t.Context(), time.Unix(0, 0))
		defer cancel()
		got, err = s.Minimize(late, offer(x, 1, 1))
		require.NoError(t, err)
		assert.Equal(t, bb.Unknown, got.Status)
		assert.Equal(t, bb.Canceled, got.Reason)
		assert.False(t, got.Bounded)
	})
}

func TestStoppedAfterASolutionIsFeasible(t *testing.T) {
	inEachOrder(t, func(t *testing.T, s bb.Search[int, int], x logic.Term[int]) {
		for _, c := range []struct {
			cost, bound int
			gap         float64
		}{{53, 45, 8.0 / 53}, {5, -5, 2}} {
			ctx, stop := cancelling(t.Context())
			got, err := s.Minimize(ctx, logic.Conj(bb.Bound(c.bound), logic.Disj(logic.Eq(x, logic.Val(c.cost)), stop)))
			require.NoError(t, err)
			assert.Equal(t, bb.Feasible, got.Status)
			assert.Equal(t, bb.Canceled, got.Reason)
			assert.Equal(t, c.cost, got.Solution)
			assert.Equal(t, c.bound, got.Bound)
			assert.InDelta(t, c.gap, got.Gap(), 1e-12)
		}
	})
}

func TestAnOpenBranchWithNoBoundProvesNothing(t *testing.T) {
	inEachOrder(t, func(t *testing.T, s bb.Search[int, int], x logic.Term[int]) {
		ctx, stop := cancelling(t.Context())
		got, err := s.Maximize(ctx, logic.Disj(logic.Eq(x, logic.Val(3)), stop))
		require.NoError(t, err)
		assert.Equal(t, bb.Feasible, got.Status)
		assert.False(t, got.Bounded)
		assert.True(t, math.IsInf(got.Gap(), 1))
	})
}

func TestABoundThatCannotImprovePrunes(t *testing.T) {
	inEachOrder(t, func(t *testing.T, s bb.Search[int, int], x logic.Term[int]) {
		got, err := s.Minimize(t.Context(), logic.Disj(
			logic.Eq(x, logic.Val(0)),
			logic.Conj(bb.Bound(0), logic.Error(assert.AnError)),
			logic.Conj(bb.Bound(1), logic.Error(assert.AnError)),
		))
		require.NoError(t, err)
		assert.Equal(t, bb.Optimal, got.Status)
		assert.EqualValues(t, 2, got.Nodes)
		assert.Zero(t, got.Gap())
	})
}

func TestBestFirstExpandsNothingThatASolutionHasOvertaken(t *testing.T) {
	x := logic.Var[int]()
	queued := logic.Range(0, 1000, func(int) logic.Goal { return logic.Conj(bb.Bound(10), logic.Error(assert.AnError)) })
	got, err := bb.Search[int, int]{Solution: x, Cost: identity[int], Order: bb.BestFirst}.
		Minimize(t.Context(), logic.Disj(queued, offer(x, 9, 9)))
	require.NoError(t, err)
	assert.Equal(t, 9, got.Cost)
}

func TestACutInAScopeDropsBetterSolutions(t *testing.T) {
	inEachOrder(t, func(t *testing.T, s bb.Search[int, int], x logic.Term[int]) {
		committed := cut.Scope(logic.Disj(logic.Conj(offer(x, 5, 5), cut.Cut()), offer(x, 1, 1)))
		got, err := s.Minimize(t.Context(), logic.Disj(offer(x, 7, 7), committed, offer(x, 4, 6)))
		require.NoError(t, err)
		assert.Equal(t, 5, got.Cost)
	})
}

func TestACutIsLocalToADepthFirstSearch(t *testing.T) {
	x := logic.Var[int]()
	got, err := bb.Search[int, int]{Solution: x, Cost: identity[int]}.
		Minimize(t.Context(), logic.Disj(logic.Conj(offer(x, 5, 5), cut.Cut()), offer(x, 1, 1)))
	require.NoError(t, err)
	assert.Equal(t, 5, got.Cost)
}

func TestAFaultyModelIsAnErrorThatKeepsTheBestSoFar(t *testing.T) {
	inEachOrder(t, func(t *testing.T, s bb.Search[float64, float64], x logic.Term[float64]) {
		for name, c := range faultyModels(x) {
			got, err := s.Minimize(t.Context(), logic.Disj(logic.Eq(x, logic.Val(9.0)), c.goal))
			require.ErrorIs(t, err, c.want, name)
			require.ErrorContains(t, err, c.text, name)
			assert.Equal(t, bb.Failed, got.Reason, name)
			assert.Equal(t, bb.Feasible, got.Status, name)
			assert.InDelta(t, 9.0, got.Cost, 0, name)
		}
	})
}

type fault struct {
	goal logic.Goal
	want error
	text string
}

func faultyModels(x logic.Term[float64]) map[string]fault {
	return map[string]fault{
		"NaN bound":            {offer(x, math.NaN(), 1), bb.ErrNaN, "bound"},
		"NaN bound in a Tree":  {chain(0, 1, math.NaN(), 2), bb.ErrNaN, "bound"},
		"NaN cost":             {offer(x, 0, math.NaN()), bb.ErrNaN, "cost"},
		"int bound":            {bb.Bound(3), bb.ErrCostType, "int where costs are float64"},
		"int bound in a Scope": {cut.Scope(bb.Bound(3)), bb.ErrCostType, "int where costs are float64"},
		"int bound in a Tree":  {chain(1, 2), bb.ErrCostType, "int where costs are float64"},
		"unbound solution":     {bb.Bound(0.0), logic.ErrUnbound, "unbound"},
		"another effect":       {logic.Shift("stray"), logic.ErrUnhandledShift, "string"},
		"incomplete Tree":      {bb.Tree[int, float64]{}.From(0), logic.ErrMisuse, "Tree"},
	}
}

// chain is a Tree of one path, with the given bounds, to a dead end.
func chain[C bb.Number](bounds ...C) logic.Goal {
	return bb.Tree[int, C]{
		Bound: func(i int) C { return bounds[i] },
		Branch: func(i int, children []int) []int {
			if i+1 == len(bounds) {
				return children
			}
			return append(children, i+1)
		},
		Leaf: func(int) logic.Goal { return logic.Fail() },
	}.From(0)
}

func TestAnIncompleteSearchIsMisuse(t *testing.T) {
	x := logic.Var[int]()
	for name, c := range map[string]struct {
		search bb.Search[int, int]
		goal   logic.Goal
	}{
		"no Cost":     {bb.Search[int, int]{Solution: x}, offer(x, 1, 1)},
		"no Solution": {bb.Search[int, int]{Cost: identity[int]}, offer(x, 1, 1)},
		"no goal":     {bb.Search[int, int]{Solution: x, Cost: identity[int]}, nil},
	} {
		got, err := c.search.Minimize(t.Context(), c.goal)
		require.ErrorIs(t, err, logic.ErrMisuse, name)
		assert.Equal(t, bb.Unknown, got.Status, name)
	}
}

func TestStatusesAndReasonsAreWordsInJSON(t *testing.T) {
	text, err := json.Marshal([]any{bb.Unknown, bb.Infeasible, bb.Feasible, bb.Optimal, bb.Status(-1), bb.Failed, bb.Finished, bb.Canceled})
	require.NoError(t, err)
	assert.JSONEq(t, `["unknown", "infeasible", "feasible", "optimal", "-1", "failed", "finished", "canceled"]`, string(text))
}

func TestAnOrderIsReadFromItsName(t *testing.T) {
	var got bb.Order
	for _, order := range []bb.Order{bb.DepthFirst, bb.BestFirst, bb.BestFirstDive, bb.Beam, bb.Discrepancy, bb.Restarts} {
		require.NoError(t, got.UnmarshalText(lo.Must(order.MarshalText())))
		assert.Equal(t, order, got)
	}
	require.NoError(t, got.UnmarshalText([]byte("Best-First")))
	assert.Equal(t, bb.BestFirst, got)
	assert.ErrorContains(t, got.UnmarshalText([]byte("widest")), "the orders are depth, best,")
}
