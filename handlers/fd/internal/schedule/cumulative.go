package schedule

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
)

// PostCumulative says that the tasks never use more than capacity at once.
func PostCumulative(s *engine.Space, capacity engine.View, tasks []Task) bool {
	watches, ok := watch(s, tasks)
	if !ok || !s.AtLeast(capacity, 0) {
		return false
	}
	tasks = lo.Filter(tasks, func(t Task, _ int) bool { return s.Max(t.Length) > 0 && s.Max(t.Use) > 0 })
	watches = append(watches, engine.Watch{View: capacity, On: engine.Lowered})
	// Apart, so that the overload check waits until the time-table has settled.
	return s.Post(&timetable{capacity, tasks}, engine.Posting{Cost: engine.Linear}, watches...) &&
		s.Post(&overload{capacity, tasks}, engine.Posting{Cost: engine.Costly}, watches...)
}

// A timetable fits each task around the parts of the others that are sure to run: from
// their latest starts to their earliest ends.
type timetable struct {
	capacity engine.View
	tasks    []Task
}

// A load is a task as it was when the profile was made.
type load struct {
	window
	use int
}

// A step is a change in the use, and a level a span over which that is steady.
type (
	step  struct{ at, by int }
	level struct{ from, to, use int }
)

type profile struct {
	loads  []load
	steps  []step
	levels []level // in order, and none of no use
	peak   int
}

func (p *timetable) Propagate(s *engine.Space) bool {
	f, capacity := engine.Scratch[profile](s), s.Max(p.capacity)
	if !f.build(s, p.tasks, capacity) || !s.AtLeast(p.capacity, f.peak) {
		return false
	}
	for i, t := range p.tasks {
		if s.Max(t.Use) <= capacity-f.peak {
			continue
		}
		if l := &f.loads[i]; !s.Spend(len(f.levels)) || !f.place(s, t, l, capacity) || !f.shorten(s, t, l, capacity) || !f.lighten(s, t, l, capacity) {
			return false
		}
	}
	return true
}

// build reports false if the sure parts exceed the capacity.
func (f *profile) build(s *engine.Space, tasks []Task, capacity int) bool {
	f.loads, f.steps, f.levels, f.peak = f.loads[:0], f.steps[:0], f.levels[:0], 0
	for i, t := range tasks {
		l := load{windowOf(s, tasks, i), s.Min(t.Use)}
		if f.loads = append(f.loads, l); l.use > 0 && l.latestStart() < l.earliestEnd() {
			f.steps = append(f.steps, step{l.latestStart(), l.use}, step{l.earliestEnd(), -l.use})
		}
	}
	slices.SortFunc(f.steps, func(a, b step) int {
		if a.at != b.at {
			return cmp.Compare(a.at, b.at)
		}
		return cmp.Compare(a.by, b.by)
	})
	use := 0
	for i, step := range f.steps {
		if use += step.by; use > capacity {
			return false
		}
		if use > 0 && f.steps[i+1].at > step.at {
			f.levels, f.peak = append(f.levels, level{step.at, f.steps[i+1].at, use}), max(f.peak, use)
		}
	}
	return true
}

// covers reports whether v lies in the sure part of l.
func (l *load) covers(v level) bool { return l.latestStart() <= v.from && v.to <= l.earliestEnd() }

// blocks reports whether v leaves no room for l.
func (v level) blocks(l *load, capacity int) bool { return v.use+l.use > capacity && !l.covers(v) }

// place moves the bounds of the start past the levels that block the task.
func (f *profile) place(s *engine.Space, t Task, l *load, capacity int) bool {
	first, last := l.open, l.latestStart()
	if l.length == 0 || first == last {
		return true
	}
	for _, v := range f.levels {
		if v.from >= first+l.length {
			break
		}
		if v.to > first && v.blocks(l, capacity) {
			first = v.to
		}
	}
	for _, v := range slices.Backward(f.levels) {
		if v.to <= last {
			break
		}
		if v.from < last+l.length && v.blocks(l, capacity) {
			last = v.from - l.length
		}
	}
	return s.AtLeast(t.Start, first) && s.AtMost(t.Start, last)
}

// shorten ends the task by the first level that blocks it and that it cannot start after.
func (f *profile) shorten(s *engine.Space, t Task, l *load, capacity int) bool {
	if l.use > capacity {
		return s.AtMost(t.Length, 0)
	}
	if s.Fixed(t.Length) {
		return true
	}
	block := level{from: l.open, to: l.open} // adjoining levels make one
	for _, v := range f.levels {
		if !v.blocks(l, capacity) {
			continue
		}
		if v.from != block.to {
			block.from = v.from
		}
		if block.to = v.to; v.to > l.latestStart() {
			return s.AtMost(t.Length, max(0, block.from-l.open))
		}
	}
	return true
}

// lighten keeps the use within what the others leave over the task's sure part.
func (f *profile) lighten(s *engine.Space, t Task, l *load, capacity int) bool {
	if l.length == 0 || s.Fixed(t.Use) {
		return true
	}
	others := 0
	for _, v := range f.levels {
		if from, to := max(v.from, l.latestStart()), min(v.to, l.earliestEnd()); from < to {
			others = max(others, v.use-l.use)
		}
	}
	return s.AtMost(t.Use, capacity-others)
}

// overload fails if the tasks within a span of time have more work than it holds.
type overload timetable

func (p *overload) Propagate(s *engine.Space) bool {
	scratch := engine.Scratch[[]window](s)
	if *scratch == nil {
		*scratch = lo.Times(len(p.tasks), func(i int) window { return window{task: i} })
	}
	windows, capacity := *scratch, s.Max(p.capacity)
	for i := range windows {
		windows[i] = windowOf(s, p.tasks, windows[i].task)
	}
	sortByOpening(windows)
	for _, last := range windows {
		if !s.Spend(len(windows)) {
			return false
		}
		var work area
		for i := len(windows) - 1; i >= 0; i-- {
			if w := &windows[i]; w.close <= last.close {
				if work = work.plus(areaOf(w.length, s.Min(p.tasks[w.task].Use))); work.exceeds(areaOf(last.close-w.open, capacity)) {
					return false
				}
			}
		}
	}
	return true
}

// An area is a length times a use, in 128 bits.
type area struct{ high, low uint64 }

func areaOf(length, use int) area {
	high, low := bits.Mul64(uint64(length), uint64(use))
	return area{high, low}
}

func (a area) plus(b area) area {
	low, carry := bits.Add64(a.low, b.low, 0)
	return area{a.high + b.high + carry, low}
}

func (a area) exceeds(b area) bool { return a.high > b.high || a.high == b.high && a.low > b.low }
