package bb_test

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"os"
	"slices"
	"sync/atomic"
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

var moves = map[string]func(int) int{
	"double": func(n int) int { return 2 * n }, "triple": func(n int) int { return 3 * n }, "add": func(n int) int { return n + 1 },
}

// fewestMoves ranges over a map, and all its siblings have one bound. The optimum is 8.
func fewestMoves(w *walk, at, made int) {
	if at == 837 {
		w.Found(made)
	}
	for _, move := range moves {
		if next := move(at); next <= 837 && made < 9 {
			for range w.Branch(made + 1) {
				fewestMoves(w, next, made+1)
			}
		}
	}
}

// chatty makes s report and save as often as it can.
func chatty[S any](t *testing.T, s *bb.Search[S, int]) (reports *int) {
	reports = new(int)
	s.OnProgress, s.ProgressEvery = func(bb.Progress[int]) { *reports++ }, time.Microsecond
	s.Checkpoint = bb.Checkpoint{File: scratch(t), ID: "test", Every: time.Microsecond}
	return reports
}

func TestOneWorkerGoingDepthFirstRunsRootOnce(t *testing.T) {
	for _, gap := range []int{0, 1} {
		s, _ := costs[int]()
		reports, runs := chatty(t, &s), 0
		s.AbsoluteGap = gap
		var wait func(w *walk, left int)
		wait = func(w *walk, left int) { // until there have been reports at each depth
			for before, start := *reports, time.Now(); *reports == before && time.Since(start) < time.Minute; time.Sleep(10 * time.Microsecond) {
				leaf(w, 20, 20)
			}
			if left == 0 {
				fewestMoves(w, 1, 0)
				return
			}
			for range w.Branch(0) {
				wait(w, left-1)
			}
		}
		got, err := s.MinimizeWalk(t.Context(), func(w *walk) { runs++; wait(w, 3) })
		require.NoError(t, err)
		assert.Equal(t, 1, runs)
		assert.Greater(t, *reports, 4)
		assert.LessOrEqual(t, got.Cost, 8+gap)
		assert.True(t, got.Bounded && got.Bound <= 8, "%+v", got)
	}
}

// A kill leaves the file of the last save, which is made while the recursion is on the stack.
func TestASaveFromInsideTheRecursionResumes(t *testing.T) {
	copied := scratch(t)
	proptest.Check(t, 40, func(rt *rapid.T) {
		d := direction[int]{}
		root := d.drawTree(rt, rapid.IntRange(-40, 40), "n", 4)
		want, feasible := d.optimum(root)
		s := bb.Search[solution[int], int]{Cost: costOf[int], AbsoluteGap: rapid.SampledFrom([]int{0, 20}).Draw(rt, "gap")}
		chatty(t, &s)
		files := map[string]bool{}
		var visit func(w *bb.Walk[solution[int], int], n *node[int], watch func())
		visit = func(w *bb.Walk[solution[int], int], n *node[int], watch func()) {
			if watch(); !w.Bound(n.bound) {
				return
			}
			w.Best()
			for _, child := range n.children {
				for range w.Branch(child.bound) {
					visit(w, child, watch)
				}
			}
			if len(n.children) == 0 && len(n.beneath) > 0 {
				w.Found(n.beneath[0])
			}
		}
		_, err := s.MinimizeWalk(t.Context(), func(w *bb.Walk[solution[int], int]) {
			visit(w, root, func() {
				time.Sleep(20 * time.Microsecond)
				files[string(lo.Must(os.ReadFile(s.Checkpoint.File)))] = true
			})
		})
		require.NoError(rt, err)
		for file := range maps.Keys(files) {
			require.NoError(rt, os.WriteFile(copied, []byte(file), 0o600))
			later := bb.Search[solution[int], int]{Cost: costOf[int], Checkpoint: bb.Checkpoint{File: copied, ID: "test"}}
			got, err := later.MinimizeWalk(t.Context(), func(w *bb.Walk[solution[int], int]) { visit(w, root, func() {}) })
			require.NoError(rt, err)
			require.Equal(rt, lo.Ternary(feasible, bb.Optimal, bb.Infeasible), got.Status)
			require.Equal(rt, want.Cost, got.Cost)
		}
	})
}

