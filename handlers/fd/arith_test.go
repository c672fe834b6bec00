package fd_test

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/fd"
	"github.com/ramify/ramify/internal/oracle/proptest"
	"github.com/ramify/ramify/logic"
)

var operations = []struct {
	post    func(x, y, z fd.Var) fd.Constraint
	exact   func(z, x, y *big.Int) *big.Int
	divides bool
}{
	{fd.Product, (*big.Int).Mul, false},
	{fd.Quotient, (*big.Int).Quo, true},
	{fd.Remainder, (*big.Int).Rem, true},
	{func(x, _, z fd.Var) fd.Constraint { return fd.Product(x, x, z) }, func(z, x, _ *big.Int) *big.Int { return z.Mul(x, x) }, false},
	{func(x, _, z fd.Var) fd.Constraint { return fd.Abs(x, z) }, func(z, x, _ *big.Int) *big.Int { return z.Abs(x) }, false},
}

// operate returns the result of an operation, if a variable can have it.
func operate(which, x, y int) (int, bool) {
	if operations[which].divides && y == 0 {
		return 0, false
	}
	z := operations[which].exact(new(big.Int), big.NewInt(int64(x)), big.NewInt(int64(y)))
	return int(z.Int64()), z.CmpAbs(big.NewInt(fd.MaxInt)) <= 0
}

func (tr *trial) checkOperation(which int, x, y, z operand, claim strength) {
	results := map[[2]int]int{}
	tr.check(operations[which].post(x.Var, y.Var, z.Var), func(v []int) bool {
		key := [2]int{x.in(v), y.in(v)}
		if _, known := results[key]; !known {
			result, ok := operate(which, key[0], key[1])
			results[key] = lo.Ternary(ok, result, math.MaxInt)
		}
		return results[key] == z.in(v)
	}, claim)
}

func (tr *trial) fixedOperand(least, most int) operand {
	c := rapid.IntRange(least, most).Draw(tr.t, "constant")
	return operand{fd.Const(c), -1, c}
}

func (tr *trial) among(values ...int) operand {
	values = slices.Compact(slices.Sorted(slices.Values(values)))
	tr.vars, tr.domains = append(tr.vars, fd.OneOf(values...)), append(tr.domains, values)
	return operand{tr.vars[len(tr.vars)-1], len(tr.vars) - 1, 0}
}

// stretch draws a variable that is somewhere within reach of 0.
func (tr *trial) stretch(reach int) operand {
	least := rapid.IntRange(-reach, reach).Draw(tr.t, "least")
	return tr.newVar(least, rapid.IntRange(least, reach).Draw(tr.t, "most"))
}

// operandsOf draws variables that are distinct, or else may be anything.
func (tr *trial) operandsOf(distinct bool, n, least, most int) []operand {
	return lo.Times(n, func(int) operand { return lo.Ternary(distinct, tr.newVar, tr.anyVar)(least, most) })
}

func TestOperationsAreSound(t *testing.T) {
	proptest.Check(t, 500, func(t *rapid.T) {
		tr := &trial{t: t}
		xs := tr.operandsOf(false, 3, rapid.IntRange(-6, 1).Draw(t, "least"), rapid.IntRange(1, 7).Draw(t, "most"))
		tr.checkOperation(rapid.IntRange(0, 4).Draw(t, "operation"), xs[0], xs[1], xs[2], sound)
	})
}

func TestOperationsWithOneOperandAreAsStrongAsTheySay(t *testing.T) {
	proptest.Check(t, 600, func(t *rapid.T) {
		tr, which := &trial{t: t}, rapid.IntRange(0, 4).Draw(t, "operation")
		x, y, z := tr.stretch(14), tr.fixedOperand(-6, 6), tr.stretch(10)
		if which == 0 && rapid.Bool().Draw(t, "swapped") {
			x, y = y, x
		}
		tr.checkOperation(which, x, y, z, lo.Ternary(which == 4, onDomain, onRanges))
	})
}

func TestOperationsAreExactNearTheLimit(t *testing.T) {
	const root = 1518500249 // of MaxInt
	edge := rapid.Custom(func(t *rapid.T) int {
		near := rapid.SampledFrom([]int{0, 2, root, 1 << 31, 1 << 32, fd.MaxInt / 3, fd.MaxInt / 2, fd.MaxInt}).Draw(t, "near")
		return min(near+rapid.IntRange(-1, 1).Draw(t, "off"), fd.MaxInt) * rapid.SampledFrom([]int{1, -1}).Draw(t, "sign")
	})
	proptest.Check(t, 500, func(t *rapid.T) {
		tr, which := &trial{t: t}, rapid.IntRange(0, 4).Draw(t, "operation")
		xs, ys, zs := rapid.SliceOfN(edge, 1, 3).Draw(t, "xs"), rapid.SliceOfN(edge, 1, 3).Draw(t, "ys"), rapid.SliceOfN(edge, 1, 2).Draw(t, "zs")
		for _, pair := range lo.CrossJoin2(xs, ys) {
			if z, _ := operate(which, pair.A, pair.B); z > -fd.MaxInt && z <= fd.MaxInt { // also where it has wrapped round
				zs = append(zs, z-rapid.IntRange(0, 1).Draw(t, "miss"))
			}
		}
		tr.checkOperation(which, tr.among(xs...), tr.among(ys...), tr.among(zs...), lo.Ternary(which == 4, onDomain, sound))
	})
}

