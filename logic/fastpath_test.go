package logic_test

import (
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/internal/oracle/heap"
	"github.com/ramify/ramify/internal/oracle/proptest"
	"github.com/ramify/ramify/internal/oracle/skip"
	. "github.com/ramify/ramify/logic"
)

func TestVariablesCommitAndIfFirstMeanTheirDefinitions(t *testing.T) {
	proptest.Check(t, 3*lawChecks, func(t *rapid.T) {
		g, w := drawProgram(t, 5, everything), newWorld()
		fast := observe(t, w, g(w))
		w.plain = true
		require.Equal(t, observe(t, w, g(w)), fast)
	})
}

func TestMatchMeansADisjunctionOfUnifications(t *testing.T) {
	proptest.Check(t, lawChecks, func(t *rapid.T) {
		g, w := drawProgram(t, 4, features{shifts: true, cuts: true}), newWorld()
		fast := observe(t, w, g(w))
		w.plainMatch = true
		require.Equal(t, observe(t, w, g(w)), fast)
	})
}

func TestRangeAndEachMeanADisj(t *testing.T) {
	proptest.Check(t, lawChecks/2, func(t *rapid.T) {
		branches := rapid.SliceOfN(rapid.Custom(func(t *rapid.T) program {
			if rapid.Bool().Draw(t, "fails as it is built") {
				return func(world) Goal { return Fail() }
			}
			return drawProgram(t, 2, everything)
		}), 0, 6).Draw(t, "branches")
		goals := func(w world) []Goal { return lo.Map(branches, func(p program, _ int) Goal { return p(w) }) }
		plain := func(w world) Goal { return deeply(Commit[snip](Disj(goals(w)...))) }
		requireSame(t, everything, plain, func(w world) Goal {
			return deeply(Commit[snip](Range(0, len(branches), func(i int) Goal { return goals(w)[i] })))
		})
		requireSame(t, everything, plain, func(w world) Goal {
			return deeply(Commit[snip](Each(branches, func(p program) Goal { return p(w) })))
		})
	})
}

func TestIfGroundHoldsExactlyWhenThereIsAValue(t *testing.T) {
	proptest.Check(t, lawChecks/2, func(t *rapid.T) {
		w := newWorld()
		g, term := drawProgram(t, 2, features{})(w), drawTerm(t, 2)(w)
		require.Equal(t,
			observe(t, w, Conj(g, WithCopy(term, func(copied Term[tree]) Goal { return When(lo.T2(copied.Value(nil)).B == nil) }))),
			observe(t, w, Conj(g, IfGround(term, True(), Fail()))))
	})
}

func TestHotPathsAllocateNothingPerAlternative(t *testing.T) {
	skip.IfShort(t)
	x, cells := Var[int](), lo.Times(8, Val[int])
	always, never := Eq(x, Val(1)), Eq(Val(0), Val(1))
	for name, g := range map[string]Goal{
		"Range":          Range(0, 1000, func(int) Goal { return never }),
		"Member":         Member(x, List(cells...)),
		"sifted Member":  Member(PairOf(Val(1), x), List(lo.Times(8, func(i int) Term[Pair[int, int]] { return PairOf(Val(i%2), cells[i]) })...)),
		"Conj and Disj":  Conj(Disj(always, always), always),
		"cut":            Commit[snip](Disj(Conj(always, Shift(snip{})), always)),
		"condition":      IfFirst(Disj(never, always), always, never),
		"Shift in place": Shift(tell{}),
	} {
		allocations := func(times int) float64 {
			search := Intercept(Conj(Range(0, times, func(int) Goal { return g }), never), func(tell) Goal { return always })
			return heap.Allocations(t, func() { require.NoError(t, errorOf(search)) })
		}
		// A choice point shares what follows it, which may cost one frame.
		require.LessOrEqual(t, allocations(1002)-allocations(2), lo.Ternary(name == "Conj and Disj", 1000.0, 0), name)
	}
}

func TestCommitResetMeansItsDefinition(t *testing.T) {
	plain := func(g Goal, handler func(Result[None]) Goal) Goal { return Reset(Commit[snip](g), handler) }
	proptest.Check(t, lawChecks, func(t *rapid.T) {
		p := drawProgram(t, 4, everything)
		under := func(reset func(Goal, func(Result[None]) Goal) Goal) program {
			var each func(Result[None]) Goal
			each = func(r Result[None]) Goal {
				if r.Kind() == Failure {
					return Fail()
				}
				return Disj(r.Cont(), reset(r.Alt(), each))
			}
			return func(w world) Goal { return deeply(reset(p(w), each)) }
		}
		requireSame(t, everything, under(plain), under(CommitReset[snip, None]))
	})
}
