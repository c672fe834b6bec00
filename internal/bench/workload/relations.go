package workload

import (
	"context"

	"github.com/samber/lo"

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

type list = logic.Term[[]int]

// NaiveReverse reverses the numbers from 1 to n with the given append, in
// quadratic time, and returns the first of the result.
func NaiveReverse(ctx context.Context, n int, appended func(front, back, whole list) logic.Goal) (int, error) {
	var reverse func(items, reversed list) logic.Goal
	reverse = func(items, reversed list) logic.Goal {
		return logic.MatchList(items, logic.Eq(reversed, items), func(head logic.Term[int], tail list) logic.Goal {
			return logic.Fresh(func(rest list) logic.Goal {
				return logic.Conj(reverse(tail, rest), appended(rest, logic.List(head), reversed))
			})
		})
	}
	reversed := logic.Var[[]int]()
	found, err := findall.All(ctx, reversed, reverse(logic.Val(lo.RangeFrom(1, n)), reversed))
	return lo.FirstOrEmpty(lo.FirstOrEmpty(found)), err
}

// Append is [logic.Append] as a user would write it.
func Append(front, back, whole list) logic.Goal {
	return logic.MatchList(front, logic.Eq(back, whole), func(head logic.Term[int], tail list) logic.Goal {
		return logic.Fresh(func(rest list) logic.Goal {
			return logic.Conj(logic.Eq(whole, logic.Cons(head, rest)), Append(tail, back, rest))
		})
	})
}
