package fd

import (
	"fmt"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
)

// This file replaces each optional task by one that is always there, and that is in
// nobody's way when the optional one is absent.

func (t Task) optional() bool { return t.Present != Var{} }

// withPresences returns xs, and the Present of each optional task.
func withPresences(xs []Var, tasks []Task) []Var {
	return append(xs, lo.FilterMap(tasks, func(t Task, _ int) (Var, bool) { return t.Present, t.optional() })...)
}

// extentOf returns the earliest start of tasks that are in s, and their latest end.
func extentOf(s *engine.Space, tasks []Task) (first, last int) {
	for i, t := range tasks {
		least, most := boundsOf(s, t.Start)
		_, length := boundsOf(s, t.Length)
		if i == 0 {
			first, last = least, most
		}
		first, last = min(first, least), max(last, most+max(length, 0))
	}
	return first, last
}

// parkAbsent is NoOverlap with each absent task in a slot of its own, after all the rest.
// A task keeps its length, so the rules find its earliest start before it is known to be
// present, and make it absent if that is too late.
func parkAbsent(s *engine.Space, tasks []Task) []Constraint {
	var parts []Constraint
	_, slot := extentOf(s, tasks)
	always := make([]Task, len(tasks))
	for i, t := range tasks {
		if always[i] = (Task{Start: t.Start, Length: t.Length}); !t.optional() {
			continue
		}
		if slot++; slot > MaxInt {
			return []Constraint{refused(fmt.Errorf("%w: NoOverlap of optional tasks; give their starts and lengths tighter domains", ErrOverflow))}
		}
		earliest, _ := boundsOf(s, t.Start)
		_, length := boundsOf(s, t.Length)
		start := Int(earliest, slot)
		parts = append(parts, Reify(Lt(start, slot), t.Present), Le(t.Start, start), Implies(t.Present, Le(start, t.Start)))
		always[i].Start, slot = start, slot+max(length, 0)
	}
	return append(parts, NoOverlap(always...))
}

// idleAbsent is Cumulative with each absent task using nothing.
func idleAbsent(s *engine.Space, capacity Var, tasks []Task) []Constraint {
	var parts []Constraint
	always := make([]Task, len(tasks))
	for i, t := range tasks {
		if always[i] = (Task{Start: t.Start, Length: t.Length, Use: t.Use}); !t.optional() {
			continue
		}
		_, most := boundsOf(s, t.Use)
		use := Int(0, max(most, 0))
		parts = append(parts, Le(use, t.Use), Implies(t.Present, Ge(use, t.Use)), unless(t.Present, Le(use, 0)))
		always[i].Use = use
	}
	return append(parts, Cumulative(capacity, always...))
}
