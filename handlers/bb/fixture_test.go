package bb

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/handlers/bb/internal/checkpoint"
	"github.com/ramify/ramify/handlers/bb/internal/number"
	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/logic"
)

// The files in testdata/checkpoint-v* stand for those that users hold, and must
// NEVER be regenerated. Nor may the model below change, since their paths lead
// through it. If a test of them fails, the library has broken its promise to
// read every earlier checkpoint: mend the library.
var fixtureIDs = map[string]string{"with-id": "lanes", "with-witness": ""}

// A route takes one of three lanes at each toll, and pays extra to keep its lane.
type route struct {
	Lanes [len(laneTolls)]int
	Taken int
	Paid  int
}

var laneTolls = [...][3]int{
	{14, 11, 17}, {23, 12, 19}, {16, 13, 21}, {25, 15, 18}, {12, 20, 14}, {11, 22, 16}, {13, 18, 27}, {10, 24, 15},
}

const keepingLane = 9

func (r route) take(lane int) route {
	if r.Taken > 0 && r.Lanes[r.Taken-1] == lane {
		r.Paid += keepingLane
	}
	r.Lanes[r.Taken], r.Paid = lane, r.Paid+laneTolls[r.Taken][lane]
	r.Taken++
	return r
}

func (r route) bound() int {
	return r.Paid + lo.SumBy(laneTolls[r.Taken:], func(tolls [3]int) int { return slices.Min(tolls[:]) })
}

// routes makes each choice in another way, so that a path holds every kind of step.
func routes(r route, found logic.Term[route]) logic.Goal {
	take := func(lane int) logic.Goal {
		next := r.take(lane)
		return logic.Conj(Bound(next.bound()), logic.Delay(func() logic.Goal { return routes(next, found) }))
	}
	switch r.Taken {
	case 0:
		return logic.Disj(take(0), take(1), take(2))
	case 1:
		return logic.Range(0, 3, take)
	case 2:
		return logic.Fresh(func(lane logic.Term[int]) logic.Goal {
			return logic.Conj(logic.Member(lane, logic.Val([]int{2, 0, 1})), logic.With(lane, take))
		})
	case 3:
		outer := logic.Member(logic.Val(r.Lanes[2]), logic.Val([]int{0, 2}))
		return cut.If(outer, logic.Disj(take(1), take(0), take(2)), logic.Range(0, 3, take))
	case 4:
		return cut.Scope(logic.Conj(logic.Disj(cut.Cut(), logic.True()), logic.Range(0, 3, take)))
	case 5:
		return underReset(logic.Range(0, 3, take))
	}
	return Tree[route, int]{
		Bound: route.bound,
		Branch: func(r route, children []route) []route {
			if r.Taken == len(laneTolls) {
				return children
			}
			return append(children, r.take(0), r.take(1), r.take(2))
		},
		Leaf: func(r route) logic.Goal { return logic.Eq(found, logic.Val(r)) },
	}.From(r)
}

func underReset(g logic.Goal) logic.Goal {
	return logic.Reset(g, func(r logic.Result[logic.None]) logic.Goal {
		if r.Kind() == logic.Failure {
			return logic.Fail()
		}
		return logic.Disj(r.Cont(), underReset(r.Alt()))
	})
}

func cheapestRoute(r route) int {
	if r.Taken == len(laneTolls) {
		return r.Paid
	}
	return min(cheapestRoute(r.take(0)), cheapestRoute(r.take(1)), cheapestRoute(r.take(2)))
}

func routeSearch(file, id string) (Search[route, int], logic.Goal) {
	found := logic.Var[route]()
	return Search[route, int]{
		Solution:   found,
		Cost:       func(r route) int { return r.Paid },
		Checkpoint: Checkpoint{File: file, ID: id},
	}, routes(route{}, found)
}

func fixture(t testing.TB, version int, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("testdata", fmt.Sprint("checkpoint-v", version), name))
	require.NoError(t, err)
	return data
}

func TestFirstVersionCheckpointsResumeToTheOptimum(t *testing.T)  { resumeFixtures(t, 1) }
func TestSecondVersionCheckpointsResumeToTheOptimum(t *testing.T) { resumeFixtures(t, 2) }

func resumeFixtures(t *testing.T, version int) {
	want := cheapestRoute(route{})
	for name, id := range fixtureIDs {
		t.Run(name, func(t *testing.T) {
			data, file := fixture(t, version, name), filepath.Join(t.TempDir(), "copy")
			saved, err := checkpoint.Decode(data)
			require.NoError(t, err)
			require.Equal(t, version, saved.Version)
			require.Equal(t, id == "", saved.Witness != "")
			require.Greater(t, min(len(saved.Open), len(saved.Deferred)), 2)
			incumbent, err := number.Parse[int](saved.Best.Cost)
			require.NoError(t, err)
			require.Greater(t, incumbent, want)

			s, g := routeSearch(file, id)
			require.NoError(t, os.WriteFile(file, data, 0o600))
			s.MaxNodes = 1 // too few to find a solution afresh
			out, err := s.Minimize(t.Context(), g)
			require.NoError(t, err)
			require.Equal(t, incumbent, out.Cost)

			s.MaxNodes = 0
			for _, s.Order = range []Order{DepthFirst, BestFirst, BestFirstDive} {
				for _, s.Workers = range []int{1, 3} {
					require.NoError(t, os.WriteFile(file, data, 0o600))
					out, err := s.Minimize(t.Context(), g)
					require.NoError(t, err)
					require.Equal(t, Optimal, out.Status)
					require.Equal(t, want, out.Cost)
				}
			}
		})
	}
}
