package main

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/samber/lo"

	"github.com/ramify/ramify/internal/bench/workload"
	"github.com/ramify/ramify/logic"
)

// classics are the programs that Prologs are compared by. Our side includes
// starting a run and reading its answer as a Go value.
func classics() []work {
	formulas, codes := workload.WarrensFormulas(), []rune(strings.Repeat("1+2*(3-4*(5+6)+7)*8-9*(2+3*4)+", 10)+"0")
	return []work{
		{name: "Tak of 18, 12 and 6", program: "tak.pl", ours: tak(workload.Tak), defined: tak(workload.TakByCut(workload.Defined))},
		quicksortWork("Quicksort, 50 items", workload.PartitionByGo),
		inBothStyles("Derivatives of four formulas", "derive.pl", fact("formulas", formulas), func(s workload.Style) side {
			derivatives := workload.Derivatives(s)
			return firstAnswer(func(ds logic.Term[[]workload.Expr]) logic.Goal { return derivatives(logic.Val(formulas), ds) })
		}),
		inBothStyles("Grammar of sums, 301 characters", "grammar.pl", fact("text", codes), func(s workload.Style) side {
			expression := workload.Grammar(s)
			return firstAnswer(func(value logic.Term[int]) logic.Goal { return expression(value, logic.Val(codes), logic.Nil[rune]()) })
		}),
		reverseWork("Naive reverse, 30 items", workload.Append),
	}
}

// restyled are classics written in another way, which count for no mean.
func restyled() []work {
	return []work{
		inBothStyles("Tak, with `cut.If` in both", "tak.pl", "", func(s workload.Style) side { return tak(workload.TakByCut(s)) }),
		quicksortWork("Quicksort, with `cut.If` in both", workload.PartitionByCut(workload.Functions)),
		reverseWork("Naive reverse, with `logic.Append`", func(workload.Style) func(_, _, _ list) logic.Goal { return logic.Append }),
	}
}

type list = logic.Term[[]int]

func inBothStyles(name, program, facts string, in func(workload.Style) side) work {
	return work{name: name, program: program, facts: facts, ours: in(workload.Functions), defined: in(workload.Defined)}
}

func fact[T any](name string, value T) string {
	return fmt.Sprintf("%s(%s).\n", name, written[T]{value})
}

func tak(relation func(x, y, z, a logic.Term[int]) logic.Goal) side {
	return firstAnswer(func(a logic.Term[int]) logic.Goal { return relation(logic.Val(18), logic.Val(12), logic.Val(6), a) })
}

func quicksortWork(name string, asFunction workload.Partition) work {
	items := []int{
		27, 74, 17, 33, 94, 18, 46, 83, 65, 2, 32, 53, 28, 85, 99, 47, 28, 82, 6, 11, 55, 29, 39, 81, 90,
		37, 10, 0, 66, 51, 7, 21, 85, 27, 31, 63, 75, 4, 95, 99, 11, 28, 61, 74, 18, 92, 40, 53, 59, 8,
	}
	return inBothStyles(name, "quicksort.pl", fact("items", items), func(s workload.Style) side {
		sort := workload.Quicksort(s, lo.Ternary(s == workload.Defined, workload.PartitionByCut(s), asFunction))
		return firstAnswer(func(sorted list) logic.Goal { return sort(logic.Val(items), sorted, logic.Nil[int]()) })
	})
}

func reverseWork(name string, appended func(workload.Style) func(front, back, whole list) logic.Goal) work {
	items := lo.RangeFrom(1, 30)
	return inBothStyles(name, "reverse.pl", fact("items", items), func(s workload.Style) side {
		reverse := workload.NaiveReverse(s, appended(s))
		return firstAnswer(func(reversed list) logic.Goal { return reverse(logic.Val(items), reversed) })
	})
}

func firstAnswer[T any](query func(logic.Term[T]) logic.Goal) side {
	return func(ctx context.Context) (any, error) {
		x := logic.Var[T]()
		for answer, err := range logic.Run(ctx, x, query(x)) {
			return written[T]{answer}, err
		}
		return nil, errors.New("no answer")
	}
}

// A written value prints as Prolog writes it.
type written[T any] struct{ value T }

func (w written[T]) String() string {
	return strings.ToLower(strings.NewReplacer(", ", ",", " ", ",").Replace(logic.Val(w.value).String()))
}
