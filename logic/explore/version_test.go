package explore_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	. "github.com/ramify/ramify/logic"
	. "github.com/ramify/ramify/logic/explore"
)

// firstAt returns the first answer of the part of g that path locates, and the
// path of what is left.
func firstAt(t *testing.T, x Term[int], g Goal, path Path) (int, Path) {
	explorer := NewExplorer(t.Context(), policy())
	explorer.Start(NewBranch[id](g, 0, path))
	for {
		event, err := explorer.Next()
		require.NoError(t, err)
		require.NotEqual(t, Exhausted, event)
		if event == Answered {
			v, err := AnswerValue(explorer, x)
			require.NoError(t, err)
			rest, _ := pathOfRest(explorer)
			return v, rest
		}
	}
}

func TestSinceFollowsThePathsOfEachVersion(t *testing.T) {
	x := Var[int]()
	row := func(values ...int) Goal { return Conj(Shift(id(1)), Each(values, is(x))) }
	first, second := row(1, 2, 3), row(30, 20, 10, 0)
	now := Since(2, second, first)
	for _, before := range []Goal{True(), Shift(id(2))} {
		for want, then := range map[int]Goal{2: first, 20: now} {
			_, rest := firstAt(t, x, Conj(before, then), nil)
			got, _ := firstAt(t, x, Conj(before, now), rest)
			assert.Equal(t, want, got)
		}
		_, rest := firstAt(t, x, Conj(before, Since(2, True(), Fail()), first), nil)
		got, _ := firstAt(t, x, Conj(before, first), rest)
		assert.Equal(t, 2, got, "a replay need not meet the goal that left the note")
	}
	assert.Equal(t, []int{30, 20, 10, 0}, all(t, x, Intercept(now, func(id) Goal { return True() })))
	assert.ErrorIs(t, errorOf(Since(4, first, first)), ErrMisuse)
}

func TestAsOfRunsTheGoalsOfAVersion(t *testing.T) {
	x := Var[int]()
	g := Since(3, is(x)(3), Since(2, is(x)(2), is(x)(1)))
	var got []int
	for version := 1; version <= 3; version++ {
		for n, err := range Run(t.Context(), x, g, AsOf(version)) {
			assert.NoError(t, err)
			got = append(got, n)
		}
	}
	assert.Equal(t, []int{1, 2, 3}, got)
}

func TestSinceNeedsTwoGoals(t *testing.T) {
	assert.ErrorIs(t, errorOf(Since(2, True(), nil)), ErrMisuse)
}
