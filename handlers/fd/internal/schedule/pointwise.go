package schedule

import (
	"math"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
)

func (p *timetable) AddTo(t *engine.Timetable) { addStarts(t, p.tasks) }

func (p *timetable) Reformulate(s *engine.Space) (keep, ok bool) {
	return false, postPointwise(s, p.capacity, p.tasks) && pairClashing(s, p.tasks, s.Max(p.capacity))
}

// Reformulate drops the check, which costs more than nogoods take to find the same.
func (*overload) Reformulate(*engine.Space) (keep, ok bool) { return false, true }

func postPointwise(s *engine.Space, capacity engine.View, tasks []Task) bool {
	watches, ok := watch(s, tasks)
	p := &pointwise{capacity: capacity, tasks: tasks}
	p.rigid = lo.EveryBy(tasks, func(t Task) bool { return s.Fixed(t.Length) && s.Fixed(t.Use) })
	for _, t := range tasks {
		p.heaviest = max(p.heaviest, s.Max(t.Use))
	}
	return ok && s.Post(p, engine.Posting{Cost: engine.Linear}, append(watches, engine.Watch{View: capacity, On: engine.Lowered})...)
}

// pointwise is time-tabling for a search that learns. It moves a task in steps, each of which is
// explained by the tasks that run at one time. See Schutt, Feydy, Stuckey and Wallace,
// "Explaining the cumulative propagator", 2011.
type pointwise struct {
	capacity engine.View
	tasks    []Task
	heaviest int  // the greatest use of a task
	rigid    bool // no length or use varies
}

// mostSteps is the most that a task takes to pass a level. It leaps over a longer one.
const mostSteps = 4

// An edge is where the sure part of a task starts or ends.
type edge struct{ at, task int }

// A sweep is the working memory of pointwise.
type sweep struct {
	loads       []load
	rises, ends []edge  // kept from run to run, as they are then nearly in order
	levels      []level // in order, and only those that may block a task
	peak        int
}

func (p *pointwise) Propagate(s *engine.Space) bool {
	w, capacity := engine.Scratch[sweep](s), s.Max(p.capacity)
	w.read(s, p)
	if !w.build(capacity, capacity-p.heaviest) || !s.AtLeast(p.capacity, w.peak) {
		return false
	}
	for i := range w.loads {
		l, t := &w.loads[i], &p.tasks[i]
		if !p.rigid && !w.trim(s, t, l, capacity) {
			return false
		}
		if l.use <= capacity-w.peak || l.open == l.latestStart() || l.length == 0 {
			continue
		}
		if l.use > capacity || !w.delay(s, t.Start, l, capacity) || !w.advance(s, t.Start, l, capacity) {
			return false
		}
	}
	return true
}

func (w *sweep) read(s *engine.Space, p *pointwise) {
	if w.loads == nil {
		w.loads = make([]load, len(p.tasks))
		for i := range p.tasks {
			w.rises, w.ends = append(w.rises, edge{task: i}), append(w.ends, edge{task: i})
		}
	}
	for i := range w.loads {
		t, l := &p.tasks[i], &w.loads[i]
		least, most := s.Bounds(t.Start)
		l.length, l.use = s.Min(t.Length), s.Min(t.Use)
		l.open, l.close = least, most+l.length
	}
}

// sortEdges sorts by insertion.
func sortEdges(edges []edge) {
	for i := 1; i < len(edges); i++ {
		e, j := edges[i], i
		for ; j > 0 && edges[j-1].at > e.at; j-- {
			edges[j] = edges[j-1]
		}
		edges[j] = e
	}
}

// order puts first, in order of time, the edges of the tasks that have a sure part, and returns them.
func (w *sweep) order(edges []edge, at func(*load) int) []edge {
	n := 0
	for i, e := range edges {
		if l := &w.loads[e.task]; l.latestStart() < l.earliestEnd() {
			edges[i] = edges[n]
			edges[n] = edge{at(l), e.task}
			n++
		}
	}
	sortEdges(edges[:n])
	return edges[:n]
}

// build finds the levels above floor, and reports false if one exceeds the capacity.
func (w *sweep) build(capacity, floor int) bool {
	rises, ends := w.order(w.rises, (*load).latestStart), w.order(w.ends, (*load).earliestEnd)
	levels, peak, use, from := w.levels[:0], 0, 0, math.MinInt
	for len(ends) > 0 {
		to, by := ends[0].at, -w.loads[ends[0].task].use
		if len(rises) > 0 && rises[0].at < to {
			to, by, rises = rises[0].at, w.loads[rises[0].task].use, rises[1:]
		} else {
			ends = ends[1:]
		}
		if use > max(floor, 0) && from < to {
			levels = append(levels, level{from, to, use})
		}
		if from, use = to, use+by; use > capacity {
			return false
		}
		peak = max(peak, use)
	}
	w.levels, w.peak = levels, peak
	return true
}

// after returns the index of the first level that ends after a time.
func (w *sweep) after(time int) int {
	low, high := 0, len(w.levels)
	for low < high {
		if middle := (low + high) >> 1; w.levels[middle].to > time {
			high = middle
		} else {
			low = middle + 1
		}
	}
	return low
}

// delay raises the start past the levels that block the task.
func (w *sweep) delay(s *engine.Space, start engine.View, l *load, capacity int) bool {
	first := s.Min(start)
	for _, v := range w.levels[w.after(first):] {
		if v.from >= first+l.length {
			break
		}
		for ; first < v.to && v.blocks(l, capacity); first = s.Min(start) {
			next := min(v.to, first+l.length)
			if (v.to-next)/mostSteps >= l.length {
				next = v.to
			}
			if !s.AtLeast(start, next) {
				return false
			}
		}
	}
	return true
}

// advance is delay in a mirror.
func (w *sweep) advance(s *engine.Space, start engine.View, l *load, capacity int) bool {
	last := s.Max(start)
	for i := min(w.after(last+l.length-1), len(w.levels)-1); i >= 0 && w.levels[i].to > last; i-- {
		for v := w.levels[i]; v.from < last+l.length && v.blocks(l, capacity); last = s.Max(start) {
			end := max(v.from, last)
			if (end-v.from)/mostSteps >= l.length {
				end = v.from
			}
			if !s.AtMost(start, end-l.length) {
				return false
			}
		}
	}
	return true
}

// trim keeps the use within what the others leave over the task's sure part, and ends the task by
// the first level that blocks it after its latest start.
func (w *sweep) trim(s *engine.Space, t *Task, l *load, capacity int) bool {
	if l.use > capacity {
		return s.AtMost(t.Length, 0)
	}
	if l.length > 0 && !s.AtMost(t.Use, capacity) {
		return false
	}
	if s.Fixed(t.Length) && s.Fixed(t.Use) {
		return true
	}
	for _, v := range w.levels[w.after(l.latestStart()):] {
		switch {
		case l.covers(v):
			if !s.AtMost(t.Use, capacity-v.use+l.use) {
				return false
			}
		case v.from >= l.open+s.Max(t.Length):
			return true
		case v.blocks(l, capacity):
			return s.AtMost(t.Length, max(v.from, l.latestStart())-l.open)
		}
	}
	return true
}
