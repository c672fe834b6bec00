package logic

import (
	"math"
	"reflect"
	"sync"
	"unsafe"
)

// identity returns the data word of an interface: the pointer it holds, or the
// address of its immutable box. Equal words of one type are the same value.
func identity(v any) unsafe.Pointer { return (*[2]unsafe.Pointer)(unsafe.Pointer(&v))[1] }

// equalPlain is the equality that [Val] documents. If a and b differ only in
// terms hidden in them, it reports false and returns those.
func equalPlain(a, b node) (equal bool, butFor *hiddenTerms) {
	switch x := a.(type) {
	case int:
		y, ok := b.(int)
		return ok && x == y, nil
	case string:
		y, ok := b.(string)
		return ok && x == y, nil
	case rank:
		return true, nil
	}
	t := reflect.TypeOf(a)
	switch {
	case t != reflect.TypeOf(b):
		return false, nil
	case identity(a) == identity(b):
		return true, nil
	case t.Kind() == reflect.String || isBits(t):
		return a == b, nil
	}
	x, y := addressable(reflect.ValueOf(a)), addressable(reflect.ValueOf(b))
	_, isGoal := a.(Goal)
	equal, differing := deepEqual(x, y, isGoal || isTerm(x)) // Val(term) quotes a term, and hides none
	if len(differing) == 0 {
		return equal, nil
	}
	return false, &hiddenTerms{t, differing}
}

// bitTypes remembers isBits for structs and arrays.
var bitTypes sync.Map

// isBits reports whether two values of type t are equal exactly when their
// memory is: t is made of integers and booleans, with no padding.
func isBits(t reflect.Type) bool {
	if kind := t.Kind(); kind != reflect.Struct && kind != reflect.Array {
		return kind <= reflect.Uintptr
	}
	if known, ok := bitTypes.Load(t); ok {
		return known.(bool)
	}
	bits, size := t.Size() > 0, uintptr(0)
	if t.Kind() == reflect.Array {
		bits, size = bits && isBits(t.Elem()), t.Size()
	} else {
		for i := range t.NumField() {
			field := t.Field(i)
			bits, size = bits && field.Name != "_" && isBits(field.Type), size+field.Type.Size()
		}
	}
	bitTypes.Store(t, bits && size == t.Size())
	return bits && size == t.Size()
}

// addressable returns a copy of v whose unexported parts can be read.
func addressable(v reflect.Value) reflect.Value {
	copied := reflect.New(v.Type()).Elem()
	copied.Set(v)
	return copied
}

// part returns the i'th field or element of an addressable value.
func part(v reflect.Value, i int) reflect.Value {
	if v.Kind() != reflect.Struct {
		return v.Index(i)
	}
	field := v.Field(i)
	if field.CanInterface() {
		return field
	}
	return reflect.NewAt(field.Type(), unsafe.Pointer(field.UnsafeAddr())).Elem()
}

func partCount(v reflect.Value) int {
	if v.Kind() == reflect.Struct {
		return v.NumField()
	}
	return v.Len()
}

// A reference is what several values can share, and so what can make a value
// cyclic or exponentially large.
type reference struct {
	kind    reflect.Type
	address unsafe.Pointer
	length  int
}

func referenceOf(v reflect.Value) (ref reference, ok bool) {
	switch v.Kind() {
	case reflect.Slice:
		return reference{v.Type(), v.UnsafePointer(), v.Len()}, true
	case reflect.Pointer, reflect.Map, reflect.Func, reflect.Chan, reflect.UnsafePointer, reflect.Interface:
		inner := v.Interface()
		return reference{reflect.TypeOf(inner), identity(inner), -int(v.Kind())}, true
	default:
		return reference{}, false
	}
}

// opaque reports whether a value of type t equals only itself. The runner's own
// objects do: they are reached through a Term or a Goal used as a value.
func opaque(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Func, reflect.Chan, reflect.UnsafePointer:
		return true
	case reflect.Pointer:
		return t == reflect.TypeFor[*variable]() || t == reflect.TypeFor[*version]() || t == reflect.TypeFor[*lease]()
	default:
		return false
	}
}

// deepEqual differs from reflect.DeepEqual in being reflexive, in using no Go
// stack, and in comparing each pair of shared parts once.
// Unless literal, it passes over the hidden terms that only unification can
// compare, and returns them. Inside a Goal, which is code, it is always literal.
func deepEqual(a, b reflect.Value, literal bool) (equal bool, differing [][2]node) {
	type pair struct {
		a, b    reflect.Value
		next    int // the first part not yet compared
		literal bool
	}
	var seen map[[2]reference]bool
	todo := []pair{{a, b, 0, literal}}
	for met := 0; len(todo) > 0; met++ {
		p := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		a, b, literal := p.a, p.b, p.literal
		if refA, ok := referenceOf(a); ok && p.next == 0 {
			refB, _ := referenceOf(b)
			if refA == refB || seen[[2]reference{refA, refB}] {
				continue
			}
			if refA.kind != refB.kind || refA.length != refB.length || opaque(a.Type()) {
				return false, nil
			}
			if met > rememberAfter {
				if seen == nil {
					seen = map[[2]reference]bool{}
				}
				seen[[2]reference{refA, refB}] = true
			}
		}
		if !literal && p.next == 0 && isTerm(a) {
			if x, y, open := openTerms(a, b); open {
				if same, _ := deepEqual(a, b, true); !same {
					differing = append(differing, [2]node{x, y})
				}
				continue
			}
		}
		switch a.Kind() {
		case reflect.Struct, reflect.Array, reflect.Slice:
			if p.next < partCount(a) {
				todo = append(todo, pair{a, b, p.next + 1, literal}, pair{part(a, p.next), part(b, p.next), 0, literal})
			}
		case reflect.Pointer:
			if a.IsNil() || b.IsNil() {
				return false, nil
			}
			todo = append(todo, pair{a.Elem(), b.Elem(), 0, literal})
		case reflect.Interface:
			_, isGoal := a.Interface().(Goal)
			todo = append(todo, pair{addressable(a.Elem()), addressable(b.Elem()), 0, literal || isGoal})
		case reflect.Map:
			if a.Len() != b.Len() {
				return false, nil
			}
			for entry := a.MapRange(); entry.Next(); {
				other := b.MapIndex(entry.Key())
				if !other.IsValid() {
					return false, nil
				}
				todo = append(todo, pair{addressable(entry.Value()), addressable(other), 0, literal})
			}
		default:
			if !equalScalars(a, b) {
				return false, nil
			}
		}
	}
	return true, differing
}

// floatBits gives both zeros one pattern, and all NaNs another.
func floatBits(f float64) uint64 {
	switch {
	case f == 0:
		return 0
	case math.IsNaN(f):
		return math.MaxUint64
	}
	return math.Float64bits(f)
}

func equalScalars(a, b reflect.Value) bool {
	switch {
	case a.CanFloat():
		return floatBits(a.Float()) == floatBits(b.Float())
	case a.CanComplex():
		x, y := a.Complex(), b.Complex()
		return floatBits(real(x)) == floatBits(real(y)) && floatBits(imag(x)) == floatBits(imag(y))
	}
	return a.Equal(b)
}
