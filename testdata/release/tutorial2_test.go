package release_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"runtime"

	"github.com/ramify/ramify/handlers/bb"
)

type loadsTutorial2 [2]int

func finishTutorial2(l loadsTutorial2) int { return max(l[0], l[1]) }

func shareTutorial2(w *bb.Walk[loadsTutorial2, int], jobs []int, l loadsTutorial2) {
	if len(jobs) == 0 {
		w.Found(l)
		return
	}
	for machine := range l {
		l[machine] += jobs[0]
		for range w.Branch(finishTutorial2(l)) {
			shareTutorial2(w, jobs[1:], l)
		}
		l[machine] -= jobs[0]
	}
}

func Example_tutorial2() {
	ctx := context.Background()
	jobs := []int{977, 941, 883, 829, 761, 709, 643, 599, 541, 467, 419, 353, 283, 233, 173, 109, 61, 23}
	root := func(w *bb.Walk[loadsTutorial2, int]) { shareTutorial2(w, jobs, loadsTutorial2{}) }
	search := bb.Search[loadsTutorial2, int]{Cost: finishTutorial2}
	best, err := search.MinimizeWalk(ctx, root)
	fmt.Println(best.Status, best.Cost, err)

	dir, _ := os.MkdirTemp("", "tutorial")
	defer os.RemoveAll(dir)
	search.Checkpoint = bb.Checkpoint{File: filepath.Join(dir, "jobs.checkpoint"), ID: fmt.Sprint(jobs)}
	search.RelativeGap = 0.05
	best, err = search.MinimizeWalk(ctx, root)
	fmt.Println(best.Status, best.Reason, best.Gap() <= 0.05, err)

	search.RelativeGap, search.MaxNodes = 0, 10_000
	best, err = search.MinimizeWalk(ctx, root)
	fmt.Println(best.Status, best.Reason, err)

	search.MaxNodes, search.Workers = 0, runtime.GOMAXPROCS(0)
	best, err = search.MinimizeWalk(ctx, root)
	fmt.Println(best.Status, best.Cost, err)
	// Output:
	// optimal 4502 <nil>
	// feasible within gap true <nil>
	// feasible node limit <nil>
	// optimal 4502 <nil>
}
