package cluster_test

import (
	"context"
	"encoding/json"
	"math"
	"os"
	"slices"
	"testing"
	"time"

	"github.com/nats-io/nats.go/jetstream"
	"github.com/samber/lo"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/cluster"
	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/logic"
)

// storedWages says what each person asks for each chore.
var storedWages = [][]int{
	{52, 61, 48, 70, 66, 31},
	{58, 49, 73, 55, 33, 64},
	{47, 68, 59, 35, 62, 71},
	{65, 54, 32, 69, 57, 60},
	{72, 36, 63, 51, 67, 56},
	{34, 74, 53, 46, 50, 75},
}

func storedWage(chores []int) int {
	return lo.Sum(lo.Map(chores, func(chore, person int) int { return storedWages[person][chore] }))
}

func leastStoredWage(chores []int) int {
	if len(chores) == len(storedWages) {
		return storedWage(chores)
	}
	least := math.MaxInt
	for _, chore := range lo.Without(lo.Range(len(storedWages)), chores...) {
		least = min(least, leastStoredWage(append(chores, chore)))
	}
	return least
}

// storedChores is the model of testdata/job-v2-walk*.json, which f857546 wrote in
// mid-search with a first that varied. Never regenerate them or change this model.
func storedChores(id string, first func() int) cluster.Job[[]int, int] {
	var assign func(w *bb.Walk[[]int, int], chores []int)
	assign = func(w *bb.Walk[[]int, int], chores []int) {
		free := lo.Without(lo.Range(len(storedWages)), chores...)
		if len(free) == 0 {
			w.Found(chores)
			return
		}
		from := w.Decide(first)
		for i := range free {
			next := append(slices.Clone(chores), free[(from+i)%len(free)])
			bound := storedWage(next) + 20*(len(free)-1)
			if best, found := w.Best(); found && bound >= best {
				continue
			}
			for range w.Branch(bound) {
				assign(w, next)
			}
		}
	}
	chores := logic.Var[[]int]()
	return cluster.Job[[]int, int]{
		Name:   "chores",
		Goal:   bb.Recursive(chores, func(w *bb.Walk[[]int, int]) { assign(w, nil) }),
		Search: bb.Search[[]int, int]{Solution: chores, Cost: storedWage, Workers: 1, Checkpoint: bb.Checkpoint{ID: id}},
	}
}

func TestAStoredJobOfAWalkGoesOn(t *testing.T) {
	for file, id := range map[string]string{"job-v2-walk.json": "chores", "job-v2-walk-no-id.json": ""} {
		t.Run(file, func(t *testing.T) {
			ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
			defer cancel()
			var stored map[string]json.RawMessage
			require.NoError(t, json.Unmarshal(lo.Must(os.ReadFile("testdata/"+file)), &stored))
			conn := connect(t)
			bucket := lo.Must(lo.Must(jetstream.New(conn)).CreateKeyValue(ctx, jetstream.KeyValueConfig{Bucket: "ramify_chores"}))
			for key, value := range stored {
				lo.Must(bucket.Put(ctx, key, value))
			}
			j := storedChores(id, func() int { return 0 })
			var worked <-chan error
			var first int
			// No worker starts until the stored solution has been announced.
			j.Search.OnSolution = func(_ []int, cost int) {
				if worked == nil {
					first = cost
					worked = lo.Async(func() error { return storedChores(id, func() int { return 0 }).Work(ctx, conn) })
				}
			}
			j.Search.OnInitialSolution = j.Search.OnSolution
			got, err := j.Solve(ctx, conn)
			require.NoError(t, err)
			require.NotNil(t, worked)
			require.NoError(t, <-worked)
			want := leastStoredWage(nil)
			require.Equal(t, []any{bb.Optimal, want, want}, []any{got.Status, got.Cost, storedWage(got.Solution)})
			require.Greater(t, first, want, "the optimum lies in a stored subtree")
		})
	}
}
