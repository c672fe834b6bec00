package release_test

import (
	"fmt"
	"math"
)

type loads [2]int

func finish(l loads) int { return max(l[0], l[1]) }

var best = math.MaxInt

func share(jobs []int, l loads) {
	if len(jobs) == 0 {
		best = min(best, finish(l))
		return
	}
	for machine := range l {
		l[machine] += jobs[0]
		if finish(l) < best {
			share(jobs[1:], l)
		}
		l[machine] -= jobs[0]
	}
}

func Example_tutorial1() {
	share([]int{19, 17, 13, 9, 6, 5}, loads{})
	fmt.Println(best)
	// Output:
	// 35
}
