package rounding

import "reflect"

// ForgivesAny is Forgives for costs of any type, such as a pair that is compared
// lexicographically. It reports whether some float in a differs by rounding alone from the
// one in its place in b. others are more of the model's bounds.
func ForgivesAny[C any](a, b C, others []C) bool {
	var wide Scale[float64]
	var narrow Scale[float32]
	for _, other := range others {
		for _, f := range floatsIn(reflect.ValueOf(other)) {
			wide.See(f.Float())
			narrow.See(float32(f.Float()))
		}
	}
	xs, ys := floatsIn(reflect.ValueOf(a)), floatsIn(reflect.ValueOf(b))
	for i := range min(len(xs), len(ys)) {
		x, y := xs[i].Float(), ys[i].Float()
		if x != y && (wide.Forgives(x, y) || xs[i].Kind() == reflect.Float32 && narrow.Forgives(float32(x), float32(y))) {
			return true
		}
	}
	return false
}

func floatsIn(v reflect.Value) []reflect.Value {
	if v.Kind() == reflect.Pointer || v.Kind() == reflect.Interface {
		v = v.Elem()
	}
	return appendFloats(nil, v)
}

func appendFloats(floats []reflect.Value, v reflect.Value) []reflect.Value {
	switch v.Kind() {
	case reflect.Float32, reflect.Float64:
		floats = append(floats, v)
	case reflect.Struct:
		for i := range v.NumField() {
			floats = appendFloats(floats, v.Field(i))
		}
	case reflect.Array, reflect.Slice:
		for i := range v.Len() {
			floats = appendFloats(floats, v.Index(i))
		}
	}
	return floats
}
