package workload

import (
	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/logic"
)

// Tak holds when a is Takeuchi's function of x, y and z. It leaves arithmetic to Go.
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

// TakByCut returns [Tak] as it is written in Prolog, with a goal for each step.
func TakByCut(s Style) (tak func(x, y, z, a number) logic.Goal) {
	less := func(n int) int { return n - 1 }
	return relation(s, logic.Define4, "tak", func(x, y, z, a number) logic.Goal {
		return cut.If(atMost(x, y), logic.Eq(z, a), logic.Fresh6(func(x1, y1, z1, a1, a2, a3 number) logic.Goal {
			return logic.Conj(
				logic.Apply(less, x, x1), tak(x1, y, z, a1),
				logic.Apply(less, y, y1), tak(y1, z, x, a2),
				logic.Apply(less, z, z1), tak(z1, x, y, a3),
				tak(a1, a2, a3, a))
		}))
	})
}

func atMost(x, y number) logic.Goal {
	return logic.Apply2(func(x, y int) bool { return x <= y }, x, y, logic.Val(true))
}

// A Partition holds when small has the items up to pivot, and large the others.
type Partition = func(items list, pivot number, small, large list) logic.Goal

// Quicksort returns the relation in which sorted is the items in order, followed by rest.
func Quicksort(s Style, partition Partition) (sort func(items, sorted, rest list) logic.Goal) {
	return relation(s, logic.Define3, "sort", func(items, sorted, rest list) logic.Goal {
		return logic.MatchList(items, logic.Eq(sorted, rest), func(pivot number, others list) logic.Goal {
			return logic.Fresh3(func(small, large, middle list) logic.Goal {
				return logic.Conj(
					partition(others, pivot, small, large),
					sort(small, sorted, logic.Cons(pivot, middle)),
					sort(large, middle, rest))
			})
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
func PartitionByCut(s Style) (partition Partition) {
	return relation(s, logic.Define4, "partition", func(items list, pivot number, small, large list) logic.Goal {
		return logic.MatchList(items, bothEmpty(small, large), func(head number, tail list) logic.Goal {
			return logic.Fresh(func(rest list) logic.Goal {
				return cut.If(atMost(head, pivot),
					logic.Conj(logic.Eq(small, logic.Cons(head, rest)), partition(tail, pivot, rest, large)),
					logic.Conj(logic.Eq(large, logic.Cons(head, rest)), partition(tail, pivot, small, rest)))
			})
		})
	})
}

func bothEmpty(a, b list) logic.Goal {
	return logic.Conj(logic.Eq(a, logic.Nil[int]()), logic.Eq(b, logic.Nil[int]()))
}

// NaiveReverse returns the relation that reverses a list with the given append, in
// quadratic time.
func NaiveReverse(s Style, appended func(front, back, whole list) logic.Goal) (reverse func(items, reversed list) logic.Goal) {
	return relation(s, logic.Define2, "reverse", func(items, reversed list) logic.Goal {
		return logic.MatchList(items, logic.Eq(reversed, items), func(head number, tail list) logic.Goal {
			return logic.Fresh(func(rest list) logic.Goal {
				return logic.Conj(reverse(tail, rest), appended(rest, logic.List(head), reversed))
			})
		})
	})
}

// Append returns [logic.Append] as a user would write it.
func Append(s Style) (appended func(front, back, whole list) logic.Goal) {
	return relation(s, logic.Define3, "append", func(front, back, whole list) logic.Goal {
		return logic.MatchList(front, logic.Eq(back, whole), func(head number, tail list) logic.Goal {
			return logic.Fresh(func(rest list) logic.Goal {
				return logic.Conj(logic.Eq(whole, logic.Cons(head, rest)), appended(tail, back, rest))
			})
		})
	})
}
