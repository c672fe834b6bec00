package bb_test

import (
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/bb/backend"
	"github.com/ramify/ramify/handlers/bb/internal/checkpoint"
	"github.com/ramify/ramify/handlers/fd"
	"github.com/ramify/ramify/internal/bench/cputime"
	"github.com/ramify/ramify/internal/bench/lopsided"
	"github.com/ramify/ramify/internal/oracle/skip"
	"github.com/ramify/ramify/logic"
)

// lastReport runs a search, and returns its final report.
func lastReport(t testing.TB, s bb.Search[int, int], g logic.Goal) (last bb.Progress[int]) {
	s.OnProgress = func(p bb.Progress[int]) { last = p }
	s.ProgressEvery = time.Hour
	_, err := s.Minimize(context.Background(), g)
	require.NoError(t, err)
	return last
}

func TestEstimateIsWithinAFactorOfTwoAtAThird(t *testing.T) {
	skip.IfShort(t)
	type tree struct {
		lopsided.Family
		root  lopsided.Node
		nodes int64
	}
	var trees []tree
	for _, family := range lopsided.Families() {
		for seed, found := uint64(1), 0; found < 3; seed++ {
			s, root := lopsided.Search(), lopsided.Root(seed, 2500)
			if nodes := lastReport(t, s, lopsided.Kinds()[0].Goal(family, root, s.Solution)).Nodes; nodes >= lopsided.LeastNodes {
				trees, found = append(trees, tree{family, root, nodes}), found+1
			}
		}
	}
	for _, kind := range lopsided.Kinds() {
		for _, order := range []bb.Order{bb.DepthFirst, bb.BestFirst, bb.BestFirstDive} {
			for _, way := range []struct{ workers, calls int }{{1, 1}, {3, 1}, {1, 3}} {
				t.Run(fmt.Sprintf("%s/%v/%+v", kind.Name, order, way), func(t *testing.T) {
					near := lo.CountBy(trees, func(tree tree) bool {
						s := lopsided.Search()
						s.Order, s.Workers, s.MaxNodes = order, way.workers, tree.nodes/3/int64(way.calls)
						if way.calls > 1 {
							s.Checkpoint = bb.Checkpoint{File: filepath.Join(t.TempDir(), "run"), ID: "tree"}
						}
						var last bb.Progress[int]
						for range way.calls {
							last = lastReport(t, s, kind.Goal(tree.Family, tree.root, s.Solution))
						}
						return math.Abs(math.Log2(3*last.Searched)) <= 1
					})
					t.Log(near, "of", len(trees))
					// Which trees several workers miss on varies from run to run.
					assert.Greater(t, near, len(trees)/lo.Ternary(way.workers == 1, 2, 3))
				})
			}
		}
	}
}

func TestEstimateOfAWalkThatStaysOnItsStack(t *testing.T) {
	const depth, nodes = 16, 1 << 18
	s := lopsided.Search()
	var errors []float64
	s.ProgressEvery, s.OnProgress = time.Microsecond, func(p bb.Progress[int]) {
		if p.Estimated && !p.Done && p.Nodes > nodes/10 {
			errors = append(errors, math.Log2(p.Searched*nodes/float64(p.Nodes)))
		}
	}
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	for len(errors) < 100 && ctx.Err() == nil { // a busy machine may make no report in time
		lo.Must(s.MinimizeWalk(ctx, func(w *walk) { walkEvenly(w, depth, 2) }))
	}
	// The clock decides where the reports fall, and about one place in 200 is further out.
	assert.LessOrEqual(t, lo.CountBy(errors, func(e float64) bool { return math.Abs(e) > 1 }), 1+len(errors)/4)
}

func TestEstimateOfConstraints(t *testing.T) {
	// Eight pigeons have seven holes, which Distinct finds out only by trying.
	pigeons, solution := fd.Ints(8, 1, 7), logic.Var[fd.Solution]()
	g := logic.Conj(fd.Distinct(pigeons...), fd.Minimize(pigeons[7], solution, fd.Branching{Vars: pigeons}))
	s := bb.Search[fd.Solution, int]{Solution: solution, Cost: fd.Solution.Cost}
	whole, err := s.Minimize(t.Context(), g)
	require.NoError(t, err)
	ratio, err := lopsided.Ratio(1./3, whole.Nodes, s, func(s bb.Search[fd.Solution, int]) error {
		_, err := s.Minimize(t.Context(), g)
		return err
	})
	require.NoError(t, err)
	assert.InDelta(t, 0, math.Log2(ratio), 1)
}

