package bbtest_test

import (
	"math/rand/v2"
	"testing"

	"github.com/samber/lo"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/bb/bbtest"
)

type loads [2]int

func finish(l loads) int { return max(l[0], l[1]) }

// share gives each job to one of two machines.
func share(w *bb.Walk[loads, int], jobs []int, l loads) {
	if len(jobs) == 0 {
		w.Found(l)
		return
	}
	for machine := range l {
		l[machine] += jobs[0]
		for range w.Branch(finish(l)) {
			share(w, jobs[1:], l)
		}
		l[machine] -= jobs[0]
	}
}

func TestSmallInstances(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		jobs := rapid.SliceOfN(rapid.IntRange(1, 99), 0, 6).Draw(t, "jobs")
		root := func(w *bb.Walk[loads, int]) { share(w, jobs, loads{}) }
		bbtest.MinimizeWalk(t, bb.Search[loads, int]{Cost: finish}, root, bbtest.Options{})
	})
}

func TestALargeInstance(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	jobs := lo.Times(60, func(int) int { return 1 + random.IntN(999) })
	root := func(w *bb.Walk[loads, int]) { share(w, jobs, loads{}) }
	bbtest.MinimizeWalk(t, bb.Search[loads, int]{Cost: finish}, root, bbtest.Options{Nodes: 10_000})
}
