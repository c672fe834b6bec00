package release_test

import (
	"context"
	"fmt"

	"github.com/ramify/ramify/handlers/bb"
)

var priceReadme = [3][3]int{{9, 2, 7}, {6, 4, 3}, {5, 8, 1}} // of each worker, for each job

func assignReadme(w *bb.Walk[[3]int, int], worker, taken, cost int, jobs [3]int) {
	if worker == len(priceReadme) {
		w.Found(jobs)
		return
	}
	for job, extra := range priceReadme[worker] {
		if taken&(1<<job) == 0 {
			jobs[worker] = job
			for range w.Branch(cost + extra) { // runs once, unless that cannot beat the best so far
				assignReadme(w, worker+1, taken|1<<job, cost+extra, jobs)
			}
		}
	}
}

func total(jobs [3]int) int {
	return priceReadme[0][jobs[0]] + priceReadme[1][jobs[1]] + priceReadme[2][jobs[2]]
}

func Example_readme() {
	search := bb.Search[[3]int, int]{Cost: total, Workers: 2}
	best, err := search.MinimizeWalk(context.Background(), func(w *bb.Walk[[3]int, int]) { assignReadme(w, 0, 0, 0, [3]int{}) })
	fmt.Println(best.Status, best.Solution, best.Cost, err)
	// Output:
	// optimal [1 0 2] 9 <nil>
}
