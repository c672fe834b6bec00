package logic_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	. "github.com/ramify/ramify/logic"
)

// firstAt returns the first answer of the part of g that path locates, and the
// path of what is left.
func firstAt(t *testing.T, x Term[int], g Goal, path Path) (int, Path) {
	explorer := NewExplorer(t.Context(), policy(func() {}))
	explorer.Start(NewBranch[id](g, 0, path))
	for {
		event, err := explorer.Next()
		require.NoError(t, err)
		require.NotEqual(t, Exhausted, event)
		if event == Answered {
			v, err := AnswerValue(explorer, x)
			require.NoError(t, err)
			rest, _ := explorer.Rest()
			return v, rest
		}
	}
}

func TestRevisedFollowsThePathsOfEachRevision(t *testing.T) {
	x := Var[int]()
	row := func(values ...int) Goal { return Conj(Shift(id(1)), Each(values, is(x))) }
	first, second, third := row(1, 2, 3), row(30, 20, 10, 0), row(100, 200)
	revisions := []Goal{first, Revised(second, first), Revised(Revised(third, second), first)}
	latest := Conj(Shift(id(2)), revisions[2])
	for i, want := range []int{2, 20, 200} {
		_, rest := firstAt(t, x, Conj(Shift(id(2)), revisions[i]), nil)
		got, _ := firstAt(t, x, latest, rest)
		assert.Equal(t, want, got)
	}
	assert.Equal(t, []int{100, 200}, all(t, x, Intercept(latest, func(id) Goal { return True() })))
}

func TestIfReplayable(t *testing.T) {
	x := Var[int]()
	g := IfReplayable(is(x)(1), is(x)(2))
	got, _ := firstAt(t, x, g, nil)
	assert.Equal(t, 1, got)
	assert.Equal(t, []int{2}, all(t, x, g))
	assert.ErrorIs(t, errorOf(IfReplayable(nil, g)), ErrMisuse)
	assert.ErrorIs(t, errorOf(Revised(g, nil)), ErrMisuse)
}
