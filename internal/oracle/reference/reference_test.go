package reference

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func is(x *Term, names ...string) *Term {
	var goals []*Term
	for _, name := range names {
		goals = append(goals, Eq(x, T(name)))
	}
	return Or(goals...)
}

func TestInterpretGivesThePapersResults(t *testing.T) {
	x, p, g, r, list, tail, copied, branch := Var(), Var(), Var(), Var(), Var(), Var(), Var(), Var()
	program := Program{
		{T("p", T("1")), T("true")},
		{T("p", T("2")), T("shift", T("2"))},
		{T("all", p, g, list), And(T("reset", p, g, r), T("all_result", r, p, list))},
		{T("all_result", T("failure"), p, T("nil")), T("true")},
		{T("all_result", T("success", copied, branch), p, T("f", p, tail)), T("all", copied, branch, tail)},
	}
	for name, c := range map[string]struct {
		goal *Term
		want string
	}{
		"the appendix's trace": {T("p", x), "[answer 1 effect f(2, 2) answer 2]"},
		"reset of fail":        {T("reset", p, T("fail"), x), "[answer failure]"},
		"reset of success":     {T("reset", x, is(x, "a", "b"), r), "[answer a]"},
		"findall":              {T("all", r, is(r, "a", "b", "c"), x), "[answer f(a, f(b, f(c, nil)))]"},
		"copy_term":            {And(T("copy_term", T("f", p, p), x), is(p, "a")), "[answer f(_0, _0)]"},
		"reset of shift": {
			T("reset", p, Or(And(T("shift", T("t")), is(p, "a")), is(p, "b")), x),
			"[answer shift(t, conj(=(_0, a)), _1, conj(=(_1, b)))]",
		},
	} {
		trace, err := program.Interpret(x, c.goal)
		require.NoError(t, err, name)
		assert.Equal(t, c.want, fmt.Sprint(trace.Events), name)
	}
}

func TestSearchGivesKnownResults(t *testing.T) {
	x, y, cell := Var(), Var(), T("cell")
	step := func(n float64) *Term { return T("step", cell, Number(n)) }
	steps := And(step(1), Or(step(1), step(2)), T("get", cell, x))
	for name, c := range map[string]struct {
		goal *Term
		want string
	}{
		"cut":     {Or(T("scope", And(is(x, "a", "b"), T("cut"))), is(x, "c")), "[answer a answer c]"},
		"if":      {T("if", is(y, "a", "b"), Eq(x, y), T("true")), "[answer a]"},
		"findall": {T("findall", y, is(y, "a", "b"), x), "[answer f(a, f(b, nil))]"},
		"catch":   {T("catch", Or(is(x, "a"), T("throw", T("b")), is(x, "c")), x, T("true")), "[answer a answer b]"},
		"best":    {T("best", y, is(y, "c", "e", "d", "a"), x), "[answer d]"},
		"keep":    {T("keep", cell, steps), "[answer 4 answer 0]"},
		"undo":    {T("undo", cell, steps), "[answer 4 answer 5]"},
		"prob":    {T("prob", Or(T("fact", T("a")), T("fact", T("b"))), x), "[answer 0.625]"},
		"serve":   {T("serve", T("ask", x), T("a")), "[answer a]"},
		"engine": {
			T("engine", cell, y, And(T("return", T("r")), is(y, "a", "b")), Or(T("next", cell, x), T("next", cell, x))),
			"[answer r answer a]",
		},
		"nd_reset": {
			T("nd_reset", Or(And(T("shift", y), Eq(x, y)), T("true")), is(x, "done"), T("resume", is(T("effect"), "a", "b"))),
			"[answer a answer b answer done]",
		},
	} {
		trace, err := Program{}.Search(x, c.goal)
		require.NoError(t, err, name)
		assert.Equal(t, c.want, fmt.Sprint(trace.Events), name)
	}
}

func TestRunsThatCannotBeJudgedAreErrors(t *testing.T) {
	x, program := Var(), Program{{T("loop"), T("loop")}}
	for _, run := range []func(pattern, goal *Term) (Trace, error){program.Interpret, program.Search} {
		_, err := run(x, T("loop"))
		require.ErrorIs(t, err, ErrTooLong)
		_, err = run(x, Eq(x, T("g", x)))
		require.ErrorIs(t, err, ErrCyclic)
	}
}
