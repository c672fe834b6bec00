package term

import "reflect"

// HasRoomForVariable reports whether a variable could be reached from some T.
func HasRoomForVariable[T any]() bool { return hasRoom(reflect.TypeFor[T](), map[reflect.Type]bool{}) }

func hasRoom(t reflect.Type, seen map[reflect.Type]bool) bool {
	if seen[t] {
		return false
	}
	seen[t] = true
	switch t.Kind() {
	case reflect.Interface, reflect.Func, reflect.UnsafePointer:
		return true
	case reflect.Map:
		return hasRoom(t.Key(), seen) || hasRoom(t.Elem(), seen)
	case reflect.Array, reflect.Slice, reflect.Pointer, reflect.Chan:
		return hasRoom(t.Elem(), seen)
	case reflect.Struct:
		for i := range t.NumField() {
			if hasRoom(t.Field(i).Type, seen) {
				return true
			}
		}
		return false
	default:
		return false
	}
}

// MayHoldVariable reports false only if no variable can be reached from v. It
// judges what may be changing, behind a pointer or in a map, by its type alone.
func MayHoldVariable(v any) bool {
	todo := []reflect.Value{reflect.ValueOf(v)}
	for met := 0; len(todo) > 0; met++ {
		v := todo[len(todo)-1]
		if todo = todo[:len(todo)-1]; !v.IsValid() || !hasRoom(v.Type(), map[reflect.Type]bool{}) {
			continue
		}
		switch v.Kind() {
		case reflect.Interface:
			todo = append(todo, v.Elem())
		case reflect.Struct:
			for i := range v.NumField() {
				todo = append(todo, v.Field(i))
			}
		case reflect.Array, reflect.Slice:
			if met+v.Len() > rememberAfter {
				return true
			}
			for i := range v.Len() {
				todo = append(todo, v.Index(i))
			}
		default:
			if !v.IsZero() {
				return true
			}
		}
		if met > rememberAfter {
			return true
		}
	}
	return false
}
