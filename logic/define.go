package logic

import (
	"sync/atomic"

	"github.com/ramify/ramify/logic/internal/term"
)

// Define1 is [Define2] for one argument.
func Define1[A any](name string, body func(Term[A]) Goal) func(Term[A]) Goal {
	r := define(name, 1, body != nil, func(n arguments) Goal {
		return body(Term[A]{node: n[0]})
	})
	return func(a Term[A]) Goal {
		return &invocation[[1]node]{r, [...]node{a.node}}
	}
}

// Define2 returns a relation with a name, for traces and for [Backtrace]. Its body is
// built once and then reused, which speeds up a recursion over terms. A call means
//
//	Named(name, Delay(func() Goal { return body(a, b) }), a, b)
//
// and makes the same choices. To recurse, declare a variable for the relation first,
// and call that in body. body may be any relation, such as one of [Facts2].
//
// body, and the functions that it gives to [Fresh], [Match] and [MatchList], are run
// ahead of need on stand-in variables. So they must always build the same goal, have
// no effects, and only pass their terms on.
//
// What can be reused is made of those three, [Eq], [Conj], [Disj], [Guard], [Apply],
// [Apply2], [IfFirst], [Commit], [IfBound], [Dif], [Member], [Append], a [Shift] that holds
// no term, and calls of defined relations. A body with anything else in it, such as
// [With], [Delay] or a [Var], is built anew for each call, as a plain function's is.
// So is every body in a run that has a Backtrace, or has met a trace.
func Define2[A, B any](name string, body func(Term[A], Term[B]) Goal) func(Term[A], Term[B]) Goal {
	r := define(name, 2, body != nil, func(n arguments) Goal {
		return body(Term[A]{node: n[0]}, Term[B]{node: n[1]})
	})
	return func(a Term[A], b Term[B]) Goal {
		return &invocation[[2]node]{r, [...]node{a.node, b.node}}
	}
}

// Define3 is [Define2] for three arguments.
func Define3[A, B, C any](name string, body func(Term[A], Term[B], Term[C]) Goal) func(Term[A], Term[B], Term[C]) Goal {
	r := define(name, 3, body != nil, func(n arguments) Goal {
		return body(Term[A]{node: n[0]}, Term[B]{node: n[1]}, Term[C]{node: n[2]})
	})
	return func(a Term[A], b Term[B], c Term[C]) Goal {
		return &invocation[[3]node]{r, [...]node{a.node, b.node, c.node}}
	}
}

// Define4 is [Define2] for four arguments.
func Define4[A, B, C, D any](name string, body func(Term[A], Term[B], Term[C], Term[D]) Goal) func(Term[A], Term[B], Term[C], Term[D]) Goal {
	r := define(name, 4, body != nil, func(n arguments) Goal {
		return body(Term[A]{node: n[0]}, Term[B]{node: n[1]}, Term[C]{node: n[2]}, Term[D]{node: n[3]})
	})
	return func(a Term[A], b Term[B], c Term[C], d Term[D]) Goal {
		return &invocation[[4]node]{r, [...]node{a.node, b.node, c.node, d.node}}
	}
}

// Define5 is [Define2] for five arguments.
func Define5[A, B, C, D, E any](name string, body func(Term[A], Term[B], Term[C], Term[D], Term[E]) Goal) func(Term[A], Term[B], Term[C], Term[D], Term[E]) Goal {
	r := define(name, 5, body != nil, func(n arguments) Goal {
		return body(Term[A]{node: n[0]}, Term[B]{node: n[1]}, Term[C]{node: n[2]}, Term[D]{node: n[3]}, Term[E]{node: n[4]})
	})
	return func(a Term[A], b Term[B], c Term[C], d Term[D], e Term[E]) Goal {
		return &invocation[[5]node]{r, [...]node{a.node, b.node, c.node, d.node, e.node}}
	}
}

// Define6 is [Define2] for six arguments.
func Define6[A, B, C, D, E, F any](name string, body func(Term[A], Term[B], Term[C], Term[D], Term[E], Term[F]) Goal) func(Term[A], Term[B], Term[C], Term[D], Term[E], Term[F]) Goal {
	r := define(name, 6, body != nil, func(n arguments) Goal {
		return body(Term[A]{node: n[0]}, Term[B]{node: n[1]}, Term[C]{node: n[2]}, Term[D]{node: n[3]}, Term[E]{node: n[4]}, Term[F]{node: n[5]})
	})
	return func(a Term[A], b Term[B], c Term[C], d Term[D], e Term[E], f Term[F]) Goal {
		return &invocation[[6]node]{r, [...]node{a.node, b.node, c.node, d.node, e.node, f.node}}
	}
}

const maxArguments = 6

type arguments [maxArguments]node

// A definition is a relation that a Define function has made.
type definition struct {
	term.Opaque
	name   string
	arity  int
	body   func(arguments) Goal
	serial uint64
	code   atomic.Pointer[instruction] // set at the first call, when the relations that it calls exist
}

// definitions counts them, so that a compiler can tell one that the body in hand
// has made, which may hold its stand-ins.
var definitions atomic.Uint64

func define(name string, arity int, hasBody bool, body func(arguments) Goal) *definition {
	if !hasBody {
		body = func(arguments) Goal { return nilFunc("the definition of " + name) }
	}
	return &definition{name: name, arity: arity, body: body, serial: definitions.Add(1)}
}

// compiled returns d's code. Goroutines that race here each make the same.
func (d *definition) compiled() *instruction {
	code := d.code.Load()
	if code == nil {
		code = compile(d)
		d.code.Store(code)
	}
	return code
}

// named returns what a call means, which is run where its name may be wanted.
func (d *definition) named(args arguments) Goal {
	terms := make([]AnyTerm, d.arity)
	for i := range terms {
		terms[i] = Term[any]{node: args[i]}
	}
	return &named{d.name, Delay(func() Goal { return d.body(args) }), terms}
}

// An invocation is a call of a definition.
type invocation[A nodes] struct {
	callee *definition
	args   A
}

// A caller is an invocation with any number of arguments.
type caller interface {
	called() (*definition, arguments)
}

func (g *invocation[A]) called() (d *definition, args arguments) {
	for i := range len(g.args) {
		args[i] = g.args[i]
	}
	return g.callee, args
}

func (g *invocation[A]) run(m *machine) Goal {
	if m.naming {
		_, args := g.called()
		return g.callee.named(args)
	}
	var r registers
	for i := range len(g.args) {
		r[i] = g.args[i]
	}
	return m.execute(g.callee.compiled(), &r)
}

func (g *invocation[A]) String() string { return format(g) }

func (g *invocation[A]) describe() description {
	d := call(g.callee.name)
	for i := range len(g.args) {
		d.Args = append(d.Args, term.Text(g.args[i]))
	}
	return d
}
