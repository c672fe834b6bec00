package release_test

import (
	"context"
	"fmt"

	"github.com/ramify/ramify/handlers/findall"
	"github.com/ramify/ramify/logic"
)

type person = logic.Term[string]

func parent(a, b person) logic.Goal {
	return logic.Each([][2]string{{"Gaia", "Cronus"}, {"Cronus", "Zeus"}, {"Zeus", "Athena"}}, func(pair [2]string) logic.Goal {
		return logic.Conj(logic.Eq(a, logic.Val(pair[0])), logic.Eq(b, logic.Val(pair[1])))
	})
}

func ancestor(a, b person) logic.Goal {
	return logic.Disj(parent(a, b), logic.Fresh(func(child person) logic.Goal {
		return logic.Conj(parent(a, child), ancestor(child, b))
	}))
}

func Example_tutorial4() {
	ctx, who := context.Background(), logic.Var[string]()
	fmt.Println(findall.All(ctx, who, ancestor(logic.Val("Cronus"), who)))
	fmt.Println(findall.All(ctx, who, ancestor(who, logic.Val("Zeus"))))
	// Output:
	// [Zeus Athena] <nil>
	// [Cronus Gaia] <nil>
}
