package release_test

import (
	"context"
	"fmt"

	"github.com/ramify/ramify/logic"
	. "github.com/ramify/ramify/logic"
)

func ExampleDefine2() {
	var last func(list logic.Term[[]int], x logic.Term[int]) logic.Goal
	last = logic.Define2("last", func(list logic.Term[[]int], x logic.Term[int]) logic.Goal {
		return logic.MatchList(list, logic.Fail(), func(head logic.Term[int], tail logic.Term[[]int]) logic.Goal {
			return logic.Disj(logic.Conj(logic.Eq(tail, logic.Nil[int]()), logic.Eq(x, head)), last(tail, x))
		})
	})
	x := logic.Var[int]()
	for n, err := range logic.Run(context.Background(), x, last(logic.Val([]int{1, 2, 3}), x)) {
		fmt.Println(n, err)
	}
	// Output: 3 <nil>
}

func ExampleRun() {
	x := logic.Var[int]()
	squares := logic.Range(1, 4, func(i int) logic.Goal { return logic.Eq(x, logic.Val(i*i)) })
	for square, err := range logic.Run(context.Background(), x, squares) {
		fmt.Println(square, err)
	}
	// Output:
	// 1 <nil>
	// 4 <nil>
	// 9 <nil>
}

func ExampleSolve() {
	front, back := logic.Var[[]string](), logic.Var[[]string]()
	for answer, err := range logic.Solve(context.Background(), logic.Append(front, back, logic.Val([]string{"a", "b"}))) {
		if err != nil {
			panic(err)
		}
		f, _ := front.Value(answer)
		b, _ := back.Value(answer)
		fmt.Println(f, b)
	}
	// Output:
	// [] [a b]
	// [a] [b]
	// [a b] []
}

func ExampleTerm_Copy() {
	list := logic.Var[[]int]()
	for answer, err := range logic.Solve(context.Background(), logic.Conj(logic.Length(list, logic.Val(2)), logic.Member(logic.Val(7), list))) {
		if err != nil {
			panic(err)
		}
		fmt.Println(list.Copy(answer))
	}
	// Output:
	// [7 _0] <nil>
	// [_0 7] <nil>
}

func ExampleDeclare2() {
	type point struct{ x, y int }
	at := logic.Declare2("point",
		func(x, y int) point { return point{x, y} },
		func(p point) (x, y int, ok bool) { return p.x, p.y, true })

	n := logic.Var[int]()
	diagonal := at.Of(n, n)
	for p, err := range logic.Run(context.Background(), diagonal, logic.Member(diagonal, logic.Val([]point{{1, 2}, {3, 3}}))) {
		if err != nil {
			panic(err)
		}
		fmt.Println(p)
	}
	// Output: {3 3}
}

func ExampleReset() {
	x := logic.Var[string]()
	g := logic.Disj(
		logic.Conj(logic.Shift("later"), logic.Eq(x, logic.Val("first"))),
		logic.Eq(x, logic.Val("second")))
	// A branch that shifts goes to the back of the line.
	postponed := logic.Reset(g, func(r logic.Result[string]) logic.Goal { return logic.Disj(r.Alt(), r.Cont()) })
	for v, err := range logic.Run(context.Background(), x, postponed) {
		if err != nil {
			panic(err)
		}
		fmt.Println(v)
	}
	// Output:
	// second
	// first
}

func ExampleIntercept() {
	type needs struct{ age int }
	x := logic.Var[int]()
	rides := logic.Each([]int{6, 12, 18}, func(age int) logic.Goal {
		return logic.Conj(logic.Shift(needs{age}), logic.Eq(x, logic.Val(age)))
	})
	at14 := logic.Intercept(rides, func(n needs) logic.Goal { return logic.When(n.age <= 14) })
	for v, err := range logic.Run(context.Background(), x, at14) {
		if err != nil {
			panic(err)
		}
		fmt.Println(v)
	}
	// Output:
	// 6
	// 12
}

func ExampleApart() {
	x, y := logic.Var[int](), logic.Var[int]()
	g := logic.Conj(logic.Eq(x, logic.Val(1)), logic.Apart(x, y, logic.Eq(x, logic.Val(2))))
	for both, err := range logic.Run(context.Background(), logic.PairOf(x, y), g) {
		if err != nil {
			panic(err)
		}
		fmt.Println(both)
	}
	// Output: {1 2}
}

