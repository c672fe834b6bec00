package term

import (
	"reflect"
	"sync"
	"unsafe"
)

// identity returns the data word of an interface: the pointer it holds, or the
// address of its immutable box. Equal words of one type are the same value.
func identity(v any) unsafe.Pointer { return (*[2]unsafe.Pointer)(unsafe.Pointer(&v))[1] }

// An ID is the same for two nodes only if they are one value. It has the type as
// well as the address, since Go boxes small values of different types at one.
type ID struct {
	kind    reflect.Type
	address unsafe.Pointer
}

// IDOf returns the ID of n.
func IDOf(n Node) ID { return ID{reflect.TypeOf(n), identity(n)} }

// Opaque is embedded in a struct so that a pointer to it equals only itself, and
// is never looked into. The runner's own objects are reached through a Term or a
// Goal used as a value, and may be changing.
type Opaque struct{}

func (*Opaque) opaque() {}

// isOpaque reports whether v equals only itself.
func isOpaque(v reflect.Value) bool {
	switch v.Kind() {
	case reflect.Func, reflect.Chan, reflect.UnsafePointer:
		return true
	case reflect.Pointer:
		_, ok := v.Interface().(interface{ opaque() })
		return ok
	default:
		return false
	}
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
