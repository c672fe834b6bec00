package cluster_test

import (
	"context"
	"math/rand/v2"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/logic"
)

func TestRoundsAndNeighborhoodsAreRefusedByName(t *testing.T) {
	conn := connect(t)
	for name, set := range map[string]func(*job){
		"beam":         func(j *job) { j.Search.Order = bb.Beam },
		"discrepancy":  func(j *job) { j.Search.Order = bb.Discrepancy },
		"restarts":     func(j *job) { j.Search.Order = bb.Restarts },
		"Neighborhood": func(j *job) { j.Search.Neighborhood = func(int, *rand.Rand) logic.Goal { return logic.Fail() } },
	} {
		j := haystack(quickly)
		set(&j)
		for _, err := range []error{lo.T2(j.Solve(within(t), conn)).B, j.Work(within(t), conn)} {
			require.ErrorIs(t, err, logic.ErrMisuse)
			require.ErrorContains(t, err, name)
		}
	}
}

func TestWorkersRunADominance(t *testing.T) {
	// Each stage is gone slowly, or for a fare; the journey has a deadline.
	const stages, deadline = 16, 40
	type trip struct{ stage, paid, time int }
	onward := func(p trip, next []trip) []trip {
		if p.stage == stages {
			return next
		}
		return append(next, trip{p.stage + 1, p.paid, p.time + 2 + p.stage%5}, trip{p.stage + 1, p.paid + 3 + p.stage*7%11, p.time + 1})
	}
	trips := []trip{{}}
	for range stages {
		trips = lo.FlatMap(trips, func(p trip, _ int) []trip { return onward(p, nil) })
	}
	paid := func(p trip) int { return p.paid }
	want := lo.Min(lo.FilterMap(trips, func(p trip, _ int) (int, bool) { return p.paid, p.time <= deadline }))

	j, conn := haystack(quickly), connect(t)
	j.Search.Cost = func(paid int) int { return paid }
	j.Goal = bb.Tree[trip, int]{
		Bound:     paid,
		Dominance: bb.ResourceDominance(func(p trip) int { return p.stage }, paid, func(p trip) int { return p.time }),
		Branch:    onward,
		Leaf: func(p trip) logic.Goal {
			return logic.Conj(slowly(0), lo.Ternary(p.time <= deadline, logic.Eq(j.Search.Solution, logic.Val(p.paid)), logic.Fail()))
		},
	}.From(trip{})
	ctx, cancel := context.WithCancel(within(t))
	defer cancel()
	wait := work(ctx, conn, j, j)
	got, err := j.Solve(ctx, conn)
	require.NoError(t, err)
	require.Equal(t, []error{nil, nil}, wait())
	require.Equal(t, lo.T2(bb.Optimal, want), lo.T2(got.Status, got.Cost))
	require.Less(t, got.Nodes, int64(len(trips)/8))
}
