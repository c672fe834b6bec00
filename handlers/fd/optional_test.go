package fd_test

import (
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/fd"
	"github.com/ramify/ramify/internal/oracle/proptest"
	"github.com/ramify/ramify/logic"
)

func TestOptionalTasksHaveTheSolutionsOfTheirDefinition(t *testing.T) {
	proptest.Check(t, 100, func(t *rapid.T) {
		tr, shared := &trial{t: t}, rapid.Bool().Draw(t, "cumulative")
		tasks, starts, lengths, uses := drawTasks(tr, shared)
		presences := lo.Times(len(tasks), func(i int) operand {
			if rapid.IntRange(0, 2).Draw(t, "always") == 2 || len(tr.vars) > 6 {
				return operand{fd.Const(1), -1, 1}
			}
			present := tr.newVar(0, 1)
			tasks[i].Present = present.Var
			return present
		})
		capacity, c := rapid.IntRange(0, 4).Draw(t, "capacity"), fd.NoOverlap(tasks...)
		if shared {
			c = fd.Cumulative(fd.Const(capacity), tasks...)
		}
		tr.check(c, func(values []int) bool {
			s, p, u, there := valuesOf(starts, values), valuesOf(lengths, values), valuesOf(uses, values), valuesOf(presences, values)
			present := lo.Filter(lo.Range(len(s)), func(i, _ int) bool { return there[i] == 1 })
			return lo.Min(p) >= 0 && lo.Min(u) >= 0 && lo.Max(there) <= 1 && lo.EveryBy(present, func(i int) bool {
				if shared {
					return lo.SumBy(present, func(j int) int { return lo.Ternary(s[j] <= s[i] && s[i] < s[j]+p[j], u[j], 0) }) <= capacity
				}
				return lo.EveryBy(present, func(j int) bool { return i == j || s[i]+p[i] <= s[j] || s[j]+p[j] <= s[i] })
			})
		}, sound)
	})
}

func TestATaskThatCannotFitIsAbsent(t *testing.T) {
	busy, extra := task(fd.Const(0), 9, 2), task(fd.Int(2, 4), 3, 2)
	extra.Present = fd.Bool()
	for _, c := range []fd.Constraint{fd.NoOverlap(busy, extra), fd.Cumulative(fd.Const(3), busy, extra)} {
		most := logic.Var[int]()
		read := fd.With(func(d *fd.Domains) logic.Goal { return logic.Eq(most, logic.Val(d.Max(extra.Present))) })
		require.Equal(t, []int{0}, propagated(t, most, logic.Conj(c, read)))
		require.Equal(t, []span{{2, 4}}, starts(t, c, extra))
	}
}
