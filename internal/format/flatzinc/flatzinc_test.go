package flatzinc

import (
	"strings"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/internal/format/text"
)

const sample = `% a comment
predicate mine(array [int] of var int: xs, set of int: s);
int: n = 0x10; float: pi = 3.14e-0; set of int: odd = {5, 1, -0o3};
array [1..2] of int: times = [1, -010,];
var -1..3: x :: output_var :: mzn_path("a \" % ; b");
var bool: b :: is_defined_var = true; % another
var int: y;
array [1..2] of var 0..9: xs :: output_array([0..0, 3..4]) = [y, n];
constraint mine(times, xs[1],
	odd) :: domain;
solve :: seq_search([int_search(xs, first_fail, indomain_min, complete)]) :: restart_geometric(1.5, 100) maximize x;
`

func read(s string) (*Model, error) { return Read("m.fzn", strings.NewReader(s)) }

func TestNamesAreResolved(t *testing.T) {
	m, err := read(strings.ReplaceAll("\ufeff"+sample, "\n", "\r\n"))
	require.NoError(t, err)
	x, y := Expr{Kind: IntVar}, Expr{Kind: IntVar, Value: 2}
	require.Len(t, m.Vars, 3)
	assert.Equal(t, []int{-1, 3}, m.Vars[0].Domain.Values())
	assert.Equal(t, Variable{"b", 6, zeroToOne, true}, m.Vars[1])
	assert.Equal(t, Variable{Name: "y", Line: 7}, m.Vars[2])

	require.Equal(t, []string{"bool_eq", "set_in", "set_in", "mine"}, lo.Map(m.Constraints, func(c Constraint, _ int) string { return c.Name }))
	mine := m.Constraints[3]
	assert.Equal(t, 9, mine.Line)
	assert.True(t, mine.Annotated("domain"))
	assert.Equal(t, []int{1, -10}, mine.Args[0].Values())
	assert.Equal(t, y, mine.Args[1])
	assert.Equal(t, []int{-3, 1, 5}, mine.Args[2].Values())

	require.Len(t, m.Outputs, 2)
	assert.Equal(t, Output{Name: "x", Items: []Expr{x}}, m.Outputs[0])
	assert.Equal(t, []Expr{y, {Kind: Int, Value: 16}}, m.Outputs[1].Items)
	assert.Equal(t, []int{3, 4}, m.Outputs[1].Indexes[1].Values())

	assert.Equal(t, Maximize, m.Solve.Method)
	assert.Equal(t, x, m.Solve.Objective)
	search := m.Solve.Annotations[0].Items[0].Items[0]
	assert.Equal(t, m.Outputs[1].Items, search.Items[0].Items)
	assert.Equal(t, Expr{Kind: Call, Name: "first_fail"}, search.Items[1])
}

var faults = map[string]string{
	"":                                  "expected a solve item, but the file ends",
	"var 1..3: y":                       `expected ";", but the file ends`,
	"var 1..3: x;":                      `"x" is declared twice`,
	"var float: f;":                     "float variable",
	"var 1.0..2.0: f;":                  "float variable",
	"array [1..0] of var float: f= [];": "float variable",
	"var set of 1..3: s;":               "set variable",
	"var 1..99999999999999999999: y;":   "too large",
	"var 1..3x: y;":                     `expected a number, found "3x"`,
	"var bool: b = x;":                  "not of its type",
	"int: n;":                           "the value of",
	"int: n = x;":                       "not of its type",
	"array [0..1] of int: a = [1, 2];":  "must be 1..N",
	"array [1..3] of int: a = [1, 2];":  "array of 3 items",
	"constraint p(y);":                  `"y" is not declared`,
	"constraint p(x[1]);":               "no such item",
	"constraint p(x x);":                `expected "," or ")"`,
	"constraint p(é);":                  `found "é"`,
	`constraint p() :: a("b\");`:        "no closing quote",
	"include \"globals.mzn\";":          "expected a type, a constraint or a solve item",
	"solve minimize 1.5;":               "not an integer",
	"solve satisfy; solve satisfy;":     "nothing after the solve item",

	"array [1..2] of var int: a :: output_array([1..3]) = [x, x];": "span its 2 items",
	"array [1..9223372036854775807] of var int: a;":                "limit of 20000000 values",
}

func TestAFaultGetsItsLineAndCause(t *testing.T) {
	for item, want := range faults {
		_, err := read("\nvar 1..3: x; " + item)
		assert.ErrorContains(t, err, "m.fzn:2: ", item)
		assert.ErrorContains(t, err, want, item)
	}
}

func TestSizeAndDepthAreLimited(t *testing.T) {
	for _, opening := range []string{"[", "{", "a("} {
		_, err := read("solve :: " + strings.Repeat(opening, 1e6))
		assert.ErrorContains(t, err, "nested more than", opening)
	}
	_, err := read("array [1..10000] of int: a = [" + strings.Repeat("1,", 10000) + "];" + strings.Repeat("constraint p(a);", 2000))
	assert.ErrorContains(t, err, "limit of 20000000 values")
	_, err = read(strings.Repeat(" ", text.MaxBytes+1))
	assert.ErrorContains(t, err, "larger than the limit")
}

func TestAFileCutShortIsRefused(t *testing.T) {
	for n := range len(sample) - 1 {
		_, err := read(sample[:n])
		assert.Error(t, err, sample[:n])
	}
}

func FuzzRead(f *testing.F) {
	f.Add(sample)
	for item := range faults {
		f.Add("var 1..3: x; " + item)
	}
	f.Fuzz(func(t *testing.T, s string) {
		m, err := read(s)
		if err != nil {
			require.Regexp(t, `^m\.fzn:[1-9]\d*: `, err.Error())
			return
		}
		for _, o := range m.Outputs {
			for _, item := range o.Items {
				require.True(t, item.IsInt() || item.IsBool())
				require.True(t, !item.IsVar() || item.Value < len(m.Vars))
			}
		}
	})
}
