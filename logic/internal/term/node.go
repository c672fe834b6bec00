package term

import (
	"errors"
	"reflect"
)

// A Node is an untyped term.
type Node = any

// The errors of reading a term, which are never wrapped.
var (
	ErrZero    = errors.New("a nil node")
	ErrUnbound = errors.New("an unbound variable")
	ErrCyclic  = errors.New("a term that contains itself")
	ErrWaiting = errors.New("a goal that waits on a variable")
)

// A traversal that has met this many parts starts to remember them. That bounds
// the work on shared and cyclic terms, and costs a small one nothing.
const rememberAfter = 512

// A Host knows the types, declared above this package, that a plain value may hold.
type Host interface {
	// IsTerm reports whether v is a typed term: a struct whose second field is its Node.
	IsTerm(v reflect.Value) bool
	// IsCode reports whether v is compared as it is written, and so hides no term.
	IsCode(v any) bool
	// Describe returns the item that [Format] is to print in place of v, if any.
	Describe(v any) (item any, ok bool)
	// Unifier returns what would make two terms with no bindings the same, if anything.
	Unifier(a, b Node) (u Unifier, ok bool, err error)
}

// A Variable is known by its address. Its fields are room for package binding,
// which says what they mean: keeping a binding here saves a lookup in a table.
// Only the variables of a normal form have no Home, and Born is then their number.
type Variable struct {
	Opaque
	Value Node
	Home  *Variable
	Born  uint64
}

// Nowhere is the Home of a variable that no store made.
var Nowhere = new(Variable)

// NewVariable returns a query variable, whose fields never change.
func NewVariable() *Variable { return &Variable{Home: Nowhere} }

// A Compound is a list cell or a declared struct whose fields are terms.
type Compound struct {
	Shape Shape
	Args  []Node
}

// A Shape ties compounds to the Go values that they stand for.
type Shape interface {
	Name() string
	// Split appends the fields of a plain value, if it has this shape.
	Split(plain Node, fields []Node) ([]Node, bool)
	// Build makes a plain value of plain fields.
	Build(fields []Node) Node
}

// SameShape holds for two declarations of one name and type, so that a generic
// function may declare a struct anew on each call.
func SameShape(a, b Shape) bool {
	return a == b || reflect.TypeOf(a) == reflect.TypeOf(b) && a.Name() == b.Name()
}

// A compound2 holds its own two fields.
type compound2 struct {
	Compound
	fields [2]Node
}

func (c *compound2) set(s Shape, a, b Node) *Compound {
	c.Shape, c.Args, c.fields[0], c.fields[1] = s, c.fields[:], a, b
	return &c.Compound
}

// NewCompound2 returns a compound of two fields, in one allocation.
func NewCompound2(s Shape, a, b Node) *Compound { return new(compound2).set(s, a, b) }

// NewCompound returns a compound with a copy of args.
func NewCompound(s Shape, args ...Node) *Compound {
	var c *Compound
	switch len(args) {
	case 1:
		c = withRoom(func(room *[1]Node) []Node { return room[:] })
	case 2:
		return NewCompound2(s, args[0], args[1])
	case 3:
		c = withRoom(func(room *[3]Node) []Node { return room[:] })
	case 4:
		c = withRoom(func(room *[4]Node) []Node { return room[:] })
	default:
		c = &Compound{Args: make([]Node, len(args))}
	}
	c.Shape = s
	copy(c.Args, args)
	return c
}

// withRoom returns a compound that is allocated together with its fields.
func withRoom[Array any](slice func(*Array) []Node) *Compound {
	c := new(struct {
		Compound
		room Array
	})
	c.Args = slice(&c.room)
	return &c.Compound
}

// nilValue is the node of a nil interface value.
type nilValue struct{}

// Of returns the plain node of v.
func Of[T any](v T) Node {
	if n := Node(v); n != nil {
		return n
	}
	return nilValue{}
}

// As is the inverse of [Of].
func As[T any](plain Node) T {
	if _, isNil := plain.(nilValue); isNil {
		var zero T
		return zero
	}
	return plain.(T)
}

// IsPlain reports whether n is a plain Go value.
func IsPlain(n Node) bool {
	switch n.(type) {
	case *Variable, *Compound, nil:
		return false
	}
	return true
}
