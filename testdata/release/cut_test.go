package release_test

import (
	"context"
	"fmt"

	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/logic"
)

// The paper's example, which in Prolog is
//
//	p(X,Y) :- q(X), !, r(Y).
//	p(4,2).
func ExampleScope() {
	x, y := logic.Var[int](), logic.Var[int]()
	p := cut.Scope(logic.Disj(
		logic.Conj(logic.Between(1, 3, x), cut.Cut(), logic.Between(7, 8, y)),
		logic.Conj(logic.Eq(x, logic.Val(4)), logic.Eq(y, logic.Val(2))),
	))
	for pair, err := range logic.Run(context.Background(), logic.PairOf(x, y), p) {
		fmt.Println(pair.First, pair.Second, err)
	}
	// Output:
	// 1 7 <nil>
	// 1 8 <nil>
}

func ExampleOnce() {
	n := logic.Var[int]()
	divisor := logic.Conj(logic.Between(2, 91, n), logic.Guard(n, func(n int) bool { return 91%n == 0 }))
	for least, err := range logic.Run(context.Background(), n, cut.Once(divisor)) {
		fmt.Println(least, err)
	}
	// Output: 7 <nil>
}

func ExampleNot() {
	day := logic.Var[string]()
	free := logic.Conj(
		logic.Member(day, logic.Val([]string{"Mon", "Tue", "Wed"})),
		cut.Not(logic.Member(day, logic.Val([]string{"Tue", "Fri"}))),
	)
	for day, err := range logic.Run(context.Background(), day, free) {
		fmt.Println(day, err)
	}
	// Output:
	// Mon <nil>
	// Wed <nil>
}

func ExampleIf() {
	n, size := logic.Var[int](), logic.Var[string]()
	sized := logic.Conj(
		logic.Between(9, 10, n),
		cut.If(logic.Between(0, 9, n), logic.Eq(size, logic.Val("small")), logic.Eq(size, logic.Val("large"))),
	)
	for pair, err := range logic.Run(context.Background(), logic.PairOf(n, size), sized) {
		fmt.Println(pair.First, pair.Second, err)
	}
	// Output:
	// 9 small <nil>
	// 10 large <nil>
}
