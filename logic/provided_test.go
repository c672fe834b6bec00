package logic_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/logic"
)

func TestAProvisoIsCheckedOnceAndLeavesNothing(t *testing.T) {
	x, y := logic.Var[int](), logic.Var[int]()
	all := func(g logic.Goal) (found []int, last error) {
		for n, err := range logic.Run(t.Context(), x, g) {
			if last = err; err == nil {
				found = append(found, n)
			}
		}
		return found, last
	}
	runs := 0
	small := logic.Provided(logic.Delay(func() logic.Goal { runs++; return logic.Conj(logic.Between(1, 3, x), logic.Between(1, 9, y)) }))
	large := logic.Provided(logic.Between(2, 9, x))

	found, err := all(logic.Conj(small, large, small, small, logic.Between(0, 4, x)))
	require.NoError(t, err)
	assert.Equal(t, []int{2, 3}, found)
	assert.LessOrEqual(t, runs, 5, "once at most for each x")

	found, err = all(logic.Conj(logic.IfFirst(small, logic.True(), logic.Fail()), logic.Between(3, 4, x)))
	require.NoError(t, err)
	assert.Equal(t, []int{3}, found, "the first check binds nothing, and the last sees more")

	found, err = all(logic.Conj(logic.Disj(small, logic.True()), logic.Between(3, 4, x)))
	require.NoError(t, err)
	assert.Equal(t, []int{3, 3, 4}, found, "backtracking withdraws it")

	var kept logic.Goal
	_, err = all(logic.Reset(logic.Conj(small, logic.Shift("pause")), func(r logic.Result[string]) logic.Goal { kept = r.Cont(); return logic.Fail() }))
	require.NoError(t, err)
	for _, g := range []logic.Goal{logic.Conj(kept, kept, logic.Between(3, 4, x)), logic.Conj(logic.Between(3, 4, x), kept, kept)} {
		found, err = all(g)
		require.NoError(t, err)
		assert.Equal(t, []int{3}, found, "a continuation takes it to another run")
	}

	for _, g := range []logic.Goal{nil, logic.Shift("out")} {
		_, err = all(logic.Provided(g))
		assert.ErrorIs(t, err, logic.ErrMisuse)
	}
}

func TestAHandlerSeesNoBranchWhoseProvisoWasCheckedAndFailed(t *testing.T) {
	kind := logic.Var[logic.Kind]()
	outcome := func(g logic.Goal) []logic.Kind {
		return all(t, kind, logic.Reset(logic.Conj(logic.Provided(logic.Fail()), g), func(r logic.Result[int]) logic.Goal { return logic.Eq(kind, logic.Val(r.Kind())) }))
	}
	require.Equal(t, []logic.Kind{logic.Success}, outcome(logic.True()))
	require.Equal(t, []logic.Kind{logic.Failure}, outcome(logic.CheckProvided()))
	require.Equal(t, []logic.Kind{logic.Shifted}, outcome(logic.Shift(1)))
	require.Equal(t, []logic.Kind{logic.Failure}, outcome(logic.ShiftChecked(1)))
}
