package deep

import (
	"hash/maphash"
	"reflect"
)

// beyondPointers is how many values a hash reads behind pointers, which may lead to a cycle or to
// the whole instance of a problem.
const beyondPointers = 256

var seed = maphash.MakeSeed()

// Hash is the same for values that are reflect.DeepEqual.
func Hash(v any) uint64 {
	h := hasher{budget: beyondPointers}
	h.add(reflect.ValueOf(v), 0, false)
	return h.sum
}

type hasher struct {
	sum    uint64
	budget int
}

func (h *hasher) mix(n uint64) { h.sum = (h.sum<<5 | h.sum>>59 ^ n) * 0x9E3779B97F4A7C15 }

func (h *hasher) add(v reflect.Value, nesting int, charged bool) {
	// Slices and maps may form a cycle too.
	if charged = charged || nesting > 8; charged {
		if h.budget--; h.budget < 0 {
			return
		}
	}
	switch v.Kind() {
	case reflect.Bool:
		h.mix(maphash.Comparable(seed, v.Bool()))
	case reflect.String:
		h.mix(maphash.String(seed, v.String()))
	case reflect.Float32, reflect.Float64:
		h.mix(maphash.Comparable(seed, v.Float()))
	case reflect.Pointer, reflect.Interface:
		h.add(v.Elem(), nesting, charged || v.Kind() == reflect.Pointer)
	case reflect.Struct:
		for i := range v.NumField() {
			h.add(v.Field(i), nesting, charged)
		}
	case reflect.Slice, reflect.Array:
		h.mix(uint64(v.Len()))
		for i := 0; i < v.Len() && (!charged || h.budget > 0); i++ {
			h.add(v.Index(i), nesting+1, charged)
		}
	case reflect.Map:
		h.mix(uint64(v.Len()))
		if !charged {
			h.mix(sumOfEntries(v, nesting+1))
		}
	default:
		if v.CanInt() {
			h.mix(uint64(v.Int()))
		} else if v.CanUint() {
			h.mix(v.Uint())
		}
	}
}

// sumOfEntries does not depend on their order.
func sumOfEntries(m reflect.Value, nesting int) (sum uint64) {
	for entry := m.MapRange(); entry.Next(); {
		h := hasher{budget: beyondPointers}
		h.add(entry.Key(), nesting, false)
		h.add(entry.Value(), nesting, false)
		sum += maphash.Comparable(seed, h.sum) // or the permutations of its values would collide
	}
	return sum
}
