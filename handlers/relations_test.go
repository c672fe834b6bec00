package handlers_test

import (
	"context"
	"fmt"

	"github.com/ramify/ramify/handlers"
	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/handlers/findall"
	"github.com/ramify/ramify/logic"
)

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
