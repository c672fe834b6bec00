package model

import (
	"math"
	"math/rand/v2"

	"github.com/samber/lo"
)

// Random returns n places in a square of side 100, with windows that reach up to
// slack either side of the times of a random tour. A seed always gives the same.
func Random(n int, slack int64, seed uint64) Instance {
	random := rand.NewPCG(seed, 0)
	upTo := func(most int64) int64 { return int64(random.Uint64() % uint64(most+1)) }
	places := lo.Times(n, func(int) [2]int64 { return [2]int64{upTo(100), upTo(100)} })
	in := Instance{Windows: make([]Window, n), Travel: matrix(n, func(from, to int) int64 {
		x, y := places[from][0]-places[to][0], places[from][1]-places[to][1]
		return int64(math.Round(math.Sqrt(float64(x*x + y*y))))
	})}
	var time int64
	for from := range n {
		to := (from + 1) % n
		time += in.Travel[from][to]
		in.Windows[to] = Window{max(0, time-upTo(slack)), time + upTo(slack)}
	}
	in.Windows[0].Earliest = 0
	return in
}
