package workload

import "github.com/ramify/ramify/logic"

type text = logic.Term[[]rune]

// Expression holds when in is a sum of products of digits, with the given value,
// followed by out. It is a definite clause grammar, a Disj of clauses for each rule.
func Expression(value number, in, out text) logic.Goal {
	return logic.Fresh2(func(first number, rest text) logic.Goal {
		return logic.Conj(product(first, in, rest), moreProducts(first, value, rest, out))
	})
}

func moreProducts(sofar, value number, in, out text) logic.Goal {
	return logic.Disj(
		logic.Fresh4(func(next, sum number, s1, s2 text) logic.Goal {
			return logic.Conj(symbol('+', in, s1), product(next, s1, s2),
				logic.Apply2(func(a, b int) int { return a + b }, sofar, next, sum), moreProducts(sum, value, s2, out))
		}),
		logic.Fresh4(func(next, difference number, s1, s2 text) logic.Goal {
			return logic.Conj(symbol('-', in, s1), product(next, s1, s2),
				logic.Apply2(func(a, b int) int { return a - b }, sofar, next, difference), moreProducts(difference, value, s2, out))
		}),
		logic.Conj(logic.Eq(sofar, value), logic.Eq(in, out)))
}

func product(value number, in, out text) logic.Goal {
	return logic.Fresh2(func(first number, rest text) logic.Goal {
		return logic.Conj(factor(first, in, rest), moreFactors(first, value, rest, out))
	})
}

func moreFactors(sofar, value number, in, out text) logic.Goal {
	return logic.Disj(
		logic.Fresh4(func(next, result number, s1, s2 text) logic.Goal {
			return logic.Conj(symbol('*', in, s1), factor(next, s1, s2),
				logic.Apply2(func(a, b int) int { return a * b }, sofar, next, result), moreFactors(result, value, s2, out))
		}),
		logic.Conj(logic.Eq(sofar, value), logic.Eq(in, out)))
}

func factor(value number, in, out text) logic.Goal {
	return logic.Disj(
		logic.Fresh(func(c logic.Term[rune]) logic.Goal {
			return logic.Conj(logic.Eq(in, logic.Cons(c, out)),
				logic.Guard(c, func(c rune) bool { return '0' <= c && c <= '9' }),
				logic.Apply(func(c rune) int { return int(c - '0') }, c, value))
		}),
		logic.Fresh2(func(s1, s2 text) logic.Goal {
			return logic.Conj(symbol('(', in, s1), Expression(value, s1, s2), symbol(')', s2, out))
		}))
}

func symbol(c rune, in, out text) logic.Goal { return logic.Eq(in, logic.Cons(logic.Val(c), out)) }
