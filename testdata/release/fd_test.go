package release_test

import (
	"context"
	"fmt"
	"math/rand/v2"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/fd"
	"github.com/ramify/ramify/handlers/findall"
	"github.com/ramify/ramify/logic"
)

// Eight queens, one in each column, so that no two share a row or a diagonal.
func Example_fd() {
	rows := fd.Ints(8, 0, 7)
	var rising, falling []fd.Var
	for column, row := range rows {
		rising, falling = append(rising, row.Plus(column)), append(falling, row.Plus(-column))
	}
	board := logic.Var[[]int]()
	queens := logic.Conj(fd.Distinct(rows...), fd.Distinct(rising...), fd.Distinct(falling...), fd.Values(rows, board))
	all, err := findall.All(context.Background(), board, queens)
	fmt.Println(len(all), all[0], err)
	// Output: 92 [0 4 7 5 2 6 1 3] <nil>
}

// Change for 87, in at most six coins, with a five or else two twos.
func ExampleOr() {
	coins := fd.Ints(5, 0, 6) // how many of 50, 20, 5, 2 and 1
	purse := logic.Var[[]int]()
	change := logic.Conj(
		fd.Eq(fd.WeightedSum([]int{50, 20, 5, 2, 1}, coins), 87),
		fd.Le(fd.Sum(coins...), 6),
		fd.Or(fd.Ge(coins[2], 1), fd.Eq(coins[3], 2)),
		fd.Label(fd.Branching{Vars: coins, Pick: fd.FirstFail, Try: fd.Greatest}),
		fd.Values(coins, purse),
	)
	fmt.Println(findall.All(context.Background(), purse, change))
	// Output: [[1 1 3 1 0] [0 4 1 1 0]] <nil>
}

func multipleOf(x fd.Var, n int) fd.Constraint {
	return fd.Propagator([]fd.Var{x}, func(d *fd.Narrower) bool {
		return d.AtLeast(x, (d.Min(x)+n-1)/n*n) && d.AtMost(x, d.Max(x)/n*n)
	})
}

func ExamplePropagator() {
	x, value := fd.Int(1, 25), logic.Var[int]()
	fmt.Println(findall.All(context.Background(), value, logic.Conj(multipleOf(x, 7), fd.Value(x, value))))
	// Output: [7 14 21] <nil>
}

// Five dishes share one oven and two cooks, and dinner should be early.
func ExampleMinimize() {
	preparing, baking := []int{10, 25, 15, 5, 20}, []int{30, 10, 20, 15, 10}
	dinner := fd.Int(0, 200)
	var rules []fd.Constraint
	var cooks, oven []fd.Task
	var starts []fd.Var
	for dish := range preparing {
		prepare, bake := fd.Int(0, 200), fd.Int(0, 200)
		rules = append(rules, fd.Le(prepare.Plus(preparing[dish]), bake), fd.Le(bake.Plus(baking[dish]), dinner))
		cooks = append(cooks, fd.Task{Start: prepare, Length: fd.Const(preparing[dish]), Use: fd.Const(1)})
		oven = append(oven, fd.Task{Start: bake, Length: fd.Const(baking[dish])})
		starts = append(starts, prepare, bake)
	}
	model := fd.All(fd.All(rules...), fd.Cumulative(fd.Const(2), cooks...), fd.NoOverlap(oven...))

	best := logic.Var[fd.Solution]()
	label := fd.Minimize(dinner, best, fd.Branching{Vars: starts, Pick: fd.WeightedDegree, Try: fd.Split, TryIncumbent: true})
	search := bb.Search[fd.Solution, int]{Solution: best, Cost: fd.Solution.Cost, Order: bb.Restarts}
	search.Neighborhood = func(near fd.Solution, random *rand.Rand) logic.Goal {
		kept := starts[random.IntN(len(starts))]
		return logic.Conj(model, fd.Le(kept, near.Value(kept)), label)
	}
	out, err := search.Minimize(context.Background(), logic.Conj(model, label))
	fmt.Println(out.Status, out.Solution.Value(dinner), err)
	// Output: optimal 90 <nil>
}
