package logic_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	. "github.com/ramify/ramify/logic"
)

type (
	undeclared struct{ term Term[int] }
	embedding  struct {
		Term[int]
		extra any
	}
	knot struct{ next Term[knot] }
)

var hidingPlaces = map[string]func(Term[int]) any{
	"struct":    func(x Term[int]) any { return undeclared{x} },
	"embedded":  func(x Term[int]) any { return embedding{x, "extra"} },
	"slice":     func(x Term[int]) any { return []Term[int]{Val(0), x} },
	"array":     func(x Term[int]) any { return [1]undeclared{{x}} },
	"map":       func(x Term[int]) any { return map[string]Term[int]{"x": x} },
	"pointer":   func(x Term[int]) any { return &undeclared{x} },
	"interface": func(x Term[int]) any { return []any{1, x} },
	"list":      func(x Term[int]) any { return []Term[[]int]{Cons(Val(0), Cons(x, Nil[int]()))} },
	"twice":     func(x Term[int]) any { return []Term[undeclared]{Val(undeclared{x})} },
}

func TestUnifyingHiddenTermsIsMisuse(t *testing.T) {
	for name, hide := range hidingPlaces {
		x := Var[int]()
		open, one := Val(hide(x)), Val(hide(Val(1)))
		for how, g := range map[string]Goal{
			"Eq":            Eq(open, one),
			"EqFinite":      EqFinite(one, open),
			"bound":         Conj(Eq(x, Val(1)), Eq(open, one)),
			"variables":     Eq(open, Val(hide(Var[int]()))),
			"Member":        Member(open, Val([]any{0, hide(Val(1))})),
			"sifted Member": Member(PairOf(Val(1), open), List(PairOf(Val(0), one), PairOf(Val(1), one))),
			"Match":         Match(open, ValCase(hide(Val(1)), True())),
			"a copy":        WithCopy(open, func(c Term[any]) Goal { return Eq(c, one) }),
		} {
			err := errorOf(g)
			require.ErrorIs(t, err, ErrMisuse, "%s, %s", name, how)
			require.ErrorContains(t, err, "declare")
		}
	}
}

func TestHiddenTermsThatDecideNothingAreNoMisuse(t *testing.T) {
	for name, hide := range hidingPlaces {
		x, v := Var[int](), Var[any]()
		open, one := Val(hide(x)), Val(hide(Val(1)))
		for _, g := range []Goal{
			Eq(open, open),
			Eq(open, Val(hide(x))),
			Eq(Val(hide(Val(1000))), Val(hide(Val(1000)))),
			Conj(Eq(v, open), With(v, func(back any) Goal { return Eq(Val(back), open) })),
		} {
			assert.Equal(t, 1, count(t, g), "%s: %v", name, g)
		}
		for _, g := range []Goal{
			Eq(one, Val(hide(Val(2)))),
			Conj(Eq(x, Val(2)), Eq(open, one)),
			Eq(Val([]any{hide(x), 1}), Val([]any{hide(Val(1)), 2})),
			Eq(List(open, open), List(one, Val(hide(Val(2))))),
			Eq(PairOf(open, List(Val(1))), PairOf(one, List(Val(2)))),
			Eq(PairOf(List(Val(1)), open), PairOf(List(Val(2)), one)),
		} {
			assert.Zero(t, count(t, g), "%s: %v", name, g)
		}
	}
}

func TestAGoalAQuotedTermAndAnEmptyFieldHideNothing(t *testing.T) {
	assert.Zero(t, count(t, Eq(Val(Var[int]()), Val(Val(1)))))
	assert.Zero(t, count(t, Eq(Val(undeclared{Var[int]()}), Val(undeclared{}))))
	in := func(x Term[int]) Goal { return Member(x, Nil[int]()) }
	assert.Zero(t, count(t, Eq(Val(in(Var[int]())), Val(in(Val(1))))))
	assert.Zero(t, count(t, Eq(Val([]Goal{in(Var[int]())}), Val([]Goal{in(Val(1))}))))
}

func TestAVariableBoundToItsHolderEnds(t *testing.T) {
	x, y := Var[knot](), Var[knot]()
	require.ErrorIs(t, errorOf(Conj(Eq(x, Val(knot{x})), Eq(y, Val(knot{y})), Eq(x, y))), ErrMisuse)
}

func TestAKeyDoesNotMissAHiddenBinding(t *testing.T) {
	for name, hide := range hidingPlaces {
		x := Var[int]()
		var errs []error
		for in, err := range Solve(t.Context(), Disj(True(), Eq(x, Val(1)))) {
			require.NoError(t, err)
			_, err = Val(hide(x)).Key(in)
			errs = append(errs, err)
		}
		require.NoError(t, errs[0], name)
		require.ErrorIs(t, errs[1], ErrMisuse, name)
	}
}

func TestAKeyCountsItsHiddenVariables(t *testing.T) {
	x, y := Var[int](), Var[int]()
	assert.Zero(t, keyOf(t, List(x, y)).Hidden())
	assert.Equal(t, 2, keyOf(t, Val([]undeclared{{x}, {y}, {x}})).Hidden())
}
