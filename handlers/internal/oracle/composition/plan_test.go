package composition

import (
	"os"
	"slices"
	"time"

	"github.com/samber/lo"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/bb/backend"
)

// plans are the ways to solve a problem by one or more calls.
var plans = []named[func(*trial)]{
	{"in pieces", inPieces},
	{"at once", atOnce},
	{"shared", shared},
	{"after a crash", afterACrash},
	{"listed", listed},
}

func atOnce(tr *trial) {
	tr.solve(stopEarly)
	tr.solve()
}

// inPieces stops and resumes a few times, and then runs to the end.
func inPieces(tr *trial) {
	require.NoError(tr.t, os.RemoveAll(tr.file))
	saving := func(c *call) { c.Checkpoint = bb.Checkpoint{File: tr.file, ID: "test", Every: time.Hour} }
	var before bb.Outcome[trip, int]
	for left := rapid.IntRange(1, 3).Draw(tr.t, "stops"); left >= 0; left-- {
		out := tr.solve(saving, lo.Ternary(left > 0, stopEarly, func(*call) {}))
		if before.Found() {
			require.True(tr.t, out.Found() && out.Solution.Cost <= before.Solution.Cost, "%+v was resumed as %+v", before, out)
		}
		tr.checkNoneMissing(out.Solutions(), before.Solutions(), 0)
		before = out
	}
}

// afterACrash resumes from the file as it was while the search still ran.
func afterACrash(tr *trial) {
	require.NoError(tr.t, os.RemoveAll(tr.file))
	var left []byte
	tr.solve(func(c *call) {
		c.Checkpoint = bb.Checkpoint{File: tr.file, ID: "test", Every: 100 * time.Microsecond}
		c.atCost(oneOf[int64](c, "slow solution", 1, 2), func() { time.Sleep(200 * time.Microsecond) })
		c.OnProgress = func(p bb.Progress[int]) {
			if saved, err := os.ReadFile(tr.file); err == nil && !p.Done && left == nil {
				left = saved
			}
		}
		c.ProgressEvery = c.Checkpoint.Every
	})
	if left != nil {
		require.NoError(tr.t, os.WriteFile(tr.file, left, 0o600))
	}
	tr.solve(func(c *call) { c.Checkpoint = bb.Checkpoint{File: tr.file, ID: "test"} })
}

// shared is a scheduler: it hands each call some of the open subtrees, and takes
// back what that gives away or has not finished.
func shared(tr *trial) {
	var best backend.Place[int]
	var found []trip
	open := []backend.Place[int]{{}}
	for calls := 0; len(open) > 0; calls++ {
		open = rapid.Permutation(open).Draw(tr.t, "open")
		taken := min(len(open), rapid.IntRange(1, 3).Draw(tr.t, "taken"))
		rivals, requests := make(chan int, 1), make(chan int, 1)
		if wanted, enough := tr.wish.best(found); enough && rapid.IntRange(0, 3).Draw(tr.t, "unheard") < 3 {
			rivals <- tr.price(wanted[len(wanted)-1])
		}
		var kept []backend.Place[int]
		share := &backend.Share[int]{
			Subtrees: slices.Clone(open[:taken]), Rivals: rivals, Requests: requests,
			OnSolution: func(p backend.Place[int]) {
				if !best.HasCost || tr.sign*p.Cost < tr.sign*best.Cost {
					best = p
				}
			},
			OnAccount: func(a backend.Account[int]) bool {
				open, kept = append(open, a.Given...), a.Kept
				return true
			},
		}
		c := tr.newCall(share)
		if calls < 4 {
			c.MaxNodes, c.mayStop = oneOf[int64](c, "MaxNodes", 2, 4, 1, 7, 12), []bb.Reason{bb.NodeLimit}
			c.atCost(1, func() { requests <- 2 })
		}
		out, _ := c.run()
		found = append(found, out.Solutions()...)
		open = append(open[taken:], kept...)
		if left := append(lo.Ternary(best.HasCost, []backend.Place[int]{best}, nil), open...); len(tr.promised) > 0 {
			covers := func(p backend.Place[int]) bool { return !p.HasCost || tr.sign*p.Cost <= cheapest(tr.promised) }
			require.True(tr.t, lo.SomeBy(left, covers), "the optimum %d is in none of %v", cheapest(tr.promised), left)
		}
	}
	if tr.wish.several() {
		tr.checkNoneMissing(found, tr.promised, 0)
	}
	if best.HasCost {
		solution, err := bb.Search[trip, int]{Solution: tr.answer, Cost: tr.price}.Model(tr.goal).SolutionAt(tr.t.Context(), best)
		require.NoError(tr.t, err)
		tr.checkSolution(solution, best.Cost)
	}
}
