package compile

import (
	"slices"
	"sync/atomic"

	"github.com/ramify/ramify/logic/internal/term"
	"github.com/ramify/ramify/logic/internal/vm"
)

const maxArguments = 6

// Arguments are those of one call of a relation.
type Arguments [maxArguments]term.Node

// A Definition is a relation that a Define function has made.
type Definition struct {
	term.Opaque
	name   string
	arity  int
	body   func(Arguments) vm.Goal
	serial uint64
	code   atomic.Pointer[Instruction] // set at the first call, when the relations that it calls exist
}

// definitions counts them, so that a compiler can tell one that the body in hand
// has made, which may hold its stand-ins.
var definitions atomic.Uint64

// Define makes a relation, whose body is compiled at its first call.
func Define(name string, arity int, hasBody bool, body func(Arguments) vm.Goal) *Definition {
	if !hasBody {
		body = func(Arguments) vm.Goal { return vm.NilFunc("the definition of " + name) }
	}
	return &Definition{name: name, arity: arity, body: body, serial: definitions.Add(1)}
}

// compiled returns d's code. Goroutines that race here each make the same.
func (d *Definition) compiled() *Instruction {
	code := d.code.Load()
	if code == nil {
		code = compileBody(d)
		d.code.Store(code)
	}
	return code
}

// An Invocation is a call of a definition.
type Invocation[A nodes] struct {
	Callee *Definition
	Args   A
}

// An anyCall is an invocation with any number of arguments.
type anyCall interface {
	called() (*Definition, Arguments)
}

func (g *Invocation[A]) called() (d *Definition, args Arguments) {
	for i := range len(g.Args) {
		args[i] = g.Args[i]
	}
	return g.Callee, args
}

// Step implements vm.Goal.
func (g *Invocation[A]) Step(m *vm.Machine) vm.Goal {
	if m.Naming {
		_, args := g.called()
		return g.Callee.named(args)
	}
	var r registers
	for i := range len(g.Args) {
		r[i] = g.Args[i]
	}
	return execute(m, g.Callee.compiled(), &r)
}

func (g *Invocation[A]) String() string { return vm.Format(g) }

// Describe implements vm.Goal.
func (g *Invocation[A]) Describe() term.Call {
	d := vm.Call(g.Callee.name)
	for i := range len(g.Args) {
		d.Args = append(d.Args, term.Text(g.Args[i]))
	}
	return d
}

// named returns what a call means, which is run where its name may be wanted.
func (d *Definition) named(args Arguments) vm.Goal {
	return &vm.NamedGoal{Name: d.name, Goal: vm.DelayGoal(func() vm.Goal { return d.body(args) }), Args: slices.Clone(args[:d.arity])}
}
