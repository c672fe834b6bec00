package table

import (
	"reflect"
	"strings"

	"github.com/ramify/ramify/logic"
)

// holds reports whether t, or a type inside it, is wanted.
func holds(t reflect.Type, wanted func(reflect.Type) bool, seen map[reflect.Type]bool) bool {
	if seen[t] || wanted(t) {
		return !seen[t]
	}
	switch seen[t] = true; t.Kind() {
	case reflect.Array, reflect.Slice, reflect.Pointer, reflect.Map:
		return holds(t.Elem(), wanted, seen)
	case reflect.Struct:
		for i := range t.NumField() {
			if holds(t.Field(i).Type, wanted, seen) {
				return true
			}
		}
	}
	return false
}

func isTerm(t reflect.Type) bool {
	return t.PkgPath() == reflect.TypeFor[logic.Key]().PkgPath() && strings.HasPrefix(t.Name(), "Term[")
}

func mayBeLong(t reflect.Type) bool {
	return t.Kind() == reflect.Slice || t.Kind() == reflect.Interface || t.Kind() == reflect.Pointer
}

// exposed refuses arguments in which a plain value hides a variable that is bound. A
// table could not copy that binding, and would take two such answers for one.
func (r *relation[A]) exposed(args logic.Term[A], keys *logic.KeyCache) logic.Goal {
	if !r.mayHide {
		return logic.True()
	}
	return logic.Reset(logic.True(), func(now logic.Result[logic.None]) logic.Goal {
		if _, err := args.CachedKey(now, keys); err != nil {
			return logic.Error(err)
		}
		return logic.True()
	})
}

func newRelation[A any](body func(logic.Term[A]) logic.Goal, describe func(logic.Term[A]) string) *relation[A] {
	has := func(wanted func(reflect.Type) bool) bool {
		return holds(reflect.TypeFor[A](), wanted, map[reflect.Type]bool{})
	}
	return &relation[A]{body: body, describe: describe, mayHide: has(isTerm), mayBeLong: has(mayBeLong)}
}
