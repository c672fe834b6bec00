package fd_test

import (
	"cmp"
	"context"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers"
	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/handlers/engine"
	"github.com/ramify/ramify/handlers/fd"
	"github.com/ramify/ramify/handlers/findall"
	"github.com/ramify/ramify/handlers/prob"
	"github.com/ramify/ramify/handlers/search"
	"github.com/ramify/ramify/handlers/state"
	"github.com/ramify/ramify/handlers/table"
	"github.com/ramify/ramify/internal/oracle/proptest"
	"github.com/ramify/ramify/logic"
)

// pigeons has no solution, which only a search shows.
func pigeons(n int) fd.Constraint { return fd.Distinct(fd.Ints(n, 0, n-2)...) }

func is(v logic.Term[int], n int) logic.Goal { return logic.Eq(v, logic.Val(n)) }

func itself(n int) int { return n }

func TestAnAnswerUnderOpenConstraintsStandsForASolution(t *testing.T) {
	v := logic.Var[int]()
	assert.Empty(t, answers(t, v, logic.Conj(pigeons(3), fd.Value(fd.Bool(), v))))
	assert.Equal(t, []int{0, 1}, answers(t, v, logic.Conj(fd.Distinct(fd.Ints(3, 0, 2)...), fd.Value(fd.Bool(), v))))

	easy := fd.Ints(40, 0, 1<<40)
	assert.Empty(t, answers(t, v, logic.Conj(fd.Distinct(easy...), pigeons(4), is(v, 0))), "beside many easy variables")
}

// openCases draws numbered branches of open constraints, and finds by brute force which
// have a solution.
func openCases(t *rapid.T, v logic.Term[int]) (g logic.Goal, solvable []int) {
	xs := fd.Ints(4, 0, 2)
	var branches []logic.Goal
	for i := range rapid.IntRange(1, 4).Draw(t, "branches") {
		most, apart := rapid.IntRange(1, 2).Draw(t, "most"), [][2]int{}
		posts := lo.Map(xs, func(x fd.Var, _ int) logic.Goal { return fd.Le(x, most) })
		for a := range xs {
			for b := range a {
				if rapid.IntRange(0, 2).Draw(t, "apart") > 0 {
					apart, posts = append(apart, [2]int{a, b}), append(posts, fd.Ne(xs[a], xs[b]))
				}
			}
		}
		if len(tuples(slices.Repeat([][]int{lo.Range(most + 1)}, 4), func(vs []int) bool {
			return lo.EveryBy(apart, func(p [2]int) bool { return vs[p[0]] != vs[p[1]] })
		})) > 0 {
			solvable = append(solvable, i)
		}
		branches = append(branches, logic.Conj(logic.Conj(posts...), is(v, i)))
	}
	return logic.Disj(branches...), solvable
}

func TestOpenConstraintsAgreeWithBruteForceUnderEveryHandler(t *testing.T) {
	file := filepath.Join(t.TempDir(), "checkpoint")
	proptest.Check(t, 100, func(t *rapid.T) {
		v, out := logic.Var[int](), logic.Var[int]()
		g, all := openCases(t, v)
		first := all[:min(1, len(all))]
		same := logic.Eq(out, v)
		for name, c := range map[string]struct {
			goal logic.Goal
			want []int
		}{
			"Run":          {logic.Conj(g, same), all},
			"Apart":        {logic.Apart(v, out, g), all},
			"Once":         {logic.Conj(cut.Once(g), same), first},
			"Not":          {logic.Conj(cut.Not(cut.Not(g)), is(out, lo.FirstOrEmpty(first))), first},
			"Cut":          {cut.Scope(logic.Conj(g, cut.Cut(), same)), first},
			"Cut in Keep":  {cut.Scope(new(state.Cell[int]).Keep(0, logic.Conj(g, cut.Cut(), same))), first},
			"Cut in order": {search.BreadthFirst(logic.Conj(g, cut.Cut(), same)), first},
			"findall":      {findall.CountInto(g, out), []int{len(all)}},
			"Best":         {bb.Best(v, g, itself, cmp.Compare[int], out), first},
			"engine":       {engine.With(v, g, func(h engine.Handle[int]) logic.Goal { return h.Get(out) }), first},
			"Throw":        {handlers.Catch(logic.Conj(g, handlers.Throw(v)), func(n logic.Term[int]) logic.Goal { return logic.Eq(out, n) }), first},
			"table": {table.Scope(table.Relation("r", func(n logic.Term[int]) logic.Goal {
				return logic.Conj(g, logic.Eq(n, v))
			})(out)), all},
		} {
			require.ElementsMatch(t, c.want, answers(t, out, c.goal), name)
		}

		p, err := prob.Probability(context.Background(), cut.Scope(logic.Conj(g, is(v, 0))))
		require.NoError(t, err)
		require.InDelta(t, lo.Count(all, 0), p, 1e-9)

		require.NoError(t, os.RemoveAll(file))
		s := bb.Search[int, int]{Solution: v, Cost: itself, Checkpoint: bb.Checkpoint{File: file, ID: "open"}}
		walked := rapid.Bool().Draw(t, "as a Walk")
		if walked {
			s.Solution = out
			g = logic.Conj(g, logic.With(v, func(n int) logic.Goal {
				return bb.Recursive(out, func(w *bb.Walk[int, int]) { w.Found(n) })
			}))
		}
		var best bb.Outcome[int, int]
		for _, steps := range []int64{rapid.Int64Range(1, 600).Draw(t, "steps"), 1 << 30} {
			s.Order, s.Workers = bb.Order(rapid.IntRange(0, 5).Draw(t, "Order")), rapid.IntRange(1, 2).Draw(t, "Workers")
			s.Limits = []logic.Option{logic.MaxSteps(steps)}
			best, err = s.Minimize(context.Background(), logic.Conj(bb.Bound(0), g))
		}
		require.NoError(t, err)
		require.Equal(t, lo.Ternary(len(all) > 0, bb.Optimal, bb.Infeasible), best.Status)
		require.Equal(t, lo.FirstOrEmpty(all), best.Cost)
	})
}

