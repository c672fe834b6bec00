// Package schedule propagates the constraints on tasks that share a resource.
//
// Each rule takes a task at its least length and use. That loses no solution, since
// one that is made shorter or lighter still fits.
package schedule

import (
	"cmp"
	"slices"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
)

// A Task takes Use of a resource from Start, for Length.
type Task struct{ Start, Length, Use engine.View }

// watch keeps lengths and uses at least 0, and returns the changes that the rules see.
func watch(s *engine.Space, tasks []Task) (watches []engine.Watch, ok bool) {
	for _, t := range tasks {
		if !s.AtLeast(t.Length, 0) || !s.AtLeast(t.Use, 0) {
			return nil, false
		}
		watches = append(watches, engine.Watch{View: t.Start, On: engine.Bounded},
			engine.Watch{View: t.Length, On: engine.Raised}, engine.Watch{View: t.Use, On: engine.Raised})
	}
	return watches, true
}

// A window is the time within which a task runs, at its least length.
type window struct {
	open, close, length int
	task                int
}

func windowOf(s *engine.Space, tasks []Task, i int) window {
	least, most := s.Bounds(tasks[i].Start)
	length := s.Min(tasks[i].Length)
	return window{least, most + length, length, i}
}

func (w *window) latestStart() int { return w.close - w.length }
func (w *window) earliestEnd() int { return w.open + w.length }

// mirrored returns w with time running backwards.
func (w *window) mirrored() window { return window{-w.close, -w.open, w.length, w.task} }

// sortByOpening is an insertion sort, as the order changes little from run to run.
// Ties go by the task, so that the order that it starts with leaves no trace.
func sortByOpening(windows []window) {
	if len(windows) > 256 { // a first run would take too long
		slices.SortFunc(windows, func(a, b window) int { return cmp.Or(cmp.Compare(a.open, b.open), cmp.Compare(a.task, b.task)) })
		return
	}
	for i := 1; i < len(windows); i++ {
		if windows[i].open > windows[i-1].open {
			continue
		}
		w, at := windows[i], i
		for ; at > 0 && (windows[at-1].open > w.open || windows[at-1].open == w.open && windows[at-1].task > w.task); at-- {
			windows[at] = windows[at-1]
		}
		windows[at] = w
	}
}
