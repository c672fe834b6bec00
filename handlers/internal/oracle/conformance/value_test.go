package conformance

import (
	"github.com/ramify/ramify/logic"
)

// A value is a ground term: an atom, g(x) or f(x, y).
type value struct {
	Name string
	Args []value
}

type term = logic.Term[value]

// String prints as the reference does.
func (v value) String() string {
	switch len(v.Args) {
	case 0:
		return v.Name
	case 1:
		return "g(" + v.Args[0].String() + ")"
	}
	return "f(" + v.Args[0].String() + ", " + v.Args[1].String() + ")"
}

var (
	unary = logic.Declare1("g",
		func(x value) value { return value{"g", []value{x}} },
		func(v value) (value, bool) {
			if v.Name != "g" {
				return value{}, false
			}
			return v.Args[0], true
		})
	binary = logic.Declare2("f",
		func(x, y value) value { return value{"f", []value{x, y}} },
		func(v value) (value, value, bool) {
			if v.Name != "f" {
				return value{}, value{}, false
			}
			return v.Args[0], v.Args[1], true
		})
)

func atom(name string) term { return logic.Val(value{Name: name}) }

// ground binds each variable in x to u.
func ground(x term) logic.Goal {
	parts := logic.Delay(func() logic.Goal {
		return logic.IfFirst(logic.Match(x,
			unary.Case(ground),
			binary.Case(func(a, b term) logic.Goal { return logic.Conj(ground(a), ground(b)) }),
		), logic.True(), logic.True())
	})
	return logic.IfBound(x, parts, logic.Eq(x, atom("u")))
}

// asList unifies out with items, as the reference writes a list.
func asList(items logic.Term[[]value], out term) logic.Goal {
	return logic.MatchList(items, logic.Eq(out, atom("nil")), func(head term, tail logic.Term[[]value]) logic.Goal {
		return logic.Fresh(func(rest term) logic.Goal {
			return logic.Conj(logic.Eq(out, binary.Of(head, rest)), asList(tail, rest))
		})
	})
}