func TestMinAndMaxAreAsStrongAsTheySay(t *testing.T) {
	proptest.Check(t, 400, func(t *rapid.T) {
		tr, distinct, least := &trial{t: t}, rapid.Bool().Draw(t, "distinct"), rapid.Bool().Draw(t, "Min")
		all := tr.operandsOf(distinct, rapid.IntRange(1, 4).Draw(t, "variables"), -2, 2)
		if lo.CountBy(tr.domains, func(d []int) bool { return lo.Max(d) > 2 }) > 1 {
			distinct = false // too much for brute force over ranges
		}
		z, xs := all[0], all[1:]
		tr.check(lo.Ternary(least, fd.Min, fd.Max)(varsOf(xs), z.Var), func(v []int) bool {
			return len(xs) > 0 && z.in(v) == lo.Ternary(least, lo.Min[int], lo.Max[int])(valuesOf(xs, v))
		}, lo.Ternary(distinct, onRanges, sound))
	})
}

func TestElementIsAsStrongAsItSays(t *testing.T) {
	proptest.Check(t, 600, func(t *rapid.T) {
		tr, kind, n := &trial{t: t}, rapid.IntRange(0, 4).Draw(t, "case"), rapid.IntRange(0, 3).Draw(t, "length")
		var xs []operand
		if kind < 2 {
			n *= rapid.SampledFrom([]int{2, 30}).Draw(t, "longer")
			xs = lo.Times(n, func(int) operand { return tr.fixedOperand(-2, 4) })
		} else {
			xs = tr.operandsOf(kind != 2, n, 0, 3)
		}
		distinct := kind != 0 && kind != 2
		index, z := tr.operandsOf(distinct, 1, -1, n)[0], tr.operandsOf(distinct, 1, -1, 3)[0]
		if kind == 4 {
			index = tr.fixedOperand(-1, n)
		}
		c, holds := fd.Element(varsOf(xs), index.Var, z.Var), func(v []int) bool {
			return index.in(v) >= 0 && index.in(v) < n && xs[index.in(v)].in(v) == z.in(v)
		}
		tr.check(c, holds, []strength{sound, onDomain, sound, onBounds, onDomain}[kind])
		if kind == 3 {
			tr.requireSupported(c, holds, index)
		}
	})
}

// requireSupported holds one variable to domain consistency.
func (tr *trial) requireSupported(c logic.Goal, holds definition, x operand) {
	left := logic.Var[[]int]()
	read := fd.With(func(d *fd.Domains) logic.Goal { return logic.Eq(left, logic.Val(slices.Collect(d.Values(x.Var)))) })
	want := lo.UniqMap(tuples(tr.domains, holds), func(v []int, _ int) int { return x.in(v) })
	require.ElementsMatch(tr.t, want, lo.Flatten(propagated(tr.t, left, logic.Conj(c, read))))
}

func TestCountIsAsStrongAsItSays(t *testing.T) {
	proptest.Check(t, 500, func(t *rapid.T) {
		tr, distinct, fixed := &trial{t: t}, rapid.Bool().Draw(t, "distinct"), rapid.Bool().Draw(t, "fixed")
		xs, n := tr.operandsOf(distinct, rapid.IntRange(0, 4).Draw(t, "length"), 0, 2), tr.operandsOf(distinct, 1, -1, 4)[0]
		value := tr.fixedOperand(0, 3)
		if !fixed {
			value = tr.operandsOf(distinct, 1, 0, 3)[0]
		}
		c, holds := fd.Count(varsOf(xs), value.Var, n.Var), func(v []int) bool { return lo.Count(valuesOf(xs, v), value.in(v)) == n.in(v) }
		tr.check(c, holds, lo.Ternary(distinct && fixed, onDomain, sound))
		if distinct {
			tr.requireSupported(c, holds, value)
		}
	})
}

