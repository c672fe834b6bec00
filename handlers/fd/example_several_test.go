package fd_test

import (
	"context"
	"fmt"

	"github.com/ramify/ramify/handlers/fd"
)

// Vans hold 3 crates and lorries 7. These are the three cheapest fleets for 20 crates.
func ExampleProblem_Solve_keep() {
	ctx, fleet := context.Background(), fd.Ints(2, 0, 7)
	problem := fd.Problem{
		Rules:      []fd.Constraint{fd.Ge(fd.WeightedSum([]int{3, 7}, fleet), 20)},
		Objectives: []fd.Objective{{Sum: fd.WeightedSum([]int{40, 110}, fleet)}},
	}
	problem.Search.Keep = 3
	out, err := problem.Solve(ctx)
	for _, s := range out.Solutions() {
		fmt.Println(s.Values(fleet), s.Cost())
	}
	fmt.Println(out.Status, err)
	// Output:
	// [7 0] 280
	// [2 2] 300
	// [5 1] 310
	// optimal <nil>
}

// Every fleet that 42 crates fill exactly. They come in no fixed order.
func ExampleProblem_All() {
	ctx, fleet := context.Background(), fd.Ints(2, 0, 20)
	problem := fd.Problem{Rules: []fd.Constraint{fd.Eq(fd.WeightedSum([]int{3, 7}, fleet), 42)}}
	for s, err := range problem.All(ctx) {
		if err != nil {
			panic(err)
		}
		fmt.Println(s.Values(fleet))
	}
	// Unordered output:
	// [0 6]
	// [7 3]
	// [14 0]
}

// The trade-off between a fleet's price and its drivers.
func ExampleProblem_Front() {
	ctx, fleet := context.Background(), fd.Ints(2, 0, 7)
	price, drivers := fd.Int(0, 2000), fd.Int(0, 14)
	problem := fd.Problem{Rules: []fd.Constraint{
		fd.Ge(fd.WeightedSum([]int{3, 7}, fleet), 20),
		fd.Eq(price, fd.WeightedSum([]int{40, 110}, fleet)),
		fd.Eq(drivers, fd.Sum(fleet...)),
	}}
	problem.Objectives = []fd.Objective{{Var: price}, {Var: drivers}}
	for s, err := range problem.Front(ctx) {
		if err != nil {
			panic(err)
		}
		fmt.Println(s.Values(fleet), s.Value(price), s.Value(drivers))
	}
	// Output:
	// [7 0] 280 7
	// [2 2] 300 4
	// [0 3] 330 3
}
