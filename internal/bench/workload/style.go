package workload

import "github.com/ramify/ramify/logic"

// A Style is a way to make a relation of its body.
type Style bool

// A relation is a plain function, which builds its goal for each call, or is made
// by [logic.Define2] and its like.
const (
	Functions Style = false
	Defined   Style = true
)

func relation[F any](s Style, define func(string, F) F, name string, body F) F {
	if s == Defined {
		return define(name, body)
	}
	return body
}

type (
	number = logic.Term[int]
	list   = logic.Term[[]int]
)
