package fd

import (
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
	"github.com/ramify/ramify/handlers/fd/internal/schedule"
)

// A Task runs from Start until just before Start + Length, and meanwhile takes Use of
// a resource. The constraints on it keep Length and Use at least 0.
//
// An optional task that cannot fit becomes absent. Its Start is narrowed only once it is
// present.
type Task struct {
	Start, Length, Use Var
	// Present, if set, makes the task optional. It is kept 0 or 1, and where it is 0
	// the task takes nothing, so that it may start at any time.
	Present Var
}

// NoOverlap says that of each two tasks, one ends by the time that the other starts.
// So even a task of no length cannot lie inside another. Use is ignored, and may be
// left out.
//
// Taking each task at its least length, it checks for overload and narrows the bounds
// of the starts by detectable precedences, not-first, not-last and edge finding. It
// keeps a length short of the tasks that must follow. A run takes time quadratic in
// the number of tasks. If some are optional, the latest end plus their lengths must be
// less than [MaxInt], or it is [ErrOverflow].
func NoOverlap(tasks ...Task) Constraint {
	xs := lo.FlatMap(tasks, func(t Task, _ int) []Var { return []Var{t.Start, t.Length, Const(1)} })
	if slices.ContainsFunc(tasks, Task.optional) {
		tasks = slices.Clone(tasks)
		return decomposed("NoOverlap", withPresences(xs, tasks), func(s *engine.Space) []Constraint { return parkAbsent(s, tasks) })
	}
	return newConstraint("NoOverlap", xs, func(s *engine.Space, views []engine.View) bool {
		return schedule.PostNoOverlap(s, tasksOf(views))
	})
}

// Cumulative says that at each time, the tasks that are running use at most capacity
// between them. capacity is at least 0. A task of no length or no use constrains nothing.
//
// It narrows the bounds of all the variables by time-tabling, which adds up the parts
// of tasks that are sure to run, and checks that no span of time has more work than
// it can hold. A run takes time quadratic in the number of tasks, however long they are.
func Cumulative(capacity Var, tasks ...Task) Constraint {
	if i := slices.IndexFunc(tasks, func(t Task) bool { return t.Use == Var{} }); i >= 0 {
		return refused(misuse("task %d of a Cumulative has no Use", i))
	}
	xs := lo.FlatMap(tasks, func(t Task, _ int) []Var { return []Var{t.Start, t.Length, t.Use} })
	if slices.ContainsFunc(tasks, Task.optional) {
		tasks = slices.Clone(tasks)
		return decomposed("Cumulative", withPresences(append(xs, capacity), tasks), func(s *engine.Space) []Constraint { return idleAbsent(s, capacity, tasks) })
	}
	return newConstraint("Cumulative", append(xs, capacity), func(s *engine.Space, views []engine.View) bool {
		return schedule.PostCumulative(s, views[len(views)-1], tasksOf(views[:len(views)-1]))
	})
}

func tasksOf(views []engine.View) []schedule.Task {
	return lo.Map(lo.Chunk(views, 3), func(v []engine.View, _ int) schedule.Task {
		return schedule.Task{Start: v[0], Length: v[1], Use: v[2]}
	})
}
