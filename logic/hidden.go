package logic

import (
	"fmt"
	"reflect"
	"slices"
	"unsafe"
)

// hiddenTerms are the pairs of Terms in which alone two plain values differ.
type hiddenTerms struct {
	holder reflect.Type
	pairs  [][2]node
}

func errUndeclared(holder reflect.Type) error {
	return fmt.Errorf("%w: a plain %v hides a Term; declare its type with Declare1 to Declare6 and build it with Of, or use List for a slice",
		ErrMisuse, holder)
}

// isTerm reports whether v is a Term of any type. It knows one by its fields,
// since a struct that embeds a Term has its methods too.
func isTerm(v reflect.Value) bool {
	return v.Kind() == reflect.Struct && v.NumField() == 2 &&
		v.Field(0).Kind() == reflect.Array && v.Field(1).Kind() == reflect.Interface &&
		v.Type().PkgPath() == reflect.TypeFor[Term[int]]().PkgPath()
}

// openTerms returns the nodes of two Terms, and whether comparing them takes
// unification. A zero Term is only an empty field.
func openTerms(a, b reflect.Value) (x, y node, open bool) {
	x, y = part(a, 1).Interface(), part(b, 1).Interface()
	return x, y, x != nil && y != nil && (!isPlain(x) || !isPlain(y))
}

// A refusal is the shape of a compound that fits nothing. It waits beneath all
// else that is to be unified, so it is met only if the unification would succeed:
// one that fails whatever the hidden terms are made is no misuse.
type refusal struct {
	holder reflect.Type
	tried  map[[2]nodeIdentity]bool // a hidden variable may be bound to its holder
}

type nodeIdentity struct {
	kind    reflect.Type
	address unsafe.Pointer
}

func (*refusal) name() string                      { return "hidden" }
func (*refusal) split(node, []node) ([]node, bool) { return nil, false }
func (*refusal) build([]node) node                 { return nil }

// tryHidden adds the terms to the unification in progress, above a refusal.
func (m *machine) tryHidden(h *hiddenTerms) {
	var r *refusal
	if len(m.unifying) > 0 {
		r, _ = m.unifying[0].compound.shape.(*refusal)
	}
	if r == nil {
		r = &refusal{h.holder, map[[2]nodeIdentity]bool{}}
		m.unifying = slices.Insert(m.unifying, 0, unequal{&compound{shape: r}, nilValue{}})
	}
	for _, pair := range h.pairs {
		a, b := pair[0], pair[1]
		if id := [2]nodeIdentity{{reflect.TypeOf(a), identity(a)}, {reflect.TypeOf(b), identity(b)}}; !r.tried[id] {
			r.tried[id] = true
			m.unifying = append(m.unifying, unequal{newCompound(listShape[node]{}, a), newCompound(listShape[node]{}, b)})
		}
	}
}

func anyBound(in Bindings, variables []*variable) (bound bool) {
	_, _ = read(in, variables[0], func(env environment, n node) (node, error) {
		bound = slices.ContainsFunc(variables, func(v *variable) bool { return env.lookup(v) != nil })
		return n, nil
	})
	return bound
}
