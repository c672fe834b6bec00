package logic_test

import (
	"context"
	"fmt"

	"github.com/ramify/ramify/logic"
)

func ExampleDefine2() {
	var last func(list logic.Term[[]int], x logic.Term[int]) logic.Goal
	last = logic.Define2("last", func(list logic.Term[[]int], x logic.Term[int]) logic.Goal {
		return logic.MatchList(list, logic.Fail(), func(head logic.Term[int], tail logic.Term[[]int]) logic.Goal {
			return logic.Disj(logic.Conj(logic.Eq(tail, logic.Nil[int]()), logic.Eq(x, head)), last(tail, x))
		})
	})
	x := logic.Var[int]()
	for n, err := range logic.Run(context.Background(), x, last(logic.Val([]int{1, 2, 3}), x)) {
		fmt.Println(n, err)
	}
	// Output: 3 <nil>
}
