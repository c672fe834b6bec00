package release_test

import (
	"context"
	"fmt"

	"github.com/ramify/ramify/handlers/engine"
	"github.com/ramify/ramify/handlers/findall"
	"github.com/ramify/ramify/logic"
)

func ExampleNew() {
	ctx, x := context.Background(), logic.Var[int]()
	e := engine.New(x, logic.Between(1, 2, x))
	fmt.Println(e.Next(ctx))
	fork := e.Fork()
	fmt.Println(e.Next(ctx))
	fmt.Println(e.Next(ctx))
	fmt.Println(fork.Next(ctx))
	// Output:
	// 1 true <nil>
	// 2 true <nil>
	// 0 false <nil>
	// 2 true <nil>
}

func fibonacci(a, b int) logic.Goal {
	return logic.Conj(engine.Return(logic.Val(a)), logic.Delay(func() logic.Goal { return fibonacci(b, a+b) }))
}

func ExampleReturn() {
	for n, err := range engine.New(logic.Var[int](), fibonacci(0, 1)).All(context.Background()) {
		if err != nil || n > 20 {
			break
		}
		fmt.Print(n, " ")
	}
	// Output: 0 1 1 2 3 5 8 13
}

// Backtracking does not rewind an engine, so each letter gets the next number.
func ExampleWith() {
	letter, n := logic.Var[string](), logic.Var[int]()
	g := engine.With(n, fibonacci(2, 3), func(numbers engine.Handle[int]) logic.Goal {
		return logic.Conj(logic.Member(letter, logic.Val([]string{"a", "b", "c"})), numbers.Get(n))
	})
	fmt.Println(findall.All(context.Background(), logic.PairOf(letter, n), g))
	// Output: [{a 2} {b 3} {c 5}] <nil>
}
