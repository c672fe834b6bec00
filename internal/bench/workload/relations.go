package workload

import (
	"context"

	"github.com/ramify/ramify/handlers/findall"
	"github.com/ramify/ramify/handlers/table"
	"github.com/ramify/ramify/logic"
)

// Closure counts the pairs of nodes of a ring that a path joins, by tabled left
// recursion.
func Closure(ctx context.Context, nodes int) (int, error) {
	edge := func(from, to logic.Term[int]) logic.Goal {
		return logic.Apply(func(node int) int { return (node + 1) % nodes }, from, to)
	}
	var path func(from, to logic.Term[int]) logic.Goal
	path = table.Relation2("path", func(from, to logic.Term[int]) logic.Goal {
		return logic.Fresh(func(via logic.Term[int]) logic.Goal {
			return logic.Disj(
				logic.Conj(path(from, via), edge(via, to)),
				logic.Conj(logic.Between(0, nodes-1, from), edge(from, to)))
		})
	})
	return findall.Count(ctx, table.Scope(path(logic.Var[int](), logic.Var[int]())))
}
