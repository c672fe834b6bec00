package table

import (
	"reflect"
	"strings"

	"github.com/ramify/ramify/logic"
)

// holdsTerms reports whether a value of type t may have a logic.Term inside it.
func holdsTerms(t reflect.Type, seen map[reflect.Type]bool) bool {
	if seen[t] {
		return false
	}
	switch seen[t] = true; t.Kind() {
	case reflect.Array, reflect.Slice, reflect.Pointer, reflect.Map:
		return holdsTerms(t.Elem(), seen)
	case reflect.Struct:
		if t.PkgPath() == reflect.TypeFor[logic.Key]().PkgPath() && strings.HasPrefix(t.Name(), "Term[") {
			return true
		}
		for i := range t.NumField() {
			if holdsTerms(t.Field(i).Type, seen) {
				return true
			}
		}
	}
	return false
}

// exposed refuses arguments in which a plain value hides a variable that is bound. A
// table could not copy that binding, and would take two such answers for one.
func (r *relation[A]) exposed(args logic.Term[A]) logic.Goal {
	if !r.mayHide {
		return logic.True()
	}
	return logic.Reset(logic.True(), func(now logic.Result[logic.None]) logic.Goal {
		if _, err := args.Key(now); err != nil {
			return logic.Error(err)
		}
		return logic.True()
	})
}

func newRelation[A any](body func(logic.Term[A]) logic.Goal, describe func(logic.Term[A]) string) *relation[A] {
	return &relation[A]{body: body, describe: describe, mayHide: holdsTerms(reflect.TypeFor[A](), map[reflect.Type]bool{})}
}
