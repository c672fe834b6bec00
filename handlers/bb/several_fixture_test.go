package bb

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/handlers/bb/internal/checkpoint"
	"github.com/ramify/ramify/logic"
)

// mergingRoutes is the model of testdata/checkpoint-v2/several, and like that file must NEVER change.
func mergingRoutes(r route, found logic.Term[route]) logic.Goal {
	if r.Taken == len(laneTolls) {
		return logic.Eq(found, logic.Val(r))
	}
	return logic.Range(0, 3, func(lane int) logic.Goal {
		next := r.take(lane)
		return logic.Conj(Bound(next.bound()), Reached([2]int{next.Taken, lane}, next.Paid), mergingRoutes(next, found))
	})
}

func everyRoute(r route) []route {
	if r.Taken == len(laneTolls) {
		return []route{r}
	}
	return slices.Concat(everyRoute(r.take(0)), everyRoute(r.take(1)), everyRoute(r.take(2)))
}

// The file is of a search with Keep 5 and Ties, in which dominance had dropped some arrivals.
func TestAStoredSearchForSeveralGoesOn(t *testing.T) {
	data, all := fixture(t, 2, "several"), everyRoute(route{})
	s, _ := routeSearch(filepath.Join(t.TempDir(), "copy"), "merging")
	g := mergingRoutes(route{}, s.Solution)
	fifth := slices.Sorted(slices.Values(lo.Map(all, func(r route, _ int) int { return r.Paid })))[4]
	want := lo.Filter(all, func(r route, _ int) bool { return r.Paid <= fifth })

	s.Keep, s.Ties, s.MaxNodes = 5, true, 1
	stored := resumeStored(t, s, g, data).Solutions()
	require.Len(t, stored, 1+len(lo.Must(checkpoint.Decode(data)).Several.Others))
	require.NotSubset(t, stored, want, "some lie in the stored subtrees")
	for s.MaxNodes = 0; s.Order <= Restarts; s.Order++ {
		for _, s.Workers = range []int{1, 3} {
			out := resumeStored(t, s, g, data)
			require.Equal(t, Optimal, out.Status)
			require.ElementsMatch(t, want, out.Solutions())
		}
	}
}

func TestAStoredListGoesOn(t *testing.T) {
	all := everyRoute(route{})
	rest := func(name string, workers int) (got []route) {
		s, _ := routeSearch(filepath.Join(t.TempDir(), "copy"), "loose")
		s.Workers = workers
		require.NoError(t, os.WriteFile(s.Checkpoint.File, fixture(t, 2, name), 0o600))
		for r, err := range s.All(t.Context(), looseRoutes(route{}, s.Solution)) {
			require.NoError(t, err)
			got = append(got, r)
		}
		return got
	}
	require.Equal(t, all[6000:], rest("all", 1))
	require.Equal(t, lo.CountValues(all[6000:]), lo.CountValues(rest("all", 3)))

	// This file is of three workers, of which some had a solution in hand when the reader left.
	require.NotEmpty(t, lo.Must(checkpoint.Decode(fixture(t, 2, "all-unread"))).Solutions())
	const given, paidByGiven = 6000, 932305
	got, paid := rest("all-unread", 1), func(r route) int { return r.Paid }
	require.Empty(t, lo.FindDuplicates(got))
	require.Len(t, got, len(all)-given)
	require.Equal(t, lo.SumBy(all, paid)-paidByGiven, lo.SumBy(got, paid))
}
