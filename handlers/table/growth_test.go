package table_test

import (
	"strconv"
	"strings"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/handlers/findall"
	"github.com/ramify/ramify/handlers/table"
	"github.com/ramify/ramify/internal/oracle/heap"
	"github.com/ramify/ramify/internal/oracle/skip"
	. "github.com/ramify/ramify/logic"
)

type (
	tokens = Term[[]string]
	sum    struct {
		left  *sum
		right string
	}
)

var plus = Declare2("plus", func(l *sum, r string) *sum { return &sum{l, r} }, func(s *sum) (*sum, string, bool) {
	return lo.FromPtr(s).left, lo.FromPtr(s).right, s != nil
})

// sums parses expr = expr "+" operand | operand, and builds the tree.
func sums(input tokens, rest tokens) Goal {
	operand := table.Relation3("operand", func(name Term[string], from, to tokens) Goal {
		return Conj(Eq(from, Cons(name, to)), Guard(name, func(s string) bool { return s != "+" }))
	})
	var expr func(Term[*sum], tokens, tokens) Goal
	expr = table.Relation3("expr", func(tree Term[*sum], from, to tokens) Goal {
		return Fresh3(func(left Term[*sum], name Term[string], middle tokens) Goal {
			more := Fresh(func(sign tokens) Goal { return Conj(expr(left, from, sign), Eq(sign, Cons(Val("+"), middle))) })
			before := Disj(more, Conj(Eq(left, Val[*sum](nil)), Eq(middle, from)))
			return Conj(Eq(tree, plus.Of(left, name)), before, operand(name, middle, to))
		})
	})
	return expr(Var[*sum](), input, rest)
}

func tokensOf(operands int) []string {
	return strings.Fields(strings.Join(lo.Times(operands, strconv.Itoa), " + "))
}

func cells(items []string) tokens {
	return List(lo.Map(items, func(s string, _ int) Term[string] { return Val(s) })...)
}

// grammars have one answer for each of n operands.
var grammars = []struct {
	name  string
	parse func(n int) Goal
}{
	{"slice", func(n int) Goal { return sums(Val(tokensOf(n)), Var[[]string]()) }},
	{"cells", func(n int) Goal { return sums(cells(tokensOf(n)), Var[[]string]()) }},
	{"patterns", func(n int) Goal {
		var list func(from, to tokens) Goal
		list = table.Relation2("list", func(from, to tokens) Goal {
			return Fresh2(func(name Term[string], middle tokens) Goal {
				return Conj(Disj(list(from, Cons(Val("+"), middle)), Eq(middle, from)), Eq(middle, Cons(name, to)))
			})
		})
		return list(Val(tokensOf(n)), Var[[]string]())
	}},
	{"string", func(n int) Goal {
		var words func(from, to Term[string]) Goal
		words = table.Relation2("words", func(from, to Term[string]) Goal {
			return Fresh(func(middle Term[string]) Goal {
				return Conj(Disj(words(from, middle), Eq(middle, from)), With(middle, func(text string) Goal {
					_, rest, found := strings.Cut(text, " ")
					return Conj(When(found), Eq(to, Val(rest)))
				}))
			})
		})
		return words(Val(strings.Repeat("word ", n)), Var[string]())
	}},
}

func TestAGrammarAllocatesInProportionToItsInput(t *testing.T) {
	skip.IfShort(t)
	for _, g := range grammars {
		allocated := func(n int) float64 {
			goal := table.Scope(g.parse(n))
			return heap.Allocated(func() { require.EqualValues(t, n, lo.Must(findall.Count(t.Context(), goal))) })
		}
		ratio := allocated(1500) / allocated(150)
		t.Logf("%s: %.1f", g.name, ratio)
		assert.Less(t, ratio, 13.0, g.name)
	}
}

func BenchmarkGrammar(b *testing.B) {
	for _, g := range grammars {
		for _, n := range []int{150, 1500, 15_000} {
			b.Run(g.name+"/"+strconv.Itoa(n), func(b *testing.B) {
				goal := table.Scope(g.parse(n))
				for b.Loop() {
					lo.Must(findall.Count(b.Context(), goal))
				}
			})
		}
	}
}

func TestASliceMayBeFilledAnewBetweenRuns(t *testing.T) {
	total := table.Relation2("total", func(items Term[[]int], n number) Goal { return Apply(lo.Sum[int], items, n) })
	var store table.Store
	items, n := make([]int, 100), Var[int]()
	query := store.Scope(total(Val(items), n))
	for want := range 3 {
		items[90] = want
		assert.Equal(t, []int{want}, all(t, n, query))
	}
}
