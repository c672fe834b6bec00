package deep

import "reflect"

// mostVisited bounds the time that Size takes, also on a cycle.
const mostVisited = 1 << 12

// Size estimates the bytes that v keeps alive: its own, and those of its strings, slices
// and maps. If v is itself a pointer, what that leads to counts too.
func Size[T any](v T) int {
	value := reflect.ValueOf(&v).Elem()
	size, visits := int(value.Type().Size()), mostVisited
	if value.Kind() == reflect.Pointer && !value.IsNil() {
		value = value.Elem()
		size += int(value.Type().Size())
	}
	return size + beyond(value, &visits)
}

// beyond returns the bytes that v refers to.
func beyond(v reflect.Value, visits *int) (size int) {
	if *visits--; *visits < 0 {
		return 0
	}
	switch v.Kind() {
	case reflect.String:
		return v.Len()
	case reflect.Interface:
		if !v.IsNil() {
			return int(v.Elem().Type().Size()) + beyond(v.Elem(), visits)
		}
	case reflect.Struct:
		for i := range v.NumField() {
			size += beyond(v.Field(i), visits)
		}
	case reflect.Slice, reflect.Array:
		if v.Kind() == reflect.Slice {
			size = v.Len() * int(v.Type().Elem().Size())
		}
		if v.Len() > 0 { // the first element stands for all
			size += v.Len() * beyond(v.Index(0), visits)
		}
	case reflect.Map:
		if entry := v.MapRange(); entry.Next() {
			each := int(v.Type().Key().Size()+v.Type().Elem().Size()) + beyond(entry.Key(), visits) + beyond(entry.Value(), visits)
			return v.Len() * each
		}
	}
	return min(size, 1<<30)
}
