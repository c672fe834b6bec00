package term

import (
	"hash/maphash"
	"math/bits"
	"reflect"
)

// hashReach is about how many parts of a value count towards its hash. Parts
// share out their whole's reach, so a cyclic value has a hash, and a vast first
// field does not crowd out the others.
const hashReach = 1024

// A Hasher hashes plain values. Two that are [Equal], or that differ only in the
// terms that they hide, have one hash. A hash means nothing outside its process.
type Hasher struct {
	host Host
	seed maphash.Seed
}

// NewHasher returns a Hasher with a seed of its own.
func NewHasher(h Host) Hasher { return Hasher{h, maphash.MakeSeed()} }

// Add returns the hash of plain after the values whose hash is sum.
func (h *Hasher) Add(sum uint64, plain Node) uint64 {
	switch v := plain.(type) {
	case int:
		return mix(sum, uint64(v))
	case string:
		return mix(sum, maphash.String(h.seed, v))
	}
	return h.typed(sum, reflect.ValueOf(plain), hashReach)
}

// typed hashes the content of an interface, whose type may be all that tells it from another.
func (h *Hasher) typed(sum uint64, v reflect.Value, reach int) uint64 {
	return h.value(mix(sum, uint64(uintptr(identity(v.Type())))), v, reach)
}

func mix(sum, word uint64) uint64 {
	high, low := bits.Mul64(sum^word^0xA0761D6478BD642F, 0x9E3779B97F4A7C15)
	return (high ^ low) * 0xE7037ED1A0B428DB
}

func (h *Hasher) value(sum uint64, v reflect.Value, reach int) uint64 {
	switch kind := v.Kind(); {
	case v.CanInt():
		return mix(sum, uint64(v.Int()))
	case v.CanUint():
		return mix(sum, v.Uint())
	case kind == reflect.String:
		return mix(sum, maphash.String(h.seed, v.String()))
	case v.CanFloat():
		return mix(sum, floatBits(v.Float()))
	case v.CanComplex():
		return mix(mix(sum, floatBits(real(v.Complex()))), floatBits(imag(v.Complex())))
	case kind == reflect.Bool && v.Bool():
		return mix(sum, 1)
	case kind == reflect.Struct && !h.host.IsTerm(v):
		for i, n := 0, v.NumField(); i < n; i++ {
			sum = h.value(sum, v.Field(i), reach/n)
		}
		return sum
	case kind == reflect.Array || kind == reflect.Slice:
		sum = mix(sum, uint64(v.Len()))
		for i, n := 0, min(v.Len(), reach); i < n; i++ {
			sum = h.value(sum, v.Index(i), (reach-1)/n)
		}
		return sum
	case kind == reflect.Map:
		return mix(mix(sum, uint64(v.Len())), h.entries(v, reach))
	case kind == reflect.Func || kind == reflect.Chan || kind == reflect.UnsafePointer,
		kind == reflect.Pointer && v.Type().Implements(opaqueType):
		return mix(sum, uint64(v.Pointer()))
	case kind == reflect.Pointer && reach > 0 && !v.IsNil():
		return h.value(mix(sum, 1), v.Elem(), reach-1)
	case kind == reflect.Interface && reach > 0 && !v.IsNil():
		return h.typed(sum, v.Elem(), reach-1)
	}
	return mix(sum, 0)
}

var opaqueType = reflect.TypeFor[interface{ opaque() }]()

// entries hashes all of a map or none of it, since it has no order.
func (h *Hasher) entries(v reflect.Value, reach int) (sum uint64) {
	if v.Len() > reach {
		return 0
	}
	for entry := v.MapRange(); entry.Next(); {
		share := reach / (2 * v.Len())
		sum += h.value(h.value(0, entry.Key(), share), entry.Value(), share)
	}
	return sum
}
