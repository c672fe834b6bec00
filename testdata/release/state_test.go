package release_test

import (
	"context"
	"fmt"

	"github.com/ramify/ramify/handlers/findall"
	"github.com/ramify/ramify/handlers/state"
	"github.com/ramify/ramify/logic"
)

func Example_state() {
	total, x := state.NewCell[int](), logic.Var[int]()
	add := func(n int) logic.Goal { return total.Update(func(sum int) int { return sum + n }) }
	g := logic.Conj(add(1), logic.Disj(add(2), add(4)), total.Get(x))

	fmt.Println(findall.All(context.Background(), x, total.Keep(0, g)))
	fmt.Println(findall.All(context.Background(), x, total.Undo(0, g)))
	// Output:
	// [3 7] <nil>
	// [3 5] <nil>
}

// How many candidates were tried before each answer?
func ExampleCell_Keep() {
	tried, n, count := state.NewCell[int](), logic.Var[int](), logic.Var[int]()
	g := tried.Keep(0, logic.Conj(
		logic.Between(10, 30, n),
		tried.Update(func(k int) int { return k + 1 }),
		logic.Guard(n, func(n int) bool { return n%13 == 0 }),
		tried.Get(count),
	))
	fmt.Println(findall.All(context.Background(), count, g))
	// Output: [4 17] <nil>
}

// Each answer has the log of its own branch.
func ExampleCell_Undo() {
	log, route := state.NewCell[string](), logic.Var[string]()
	turn := logic.Each([]string{"L", "R"}, func(way string) logic.Goal {
		return log.Update(func(sofar string) string { return sofar + way })
	})
	fmt.Println(findall.All(context.Background(), route, log.Undo("", logic.Conj(turn, turn, log.Get(route)))))
	// Output: [LL LR RL RR] <nil>
}

// A log for each answer: the handler answers in place, and backtracking undoes it.
func ExampleCell_Undo_log() {
	type note string
	log, text := state.NewCell[string](), logic.Var[string]()
	g := logic.Conj(logic.Shift(note("go ")), logic.Disj(logic.Shift(note("left")), logic.Shift(note("right"))))
	noted := logic.Intercept(g, func(n note) logic.Goal { return log.Update(func(s string) string { return s + string(n) }) })
	for line, err := range logic.Run(context.Background(), text, log.Undo("", logic.Conj(noted, log.Get(text)))) {
		fmt.Println(line, err)
	}
	// Output:
	// go left <nil>
	// go right <nil>
}
