package release_test

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"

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

// The shortest route through a graph with no cycles. No road has a negative
// length, so the distance so far is a bound.
func ExampleSearch_Minimize() {
	type road struct {
		to     string
		length int
	}
	type route struct {
		towns  string
		length int
	}
	roads := map[string][]road{
		"a": {{"b", 2}, {"c", 9}},
		"b": {{"d", 6}, {"c", 1}},
		"c": {{"d", 2}},
	}
	found := logic.Var[route]()
	var from func(town string, sofar route) logic.Goal
	from = func(town string, sofar route) logic.Goal {
		if town == "d" {
			return logic.Eq(found, logic.Val(sofar))
		}
		return logic.Each(roads[town], func(r road) logic.Goal {
			longer := route{sofar.towns + r.to, sofar.length + r.length}
			return logic.Conj(bb.Bound(longer.length), from(r.to, longer))
		})
	}

	search := bb.Search[route, int]{Solution: found, Cost: func(r route) int { return r.length }}
	best, err := search.Minimize(context.Background(), from("a", route{towns: "a"}))
	fmt.Println(best.Status, best.Solution.towns, best.Cost, err)
	// Output: optimal abcd 5 <nil>
}

// The fewest coins that make up an amount.
func ExampleTree() {
	coins := []int{25, 20, 1}
	type purse struct{ owed, paid, largest int } // largest indexes the first coin still allowed
	paid := logic.Var[int]()
	change := bb.Tree[purse, int]{
		Bound: func(p purse) int { return p.paid + p.owed/coins[p.largest] },
		Branch: func(p purse, children []purse) []purse {
			for i := p.largest; i < len(coins); i++ {
				if coins[i] <= p.owed {
					children = append(children, purse{p.owed - coins[i], p.paid + 1, i})
				}
			}
			return children
		},
		Leaf: func(p purse) logic.Goal { return logic.Eq(paid, logic.Val(p.paid)) },
	}

	search := bb.Search[int, int]{Solution: paid, Cost: func(n int) int { return n }, Order: bb.BestFirst}
	best, err := search.Minimize(context.Background(), change.From(purse{owed: 61}))
	fmt.Println(best.Status, best.Cost, err)
	// Output: optimal 4 <nil>
}

// A search that is stopped still says how far from the optimum it can be.
func ExampleOutcome_Gap() {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	cost := logic.Var[int]()
	longSearch := logic.Range(0, 1<<30, func(int) logic.Goal {
		cancel() // as a deadline would
		return logic.Fail()
	})
	g := logic.Conj(bb.Bound(45), logic.Disj(logic.Eq(cost, logic.Val(50)), longSearch))

	best, err := bb.Search[int, int]{Solution: cost, Cost: func(n int) int { return n }}.Minimize(ctx, g)
	fmt.Println(best.Status, best.Reason, best.Cost, best.Bound, best.Gap(), err)
	// Output: feasible canceled 50 45 0.1 <nil>
}

// Best is a goal, so it can optimise once for each answer of another.
func ExampleBest() {
	basket, word, shortest := logic.Var[[]string](), logic.Var[string](), logic.Var[string]()
	g := logic.Conj(
		logic.Member(basket, logic.Val([][]string{{"pear", "fig", "lime"}, {"quince", "plum"}})),
		bb.Best(word, logic.Member(word, basket), func(w string) int { return len(w) }, cmp.Compare[int], shortest),
	)
	for w, err := range logic.Run(context.Background(), shortest, g) {
		fmt.Println(w, err)
	}
	// Output:
	// fig <nil>
	// plum <nil>
}

func ExampleReached() {
	// The fewest coins that make 63. How a remainder was reached does not matter.
	coins, count := []int{25, 21, 10, 5, 1}, logic.Var[int]()
	var pay func(owed, used int) logic.Goal
	pay = func(owed, used int) logic.Goal {
		if owed == 0 {
			return logic.Eq(count, logic.Val(used))
		}
		return logic.Conj(logic.When(owed > 0), bb.Bound(used+1), bb.Reached(owed, used),
			logic.Each(coins, func(coin int) logic.Goal { return pay(owed-coin, used+1) }))
	}
	search := bb.Search[int, int]{Solution: count, Cost: func(n int) int { return n }, Order: bb.BestFirst}
	best, err := search.Minimize(context.Background(), pay(63, 0))
	fmt.Println(best.Status, best.Cost, err)
	// Output: optimal 3 <nil>
}

