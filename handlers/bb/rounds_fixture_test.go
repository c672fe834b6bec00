package bb

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/handlers/bb/internal/checkpoint"
	"github.com/ramify/ramify/logic"
)

// The files of these names in testdata/checkpoint-v2 are each from the middle of a
// round of routes. They, the file "moves" and its model below must NEVER change.
var roundFixtures = map[string]Order{"beam": Beam, "discrepancy": Discrepancy, "restarts": Restarts}

// A sealed route is one that JSON cannot hold.
type sealed struct{ route route }

// sealedSearch tries the lanes from the last, so that a neighbourhood has much to find.
func sealedSearch(file string) (Search[sealed, int], logic.Goal) {
	found := logic.Var[sealed]()
	over := func(lanes func(toll int) []int) logic.Goal {
		return Tree[route, int]{
			Bound: route.bound,
			Branch: func(r route, children []route) []route {
				if r.Taken == len(laneTolls) {
					return children
				}
				return lo.Map(lanes(r.Taken), func(lane, _ int) route { return r.take(lane) })
			},
			Leaf: func(r route) logic.Goal { return logic.Eq(found, logic.Val(sealed{r})) },
		}.From(route{})
	}
	return Search[sealed, int]{
		Solution:   found,
		Cost:       func(s sealed) int { return s.route.Paid },
		Checkpoint: Checkpoint{File: file, ID: "lanes"},
		Neighborhood: func(best sealed, random *rand.Rand) logic.Goal {
			free := int(random.Uint64() % uint64(len(laneTolls)))
			return over(func(toll int) []int { return lo.Ternary(toll == free, []int{0, 1, 2}, best.route.Lanes[toll:toll+1]) })
		},
	}, over(func(int) []int { return []int{2, 1, 0} })
}

func TestStoredRoundsResumeInEveryOrder(t *testing.T) {
	for name, order := range roundFixtures {
		data := fixture(t, 2, name)
		saved := lo.Must(checkpoint.Decode(data))
		require.Equal(t, order.String(), saved.Round.Order)
		s, g := routeSearch(filepath.Join(t.TempDir(), "copy"), "lanes")
		s.Order, s.MaxNodes = order, 1
		resumeStored(t, s, g, data)
		after := lo.Must(checkpoint.Decode(lo.Must(os.ReadFile(s.Checkpoint.File))))
		require.Equal(t, lo.T3(saved.Round.Number, saved.Round.Size, saved.Best.Cost), lo.T3(after.Round.Number, after.Round.Size, after.Best.Cost))
		proveStored(t, s, g, data)
	}
}

func TestStoredMovesLeadToTheBestSolution(t *testing.T) {
	data := fixture(t, 2, "moves")
	require.Greater(t, len(lo.Must(checkpoint.Decode(data)).Moves), 1)
	s, g := sealedSearch(filepath.Join(t.TempDir(), "copy"))
	s.MaxNodes = 1
	require.Equal(t, 129, resumeStored(t, s, g, data).Solution.route.Paid)
	proveStored(t, s, g, data)
}

func resumeStored[S any](t *testing.T, s Search[S, int], g logic.Goal, data []byte) Outcome[S, int] {
	require.NoError(t, os.WriteFile(s.Checkpoint.File, data, 0o600))
	out, err := s.Minimize(t.Context(), g)
	require.NoError(t, err)
	return out
}

func proveStored[S any](t *testing.T, s Search[S, int], g logic.Goal, data []byte) {
	for s.Order, s.MaxNodes = DepthFirst, 0; s.Order <= Restarts; s.Order++ {
		for _, s.Workers = range []int{1, 3} {
			out := resumeStored(t, s, g, data)
			require.Equal(t, lo.T2(Optimal, cheapestRoute(route{})), lo.T2(out.Status, out.Cost))
		}
	}
}