func TestEstimateOfAnEvenTreeThatIsFarTooLarge(t *testing.T) {
	for _, depth := range []int{30, 90, 2000} {
		s := lopsided.Search()
		s.MaxNodes = 50_000
		p := lastReport(t, s, even(depth, nil))
		require.True(t, p.Estimated, depth)
		assert.Positive(t, p.Searched)
		if depth > 30 {
			assert.Equal(t, time.Duration(math.MaxInt64), p.Left)
			continue
		}
		assert.InDelta(t, math.Log2(50_000)-31, math.Log2(p.Searched), 1)
		assert.InEpsilon(t, p.Elapsed.Seconds()*(1/p.Searched-1), p.Left.Seconds(), 1e-6)
	}
}

// even is a full binary tree with no solutions, whose leaves are pruned.
//
//go:noinline
func even(depth int, calls *int) logic.Goal {
	return bb.Tree[int, int]{
		Bound: func(d int) int {
			if calls != nil {
				*calls++
			}
			return lo.Ternary(d == depth, lopsided.Limit, 0)
		},
		Branch: func(d int, children []int) []int { return append(children, d+1, d+1) },
		Leaf:   func(int) logic.Goal { return logic.Fail() },
	}.From(0)
}

func evenWalk(depth int, solution logic.Term[int]) logic.Goal {
	return bb.Recursive(solution, func(w *bb.Walk[int, int]) { walkEvenly(w, depth, 1) })
}

func walkEvenly(w *bb.Walk[int, int], below, children int) {
	for range children {
		for range w.Branch(lo.Ternary(below == 0, lopsided.Limit, 0)) {
			walkEvenly(w, below-1, 2)
		}
	}
}

func evenGoals(depth, d int) logic.Goal {
	below := logic.Delay(func() logic.Goal { return logic.Disj(evenGoals(depth, d+1), evenGoals(depth, d+1)) })
	return logic.Conj(bb.Bound(lo.Ternary(d == depth, lopsided.Limit, 0)), below)
}

func TestEstimateIsOneOnlyAtTheEndAndNoneWhereItWouldMislead(t *testing.T) {
	for name, set := range map[string]func(*bb.Search[int, int]){
		"beam":        func(s *bb.Search[int, int]) { s.Order = bb.Beam },
		"discrepancy": func(s *bb.Search[int, int]) { s.Order = bb.Discrepancy },
		"restarts":    func(s *bb.Search[int, int]) { s.Order = bb.Restarts },
		"share":       func(s *bb.Search[int, int]) { s.Share = &backend.Share[int]{Subtrees: []backend.Place[int]{{}}} },
		"few nodes":   func(s *bb.Search[int, int]) { s.MaxNodes = 20 },
	} {
		s := lopsided.Search()
		s.MaxNodes = 600
		set(&s)
		p := lastReport(t, s, even(9, nil))
		assert.Equal(t, []any{false, 0.0, time.Duration(0)}, []any{p.Estimated, p.Searched, p.Left}, name)
		s.MaxNodes = 0
		p = lastReport(t, s, even(9, nil))
		assert.Equal(t, []any{true, 1.0, time.Duration(0)}, []any{p.Estimated, p.Searched, p.Left}, name)
	}
	s := lopsided.Search()
	s.MaxNodes = 1<<10 - 3
	assert.InDelta(t, 0.99, lastReport(t, s, even(9, nil)).Searched, 0.0099)
}

func TestEstimateIsWithheldOnceItHasProvedFalse(t *testing.T) {
	// Each small subtree looks like the last, until the next one is revealed.
	var comb logic.Goal
	comb = logic.Disj(even(6, nil), logic.Delay(func() logic.Goal { return comb }))
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	var estimated []bool
	var next int64
	s := lopsided.Search()
	s.ProgressEvery, s.OnProgress = time.Millisecond, func(p bb.Progress[int]) {
		if p.Nodes > next {
			estimated, next = append(estimated, p.Estimated), p.Nodes+5000
		}
		if len(estimated) == 12 {
			cancel()
		}
	}
	lo.Must(s.Minimize(ctx, comb))
	assert.NotContains(t, estimated[6:], true)

	s.MaxNodes = 60_000
	assert.True(t, lastReport(t, s, comb).Estimated, "with no earlier report, nothing has proved false")
}

