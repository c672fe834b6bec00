package fd_test

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/fd"
	"github.com/ramify/ramify/internal/oracle/proptest"
)

// A placement draws the parts of rules over the variables of a puzzle.
type placement struct {
	*puzzle
	*rand.Rand
	unused []int
}

// variable returns each of the puzzle's before it repeats one.
func (p *placement) variable(offset int) operand {
	if len(p.unused) == 0 {
		p.unused = p.Perm(len(p.vars))
	}
	i := p.unused[0]
	p.unused = p.unused[1:]
	return operand{p.vars[i].Plus(offset), i, offset}
}

// amount is mostly a constant, and else a variable that may be negative.
func (p *placement) amount() operand {
	if p.IntN(5) == 0 {
		return p.variable(-p.IntN(2))
	}
	c := []int{0, 1, 1, 2, 2, 3}[p.IntN(6)]
	return operand{fd.Const(c), -1, c}
}

func (p *placement) bins() (fd.Constraint, func([]int) bool) {
	sizes := lo.Times(3+p.IntN(2), func(int) int { return p.IntN(4) })
	bins := lo.Times(len(sizes), func(int) operand { return p.variable(-p.IntN(2)) })
	loads := lo.Times(2+p.IntN(2), func(int) operand { return p.variable(p.IntN(2)) })
	return fd.BinPacking(varsOf(loads), varsOf(bins), sizes), func(values []int) bool {
		left := valuesOf(loads, values)
		for i, bin := range valuesOf(bins, values) {
			if bin < 0 || bin >= len(left) {
				return false
			}
			left[bin] -= sizes[i]
		}
		return len(lo.Compact(left)) == 0
	}
}

func (p *placement) rectangles() (fd.Constraint, func([]int) bool) {
	drawn := lo.Times(3+p.IntN(2), func(int) []operand { return []operand{p.variable(0), p.variable(0), p.amount(), p.amount()} })
	rule := fd.NoOverlap2D(lo.Map(drawn, func(r []operand, _ int) fd.Rectangle {
		return fd.Rectangle{X: r[0].Var, Y: r[1].Var, Width: r[2].Var, Height: r[3].Var}
	})...)
	return rule, func(values []int) bool {
		placed := lo.Map(drawn, func(r []operand, _ int) []int { return valuesOf(r, values) })
		return lo.EveryBy(lo.Range(len(placed)), func(i int) bool {
			a := placed[i]
			return a[2] >= 0 && a[3] >= 0 && lo.EveryBy(placed[:i], func(b []int) bool {
				return a[0]+a[2] <= b[0] || b[0]+b[2] <= a[0] || a[1]+a[3] <= b[1] || b[1]+b[3] <= a[1]
			})
		})
	}
}

func (p *placement) optionalTasks() (fd.Constraint, func([]int) bool) {
	const start, length, use, present = 0, 1, 2, 3
	shared, capacity := p.IntN(2) == 0, 1+p.IntN(3)
	drawn := lo.Times(3+p.IntN(2), func(i int) []operand {
		if i == 0 || p.IntN(3) > 0 {
			return []operand{p.variable(0), p.amount(), p.amount(), p.variable(0)}
		}
		return []operand{p.variable(0), p.amount(), p.amount(), {fd.Const(1), -1, 1}}
	})
	tasks := lo.Map(drawn, func(t []operand, _ int) fd.Task {
		return fd.Task{Start: t[start].Var, Length: t[length].Var, Use: t[use].Var, Present: t[present].Var}
	})
	return lo.Ternary(shared, fd.Cumulative(fd.Const(capacity), tasks...), fd.NoOverlap(tasks...)), func(values []int) bool {
		all := lo.Map(drawn, func(t []operand, _ int) []int { return valuesOf(t, values) })
		there := lo.Filter(all, func(t []int, _ int) bool { return t[present] == 1 })
		sound := lo.EveryBy(all, func(t []int) bool { return t[length] >= 0 && (!shared || t[use] >= 0) && t[present] <= 1 })
		return sound && lo.EveryBy(lo.Range(len(there)), func(i int) bool {
			a := there[i]
			if shared {
				return capacity >= lo.SumBy(there, func(b []int) int {
					return lo.Ternary(b[start] <= a[start] && a[start] < b[start]+b[length], b[use], 0)
				})
			}
			return lo.EveryBy(there[:i], func(b []int) bool { return a[start]+a[length] <= b[start] || b[start]+b[length] <= a[start] })
		})
	}
}

func (p *placement) inequality() (fd.Constraint, func([]int) bool) {
	a, b := p.variable(0), p.variable(p.IntN(3)-1)
	return fd.Le(a.Var, b.Var), func(values []int) bool { return a.in(values) <= b.in(values) }
}

// eachPlacement checks puzzles whose rules are of one kind, among inequalities.
func eachPlacement(t *testing.T, mostRules int, check func(*rapid.T, *puzzle)) {
	for name, draw := range map[string]func(*placement) (fd.Constraint, func([]int) bool){
		"BinPacking": (*placement).bins, "NoOverlap2D": (*placement).rectangles, "optional tasks": (*placement).optionalTasks,
	} {
		t.Run(name, func(t *testing.T) {
			proptest.Check(t, 100, func(t *rapid.T) {
				p := &placement{puzzle: &puzzle{}, Rand: rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))}
				for range 7 {
					values := lo.Filter(lo.Range(4), func(v, _ int) bool { return v == 1 || p.IntN(4) > 0 })
					p.vars, p.domains = append(p.vars, fd.OneOf(values...)), append(p.domains, values)
				}
				for i := range 1 + p.IntN(mostRules) {
					rule, holds := lo.Ternary(i%2 == 0, draw, (*placement).inequality)(p)
					p.rules, p.holds = append(p.rules, rule), append(p.holds, holds)
				}
				t.Logf("domains %v, rules %v", p.domains, p.rules)
				check(t, p.puzzle)
			})
		})
	}
}

func TestSolveAgreesWithBruteForceOnPlacements(t *testing.T) {
	eachPlacement(t, 3, func(t *rapid.T, p *puzzle) {
		weights := rapid.SliceOfN(rapid.IntRange(-4, 4), len(p.vars), len(p.vars)).Draw(t, "weights")
		w := weighted{puzzle: p, weights: [][]int{weights}, all: p.solutions(lo.Range(len(p.rules)))}
		w.problem = fd.Problem{Rules: p.rules, Objectives: []fd.Objective{{Sum: fd.WeightedSum(weights, p.vars), Maximize: rapid.Bool().Draw(t, "Maximize")}}}
		w.problem.Search.Workers = rapid.IntRange(1, 2).Draw(t, "Workers")
		out, err := w.problem.Solve(context.Background())
		require.NoError(t, err)
		w.check(t, out)
		require.Equal(t, w.proof(), out.Status)
	})
}

func TestExplainGivesAMinimalConflictOfPlacements(t *testing.T) {
	eachPlacement(t, 8, func(t *rapid.T, p *puzzle) {
		conflict, err := fd.Problem{Rules: p.rules}.Explain(context.Background())
		require.NoError(t, err)
		require.Equal(t, len(conflict) == 0, len(p.solutions(lo.Range(len(p.rules)))) > 0)
		for i := range conflict {
			require.NotEmpty(t, p.solutions(slices.Delete(slices.Clone(conflict), i, i+1)), "%d is spare in %v", conflict[i], conflict)
		}
		require.True(t, len(conflict) == 0 || len(p.solutions(conflict)) == 0, "%v can hold", conflict)
	})
}
