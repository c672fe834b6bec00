package workload

import (
	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/logic"
)

type number = logic.Term[int]

// Tak holds when a is Takeuchi's function of x, y and z.
func Tak(x, y, z, a number) logic.Goal {
	return logic.With3(x, y, z, func(i, j, k int) logic.Goal {
		if i <= j {
			return logic.Eq(z, a)
		}
		return logic.Fresh3(func(a1, a2, a3 number) logic.Goal {
			return logic.Conj(
				Tak(logic.Val(i-1), y, z, a1),
				Tak(logic.Val(j-1), z, x, a2),
				Tak(logic.Val(k-1), x, y, a3),
				Tak(a1, a2, a3, a))
		})
	})
}

// A Partition holds when small has the items up to pivot, and large the others.
type Partition func(items list, pivot number, small, large list) logic.Goal

// Quicksort holds when sorted is the items in order, followed by rest.
func Quicksort(partition Partition, items, sorted, rest list) logic.Goal {
	return logic.MatchList(items, logic.Eq(sorted, rest), func(pivot number, others list) logic.Goal {
		return logic.Fresh3(func(small, large, middle list) logic.Goal {
			return logic.Conj(
				partition(others, pivot, small, large),
				Quicksort(partition, small, sorted, logic.Cons(pivot, middle)),
				Quicksort(partition, large, middle, rest))
		})
	})
}

// PartitionByGo chooses a side with Go's if.
func PartitionByGo(items list, pivot number, small, large list) logic.Goal {
	return logic.MatchList(items, bothEmpty(small, large), func(head number, tail list) logic.Goal {
		return logic.With2(head, pivot, func(x, p int) logic.Goal {
			return logic.Fresh(func(rest list) logic.Goal {
				if x <= p {
					return logic.Conj(logic.Eq(small, logic.Cons(head, rest)), PartitionByGo(tail, pivot, rest, large))
				}
				return logic.Conj(logic.Eq(large, logic.Cons(head, rest)), PartitionByGo(tail, pivot, small, rest))
			})
		})
	})
}

// PartitionByCut chooses a side with [cut.If], and so builds the goals of both.
func PartitionByCut(items list, pivot number, small, large list) logic.Goal {
	return logic.MatchList(items, bothEmpty(small, large), func(head number, tail list) logic.Goal {
		return logic.Fresh(func(rest list) logic.Goal {
			return cut.If(logic.With2(head, pivot, func(x, p int) logic.Goal { return logic.When(x <= p) }),
				logic.Conj(logic.Eq(small, logic.Cons(head, rest)), PartitionByCut(tail, pivot, rest, large)),
				logic.Conj(logic.Eq(large, logic.Cons(head, rest)), PartitionByCut(tail, pivot, small, rest)))
		})
	})
}

func bothEmpty(a, b list) logic.Goal {
	return logic.Conj(logic.Eq(a, logic.Nil[int]()), logic.Eq(b, logic.Nil[int]()))
}
