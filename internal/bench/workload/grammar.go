package workload

import "github.com/ramify/ramify/logic"

type text = logic.Term[[]rune]

// Grammar returns the relation in which in is a sum of products of digits, with the
// given value, followed by out. Each rule is a Disj of its clauses.
func Grammar(s Style) func(value number, in, out text) logic.Goal {
	var expression, product, factor func(value number, in, out text) logic.Goal
	var moreProducts, moreFactors func(sofar, value number, in, out text) logic.Goal
	expression = relation(s, logic.Define3, "expression", func(value number, in, out text) logic.Goal {
		return logic.Fresh2(func(first number, rest text) logic.Goal {
			return logic.Conj(product(first, in, rest), moreProducts(first, value, rest, out))
		})
	})
	moreProducts = relation(s, logic.Define4, "moreProducts", func(sofar, value number, in, out text) logic.Goal {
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
	})
	product = relation(s, logic.Define3, "product", func(value number, in, out text) logic.Goal {
		return logic.Fresh2(func(first number, rest text) logic.Goal {
			return logic.Conj(factor(first, in, rest), moreFactors(first, value, rest, out))
		})
	})
	moreFactors = relation(s, logic.Define4, "moreFactors", func(sofar, value number, in, out text) logic.Goal {
		return logic.Disj(
			logic.Fresh4(func(next, result number, s1, s2 text) logic.Goal {
				return logic.Conj(symbol('*', in, s1), factor(next, s1, s2),
					logic.Apply2(func(a, b int) int { return a * b }, sofar, next, result), moreFactors(result, value, s2, out))
			}),
			logic.Conj(logic.Eq(sofar, value), logic.Eq(in, out)))
	})
	factor = relation(s, logic.Define3, "factor", func(value number, in, out text) logic.Goal {
		return logic.Disj(
			logic.Fresh(func(c logic.Term[rune]) logic.Goal {
				return logic.Conj(logic.Eq(in, logic.Cons(c, out)),
					logic.Guard(c, func(c rune) bool { return '0' <= c && c <= '9' }),
					logic.Apply(func(c rune) int { return int(c - '0') }, c, value))
			}),
			logic.Fresh2(func(s1, s2 text) logic.Goal {
				return logic.Conj(symbol('(', in, s1), expression(value, s1, s2), symbol(')', s2, out))
			}))
	})
	return expression
}

func symbol(c rune, in, out text) logic.Goal { return logic.Eq(in, logic.Cons(logic.Val(c), out)) }
