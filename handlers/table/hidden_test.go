package table_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/ramify/ramify/handlers/table"
	. "github.com/ramify/ramify/logic"
)

func TestATermInAFieldOfTypeAny(t *testing.T) {
	type box struct{ inside any }
	for name, hide := range map[string]func(number) any{
		"itself": func(y number) any { return y },
		"slice":  func(y number) any { return []any{1, y} },
		"key":    func(y number) any { return map[any]bool{y: true} },
		"nested": func(y number) any { return &box{y} },
	} {
		body := func(b Term[box]) Goal {
			return Fresh(func(y number) Goal { return Conj(Eq(b, Val(box{hide(y)})), Between(1, 2, y)) })
		}
		assert.ErrorIs(t, errorOf(t, table.Relation("answer", body)(Var[box]())), ErrMisuse, name)
		least := table.Min("least", func(b Term[box], n number) Goal { return Conj(body(b), Eq(n, Val(0))) })
		assert.ErrorIs(t, errorOf(t, least(Var[box](), Var[int]())), ErrMisuse, name)
		unbound := table.Relation("unbound", func(b Term[box]) Goal {
			return Fresh(func(y number) Goal { return Eq(b, Val(box{hide(y)})) })
		})
		assert.ErrorIs(t, errorOf(t, unbound(Var[box]())), ErrMisuse, "every caller would share y: %s", name)

		y, anything := Var[int](), table.Relation("call", func(Term[box]) Goal { return True() })
		assert.ErrorIs(t, errorOf(t, Conj(Between(1, 2, y), anything(Val(box{hide(y)})))), ErrMisuse, name)
		assert.NoError(t, errorOf(t, anything(Val(box{hide(y)}))), name)
		assert.NoError(t, errorOf(t, anything(Val(box{hide(Val(1))}))), name)
	}
}
