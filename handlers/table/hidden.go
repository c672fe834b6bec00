package table

import (
	"fmt"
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
	case reflect.Map:
		return holds(t.Key(), wanted, seen) || holds(t.Elem(), wanted, seen)
	case reflect.Array, reflect.Slice, reflect.Pointer:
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

func mayBeTerm(t reflect.Type) bool {
	return t.Kind() == reflect.Interface || t.PkgPath() == reflect.TypeFor[logic.Key]().PkgPath() && strings.HasPrefix(t.Name(), "Term[")
}

func mayBeLong(t reflect.Type) bool {
	return t.Kind() == reflect.Slice || t.Kind() == reflect.Interface || t.Kind() == reflect.Pointer
}

// exposed refuses an answer in which a plain value hides a variable that is bound, or
// that the call did not have. A table could neither copy the binding nor rename the
// variable, and would take two answers for one.
func (r *relation[A]) exposed(args logic.Term[A], keys *logic.KeyCache) logic.Goal {
	if !r.mayHide {
		return logic.True()
	}
	return withKey(args, keys, func(answer logic.Key) logic.Goal {
		if answer.Hidden() == 0 {
			return logic.True()
		}
		call, err := logic.CachedKey(args, nil, keys)
		if err == nil && answer.Hidden() > call.Hidden() {
			err = fmt.Errorf("%w: an answer of %s holds a Term inside a plain Go value; declare a constructor for that type",
				logic.ErrMisuse, r.describe(args))
		}
		if err != nil {
			return logic.Error(err)
		}
		return logic.True()
	})
}

// withKey makes the key of t under the present bindings, which is an error if t hides
// a variable that is bound.
func withKey[A any](t logic.Term[A], keys *logic.KeyCache, f func(logic.Key) logic.Goal) logic.Goal {
	return logic.Reset(logic.True(), func(now logic.Result[logic.None]) logic.Goal {
		key, err := logic.CachedKey(t, now, keys)
		if err != nil {
			return logic.Error(err)
		}
		return f(key)
	})
}

func newRelation[A any](body func(logic.Term[A]) logic.Goal, describe func(logic.Term[A]) string) *relation[A] {
	has := func(wanted func(reflect.Type) bool) bool {
		return holds(reflect.TypeFor[A](), wanted, map[reflect.Type]bool{})
	}
	return &relation[A]{body: body, describe: describe, mayHide: has(mayBeTerm), mayBeLong: has(mayBeLong)}
}
