package release_test

import (
	"context"
	"fmt"
	"math"

	"github.com/ramify/ramify/handlers/findall"
	"github.com/ramify/ramify/logic"
)

func ExampleAll() {
	front, back := logic.Var[[]int](), logic.Var[[]int]()
	fmt.Println(findall.All(context.Background(), front, logic.Append(front, back, logic.Val([]int{1, 2}))))
	// Output: [[] [1] [1 2]] <nil>
}

func ExampleFirst() {
	n := logic.Var[int]()
	odd := logic.Conj(logic.Between(0, math.MaxInt, n), logic.Guard(n, func(n int) bool { return n%2 == 1 }))
	fmt.Println(findall.First(context.Background(), 3, n, odd))
	// Output: [1 3 5] <nil>
}

func ExampleCount() {
	a, b := logic.Var[int](), logic.Var[int]()
	twoDice := logic.Conj(logic.Between(1, 6, a), logic.Between(1, 6, b))
	fmt.Println(findall.Count(context.Background(), twoDice))
	// Output: 36 <nil>
}

func ExampleFold() {
	n := logic.Var[int]()
	fmt.Println(findall.Fold(context.Background(), n, logic.Between(1, 100, n), 0, func(sum, n int) int { return sum + n }))
	// Output: 5050 <nil>
}

func ExampleForAll() {
	n := logic.Var[int]()
	fmt.Println(findall.ForAll(context.Background(), logic.Member(n, logic.Val([]int{2, 3, 5})), logic.Between(1, 6, n)))
	// Output: true <nil>
}

func ExampleInto() {
	n, d, divisors := logic.Var[int](), logic.Var[int](), logic.Var[[]int]()
	divides := logic.With(n, func(n int) logic.Goal {
		return logic.Conj(logic.Between(1, n, d), logic.Guard(d, func(d int) bool { return n%d == 0 }))
	})
	g := logic.Conj(logic.Between(4, 6, n), findall.Into(d, divides, divisors))
	fmt.Println(findall.All(context.Background(), divisors, g))
	// Output: [[1 2 4] [1 5] [1 2 3 6]] <nil>
}
