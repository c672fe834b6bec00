package release_test

import (
	"context"
	"fmt"

	"github.com/ramify/ramify/handlers"
	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/handlers/findall"
	"github.com/ramify/ramify/logic"
)

// spend is the effect: a branch asks for some of what the whole search has.
type spend int

func ration(left int, g logic.Goal) logic.Goal {
	return logic.Reset(g, func(r logic.Result[spend]) logic.Goal {
		switch r.Kind() {
		case logic.Success:
			return logic.Disj(r.Cont(), ration(left, r.Alt()))
		case logic.Shifted:
			if cost := int(r.Effect()); cost <= left {
				return ration(left-cost, logic.Disj(r.Cont(), r.Alt()))
			}
			return ration(left, logic.Disj(r.Resume(logic.Fail()), r.Alt()))
		}
		return logic.Fail()
	})
}

// A handler of one's own: branches are served in turn while the ration lasts.
func Example_handlers() {
	x := logic.Var[int]()
	orders := logic.Each([]int{4, 5, 3, 1}, func(cost int) logic.Goal {
		return logic.Conj(logic.Shift(spend(cost)), logic.Eq(x, logic.Val(cost)))
	})
	fmt.Println(findall.All(context.Background(), x, ration(10, orders)))

	// A handler that remembers nothing needs no Reset.
	cheap := logic.Intercept(orders, func(cost spend) logic.Goal { return logic.When(cost < 4) })
	fmt.Println(findall.All(context.Background(), x, cheap))
	// Output:
	// [4 5 1] <nil>
	// [3 1] <nil>
}

func ExampleCatch() {
	x := logic.Var[int]()
	search := logic.Conj(logic.Between(1, 9, x), logic.With(x, func(n int) logic.Goal {
		if n == 3 {
			return handlers.Throw(x)
		}
		return logic.True()
	}))
	// In the recovery x is unbound again, but the ball keeps its value.
	g := handlers.Catch(search, func(ball logic.Term[int]) logic.Goal {
		return logic.Apply(func(n int) int { return -n }, ball, x)
	})
	fmt.Println(findall.All(context.Background(), x, g))
	// Output: [1 2 -3] <nil>
}

func ExampleConjReset() {
	x := logic.Var[string]()
	g := logic.Disj(logic.Shift("shifted"), logic.Eq(x, logic.Val("left to backtracking")))
	handled := handlers.ConjReset(g, logic.True(), func(effect string, resume func(logic.Goal) logic.Goal) logic.Goal {
		return resume(logic.Eq(x, logic.Val(effect)))
	})
	all, err := findall.All(context.Background(), x, handled)
	fmt.Printf("%q %v\n", all, err)
	// Output: ["shifted" "left to backtracking"] <nil>
}

// The samples of docs/relations.md.

func sum(list logic.Term[[]int], total logic.Term[int]) logic.Goal {
	return logic.MatchList(list, logic.Eq(total, logic.Val(0)), func(head logic.Term[int], tail logic.Term[[]int]) logic.Goal {
		return logic.Fresh(func(rest logic.Term[int]) logic.Goal {
			return logic.Conj(sum(tail, rest), logic.Apply2(func(a, b int) int { return a + b }, head, rest, total))
		})
	})
}

func Example_clauses() {
	total := logic.Var[int]()
	fmt.Println(findall.All(context.Background(), total, sum(logic.Val([]int{1, 2, 3}), total)))
	// Output: [6] <nil>
}

func Example_cut() {
	x, y, larger := logic.Val(5), logic.Val(3), logic.Var[int]()
	atLeast := logic.With2(x, y, func(x, y int) logic.Goal { return logic.When(x >= y) })
	byCut := cut.Scope(logic.Disj(logic.Conj(atLeast, cut.Cut(), logic.Eq(larger, x)), logic.Eq(larger, y)))
	byIf := cut.If(atLeast, logic.Eq(larger, x), logic.Eq(larger, y))
	fmt.Println(findall.All(context.Background(), larger, logic.Disj(byCut, byIf)))
	// Output: [5 5] <nil>
}

func Example_facts() {
	type birth struct{ Parent, Child string }
	births := []birth{{"ann", "bob"}, {"ann", "cat"}, {"cat", "dan"}}
	parent := logic.Facts2(births, func(b birth) (string, string) { return b.Parent, b.Child })
	sibling := func(a, b logic.Term[string]) logic.Goal {
		return logic.Fresh(func(p logic.Term[string]) logic.Goal { return logic.Conj(logic.Dif(a, b), parent(p, a), parent(p, b)) })
	}
	who := logic.Var[string]()
	fmt.Println(findall.All(context.Background(), who, sibling(logic.Val("bob"), who)))
	// Output: [cat] <nil>
}

type (
	Expr interface{}
	Num  struct{ N int }
	Add  struct{ Left, Right Expr }
)

var (
	num = logic.Variant1[Expr](func(v *Num) *int { return &v.N })
	add = logic.Variant2[Expr](func(v *Add) (*Expr, *Expr) { return &v.Left, &v.Right })
)

func leaf(e logic.Term[Expr], n logic.Term[int]) logic.Goal {
	return logic.Match(e,
		num.Case(func(m logic.Term[int]) logic.Goal { return logic.Eq(n, m) }),
		add.Case(func(a, b logic.Term[Expr]) logic.Goal { return logic.Disj(leaf(a, n), leaf(b, n)) }))
}

func Example_variants() {
	n := logic.Var[int]()
	fmt.Println(findall.All(context.Background(), n, leaf(logic.Val[Expr](Add{Num{1}, Num{2}}), n)))
	// Output: [1 2] <nil>
}

type tokens = logic.Term[[]string]

func word(w string, in, rest tokens) logic.Goal { return logic.Eq(in, logic.Cons(logic.Val(w), rest)) }

func nested(in, rest tokens) logic.Goal {
	return logic.Disj(logic.Eq(in, rest), logic.Fresh2(func(a, b tokens) logic.Goal {
		return logic.Conj(word("(", in, a), nested(a, b), word(")", b, rest))
	}))
}

func Example_grammar() {
	fmt.Println(findall.Count(context.Background(), nested(logic.Val([]string{"(", "(", ")", ")"}), logic.Nil[string]())))
	// Output: 1 <nil>
}

func Example_catch() {
	reason := logic.Var[string]()
	g := handlers.Catch(handlers.Throw(logic.Val("full")), func(ball logic.Term[string]) logic.Goal { return logic.Eq(reason, ball) })
	fmt.Println(findall.All(context.Background(), reason, g))
	// Output: [full] <nil>
}
