package term

import (
	"math"
	"reflect"
)

// Hidden is the pairs of terms in which alone two plain values differ.
type Hidden struct {
	Holder reflect.Type // of the two values
	Pairs  [][2]Node
}

// Equal is the equality of plain values that logic.Val documents. If a and b
// differ only in terms hidden in them, it reports false and returns those.
func Equal(h Host, a, b Node) (equal bool, butFor *Hidden) {
	switch x := a.(type) {
	case int:
		y, ok := b.(int)
		return ok && x == y, nil
	case string:
		y, ok := b.(string)
		return ok && x == y, nil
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
	equal, differing := deepEqual(h, x, y, h.IsCode(a) || h.IsTerm(x)) // Val(term) quotes a term, and hides none
	if len(differing) == 0 {
		return equal, nil
	}
	return false, &Hidden{t, differing}
}

// deepEqual differs from reflect.DeepEqual in being reflexive, in using no Go
// stack, and in comparing each pair of shared parts once.
// Unless literal, it passes over the hidden terms that only unification can
// compare, and returns them. Inside code it is always literal.
func deepEqual(h Host, a, b reflect.Value, literal bool) (equal bool, differing [][2]Node) {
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
			if refA.kind != refB.kind || refA.length != refB.length || isOpaque(a) {
				return false, nil
			}
			if met > rememberAfter {
				if seen == nil {
					seen = map[[2]reference]bool{}
				}
				seen[[2]reference{refA, refB}] = true
			}
		}
		if !literal && p.next == 0 && h.IsTerm(a) {
			if x, y, open := openTerms(a, b); open {
				if same, _ := deepEqual(h, a, b, true); !same {
					differing = append(differing, [2]Node{x, y})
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
			todo = append(todo, pair{addressable(a.Elem()), addressable(b.Elem()), 0, literal || h.IsCode(a.Interface())})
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

// openTerms returns the nodes of two Terms, and whether comparing them takes
// unification. A zero Term is only an empty field.
func openTerms(a, b reflect.Value) (x, y Node, open bool) {
	x, y = part(a, 1).Interface(), part(b, 1).Interface()
	return x, y, x != nil && y != nil && (!IsPlain(x) || !IsPlain(y))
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