// A sum type: the types of a small language. The function that applies f twice
// has a type with a variable left in it, and one that applies x to x has none.
func ExampleMatch() {
	type (
		Type  any
		Int   struct{}
		Arrow struct{ from, to Type }
	)
	arrow := logic.Declare2("arrow",
		func(from, to Type) Type { return Arrow{from, to} },
		func(t Type) (from, to Type, ok bool) { a, ok := t.(Arrow); return a.from, a.to, ok })
	applies := func(f, argument, result logic.Term[Type]) logic.Goal {
		return logic.Match(f,
			logic.ValCase[Type](Int{}, logic.Fail()),
			arrow.Case(func(from, to logic.Term[Type]) logic.Goal {
				return logic.EqFinite(logic.PairOf(from, to), logic.PairOf(argument, result))
			}))
	}

	f, x, once, twice := logic.Var[Type](), logic.Var[Type](), logic.Var[Type](), logic.Var[Type]()
	typed := logic.Disj(logic.Conj(applies(f, x, once), applies(f, once, twice)), applies(x, x, once))
	for answer, err := range logic.Solve(context.Background(), typed) {
		if err != nil {
			panic(err)
		}
		fmt.Println(arrow.Of(f, arrow.Of(x, twice)).Copy(answer))
	}
	// Output: arrow(arrow(_0, _0), arrow(_0, _0)) <nil>
}

// WithCopy gives each use of a term variables of its own, as let-polymorphism needs.
func ExampleWithCopy() {
	a := logic.Var[int]()
	scheme := logic.List(a, a)
	uses := func(values []int) logic.Goal {
		return logic.WithCopy(scheme, func(instance logic.Term[[]int]) logic.Goal { return logic.Eq(instance, logic.Val(values)) })
	}
	for _, err := range logic.Solve(context.Background(), logic.Conj(uses([]int{1, 1}), uses([]int{2, 2}))) {
		fmt.Println("both fit", err)
	}
	// Output: both fit <nil>
}

func ExampleDif() {
	x, y := Var[string](), Var[string]()
	colours := Val([]string{"red", "green"})
	for pair, err := range Run(context.Background(), PairOf(x, y), Conj(Dif(x, y), Member(x, colours), Member(y, colours))) {
		fmt.Println(pair.First, pair.Second, err)
	}
	// Output:
	// red green <nil>
	// green red <nil>
}

func ExampleWhenBound() {
	x := Var[int]()
	even := WhenBound(x, Guard(x, func(n int) bool { return n%2 == 0 }))
	for answer, err := range Solve(context.Background(), Conj(even, Disj(Between(1, 3, x), True()))) {
		if err != nil {
			fmt.Println(err)
		} else if waiting := Waiting(answer); len(waiting) > 0 {
			fmt.Println("undecided goals:", len(waiting))
		} else {
			fmt.Println(x.Value(answer))
		}
	}
	// Output:
	// 2 <nil>
	// undecided goals: 1
}

func ExampleFacts2() {
	type birth struct{ Parent, Child string }
	births := []birth{{"ann", "bob"}, {"bob", "cat"}, {"eve", "fay"}, {"bob", "dan"}}
	parent := Facts2(births, func(b birth) (string, string) { return b.Parent, b.Child })

	child, grandchild := Var[string](), Var[string]()
	for name, err := range Run(context.Background(), grandchild, Conj(parent(Val("ann"), child), parent(child, grandchild))) {
		fmt.Println(name, err)
	}
	// Output:
	// cat <nil>
	// dan <nil>
}

func ExampleVariant2() {
	type Point struct{ X, Y int }
	point := logic.Variant2[Point](func(v *Point) (*int, *int) { return &v.X, &v.Y })

	y := logic.Var[int]()
	open, plain := point.Of(logic.Val(3), y), logic.Val(Point{3, 4})
	for value, err := range logic.Run(context.Background(), y, logic.Eq(open, plain)) {
		fmt.Println(open, plain, value, err)
	}
	// Output: Point(3, _0) Point(3, 4) 4 <nil>
}
