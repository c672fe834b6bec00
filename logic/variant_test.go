package logic_test

import (
	"context"
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/internal/oracle/heap"
	"github.com/ramify/ramify/logic"
)

type (
	Formula interface{ formula() }
	Atom    string
	Falsum  struct{}
	Implies struct{ If, Then Formula }
	Either  struct{ operands }
	AllOf   struct{ Parts []Formula }

	operands struct{ left, right Formula }
)

func (Atom) formula()    {}
func (Falsum) formula()  {}
func (Implies) formula() {}
func (Either) formula()  {}
func (AllOf) formula()   {}

func (f Implies) String() string { return fmt.Sprint(f.If, " -> ", f.Then) }

var (
	atomOf   = logic.Variant1[Formula](func(v *Atom) *string { return (*string)(v) })
	implies  = logic.Variant2[Formula](func(v *Implies) (*Formula, *Formula) { return &v.If, &v.Then })
	eitherOf = logic.Variant2[Formula](func(v *Either) (*Formula, *Formula) { return &v.left, &v.right })
	allOf    = logic.Variant1[Formula](func(v *AllOf) *[]Formula { return &v.Parts })
)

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

func valuesOf[T any](t *testing.T, x logic.Term[T], g logic.Goal) (values []T) {
	t.Helper()
	for v, err := range logic.Run(t.Context(), x, g) {
		require.NoError(t, err)
		values = append(values, v)
	}
	return values
}

func TestVariantsAreToldApart(t *testing.T) {
	x, y := logic.Var[Formula](), logic.Var[Formula]()
	plain := logic.Val[Formula](Either{operands{Atom("p"), nil}})
	require.Equal(t, []Formula{Implies{nil, Atom("p")}}, valuesOf(t, implies.Of(y, x), logic.Eq(eitherOf.Of(x, y), plain)))
	require.Empty(t, valuesOf(t, x, logic.Eq(implies.Of(x, y), plain)))
	require.Empty(t, valuesOf(t, x, logic.Eq(implies.Of(x, y), eitherOf.Of(x, y))))
	require.Empty(t, valuesOf(t, x, logic.Eq(implies.Of(x, y), logic.Val[Formula](nil))))

	again := logic.Variant1[Formula](func(v *Atom) *string { return (*string)(v) })
	type Atom struct{ Falsum, Name string }
	name := logic.Var[string]()
	require.Equal(t, []string{"p"}, valuesOf(t, name, logic.Eq(again.Of(name), atomOf.Of(logic.Val("p")))))
	first := logic.Variant2[any](func(v *Atom) (*string, *string) { return &v.Falsum, &v.Name })
	{
		type Atom struct{ A, B string }
		namesake := logic.Variant2[any](func(v *Atom) (*string, *string) { return &v.A, &v.B })
		require.Empty(t, valuesOf(t, name, logic.Eq(first.Of(name, name), namesake.Of(name, name))))
	}
}

func TestVariantsOfEachSizeSplitAndBuild(t *testing.T) {
	type (
		three struct {
			a bool
			_ int32
			b [2]string
		}
		four struct{ a, b, c, d int8 }
		five struct {
			four
			e []int
		}
		six struct {
			five
			f any
			_ struct{}
		}
	)
	a, b, c, d := logic.Var[int8](), logic.Var[int8](), logic.Var[int8](), logic.Var[int8]()
	e, f := logic.Var[[]int](), logic.Var[any]()
	value := six{five: five{four{1, 2, 3, 4}, []int{5}}, f: "6"}

	roundTrip(t, three{a: true, b: [2]string{"x", "y"}}, "three(true, x, y)",
		logic.Variant3[three](func(v *three) (*bool, *string, *string) { return &v.a, &v.b[0], &v.b[1] }).
			Of(logic.Var[bool](), logic.Var[string](), logic.Var[string]()))
	roundTrip(t, value.four, "four(1, 2, 3, 4)",
		logic.Variant4[four](func(v *four) (_, _, _, _ *int8) { return &v.a, &v.b, &v.c, &v.d }).Of(a, b, c, d))
	roundTrip(t, value.five, "five(1, 2, 3, 4, [5])",
		logic.Variant5[five](func(v *five) (_, _, _, _ *int8, _ *[]int) { return &v.a, &v.b, &v.c, &v.d, &v.e }).Of(a, b, c, d, e))
	roundTrip(t, value, "six(1, 2, 3, 4, [5], 6)",
		logic.Variant6[six](func(v *six) (_, _, _, _ *int8, _ *[]int, _ *any) { return &v.a, &v.b, &v.c, &v.d, &v.e, &v.f }).
			Of(a, b, c, d, e, f))
}

