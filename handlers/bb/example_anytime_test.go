package bb_test

import (
	"context"
	"fmt"
	"math/rand/v2"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/logic"
)

// The cheapest journey that takes at most ten hours. Of two trips that have come
// equally far, one that has cost no more and taken no longer makes the other needless.
func ExampleResourceDominance() {
	type ride struct{ fare, hours int }
	type trip struct{ legs, fare, hours int }
	rides := [][]ride{{{2, 5}, {6, 2}}, {{1, 4}, {3, 3}, {8, 1}}, {{2, 4}, {7, 1}}, {{1, 3}, {4, 1}}}
	fare := func(t trip) int { return t.fare }
	found := logic.Var[trip]()
	journeys := bb.Tree[trip, int]{
		Bound:     fare,
		Dominance: bb.ResourceDominance(func(t trip) int { return t.legs }, fare, func(t trip) int { return t.hours }),
		Branch: func(t trip, children []trip) []trip {
			if t.legs == len(rides) {
				return children
			}
			for _, r := range rides[t.legs] {
				if t.hours+r.hours <= 10 {
					children = append(children, trip{t.legs + 1, t.fare + r.fare, t.hours + r.hours})
				}
			}
			return children
		},
		Leaf: func(t trip) logic.Goal {
			if t.legs < len(rides) {
				return logic.Fail()
			}
			return logic.Eq(found, logic.Val(t))
		},
	}

	search := bb.Search[trip, int]{Solution: found, Cost: fare, Order: bb.Beam}
	best, err := search.Minimize(context.Background(), journeys.From(trip{}))
	fmt.Println(best.Status, best.Cost, best.Solution.hours, err)
	// Output: optimal 15 10 <nil>
}

// Forty switches, and a cost for each that is wrong. With no useful bound, depth first
// never comes back to the early ones. A neighbourhood frees three, and keeps the rest.
func ExampleSearch_neighborhood() {
	type switches [40]bool
	wrong := func(s switches) (n int) {
		for i, on := range s {
			if on != (i%3 == 0) {
				n++
			}
		}
		return n
	}
	found := logic.Var[switches]()
	var set func(s switches, free []int) logic.Goal
	set = func(s switches, free []int) logic.Goal {
		if len(free) == 0 {
			return logic.Eq(found, logic.Val(s))
		}
		return logic.Each([]bool{false, true}, func(on bool) logic.Goal {
			next := s
			next[free[0]] = on
			return logic.Conj(bb.Bound(0), set(next, free[1:]))
		})
	}
	all := make([]int, len(switches{}))
	for i := range all {
		all[i] = i
	}

	search := bb.Search[switches, int]{Solution: found, Cost: wrong, MaxNodes: 5000}
	alone, _ := search.Minimize(context.Background(), set(switches{}, all))
	search.Neighborhood = func(best switches, random *rand.Rand) logic.Goal {
		return set(best, random.Perm(len(best))[:3])
	}
	helped, err := search.Minimize(context.Background(), set(switches{}, all))
	fmt.Println(alone.Cost, helped.Cost, err)
	// Output: 10 0 <nil>
}
