package explore_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/logic"
	"github.com/ramify/ramify/logic/explore"
)

func TestASiteHasTheBindingsAndPathsOfItsTree(t *testing.T) {
	type takeOver struct{}
	before, sum := logic.Var[int](), logic.Var[int]()
	leaf := func(n int) logic.Goal {
		return logic.With(before, func(b int) logic.Goal { return logic.Eq(sum, logic.Val(b+n)) })
	}
	var below func(n int) logic.Goal
	below = func(n int) logic.Goal {
		if n >= 9 {
			return leaf(n)
		}
		return logic.Range(3*n, 3*n+3, func(child int) logic.Goal { return logic.Conj(logic.Shift(child), below(child)) })
	}
	g := logic.Conj(logic.Member(before, logic.Val([]int{100, 200})), explore.Handover(takeOver{}, below(1)))
	policy := explore.Policy[int]{Visit: func(n, _ int) (int, bool) { return n, true }, Digest: func(n int) uint64 { return uint64(n) }}
	answer := func(b explore.Branch[int]) (int, explore.Path, error) {
		x := explore.NewExplorer(t.Context(), policy)
		x.Start(b)
		event, err := x.Next()
		for event == explore.Interrupted && err == nil { // at the end of a replay
			event, err = x.Next()
		}
		if event != explore.Answered {
			return 0, nil, err
		}
		require.Equal(t, 14, x.Label())
		value, err := explore.AnswerValue(x, sum)
		return value, x.MarkHere(g, 0).Path(), err
	}

	var sites []explore.Site[int]
	var x *explore.Explorer[int]
	taking := policy
	taking.Reply = func(any) logic.Goal { sites = append(sites, x.Site()); return logic.Fail() }
	x = explore.NewExplorer(t.Context(), taking)
	x.Start(explore.NewBranch(g, 0, nil))
	event, err := x.Next()
	require.NoError(t, err)
	require.Equal(t, explore.Exhausted, event)
	require.Len(t, sites, 2)

	for i, site := range sites {
		value, path, err := answer(site.Child(1, 3, 4).Child(2, 3, 14).Branch(leaf(14), 14))
		require.NoError(t, err)
		require.Equal(t, 100*(i+1)+14, value)
		replayed, _, err := answer(explore.NewBranch(g, 0, path))
		require.NoError(t, err)
		require.Equal(t, value, replayed)

		_, path, err = answer(site.Child(1, 3, 5).Child(2, 3, 14).Branch(leaf(14), 14))
		require.NoError(t, err)
		_, _, err = answer(explore.NewBranch(g, 0, path))
		require.ErrorIs(t, err, logic.ErrReplay, "another effect on the way")
	}
	_, _, err = answer(sites[0].Branch(nil, 0))
	require.ErrorIs(t, err, logic.ErrMisuse)
}