func roundTrip[T any](t *testing.T, value T, text string, open logic.Term[T]) {
	t.Helper()
	require.Equal(t, []T{value}, valuesOf(t, open, logic.Eq(open, logic.Val(value))))
	require.Equal(t, text, logic.Val(value).String())
}

func TestVariantPrintsAlikePlainOrNot(t *testing.T) {
	p, falsum := atomOf.Of(logic.Val("p")), logic.Val[Formula](Falsum{})
	built := allOf.Of(logic.List(implies.Of(p, falsum), eitherOf.Of(logic.Val[Formula](nil), p)))
	plain := logic.Val[Formula](AllOf{[]Formula{Implies{Atom("p"), Falsum{}}, Either{operands{nil, Atom("p")}}}})
	const want = "AllOf([Implies(Atom(p), Falsum{}) Either(<nil>, Atom(p))])"
	require.Equal(t, want, built.String())
	require.Equal(t, want, plain.String())
	require.Equal(t, "Implies(Atom(p), _0)", implies.Of(logic.Val[Formula](Atom("p")), logic.Var[Formula]()).String())
	require.Equal(t, "{Atom(p) <nil>}", logic.Val(operands{left: Atom("p")}).String(), "an undeclared struct")

	loop := AllOf{make([]Formula, 1)}
	loop.Parts[0] = loop
	require.Equal(t, "AllOf([AllOf(<cycle>)])", logic.Val(loop).String())
}

func TestVariantAllocatesNoMoreThanDeclare(t *testing.T) {
	declared := logic.Declare2("Implies", func(a, b Formula) Formula { return Implies{a, b} },
		func(f Formula) (Formula, Formula, bool) { v, ok := f.(Implies); return v.If, v.Then, ok })
	allocations := func(s logic.Struct2[Formula, Formula, Formula]) float64 {
		open := s.Of(logic.Var[Formula](), logic.Var[Formula]())
		g := logic.Eq(open, logic.Val[Formula](Implies{Atom("p"), Falsum{}}))
		return heap.Allocations(t, func() { valuesOf(t, open, g) })
	}
	require.LessOrEqual(t, allocations(implies), allocations(declared))
}

type byPointer struct{ n int }

func (*byPointer) formula() {}

func TestBadVariantIsRefused(t *testing.T) {
	type point struct{ x, y int }
	for why, declare := range map[string]func(){
		"its function is nil": func() { logic.Variant1[point, point, int](nil) },
		"v.y is left out":     func() { logic.Variant1[point](func(v *point) *int { return &v.x }) },
		"v.x is left out or out of order": func() {
			logic.Variant2[point](func(v *point) (*int, *int) { return &v.y, &v.x })
		},
		"v.y is left out or": func() { logic.Variant2[point](func(v *point) (*int, *int) { return &v.x, &v.x }) },
		"v.x is left out":    func() { logic.Variant2[point](func(v *point) (*int, *int) { return new(int), &v.y }) },
		"result 3":           func() { logic.Variant3[point](func(v *point) (_, _, _ *int) { return &v.x, &v.y, nil }) },
		"it is no logic_test.Formula": func() {
			logic.Variant2[Formula](func(v *point) (*int, *int) { return &v.x, &v.y })
		},
		"though a pointer to it is": func() { logic.Variant1[Formula](func(v *byPointer) *int { return &v.n }) },
		"its own field":             func() { logic.Variant1[Formula](func(v *Atom) *Atom { return v }) },
		"a defined type":            func() { logic.Variant1[any](func(v *[1]int) *int { return &v[0] }) },
	} {
		func() {
			defer func() { require.Contains(t, fmt.Sprint(recover()), why) }()
			declare()
		}()
	}
}
