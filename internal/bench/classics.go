package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"runtime/debug"
	"strings"

	"github.com/samber/lo"

	"github.com/ramify/ramify/internal/bench/workload"
	"github.com/ramify/ramify/logic"
)

// classics are the programs that Prologs are compared by. Our side includes
// starting a run and reading its answer as a Go value.
func classics() []work {
	formulas, sum := workload.WarrensFormulas(), strings.Repeat("1+2*(3-4*(5+6)+7)*8-9*(2+3*4)+", 10)+"0"
	codes := []rune(sum)
	return []work{
		{name: "Tak of 18, 12 and 6", program: "tak.pl", ours: firstAnswer(func(a logic.Term[int]) logic.Goal {
			return workload.Tak(logic.Val(18), logic.Val(12), logic.Val(6), a)
		})},
		quicksortWork("Quicksort, 50 items", workload.PartitionByGo),
		{
			name: "Derivatives of four formulas", program: "derive.pl", facts: fmt.Sprintf("formulas(%s).\n", written[[]workload.Expr]{formulas}),
			ours: firstAnswer(func(ds logic.Term[[]workload.Expr]) logic.Goal { return workload.Derivatives(logic.Val(formulas), ds) }),
		},
		{
			name: "Grammar of sums, 301 characters", program: "grammar.pl", facts: fmt.Sprintf("text(%s).\n", written[[]rune]{codes}),
			ours: firstAnswer(func(value logic.Term[int]) logic.Goal {
				return workload.Expression(value, logic.Val(codes), logic.Nil[rune]())
			}),
		},
		reverseWork("Naive reverse, 30 items", workload.Append),
	}
}

// restyled are classics written in another way, which count for no mean.
func restyled() []work {
	return []work{
		quicksortWork("Quicksort, with `cut.If` for Go's `if`", workload.PartitionByCut),
		reverseWork("Naive reverse, with `logic.Append`", logic.Append),
	}
}

func quicksortWork(name string, partition workload.Partition) work {
	items := []int{
		27, 74, 17, 33, 94, 18, 46, 83, 65, 2, 32, 53, 28, 85, 99, 47, 28, 82, 6, 11, 55, 29, 39, 81, 90,
		37, 10, 0, 66, 51, 7, 21, 85, 27, 31, 63, 75, 4, 95, 99, 11, 28, 61, 74, 18, 92, 40, 53, 59, 8,
	}
	return work{
		name: name, program: "quicksort.pl", facts: fmt.Sprintf("items(%s).\n", written[[]int]{items}),
		ours: firstAnswer(func(sorted logic.Term[[]int]) logic.Goal {
			return workload.Quicksort(partition, logic.Val(items), sorted, logic.Nil[int]())
		}),
	}
}

func reverseWork(name string, appended func(front, back, whole logic.Term[[]int]) logic.Goal) work {
	return work{
		name: name, program: "reverse.pl",
		ours: func(ctx context.Context) (any, error) { return workload.NaiveReverse(ctx, 30, appended) },
	}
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

// printClassics gives ramify's time as a multiple of each Prolog's, with the
// collector as it is by default and with more room.
func printClassics(ctx context.Context, w io.Writer, only *regexp.Regexp) error {
	printHeader(w, "Work", "ramify", "Times SWI-Prolog's", "Times GNU Prolog's", "With `GOGC=400`", "With `GOGC=1600`")
	rows := func(works []work) (all [][]float64, err error) {
		for _, work := range lo.Filter(works, func(work work, _ int) bool { return only.MatchString(work.name) }) {
			seconds, ratios, err := work.measureClassic(ctx)
			if err != nil {
				return nil, fmt.Errorf("%s: %w", work.name, err)
			}
			printRatios(w, work.name, duration(seconds), ratios)
			all = append(all, ratios)
		}
		return all, nil
	}
	all, err := rows(classics())
	if err != nil {
		return err
	}
	if len(all) > 1 {
		printRatios(w, "Their geometric mean", "", geometricMeans(all))
	}
	_, err = rows(restyled())
	return err
}

// measureClassic returns ramify's seconds, and the other cells of its row. All
// sides take turns, and each counts by its least time, which load disturbs least.
func (w work) measureClassic(ctx context.Context) (seconds float64, ratios []float64, err error) {
	const rounds = 3
	answer, err := w.answer(ctx)
	if err != nil {
		return 0, nil, err
	}
	ours, theirs := map[int][]float64{}, make([][]float64, len(prologs))
	for range rounds {
		for i, p := range prologs {
			samples, err := p.samples(ctx, w, answer)
			if err != nil {
				return 0, nil, fmt.Errorf("%s: %w", p.command, err)
			}
			theirs[i] = append(theirs[i], samples...)
		}
		for _, percent := range []int{100, 400, 1600} {
			before := debug.SetGCPercent(percent)
			ours[percent] = append(ours[percent], lo.Times(5, func(int) float64 { return sample(ctx, w.ours) })...)
			debug.SetGCPercent(before)
		}
	}
	seconds = lo.Min(ours[100])
	return seconds, []float64{seconds / lo.Min(theirs[0]), seconds / lo.Min(theirs[1]), lo.Min(ours[400]) / seconds, lo.Min(ours[1600]) / seconds}, nil
}

func geometricMeans(rows [][]float64) []float64 {
	return lo.Times(len(rows[0]), func(column int) float64 {
		return math.Exp(lo.MeanBy(rows, func(row []float64) float64 { return math.Log(row[column]) }))
	})
}

func printRatios(w io.Writer, name, took string, ratios []float64) {
	multiple := func(ratio float64) string {
		return lo.Ternary(math.IsInf(ratio, 0), "-", fmt.Sprintf("%.1f", ratio)) // a Prolog that is not installed has no time
	}
	share := func(ratio float64) string { return fmt.Sprintf("%.0f%% of the time", 100*ratio) }
	printRow(w, name, took, multiple(ratios[0]), multiple(ratios[1]), share(ratios[2]), share(ratios[3]))
}