func TestRangingOverAMapNeverGivesAFalseOptimum(t *testing.T) {
	inAllOrders(t, func(t *testing.T, s bb.Search[int, int], x logic.Term[int]) {
		for run := range lo.Ternary(*long, 200, 4) {
			g := bb.Recursive(x, func(w *walk) { fewestMoves(w, 1, 0) })
			if run == 0 && s.Order == bb.DepthFirst {
				g = cut.Scope(g)
			}
			got, err := s.Minimize(t.Context(), g)
			if err == nil && got.Status == bb.Infeasible && !*long {
				continue // only the first calls of a few runs can show that, and they may agree by chance
			}
			if err != nil {
				require.ErrorIs(t, err, logic.ErrReplay)
				assert.False(t, got.Bounded || got.Status == bb.Optimal || got.Status == bb.Infeasible)
			} else {
				require.Equal(t, 8, got.Cost)
			}
		}
	})
}

func TestAWalkWithItsOwnBestAndANewCheckpoint(t *testing.T) {
	s, _ := costs[int]()
	chatty(t, &s)
	best := math.MaxInt
	got, err := s.MinimizeWalk(t.Context(), func(w *walk) {
		for _, cost := range []int{5, 7, 1} {
			if cost < best {
				best = cost
				leaf(w, cost, cost)
			}
		}
	})
	require.NoError(t, err)
	assert.Equal(t, []any{bb.Optimal, 1}, []any{got.Status, got.Cost})
}

// A route is a solution that holds the model's own slice.
type route struct {
	steps []byte
	cost  int
}

func TestASolutionBehindAPointerMustNotChange(t *testing.T) {
	s := bb.Search[*route, int]{Cost: func(r *route) int { return r.cost }}
	steps := []byte("a")
	got, err := s.MinimizeWalk(t.Context(), func(w *bb.Walk[*route, int]) {
		w.Found(&route{steps, 1})
		steps[0] = 'b'
	})
	require.ErrorIs(t, err, logic.ErrMisuse)
	assert.False(t, got.Found())

	own := &route{steps, 1}
	got, err = s.MinimizeWalk(t.Context(), func(w *bb.Walk[*route, int]) { w.Found(own) })
	require.NoError(t, err)
	assert.Same(t, own, got.Solution)
}

type slip string

const (
	noFault     slip = "none"
	tightBound  slip = "a bound too tight"
	shuffled    slip = "children shuffled between runs"
	ownBest     slip = "a best cost outside root"
	ownBuffer   slip = "a buffer outside root"
	reusedSlice slip = "a solution changed later"
)

// A planted is a random tree as a Walk, with a fault.
type planted struct {
	fault  slip
	root   *node[int]
	runs   atomic.Int64
	best   atomic.Int64
	buffer []byte
}

func (p *planted) run(w *bb.Walk[route, int]) {
	steps := make([]byte, 8)
	if p.fault == ownBuffer {
		steps = p.buffer
	}
	p.visit(w, p.root, steps, 0, int(p.runs.Add(1)))
}

func (p *planted) visit(w *bb.Walk[route, int], n *node[int], steps []byte, depth, run int) {
	if len(n.children) == 0 && len(n.beneath) > 0 {
		if cost := n.beneath[0].Cost; p.fault != ownBest || int64(cost) < p.best.Load() {
			p.best.Store(int64(cost))
			w.Found(route{lo.Ternary(p.fault == reusedSlice || p.fault == ownBuffer, steps[:depth], slices.Clone(steps[:depth])), cost})
		}
	}
	for i := range n.children {
		bound := n.children[i].bound
		if p.fault == shuffled { // with one bound, which is the hard case
			i, bound = (i+run)%len(n.children), -100+depth
		}
		steps[depth] = byte('0' + i)
		for range w.Branch(bound) {
			p.visit(w, n.children[i], steps, depth+1, run)
		}
	}
}

// tighten makes one bound wrong, and returns the solutions that show it.
func tighten(t *rapid.T, n *node[int]) (evidence []solution[int]) {
	for first := true; first || rapid.Bool().Draw(t, "deeper"); first = false {
		holders := lo.Filter(n.children, func(c *node[int], _ int) bool { return len(c.beneath) > 0 })
		if len(holders) == 0 && first {
			return nil
		} else if len(holders) > 0 {
			n = rapid.SampledFrom(holders).Draw(t, "child")
		}
	}
	best, _ := direction[int]{}.optimum(n)
	n.bound = best.Cost + rapid.IntRange(1, 20).Draw(t, "excess")
	return lo.Filter(n.beneath, func(s solution[int], _ int) bool { return s.Cost < n.bound })
}

