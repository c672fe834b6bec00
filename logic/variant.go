package logic

import (
	"fmt"
	"reflect"
	"strings"
	"unsafe"

	"github.com/ramify/ramify/logic/internal/term"
	"github.com/ramify/ramify/logic/internal/vm"
)

// A variant is the shape of a V. Its Go type alone tells it from the shapes of
// other types of the same name.
type variant[V any] struct {
	name  string
	split func(v V, into []node) []node
	build func(fields []node) V
}

func (s *variant[V]) Name() string { return s.name }

func (s *variant[V]) Split(plain node, into []node) ([]node, bool) {
	v, ok := plain.(V)
	if !ok {
		return into, false
	}
	return s.split(v, into), true
}

func (s *variant[V]) Build(fields []node) node { return s.build(fields) }

func newVariant[V any](split func(V, []node) []node, build func([]node) V) term.Shape {
	t := reflect.TypeFor[V]()
	name, _, _ := strings.Cut(t.Name(), "[") // type arguments are spelled with import paths
	s := &variant[V]{name, split, build}
	vm.Variants.LoadOrStore(t, s)
	return s
}

// Fields are reached by their offsets, since handing a V to the user's function
// would move it to the heap at each split.

func fieldOf[A, V any](v *V, offset uintptr) node {
	return term.Of(*(*A)(unsafe.Add(unsafe.Pointer(v), offset)))
}

func setField[A, V any](v *V, offset uintptr, plain node) {
	*(*A)(unsafe.Add(unsafe.Pointer(v), offset)) = term.As[A](plain)
}

func refuseVariant(t reflect.Type, why string, args ...any) {
	panic(fmt.Sprintf("logic: the declaration of the variant %v: %s", t, fmt.Sprintf(why, args...)))
}

// blankVariant returns a V for the user's function to point into.
func blankVariant[T, V any](hasFields bool) *V {
	t, sum, v := reflect.TypeFor[V](), reflect.TypeFor[T](), new(V)
	_, isT := any(*v).(T)
	_, pointerIsT := any(v).(T)
	switch {
	case !hasFields:
		refuseVariant(t, "its function is nil")
	case t.PkgPath() == "" || t.Kind() == reflect.Interface:
		refuseVariant(t, "it must be a defined type, and no interface")
	case !isT && pointerIsT:
		refuseVariant(t, "it is no %v, though a pointer to it is; declare that with Declare1 to Declare6", sum)
	case !isT:
		refuseVariant(t, "it is no %v", sum)
	}
	return v
}

// offsetsIn returns where in *v the pointers point, having checked that they
// cover it once and in order. Any other declaration would lose part of a value,
// or disagree with a second one of the same type.
func offsetsIn[V any](v *V, pointers ...any) []uintptr {
	whole := reflect.ValueOf(v).Elem()
	if _, itself := pointers[0].(*V); itself {
		refuseVariant(whole.Type(), "it cannot be its own field; point to its fields, or convert the pointer as in (*int)(v)")
	}
	offsets := make([]uintptr, 0, len(pointers))
	var cover func(part reflect.Value, path string)
	cover = func(part reflect.Value, path string) {
		if len(offsets) < len(pointers) {
			next := reflect.ValueOf(pointers[len(offsets)])
			if next.Pointer() == part.UnsafeAddr() && part.Addr().Type().ConvertibleTo(next.Type()) {
				offsets = append(offsets, part.UnsafeAddr()-whole.UnsafeAddr())
				return
			}
		}
		switch t := part.Type(); {
		case t.Size() == 0:
		case t.Kind() == reflect.Struct:
			for i := range t.NumField() {
				if name := t.Field(i).Name; name != "_" {
					cover(part.Field(i), path+"."+name)
				}
			}
		case t.Kind() == reflect.Array:
			for i := range t.Len() {
				cover(part.Index(i), fmt.Sprintf("%s[%d]", path, i))
			}
		default:
			refuseVariant(whole.Type(), "%s is left out or out of order; return the address of each field once, in order", path)
		}
	}
	if cover(whole, "v"); len(offsets) < len(pointers) {
		refuseVariant(whole.Type(), "result %d of its function is not the address of a further field", len(offsets)+1)
	}
	return offsets
}
