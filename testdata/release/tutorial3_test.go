package release_test

import (
	"context"
	"fmt"

	"github.com/ramify/ramify/logic"
)

func Example_tutorial3() {
	x := logic.Var[int]()
	small := logic.Disj(logic.Eq(x, logic.Val(0)), logic.Between(5, 9, x))
	even := logic.Guard(x, func(n int) bool { return n%2 == 0 })
	for n, err := range logic.Run(context.Background(), x, logic.Conj(small, even)) {
		fmt.Println(n, err)
	}
	// Output:
	// 0 <nil>
	// 6 <nil>
	// 8 <nil>
}