func TestAPlantedFaultThatIsMetEndsInNoProof(t *testing.T) {
	counts := map[string]int{}
	proptest.Check(t, 1500, func(rt *rapid.T) {
		p := &planted{root: direction[int]{}.drawTree(rt, rapid.IntRange(-40, 40), "n", 4), buffer: make([]byte, 8)}
		p.fault = rapid.SampledFrom([]slip{tightBound, shuffled, ownBest, ownBuffer, reusedSlice, noFault}).Draw(rt, "fault")
		p.best.Store(math.MaxInt64)
		want, feasible := direction[int]{}.optimum(p.root)
		var evidence []solution[int]
		if p.fault == tightBound {
			evidence = tighten(rt, p.root)
		}
		met := false
		s := bb.Search[route, int]{Solution: logic.Var[route](), Cost: func(r route) int { return r.cost }}
		s.Order, s.Workers = rapid.SampledFrom(allOrders).Draw(rt, "order"), rapid.IntRange(1, 2).Draw(rt, "workers")
		if p.fault == ownBuffer {
			s.Workers = 1
		}
		s.OnSolution = func(r route, cost int) {
			met = met || slices.Contains(evidence, solution[int]{"n" + string(r.steps), cost})
		}
		if rapid.Bool().Draw(rt, "reports") {
			s.OnProgress, s.ProgressEvery = func(bb.Progress[int]) {}, time.Microsecond
		}
		g := bb.Recursive(s.Solution, p.run)
		// Under a handler a Walk is no more than its replays, so nothing shows what a run has left out.
		inScope := p.fault != ownBest && rapid.IntRange(0, 3).Draw(rt, "in a scope at 3") == 3
		if inScope {
			g = cut.Scope(g)
		}
		got, err := s.Minimize(context.Background(), g)
		proof := got.Status == bb.Optimal || got.Status == bb.Infeasible
		right := got.Found() == feasible && got.Cost == want.Cost
		counts[fmt.Sprintf("%s: %s", p.fault, lo.If(err != nil, "an error").ElseIf(right, "right").Else("wrong, with no evidence"))]++

		require.Equal(rt, err == nil, proof, "%v", err)
		var wrong *bb.BoundError[route, int]
		if errors.As(err, &wrong) && s.Workers > 1 && got.Cost <= wrong.Cost {
			s.OnSolution(wrong.Solution, wrong.Cost) // it is not announced if the other worker has just found one as good
		}
		require.Equal(rt, met, wrong != nil, "%v", err)
		if got.Found() {
			require.Contains(rt, p.root.beneath, solution[int]{"n" + string(got.Solution.steps), got.Cost})
		}
		switch sequential := s.Order == bb.DepthFirst && s.Workers == 1 && !inScope; {
		case p.fault == tightBound:
		case err == nil:
			require.True(rt, right, "got %+v, want %v", got, want)
		default:
			require.ErrorIs(rt, err, logic.ErrReplay)
			require.True(rt, !sequential && (p.fault == shuffled || p.fault == ownBest), "%v", err)
		}
	})
	for _, outcome := range slices.Sorted(maps.Keys(counts)) {
		t.Log(outcome, counts[outcome])
	}
}

// The bound adds a path's terms from the first, and the cost from the last.
func TestASoundModelWithFloatCostsIsNeverRefused(t *testing.T) {
	proptest.Check(t, 500, func(t *rapid.T) {
		scale := math.Pow(10, float64(rapid.IntRange(-12, 12).Draw(t, "scale")))
		term := rapid.Map(rapid.IntRange(-9999, 9999), func(n int) float64 { return float64(n) / 7 * scale })
		rows := rapid.SliceOfN(rapid.SliceOfN(term, 1, 3), 1, 6).Draw(t, "rows")
		var pick func(w *bb.Walk[float64, float64], taken []float64)
		pick = func(w *bb.Walk[float64, float64], taken []float64) {
			if len(taken) == len(rows) {
				w.Found(lo.ReduceRight(taken, func(sum, x float64, _ int) float64 { return sum + x }, 0))
				return
			}
			for _, x := range rows[len(taken)] {
				for range w.Branch(lo.Sum(taken) + x + lo.SumBy(rows[len(taken)+1:], slices.Min)) {
					pick(w, append(taken, x))
				}
			}
		}
		s, x := costs[float64]()
		s.Order, s.Workers = rapid.SampledFrom(allOrders).Draw(t, "order"), rapid.IntRange(1, 2).Draw(t, "workers")
		g := bb.Recursive(x, func(w *bb.Walk[float64, float64]) { pick(w, nil) })
		got, err := s.Minimize(t.Context(), lo.Ternary(rapid.Bool().Draw(t, "in a scope"), cut.Scope(g), g))
		require.NoError(t, err)
		require.InDelta(t, lo.SumBy(rows, slices.Min), got.Cost, 1e-9*scale)
	})
}
