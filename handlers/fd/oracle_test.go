package fd_test

import (
	"context"
	"fmt"
	"slices"

	"github.com/samber/lo"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/fd"
	"github.com/ramify/ramify/handlers/findall"
	"github.com/ramify/ramify/logic"
)

// A trial is a few small variables, on which a constraint is held to its definition.
type trial struct {
	t       *rapid.T
	vars    []fd.Var
	domains [][]int
}

// newVar draws a variable with some of the values from least to most. Now and then
// it has one far off too, which makes its domain a wide one.
func (tr *trial) newVar(least, most int) operand {
	values := lo.Filter(lo.RangeFrom(least, most-least+1), func(int, int) bool { return rapid.IntRange(0, 3).Draw(tr.t, "hole") < 3 })
	if len(values) == 0 || rapid.IntRange(0, 9).Draw(tr.t, "far") == 9 {
		values = append(values, lo.Ternary(len(values) == 0, least, most+70))
	}
	tr.vars, tr.domains = append(tr.vars, fd.OneOf(values...)), append(tr.domains, values)
	return operand{tr.vars[len(tr.vars)-1], len(tr.vars) - 1, 0}
}

// An operand is a Var, and the means to find its value among those of the trial's.
type operand struct {
	fd.Var
	index, offset int // a constant has no index
}

func (o operand) in(values []int) int {
	if o.index < 0 {
		return o.offset
	}
	return values[o.index] + o.offset
}

// anyVar draws a new variable, a constant, or a view of one that is in use. The trial
// gets at most mostVars.
func (tr *trial) anyVar(least, most int) operand {
	const mostVars = 5
	switch kind := rapid.IntRange(0, 7).Draw(tr.t, "kind"); {
	case kind == 7:
		c := rapid.IntRange(least, most).Draw(tr.t, "constant")
		return operand{fd.Const(c), -1, c}
	case kind == 6 && len(tr.vars) > 0 || len(tr.vars) >= mostVars:
		i, c := rapid.IntRange(0, len(tr.vars)-1).Draw(tr.t, "again"), rapid.SampledFrom([]int{0, 0, 1, -2}).Draw(tr.t, "offset")
		return operand{tr.vars[i].Plus(c), i, c}
	}
	return tr.newVar(least, most)
}

func varsOf(operands []operand) []fd.Var {
	return lo.Map(operands, func(o operand, _ int) fd.Var { return o.Var })
}

func valuesOf(operands []operand, values []int) []int {
	return lo.Map(operands, func(o operand, _ int) int { return o.in(values) })
}

// A strength is what propagation claims to leave of each variable.
type strength int

const (
	sound    strength = iota // every value that a solution has
	onRanges                 // and bounds that have a solution within the others' bounds
	onBounds                 // and bounds that have a solution
	onDomain                 // and nothing else
)

// tuples is the brute force.
func tuples(domains [][]int, holds func([]int) bool) (all [][]int) {
	values := make([]int, len(domains))
	var fill func(i int)
	fill = func(i int) {
		if i < len(domains) {
			for _, values[i] = range domains[i] {
				fill(i + 1)
			}
		} else if holds(values) {
			all = append(all, slices.Clone(values))
		}
	}
	fill(0)
	return all
}

func answers[T any](t require.TestingT, x logic.Term[T], g logic.Goal) []T {
	found, err := findall.All(context.Background(), x, g)
	require.NoError(t, err)
	return found
}

// propagated is answers for a goal that makes no choice. It shows what propagation alone
// leaves, even if that has no solution.
func propagated[T any](t require.TestingT, x logic.Term[T], g logic.Goal) (left []T) {
	answers(t, x, logic.Conj(g, logic.Guard(x, func(v T) bool { left = append(left, v); return false })))
	return left
}

// check holds c to its definition: the answers of a random labelling are the
// solutions, each once, and what propagation leaves is as claimed, both at first and
// after some values have been taken.
func (tr *trial) check(c logic.Goal, holds func(values []int) bool, claim strength) {
	t, found := tr.t, logic.Var[[]int]()
	t.Logf("domains %v", tr.domains)
	labelling := fd.Label(fd.Branching{
		Vars: tr.vars, Pick: fd.Pick(rapid.IntRange(0, 3).Draw(t, "Pick")), Try: fd.Try(rapid.IntRange(0, 4).Draw(t, "Try")),
	})
	texts := func(all [][]int) []string {
		return slices.Sorted(slices.Values(lo.Map(all, func(v []int, _ int) string { return fmt.Sprint(v) })))
	}
	require.Equal(t, texts(tuples(tr.domains, holds)), texts(answers(t, found, logic.Conj(c, labelling, fd.Label(), fd.Values(tr.vars, found)))))

	domains := slices.Clone(tr.domains)
	for range 4 {
		tr.checkStrength(c, domains, holds, claim)
		if len(domains) == 0 {
			return
		}
		i := rapid.IntRange(0, len(domains)-1).Draw(t, "narrowed")
		if len(domains[i]) > 1 {
			v := rapid.SampledFrom(domains[i]).Draw(t, "taken")
			c, domains[i] = logic.Conj(c, fd.Ne(tr.vars[i], v)), lo.Without(domains[i], v)
		}
	}
}

func (tr *trial) checkStrength(c logic.Goal, domains [][]int, holds func([]int) bool, claim strength) {
	t, term := tr.t, logic.Var[[][]int]()
	read := fd.With(func(d *fd.Domains) logic.Goal {
		return logic.Eq(term, logic.Val(lo.Map(tr.vars, func(x fd.Var, _ int) []int { return slices.Collect(d.Values(x)) })))
	})
	solutions, results := tuples(domains, holds), propagated(t, term, logic.Conj(c, read))
	if len(results) == 0 {
		require.Empty(t, solutions, "it failed")
		return
	}
	left, supports := results[0], solutions
	if claim == onRanges {
		supports = tuples(lo.Map(left, func(d []int, _ int) []int { return lo.RangeFrom(d[0], lo.Max(d)-d[0]+1) }), holds)
	}
	for i, values := range left {
		column := func(rows [][]int) []int { return lo.UniqMap(rows, func(row []int, _ int) int { return row[i] }) }
		require.Subset(t, values, column(solutions), "variable %d has lost a solution", i)
		switch claim {
		case onRanges, onBounds:
			require.Subset(t, column(supports), []int{values[0], lo.Max(values)}, "the bounds of variable %d in %v", i, left)
		case onDomain:
			require.ElementsMatch(t, column(supports), values, "variable %d in %v", i, left)
		}
	}
}
