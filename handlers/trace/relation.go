package trace

import "github.com/ramify/ramify/logic"

// Relation returns body, with each call named. A call builds its goal only when it
// is entered, so a recursive one needs no [logic.Delay] around it. Put it inside a
// table.Relation that table.Not is to take.
func Relation[A any](name string, body func(logic.Term[A]) logic.Goal) func(logic.Term[A]) logic.Goal {
	return func(a logic.Term[A]) logic.Goal {
		if body == nil {
			return bodiless(name)
		}
		return logic.Named(name, logic.Delay(func() logic.Goal { return body(a) }), a)
	}
}

// Relation2 is [Relation] for two arguments.
func Relation2[A, B any](name string, body func(logic.Term[A], logic.Term[B]) logic.Goal) func(logic.Term[A], logic.Term[B]) logic.Goal {
	return func(a logic.Term[A], b logic.Term[B]) logic.Goal {
		if body == nil {
			return bodiless(name)
		}
		return logic.Named(name, logic.Delay(func() logic.Goal { return body(a, b) }), a, b)
	}
}

// Relation3 is [Relation] for three arguments.
func Relation3[A, B, C any](name string, body func(logic.Term[A], logic.Term[B], logic.Term[C]) logic.Goal) func(logic.Term[A], logic.Term[B], logic.Term[C]) logic.Goal {
	return func(a logic.Term[A], b logic.Term[B], c logic.Term[C]) logic.Goal {
		if body == nil {
			return bodiless(name)
		}
		return logic.Named(name, logic.Delay(func() logic.Goal { return body(a, b, c) }), a, b, c)
	}
}

// Relation4 is [Relation] for four arguments. For more, use [logic.Named].
func Relation4[A, B, C, D any](name string, body func(logic.Term[A], logic.Term[B], logic.Term[C], logic.Term[D]) logic.Goal) func(logic.Term[A], logic.Term[B], logic.Term[C], logic.Term[D]) logic.Goal {
	return func(a logic.Term[A], b logic.Term[B], c logic.Term[C], d logic.Term[D]) logic.Goal {
		if body == nil {
			return bodiless(name)
		}
		return logic.Named(name, logic.Delay(func() logic.Goal { return body(a, b, c, d) }), a, b, c, d)
	}
}

func bodiless(name string) logic.Goal { return misuse("Relation " + name + " has a nil function") }
