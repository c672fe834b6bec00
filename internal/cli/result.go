package cli

import (
	"fmt"
	"strings"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/internal/format/text"
)

// A Result is the outcome of a search, in the units and numbering of the file.
type Result[T any] struct {
	Status   bb.Status     `json:"status"`
	Value    *text.Decimal `json:"value"` // nil if no solution was found
	Bound    *text.Decimal `json:"bound"` // nil if none was proven
	Nodes    int64         `json:"nodes"`
	Solution []T           `json:"solution"`
	// Solutions has all that were kept, best first. It is nil unless several were asked for.
	Solutions []Ranked[T] `json:"solutions,omitzero"`

	described string
}

// A Ranked is one of the solutions of a [Result].
type Ranked[T any] struct {
	Value    text.Decimal `json:"value"`
	Solution []T          `json:"solution"`

	described string
}

// NewResult returns out with costs that count units of the given decimal place. If
// out has a solution, show gives it for JSON and for a person.
func NewResult[S, T any, C int | int64](out bb.Outcome[S, C], places int, show func(S) ([]T, string)) Result[T] {
	r := Result[T]{Status: out.Status, Nodes: out.Nodes, Solution: []T{}}
	if out.Found() {
		r.Value = &text.Decimal{Units: int64(out.Cost), Places: places}
		r.Solution, r.described = show(out.Solution)
	}
	if out.Bounded {
		r.Bound = &text.Decimal{Units: int64(out.Bound), Places: places}
	}
	return r
}

// NewRanking is [NewResult] for a search that was to keep so many solutions, which cost prices.
func NewRanking[S, T any, C int | int64](out bb.Outcome[S, C], keep int, cost func(S) C, places int, show func(S) ([]T, string)) Result[T] {
	r := NewResult(out, places, show)
	if keep > 1 {
		r.Solutions = lo.Map(out.Solutions(), func(s S, _ int) Ranked[T] {
			solution, described := show(s)
			return Ranked[T]{text.Decimal{Units: int64(cost(s)), Places: places}, solution, described}
		})
	}
	return r
}

// NewView shows a search as [NewResult] will.
func NewView[C int | int64, S, T any](places int, show func(S) ([]T, string)) View[S, C] {
	view := View[S, C]{Solution: func(s S) string { _, described := show(s); return described }}
	if places > 0 {
		view.Cost = func(units C) string { return text.Decimal{Units: int64(units), Places: places}.String() }
	}
	return view
}

// Listed returns a show for [NewResult]: a label, and a solution's indexes as numbers that count from first.
func Listed[S any](label string, first int, indexes func(S) []int) func(S) ([]int, string) {
	return func(s S) ([]int, string) {
		numbers := From(first, indexes(s))
		return numbers, fmt.Sprintf("%-7s %s", label, List(numbers))
	}
}

// String returns the result for a person, one fact a line.
func (r Result[T]) String() string {
	lines := []string{fmt.Sprint("status  ", r.Status)}
	for i, s := range r.Solutions {
		lines = append(lines, fmt.Sprint("rank    ", i+1), fmt.Sprint("value   ", s.Value), s.described)
	}
	if r.Value != nil && r.Solutions == nil {
		lines = append(lines, fmt.Sprint("value   ", r.Value), r.described)
	}
	if r.Bound != nil {
		lines = append(lines, fmt.Sprint("bound   ", r.Bound))
	}
	return strings.Join(append(lines, fmt.Sprint("nodes   ", r.Nodes)), "\n")
}