func TestEstimateNeedsTheNodesOfEarlierCalls(t *testing.T) {
	for name, damage := range map[string]func(*checkpoint.Record){
		"an older file": func(r *checkpoint.Record) { r.Estimate = nil },
		"nonsense":      func(r *checkpoint.Record) { r.Estimate.Nodes = -1 },
	} {
		s := lopsided.Search()
		s.MaxNodes, s.Checkpoint = 500, bb.Checkpoint{File: filepath.Join(t.TempDir(), "run"), ID: "test"}
		require.True(t, lastReport(t, s, even(11, nil)).Estimated)
		saved := lo.Must(checkpoint.Decode(lo.Must(os.ReadFile(s.Checkpoint.File))))
		damage(&saved)
		require.NoError(t, os.WriteFile(s.Checkpoint.File, lo.Must(saved.Encode()), 0o600))
		for range 2 {
			assert.False(t, lastReport(t, s, even(11, nil)).Estimated, name)
		}
	}
}

func TestEstimateChangesNothingOfTheSearch(t *testing.T) {
	for _, order := range []bb.Order{bb.DepthFirst, bb.BestFirst, bb.BestFirstDive} {
		var plain, asked int
		s := lopsided.Search()
		s.Order, s.CountDepths = order, true
		out, err := s.Minimize(t.Context(), even(11, &plain))
		require.NoError(t, err)
		assert.Equal(t, out.Nodes, lastReport(t, s, even(11, &asked)).Nodes)
		assert.Equal(t, plain, asked)
	}
}

func TestDepthsCountAnEvenTree(t *testing.T) {
	const depth = 9
	want := bb.Depths{Nodes: lo.Times(depth+1, func(d int) int64 { return 1 << d }), Pruned: make([]int64, depth+1), Step: 1}
	want.Pruned[depth] = 1 << depth
	s := lopsided.Search()
	assert.Nil(t, lastReport(t, s, even(depth, nil)).Depths)
	s.CountDepths = true
	for kind, g := range []logic.Goal{even(depth, nil), evenWalk(depth, s.Solution), evenGoals(depth, 0)} {
		for s.Order = bb.DepthFirst; s.Order <= bb.Restarts; s.Order++ {
			for _, s.Workers = range []int{1, 3} {
				p := lastReport(t, s, g)
				// A recursion that pauses drops what is pruned without counting it.
				if s.Order < bb.Beam && (kind != 1 || s.Order == bb.DepthFirst && s.Workers == 1) {
					assert.Equal(t, &want, p.Depths, "%d %v", kind, s.Order)
				}
				assert.Equal(t, p.Nodes, lo.Sum(p.Depths.Nodes), "%d %v", kind, s.Order)
				assert.Len(t, p.Depths.Nodes, depth+1, "%d %v", kind, s.Order)
				assert.Equal(t, lo.Sum(p.Depths.Pruned), lo.LastOrEmpty(p.Depths.Nodes), "%d %v", kind, s.Order)
			}
		}
	}
}

func TestDepthsOfALargeOrDeepWalk(t *testing.T) {
	s := lopsided.Search()
	s.CountDepths = true
	p := lastReport(t, s, evenWalk(20, s.Solution))
	assert.Equal(t, p.Nodes, lo.Sum(p.Depths.Nodes))
	assert.InEpsilon(t, 1<<20, p.Depths.Pruned[20], 0.05)
	assert.InEpsilon(t, 1<<18, p.Depths.Nodes[18], 0.1)

	s.MaxNodes = 6000
	p = lastReport(t, s, evenWalk(5000, s.Solution))
	assert.Equal(t, p.Nodes, lo.Sum(p.Depths.Nodes))
	assert.Equal(t, []int{32, 157}, []int{p.Depths.Step, len(p.Depths.Nodes)})
}

// BenchmarkEstimate gives the cost of asking, on nodes that do nothing else.
func BenchmarkEstimate(b *testing.B) {
	s := lopsided.Search()
	for _, model := range []struct {
		name  string
		order bb.Order
		goal  logic.Goal
	}{
		{"Walk", bb.DepthFirst, evenWalk(23, s.Solution)}, {"Tree", bb.DepthFirst, even(22, nil)},
		{"combinators", bb.DepthFirst, evenGoals(18, 0)}, {"BestFirst", bb.BestFirst, even(17, nil)},
	} {
		b.Run(model.name, func(b *testing.B) {
			var spent [3]time.Duration
			for b.Loop() {
				for i := range spent {
					s.Order, s.CountDepths, s.OnProgress = model.order, i == 2, lo.Ternary(i > 0, func(bb.Progress[int]) {}, nil)
					start := cputime.Used()
					_, err := s.Minimize(b.Context(), model.goal)
					spent[i] += cputime.Used() - start
					require.NoError(b, err)
				}
			}
			b.ReportMetric(float64(spent[1])/float64(spent[0]), "asking/plain")
			b.ReportMetric(float64(spent[2])/float64(spent[0]), "depths/plain")
		})
	}
}
