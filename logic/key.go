package logic

import (
	"reflect"
	"slices"

	"github.com/ramify/ramify/logic/internal/term"
)

// A Key stands for a term in a Go map. Two terms of one type have equal keys
// when they differ only in the names of their variables, and have the same Difs on
// them. A Key means nothing outside its process.
type Key struct {
	// A small value that is nothing but its bits is those, and its type.
	kind uintptr
	bits [2]uint64
	text string
}

// Key returns the key of t under the given bindings. The error is [ErrCyclic]
// if t, or a Go value in it, contains itself, and [ErrMisuse] if a Go value in
// it hides a variable that has a binding, which the key would miss.
func (t Term[T]) Key(in Bindings) (Key, error) {
	normal := t.node
	if !term.IsPlain(normal) {
		var err error
		if normal, err = read(in, normal, normalize); err != nil {
			return Key{}, err
		}
	}
	if kind, bits, ok := term.Bits(normal); ok {
		return Key{kind: kind, bits: bits}, nil
	}
	text, hidden, err := term.Encode(normal)
	if err == nil && len(hidden) > 0 && anyBound(in, hidden) {
		return Key{}, errUndeclared(reflect.TypeFor[T]())
	}
	return Key{text: text}, explain(err)
}

func anyBound(in Bindings, variables []*term.Variable) (bound bool) {
	_, _ = read(in, variables[0], func(env term.Environment, n node) (node, error) {
		bound = slices.ContainsFunc(variables, func(v *term.Variable) bool { return env.Lookup(v) != nil })
		return n, nil
	})
	return bound
}
