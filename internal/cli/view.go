package cli

import (
	"fmt"
	"strings"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb"
)

// A View says how a search's costs and solutions read, in rows, line and page alike.
type View[S any, C bb.Number] struct {
	// Cost, if set, writes a cost as a decimal number in the units of the result.
	Cost func(C) string
	// Solution describes a solution for the page.
	Solution func(S) string
	// Amend, if set, corrects each report, for a search that proves less than it thinks.
	Amend func(bb.Progress[C]) bb.Progress[C]
}

// From returns indexes as numbers that count from first.
func From(first int, indexes []int) []int {
	return lo.Map(indexes, func(i, _ int) int { return i + first })
}

// List writes numbers with a space between each two.
func List(numbers []int) string { return strings.Trim(fmt.Sprint(numbers), "[]") }

// tell returns an OnProgress that passes each report on, or nil if nobody listens.
func (v View[S, C]) tell(listeners []func(bb.Progress[C])) func(bb.Progress[C]) {
	if len(listeners) == 0 {
		return nil
	}
	return func(p bb.Progress[C]) {
		p = v.amend(p)
		for _, listen := range listeners {
			listen(p)
		}
	}
}

func (v View[S, C]) amend(p bb.Progress[C]) bb.Progress[C] {
	if v.Amend == nil {
		return p
	}
	return v.Amend(p)
}

func (v View[S, C]) cost(c C, known bool) string {
	switch {
	case !known:
		return "-"
	case v.Cost == nil:
		return fmt.Sprint(c)
	}
	return v.Cost(c)
}