func TestConstraintsAreCheckedOnlyWhereTheyDecide(t *testing.T) {
	v := logic.Var[int]()
	two := logic.Between(1, 2, v)
	passing := handlers.Catch(pigeons(20), func(logic.Term[int]) logic.Goal { return logic.Fail() })
	g := logic.Conj(passing, cut.Not(cut.Not(two)), findall.CountInto(two, logic.Var[int]()), cut.Scope(logic.Conj(two, cut.Cut())), logic.Fail())
	for _, err := range logic.Run(t.Context(), v, g, logic.MaxSteps(500)) {
		t.Fatal(err)
	}
}

func TestACheckThatIsStoppedProvesNothing(t *testing.T) {
	v := logic.Var[int]()
	hard := logic.Conj(pigeons(20), is(v, 1))
	var err error
	for _, err = range logic.Run(t.Context(), v, hard, logic.MaxSteps(50)) {
		require.Error(t, err)
	}
	require.ErrorIs(t, err, logic.ErrStepLimit)

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	s := bb.Search[int, int]{Solution: v, Cost: itself, Checkpoint: bb.Checkpoint{File: filepath.Join(t.TempDir(), "c"), ID: "hard"}}
	s.ProgressEvery, s.OnProgress = time.Millisecond, func(bb.Progress[int]) { cancel() }
	out, err := s.Minimize(ctx, hard)
	require.NoError(t, err)
	require.Equal(t, bb.Unknown, out.Status)

	s.OnProgress, s.Limits = nil, []logic.Option{logic.MaxSteps(100)}
	_, err = s.Minimize(t.Context(), hard)
	require.ErrorIs(t, err, logic.ErrStepLimit, "the checkpoint still has the branch")
}

func TestATabledRelationSharesNoVariableWithItsCaller(t *testing.T) {
	x, v := fd.Int(0, 5), logic.Var[int]()
	tabled := func(g logic.Goal) logic.Goal {
		return table.Relation("r", func(logic.Term[int]) logic.Goal { return g })(logic.Val(0))
	}
	small := tabled(fd.Le(x, 1))
	for name, g := range map[string]logic.Goal{
		"after":         logic.Conj(small, fd.Value(x, v)),
		"before":        logic.Conj(fd.Value(x, v), small),
		"fixed":         logic.Conj(tabled(fd.Eq(x, 1)), fd.Value(x, v)),
		"two deep":      logic.Conj(tabled(small), fd.Value(x, v)),
		"a whole table": logic.Conj(cut.Not(cut.Not(small)), small, fd.Value(x, v)),
		"negated":       logic.Conj(fd.Value(x, v), table.Not(small)),
	} {
		_, err := findall.All(t.Context(), v, table.Scope(g))
		require.ErrorIs(t, err, logic.ErrMisuse, name)
		require.ErrorContains(t, err, "tabled relation", name)
	}

	y := fd.Int(1, 9)
	values := table.Relation("values", func(n logic.Term[int]) logic.Goal { return logic.Conj(fd.Le(x, 2), fd.Value(x, n)) })
	assert.Equal(t, []int{1, 2}, answers(t, v, table.Scope(logic.Conj(fd.Ne(y, 4), values(v), values(v), fd.Value(y, v)))))
	assert.Len(t, answers(t, v, fd.Value(x, v)), 6, "another run is free to use it")
}
