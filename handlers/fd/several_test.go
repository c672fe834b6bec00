package fd_test

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/fd"
	"github.com/ramify/ramify/internal/oracle/proptest"
	"github.com/ramify/ramify/logic"
)

func sortedTexts(all [][]int) []string {
	return slices.Sorted(slices.Values(lo.Map(all, func(v []int, _ int) string { return fmt.Sprint(v) })))
}

func (w weighted) valuesOf(all []fd.Solution) [][]int {
	return lo.Map(all, func(s fd.Solution, _ int) []int { return s.Values(w.vars) })
}

func (w weighted) costsOf(all [][]int) [][]int {
	return lo.Map(all, func(v []int, _ int) []int { return w.costs(v) })
}

// checkKept holds a proof to brute force.
func (w weighted) checkKept(t *rapid.T, s bb.Search[fd.Solution, int], out bb.Outcome[fd.Solution, int]) {
	require.Equal(t, w.proof(), out.Status)
	kept, costs := w.valuesOf(out.Solutions()), slices.SortedFunc(slices.Values(w.costsOf(w.all)), slices.Compare)
	count := min(max(s.Keep, 1), len(costs))
	wanted := lo.Filter(costs, func(cost []int, i int) bool { return i < count || s.Ties && slices.Equal(cost, costs[count-1]) })
	require.Equal(t, fmt.Sprint(wanted), fmt.Sprint(w.costsOf(kept)))
	require.Empty(t, lo.Without(sortedTexts(kept), sortedTexts(w.all)...))
	require.Empty(t, lo.FindDuplicates(sortedTexts(kept)))
}

func TestAProblemKeepsTheBestFewAndTheirTies(t *testing.T) {
	directory, files := t.TempDir(), 0
	proptest.Check(t, 50, func(t *rapid.T) {
		w := drawWeighted(t, 2)
		s := &w.problem.Search
		if s.Ties = rapid.Bool().Draw(t, "Ties"); len(w.weights) == 1 {
			s.Keep = rapid.IntRange(0, 12).Draw(t, "Keep")
		}
		if files++; files%3 == 0 {
			s.Checkpoint, s.MaxNodes = bb.Checkpoint{File: filepath.Join(directory, strconv.Itoa(files)), ID: "some have a Propagator"}, 16
		}
		for ; ; s.MaxNodes *= 4 {
			out, err := w.problem.Solve(context.Background())
			require.NoError(t, err)
			if w.check(t, out); out.Reason != bb.NodeLimit {
				w.checkKept(t, *s, out)
				return
			}
		}
	})
}

func TestALabellingKeepsTheBestFewInEachOrder(t *testing.T) {
	proptest.Check(t, 100, func(t *rapid.T) {
		w, cost := drawWeighted(t, 1), fd.Int(-200, 200)
		s := bb.Search[fd.Solution, int]{
			Solution: logic.Var[fd.Solution](), Cost: fd.Solution.Cost, Workers: w.problem.Search.Workers,
			Keep: rapid.IntRange(0, 12).Draw(t, "Keep"), Ties: rapid.Bool().Draw(t, "Ties"), Order: bb.Order(rapid.IntRange(0, int(bb.Restarts)).Draw(t, "Order")),
		}
		// With no All around them, the rules are posted again in each round.
		g := logic.Conj(logic.Conj(lo.Map(w.rules, func(c fd.Constraint, _ int) logic.Goal { return c })...),
			fd.Eq(w.problem.Objectives[0].Sum, cost), fd.Minimize(cost, s.Solution, fd.Branching{Vars: w.vars[:3]}))
		w.problem.Objectives[0].Maximize = false
		out, err := s.Minimize(context.Background(), g)
		require.NoError(t, err)
		if w.checkKept(t, s, out); len(w.all) < 1000 {
			var all []fd.Solution
			for solution, err := range s.All(context.Background(), g) {
				require.NoError(t, err)
				all = append(all, solution)
			}
			require.Equal(t, sortedTexts(w.all), sortedTexts(w.valuesOf(all)))
		}
	})
}

func TestAProblemGivesEachSolutionOnceInPieces(t *testing.T) {
	directory, files := t.TempDir(), 0
	proptest.Check(t, 20, func(t *rapid.T) {
		w := drawWeighted(t, 1)
		files++
		w.problem.Search.Checkpoint = bb.Checkpoint{File: filepath.Join(directory, strconv.Itoa(files)), ID: "some have a Propagator"}
		var all []fd.Solution
		for until := 1; until > 0; {
			until, w.problem.Search.Workers = -until, rapid.IntRange(1, 3).Draw(t, "Workers")
			for solution, err := range w.problem.All(context.Background()) {
				require.NoError(t, err)
				if all = append(all, solution); len(all) == -until {
					until *= -7
					break
				}
			}
		}
		require.Equal(t, sortedTexts(w.all), sortedTexts(w.valuesOf(all)))
	})
}

func TestAProblemCountsPublishedAndDegenerateSolutions(t *testing.T) {
	rows := fd.Ints(9, 0, 8)
	diagonal := func(sign int) []fd.Var { return lo.Map(rows, func(x fd.Var, i int) fd.Var { return x.Plus(sign * i) }) }
	instants := lo.Map(fd.Ints(3, 0, 1), func(x fd.Var, _ int) fd.Task { return fd.Task{Start: x, Length: fd.Const(0)} })
	for want, rule := range map[int]fd.Constraint{
		352:    fd.All(fd.Distinct(rows...), fd.Distinct(diagonal(1)...), fd.Distinct(diagonal(-1)...)),
		8:      fd.NoOverlap(instants...), // two at one time are in either order
		20_001: fd.Ge(fd.Int(0, 20_000), 0),
	} {
		p, count := fd.Problem{Rules: []fd.Constraint{rule}}, 0
		p.Search.Workers = 2
		for _, err := range p.All(t.Context()) {
			require.NoError(t, err)
			count++
		}
		assert.Equal(t, want, count)
	}
}

func TestFrontAgreesWithBruteForce(t *testing.T) {
	proptest.Check(t, 20, func(t *rapid.T) {
		w := drawWeighted(t, 3)
		var front [][]int
		for _, cost := range slices.SortedFunc(slices.Values(w.costsOf(w.all)), slices.Compare) {
			if !lo.SomeBy(front, func(point []int) bool { return slices.EqualFunc(point, cost, func(a, b int) bool { return a <= b }) }) {
				front = append(front, cost)
			}
		}
		var got []fd.Solution
		for solution, err := range w.problem.Front(context.Background()) {
			require.NoError(t, err)
			if got = append(got, solution); len(got) == 25 {
				front = lo.Subset(front, 0, 25)
				break
			}
		}
		require.Equal(t, fmt.Sprint(front), fmt.Sprint(w.costsOf(w.valuesOf(got))))
		require.Empty(t, lo.Without(sortedTexts(w.valuesOf(got)), sortedTexts(w.all)...))
	})
}

func TestAFrontThatIsCutShortSaysSo(t *testing.T) {
	p := golomb(12)
	p.Search.MaxNodes = 100
	for _, err := range p.Front(t.Context()) {
		require.ErrorIs(t, err, bb.ErrIncomplete)
		return
	}
	t.Fatal("it ended in silence")
}
