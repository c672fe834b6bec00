package workload

import "github.com/ramify/ramify/logic"

// An Expr is a formula in one unknown: an X, or one of the variants below.
type Expr any

type (
	// X is the unknown.
	X struct{}
	// Num is a constant.
	Num struct{ N int }
	// Add is U + V.
	Add struct{ U, V Expr }
	// Sub is U - V.
	Sub struct{ U, V Expr }
	// Mul is U * V.
	Mul struct{ U, V Expr }
	// Quo is U / V.
	Quo struct{ U, V Expr }
	// Pow is U to the power N.
	Pow struct {
		U Expr
		N int
	}
	// Log is the logarithm of U.
	Log struct{ U Expr }
)

func (X) String() string { return "x" }

var (
	num = logic.Variant1[Expr](func(e *Num) *int { return &e.N })
	add = logic.Variant2[Expr](func(e *Add) (*Expr, *Expr) { return &e.U, &e.V })
	sub = logic.Variant2[Expr](func(e *Sub) (*Expr, *Expr) { return &e.U, &e.V })
	mul = logic.Variant2[Expr](func(e *Mul) (*Expr, *Expr) { return &e.U, &e.V })
	quo = logic.Variant2[Expr](func(e *Quo) (*Expr, *Expr) { return &e.U, &e.V })
	pow = logic.Variant2[Expr](func(e *Pow) (*Expr, *int) { return &e.U, &e.N })
	log = logic.Variant1[Expr](func(e *Log) *Expr { return &e.U })
)

type expr = logic.Term[Expr]

// Derivatives returns the relation in which ds are the derivatives of es, with
// nothing simplified.
func Derivatives(s Style) func(es, ds logic.Term[[]Expr]) logic.Goal {
	var derive func(e, d expr) logic.Goal
	var each func(es, ds logic.Term[[]Expr]) logic.Goal
	derive = relation(s, logic.Define2, "derive", func(e, d expr) logic.Goal {
		return logic.Match(e,
			logic.ValCase[Expr](X{}, logic.Eq(d, logic.Val[Expr](Num{1}))),
			num.Case(func(number) logic.Goal { return logic.Eq(d, logic.Val[Expr](Num{0})) }),
			add.Case(func(u, v expr) logic.Goal {
				return logic.Fresh2(func(du, dv expr) logic.Goal {
					return logic.Conj(logic.Eq(d, add.Of(du, dv)), derive(u, du), derive(v, dv))
				})
			}),
			sub.Case(func(u, v expr) logic.Goal {
				return logic.Fresh2(func(du, dv expr) logic.Goal {
					return logic.Conj(logic.Eq(d, sub.Of(du, dv)), derive(u, du), derive(v, dv))
				})
			}),
			mul.Case(func(u, v expr) logic.Goal {
				return logic.Fresh2(func(du, dv expr) logic.Goal {
					return logic.Conj(logic.Eq(d, add.Of(mul.Of(du, v), mul.Of(u, dv))), derive(u, du), derive(v, dv))
				})
			}),
			quo.Case(func(u, v expr) logic.Goal {
				return logic.Fresh2(func(du, dv expr) logic.Goal {
					return logic.Conj(logic.Eq(d, quo.Of(sub.Of(mul.Of(du, v), mul.Of(u, dv)), pow.Of(v, logic.Val(2)))),
						derive(u, du), derive(v, dv))
				})
			}),
			pow.Case(func(u expr, n number) logic.Goal {
				return logic.Fresh2(func(du expr, m number) logic.Goal {
					return logic.Conj(logic.Eq(d, mul.Of(mul.Of(du, num.Of(n)), pow.Of(u, m))),
						logic.Apply(func(n int) int { return n - 1 }, n, m), derive(u, du))
				})
			}),
			log.Case(func(u expr) logic.Goal {
				return logic.Fresh(func(du expr) logic.Goal {
					return logic.Conj(logic.Eq(d, quo.Of(du, u)), derive(u, du))
				})
			}))
	})
	each = relation(s, logic.Define2, "each", func(es, ds logic.Term[[]Expr]) logic.Goal {
		return logic.MatchList(es, logic.Eq(ds, es), func(e expr, rest logic.Term[[]Expr]) logic.Goal {
			return logic.Fresh2(func(d expr, others logic.Term[[]Expr]) logic.Goal {
				return logic.Conj(logic.Eq(ds, logic.Cons(d, others)), derive(e, d), each(rest, others))
			})
		})
	})
	return each
}

// WarrensFormulas returns the four that Prologs are timed on: ops8, times10,
// divide10 and log10.
func WarrensFormulas() []Expr {
	var times, divide, logs Expr = X{}, X{}, Log{X{}}
	for range 9 {
		times, divide, logs = Mul{times, X{}}, Quo{divide, X{}}, Log{logs}
	}
	ops := Mul{Add{X{}, Num{1}}, Mul{Add{Pow{X{}, 2}, Num{2}}, Add{Pow{X{}, 3}, Num{3}}}}
	return []Expr{ops, times, divide, logs}
}
