package logic_test

import (
	"errors"
	"testing"

	"github.com/stretchr/testify/assert"

	. "github.com/ramify/ramify/logic"
)

func TestConfine(t *testing.T) {
	x, errLeft := Var[string](), errors.New("an effect left")
	optional := ShiftOr(1, is(x)("without"))
	refuse := func(any, Goal) Goal { return Error(errLeft) }
	intercepted := func(g Goal) Goal { return Intercept(g, func(int) Goal { return is(x)("taken") }) }
	reset := func(g Goal) Goal {
		return Reset(g, func(r Result[int]) Goal {
			if r.Kind() == Shifted {
				return r.Resume(is(x)("taken"))
			}
			return r.Cont()
		})
	}

	assert.ErrorIs(t, errorOf(Confine(Shift(1), refuse)), errLeft)
	assert.Equal(t, []string{"without"}, all(t, x, Confine(optional, refuse)))
	assert.Equal(t, []string{"without"}, all(t, x, Confine(Commit[None](Confine(optional, refuse)), refuse)))
	for _, handle := range []func(Goal) Goal{intercepted, reset} {
		assert.Equal(t, []string{"taken"}, all(t, x, Confine(handle(optional), refuse)))
		assert.Equal(t, []string{"taken"}, all(t, x, handle(Conj(Confine(True(), refuse), optional))))
		assert.ErrorIs(t, errorOf(handle(Confine(optional, refuse))), errLeft)
		assert.Equal(t, []string{"without"}, all(t, x, handle(Confine(optional, func(_ any, otherwise Goal) Goal { return otherwise }))))
		assert.Equal(t, []string{"taken"}, all(t, x, handle(Confine(Shift(1), func(effect any, otherwise Goal) Goal {
			return Conj(When(otherwise == nil), Shift(effect))
		}))))
	}
	assert.ErrorIs(t, errorOf(Confine(nil, refuse)), ErrMisuse)
	assert.ErrorIs(t, errorOf(Confine(True(), nil)), ErrMisuse)
}