func TestTableIsDomainConsistent(t *testing.T) {
	proptest.Check(t, 300, func(t *rapid.T) {
		tr := &trial{t: t}
		xs := tr.operandsOf(false, rapid.IntRange(0, 4).Draw(t, "columns"), -1, 2)
		value := rapid.SampledFrom([]int{0, 1, 2, -1, 0, 1, 2, 72, math.MinInt, math.MaxInt})
		rows := rapid.SliceOfN(rapid.SliceOfN(value, len(xs), len(xs)), len(xs)*len(xs), 60).Draw(t, "rows")
		tr.check(fd.Table(varsOf(xs), rows), func(v []int) bool {
			values := valuesOf(xs, v)
			return slices.ContainsFunc(rows, func(row []int) bool { return slices.Equal(row, values) })
		}, onDomain)
	})
}

// Its sets of rows have many words, and are both sparse and dense.
func TestALongTableIsDomainConsistent(t *testing.T) {
	proptest.Check(t, 15, func(t *rapid.T) {
		tr, random := &trial{t: t}, rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		xs := []operand{tr.among(lo.Range(200)...), tr.among(lo.Range(12)...), tr.among(0, 1, 2)}
		rows := lo.Times(700, func(int) [3]int { return [3]int{random.IntN(1 + random.IntN(210)), random.IntN(12), random.IntN(3)} })
		listed := lo.Keyify(rows)
		tr.check(fd.Table(varsOf(xs), lo.Map(rows, func(row [3]int, _ int) []int { return row[:] })), func(v []int) bool {
			return lo.HasKey(listed, [3]int(v))
		}, onDomain)
	})
}

func TestFunctionsOfHugeDomainsAreQuick(t *testing.T) {
	x, y, z := fd.Int(-fd.MaxInt, fd.MaxInt), fd.Int(-fd.MaxInt, fd.MaxInt), fd.Int(-fd.MaxInt, fd.MaxInt)
	xs, value := []fd.Var{x, y}, logic.Var[int]()
	for name, test := range map[string]struct {
		fd.Constraint
		xs []int
	}{
		"square":    {fd.Product(x, x, fd.Const(1<<60)), []int{-1 << 30, 1 << 30}},
		"product":   {fd.All(fd.Product(x, y, z), fd.Eq(z, fd.MaxInt), fd.Eq(y, -1)), []int{-fd.MaxInt}},
		"quotient":  {fd.Quotient(x, fd.Const(-2), fd.Const(fd.MaxInt/2)), []int{-fd.MaxInt, 1 - fd.MaxInt}},
		"remainder": {fd.Remainder(x, fd.Const(1<<60), fd.Const(-5)), []int{-1<<60 - 5, -5}},
		"by itself": {fd.Remainder(y, x, x), nil},
		"abs":       {fd.All(fd.Abs(x, z), fd.Ge(z, fd.MaxInt)), []int{-fd.MaxInt, fd.MaxInt}},
		"own abs":   {fd.All(fd.Eq(x, 0), func(w fd.Var) fd.Constraint { return fd.Abs(w, w.Plus(1)) }(fd.Int(0, 1<<60))), nil},
		"max":       {fd.All(fd.Max(xs, fd.Const(fd.MaxInt)), fd.Lt(y, 0)), []int{fd.MaxInt}},
		"min":       {fd.Min(xs, fd.Const(fd.MaxInt)), []int{fd.MaxInt}},
		"element":   {fd.Element(fd.Consts(-fd.MaxInt, fd.MaxInt), y, x), []int{-fd.MaxInt, fd.MaxInt}},
		"count":     {fd.Count(append(fd.Consts(fd.MaxInt, -fd.MaxInt), y), x, fd.Const(2)), []int{-fd.MaxInt, fd.MaxInt}},
		"table":     {fd.Table(xs, [][]int{{fd.MaxInt, 0}, {-fd.MaxInt, 1}, {3, fd.MaxInt + 1}}), []int{-fd.MaxInt, fd.MaxInt}},
	} {
		assert.ElementsMatch(t, test.xs, answers(t, value, logic.Conj(test.Constraint, fd.Value(x, value))), name)
	}
}

func TestATableOfNothingAndABadOne(t *testing.T) {
	x := fd.Int(0, 3)
	assert.Equal(t, 1, lo.Must(countOf(t, fd.Table(nil, [][]int{{}}))))
	assert.Zero(t, lo.Must(countOf(t, fd.Table(nil, nil))))
	assert.Zero(t, lo.Must(countOf(t, fd.Table([]fd.Var{x}, nil))))
	_, err := countOf(t, fd.Table([]fd.Var{x}, [][]int{{1}, {1, 2}}))
	assert.ErrorIs(t, err, logic.ErrMisuse)
	assert.ErrorContains(t, err, "row 1 of a Table has 2 values for 1 variables")

	rows := [][]int{{1}}
	c := fd.Table([]fd.Var{x}, rows)
	rows[0][0] = 9
	assert.Equal(t, 1, lo.Must(countOf(t, c)), "it has its own copy")
}
