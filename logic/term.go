package logic

import (
	"fmt"
	"reflect"
)

// A Term is a T, a variable that stands for a T, or a T with variables in it.
// Terms are immutable. The zero Term is not a term: using it ends the run
// with [ErrMisuse].
type Term[T any] struct {
	_    [0]*T // keeps a Term[A] from converting to a Term[B]
	node node
}

// A node is an untyped term: a *variable, a *compound, or else a plain Go
// value. A nil node is a zero Term.
type node = any

// nilValue is the node of a nil interface value.
type nilValue struct{}

// A compound is a list cell or a declared struct whose fields are terms.
type compound struct {
	shape shape
	args  []node
}

// A shape ties compounds to the Go values that they stand for.
type shape interface {
	name() string
	// split appends the fields of a plain value, if it has this shape.
	split(plain node, fields []node) ([]node, bool)
	// build makes a plain value of plain fields.
	build(fields []node) node
}

// sameShape holds for two declarations of one name and type, so that a generic
// function may declare a struct anew on each call.
func sameShape(a, b shape) bool {
	return a == b || reflect.TypeOf(a) == reflect.TypeOf(b) && a.name() == b.name()
}

// A compound2 holds its own two fields.
type compound2 struct {
	compound
	fields [2]node
}

func (c *compound2) set(s shape, a, b node) *compound {
	c.shape, c.args, c.fields[0], c.fields[1] = s, c.fields[:], a, b
	return &c.compound
}

func newCompound2(s shape, a, b node) *compound { return new(compound2).set(s, a, b) }

func newCompound(s shape, args ...node) *compound {
	if len(args) == 2 {
		return newCompound2(s, args[0], args[1])
	}
	return &compound{s, append(make([]node, 0, len(args)), args...)}
}

// Var returns a new query variable. It holds no value itself, so any number of
// runs may use it at once. Inside a goal, use [Fresh].
func Var[T any]() Term[T] { return Term[T]{node: newQueryVariable()} }

// Val returns the term for any Go value. The value is shared, not copied, and
// must not change afterwards.
//
// Two values unify if they are deeply equal: pointers are followed, a nil
// slice or map equals an empty one, and NaN equals NaN. Channels and functions
// equal only themselves.
//
// A Term inside v is carried along as it is: nothing fills it in, renames it or
// binds it. A unification that could succeed only by looking into such terms is
// [ErrMisuse]. To put variables in a struct, declare it, as with [Declare2].
// A v that is itself a Term or a Goal is compared as it is written.
func Val[T any](v T) Term[T] { return Term[T]{node: toNode(v)} }

func toNode[T any](v T) node {
	if n := node(v); n != nil {
		return n
	}
	return nilValue{}
}

func fromNode[T any](plain node) T {
	if _, isNil := plain.(nilValue); isNil {
		var zero T
		return zero
	}
	return plain.(T)
}

func isPlain(n node) bool {
	switch n.(type) {
	case *variable, *compound, nil:
		return false
	}
	return true
}

// Bindings gives values to variables. A [Result] is one, and [Solve] yields
// one for each answer. They stay readable, from any goroutine, for as long as
// they are kept. A nil Bindings binds nothing.
type Bindings interface {
	snapshot() snapshot
}

// Value returns t as a plain Go value. The error is [ErrUnbound] if t still
// holds a variable, and [ErrCyclic] if it contains itself.
func (t Term[T]) Value(in Bindings) (T, error) {
	if isPlain(t.node) {
		return fromNode[T](t.node), nil
	}
	return valueOf[T](read(in, t.node, resolve))
}

func valueOf[T any](plain node, err error) (T, error) {
	if err != nil {
		var zero T
		return zero, fmt.Errorf("%w, in a term of type %v", err, reflect.TypeFor[T]())
	}
	return fromNode[T](plain), nil
}

// Copy returns t with its bindings filled in and a new variable for each
// unbound one. Use it to keep or print an answer that still holds variables.
// The error is [ErrCyclic] if t contains itself.
func (t Term[T]) Copy(in Bindings) (Term[T], error) {
	n, err := read(in, t.node, renameApart)
	return Term[T]{node: n}, err
}
