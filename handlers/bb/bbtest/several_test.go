package bbtest_test

import (
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/bb/bbtest"
)

// Each solution's cost is its tens. The model asks too much of all but the first, which is optimal.
func TestPruningThatLosesOnlyARunnerUpOrATie(t *testing.T) {
	for want, solutions := range map[string][]int{
		"Keep 3 and Ties false: it keeps 3, the last of cost 7, but not the solution 60": {10, 30, 70, 60},
		"Keep 1 and Ties true: it keeps 1, the last of cost 1, but not the solution 11":  {10, 11},
	} {
		for slip := range 2 {
			r := &recorder{TB: t}
			report := bbtest.MinimizeWalk(r, bb.Search[int, int]{Cost: func(n int) int { return n / 10 }}, func(w *walk) {
				for i, n := range solutions {
					for range w.Branch(n / 10) {
						if best, found := w.Best(); i == 0 || !found || n/10+slip < best {
							w.Found(n)
						}
					}
				}
			}, options{})
			if assert.Equal(t, slip > 0, report.Failed, r.errors); report.Failed {
				r.says(want, "off-by-one")
			}
		}
	}
}

type parity int

func (p parity) SolutionKey() string { return strconv.Itoa(int(p % 2)) }

func TestAKeyThatJoinsSolutionsOfTwoCosts(t *testing.T) {
	r := &recorder{TB: t}
	bbtest.MinimizeWalk(r, bb.Search[parity, int]{Cost: func(p parity) int { return int(p) }}, func(w *bb.Walk[parity, int]) {
		for p := range parity(3) {
			w.Found(p)
		}
	}, options{})
	r.says("2 costs 2, and counts as the same as one that costs 0", "SolutionKey")
}

func TestKeepNeedsSolutionsThatCanBeCompared(t *testing.T) {
	r := &recorder{TB: t}
	bbtest.MinimizeWalk(r, bb.Search[func() int, int]{Cost: func(f func() int) int { return f() }, Keep: 2}, func(w *bb.Walk[func() int, int]) {
		w.Found(func() int { return 1 })
	}, options{})
	r.says("equals no solution of the run before", "SolutionKey")
}