func ExampleCheckpoint() {
	dir, err := os.MkdirTemp("", "example")
	if err != nil {
		panic(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()

	x := logic.Var[int]()
	model := logic.Range(0, 100, func(i int) logic.Goal {
		return logic.Conj(bb.Bound(0), logic.Eq(x, logic.Val(i)))
	})
	search := bb.Search[int, int]{
		Solution:   x,
		Cost:       func(i int) int { return 1 + (i-70)*(i-70) },
		MaxNodes:   60,
		Checkpoint: bb.Checkpoint{File: filepath.Join(dir, "search.checkpoint"), ID: "nearest to 70"},
	}
	for range 2 { // as if on two days
		best, err := search.Minimize(context.Background(), model)
		fmt.Println(best.Status, best.Solution, best.Reason, err)
	}
	// Output:
	// feasible 58 node limit <nil>
	// optimal 70 finished <nil>
}

var price = [3][3]int{{9, 2, 7}, {6, 4, 3}, {5, 8, 1}} // of each worker, for each job

func totalPrice(jobs [3]int) int { return price[0][jobs[0]] + price[1][jobs[1]] + price[2][jobs[2]] }

func assign(w *bb.Walk[[3]int, int], worker, taken, cost int, jobs [3]int) {
	if worker == len(price) {
		w.Found(jobs)
		return
	}
	for job, extra := range price[worker] {
		if taken&(1<<job) == 0 {
			jobs[worker] = job
			for range w.Branch(cost + extra) {
				assign(w, worker+1, taken|1<<job, cost+extra, jobs)
			}
		}
	}
}

// assignment is assign in combinators.
func assignment(worker, taken, cost int, jobs [3]int, result logic.Term[[3]int]) logic.Goal {
	if worker == len(price) {
		return logic.Eq(result, logic.Val(jobs))
	}
	return logic.Range(0, len(price), func(job int) logic.Goal { // try each job
		jobs, cost := jobs, cost+price[worker][job]
		jobs[worker] = job
		return logic.Conj(logic.When(taken&(1<<job) == 0), bb.Bound(cost), assignment(worker+1, taken|1<<job, cost, jobs, result))
	})
}

// Three workers get a job each, at least cost.
func ExampleSearch_MinimizeWalk() {
	search := bb.Search[[3]int, int]{Cost: totalPrice}
	best, err := search.MinimizeWalk(context.Background(), func(w *bb.Walk[[3]int, int]) { assign(w, 0, 0, 0, [3]int{}) })
	fmt.Println(best.Status, best.Solution, best.Cost, err)
	// Output: optimal [1 0 2] 9 <nil>
}

// A recursion is a goal, with the answers and the nodes of its combinators.
func ExampleRecursive() {
	jobs := logic.Var[[3]int]()
	search := bb.Search[[3]int, int]{Solution: jobs, Cost: totalPrice}
	for _, model := range []logic.Goal{
		bb.Recursive(jobs, func(w *bb.Walk[[3]int, int]) { assign(w, 0, 0, 0, [3]int{}) }),
		assignment(0, 0, 0, [3]int{}, jobs),
	} {
		best, err := search.Minimize(context.Background(), model)
		fmt.Println(best.Solution, best.Nodes, search.CheckMinimize(context.Background(), model), err)
	}
	// Output:
	// [1 0 2] 13 <nil> <nil>
	// [1 0 2] 13 <nil> <nil>
}

// A branch that knows the best cost need not offer what cannot beat it.
func ExampleWithBest() {
	x := logic.Var[int]()
	multiples := func(of int) logic.Goal {
		return bb.WithBest(func(best int, found bool) logic.Goal {
			if !found {
				best = 1000
			}
			fmt.Println("multiples of", of, "below", best)
			return logic.Range(100, best, func(n int) logic.Goal {
				return logic.Conj(logic.When(n%of == 0), logic.Eq(x, logic.Val(n)))
			})
		})
	}
	search := bb.Search[int, int]{Solution: x, Cost: func(n int) int { return n }}
	best, err := search.Minimize(context.Background(), logic.Each([]int{37, 13}, multiples))
	fmt.Println(best.Status, best.Cost, err)
	// Output:
	// multiples of 37 below 1000
	// multiples of 13 below 111
	// optimal 104 <nil>
}

// The children come in a random order, which each replay repeats.
func ExampleWalk_Decide() {
	costs := []int{7, 4, 9, 5}
	search := bb.Search[int, int]{Cost: func(i int) int { return costs[i] }, Order: bb.BestFirst, Workers: 2}
	best, err := search.MinimizeWalk(context.Background(), func(w *bb.Walk[int, int]) {
		first := w.Decide(func() int { return rand.IntN(len(costs)) })
		for step := range costs {
			i := (first + step) % len(costs)
			for range w.Branch(costs[i]) {
				w.Found(i)
			}
		}
	})
	fmt.Println(best.Status, best.Solution, err)
	// Output: optimal 1 <nil>
}

// pickOneEach takes a number from each row, and bounds the sum by what it has
// so far. That is right only if no number is negative.
func pickOneEach(rows [][]int, sum int, total logic.Term[int]) logic.Goal {
	if len(rows) == 0 {
		return logic.Eq(total, logic.Val(sum))
	}
	return logic.Each(rows[0], func(n int) logic.Goal {
		return logic.Conj(bb.Bound(sum+n), pickOneEach(rows[1:], sum+n, total))
	})
}

func ExampleSearch_CheckMinimize() {
	total := logic.Var[int]()
	search := bb.Search[int, int]{Solution: total, Cost: func(sum int) int { return sum }}
	fmt.Println(search.CheckMinimize(context.Background(), pickOneEach([][]int{{3, 5}, {1, 2}}, 0, total)))
	fmt.Println(search.CheckMinimize(context.Background(), pickOneEach([][]int{{3, 5}, {1, -2}}, 0, total)))
	// Output:
	// <nil>
	// bb: the bound 3 at path [0] is wrong: beneath it, 1 costs 1
}
