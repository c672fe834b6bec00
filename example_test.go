package ramify_test

import (
	"context"
	"fmt"

	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/logic"
)

func scope(g logic.Goal) logic.Goal {
	return logic.Reset(g, func(r logic.Result[cut.Effect]) logic.Goal {
		switch r.Kind() {
		case logic.Success:
			return logic.Disj(r.Cont(), scope(r.Alt()))
		case logic.Shifted:
			return scope(r.Cont())
		}
		return logic.Fail()
	})
}

// The cut drops 3, which is inside the scope, and spares 4.
func Example() {
	x := logic.Var[int]()
	is := func(n int) logic.Goal { return logic.Eq(x, logic.Val(n)) }
	g := logic.Disj(scope(logic.Disj(is(1), logic.Conj(is(2), cut.Cut()), is(3))), is(4))
	for n, err := range logic.Run(context.Background(), x, g) {
		fmt.Println(n, err)
	}
	// Output:
	// 1 <nil>
	// 2 <nil>
	// 4 <nil>
}

// The divisors of 91, by trying each candidate.
func Example_search() {
	x := logic.Var[int]()
	divisor := logic.Conj(logic.Between(2, 90, x), logic.Guard(x, func(n int) bool { return 91%n == 0 }))
	for n, err := range logic.Run(context.Background(), x, divisor) {
		fmt.Println(n, err)
	}
	// Output:
	// 7 <nil>
	// 13 <nil>
}
