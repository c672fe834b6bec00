package exhaust_test

import (
	"fmt"

	"github.com/ramify/ramify/handlers/exhaust"
	"github.com/ramify/ramify/handlers/search"
	"github.com/ramify/ramify/logic"
)

type (
	Expr interface{}
	Num  struct{ N int }
	Less struct{ Left, Right Expr }
	If   struct{ Cond, Then, Else Expr }
)

func (e Num) String() string  { return fmt.Sprint(e.N) }
func (e Less) String() string { return fmt.Sprintf("(%v < %v)", e.Left, e.Right) }
func (e If) String() string   { return fmt.Sprintf("(if %v then %v else %v)", e.Cond, e.Then, e.Else) }

var (
	num  = logic.Variant1[Expr](func(e *Num) *int { return &e.N })
	less = logic.Variant2[Expr](func(e *Less) (*Expr, *Expr) { return &e.Left, &e.Right })
	cond = logic.Variant3[Expr](func(e *If) (*Expr, *Expr, *Expr) { return &e.Cond, &e.Then, &e.Else })

	integer, boolean = logic.Val("int"), logic.Val("bool")
)

// hasType is the type checker. It takes a step for each node, so breadth first is smallest first.
func hasType(e logic.Term[Expr], typ logic.Term[string]) logic.Goal {
	return logic.Conj(search.Step(), logic.Match(e,
		num.Case(func(n logic.Term[int]) logic.Goal {
			return logic.Conj(logic.Eq(typ, integer), logic.Between(0, 1, n))
		}),
		less.Case(func(a, b logic.Term[Expr]) logic.Goal {
			return logic.Conj(logic.Eq(typ, boolean), hasType(a, integer), hasType(b, integer))
		}),
		cond.Case(func(c, a, b logic.Term[Expr]) logic.Goal {
			return logic.Conj(hasType(c, boolean), hasType(a, typ), hasType(b, typ))
		})))
}

func eval(e Expr) any {
	switch e := e.(type) {
	case Less:
		return eval(e.Left).(int) < eval(e.Right).(int)
	case If:
		if eval(e.Cond).(bool) {
			return eval(e.Then)
		}
		return eval(e.Cond) // the planted fault
	}
	return e.(Num).N
}

// A type checker that is run backwards gives every well-typed term, and there is no end to them.
// Each must evaluate to a value of its type.
func ExampleAnswer_wellTypedTerms() {
	t := console{} // in a test, its *testing.T
	exhaust.Check(t, func(t *exhaust.T) {
		typ, e := exhaust.OneOf(t.Label("type"), "int", "bool"), logic.Var[Expr]()
		term := exhaust.Answer(t.Label("term"), e, search.BreadthFirst(hasType(e, logic.Val(typ))))
		if value := eval(term); fmt.Sprintf("%T", value) != typ {
			t.Errorf("its value is %v", value)
		}
	}, exhaust.Options{})
	// Output:
	// exhaust: the smallest case that fails has size 3:
	// type = "int"
	// term = (if (0 < 0) then 0 else 0)
	// its value is false
	// Replay it with exhaust.Options{Replay: []int{0, 2, 0}}
}
