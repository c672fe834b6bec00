package schedule

import (
	"cmp"
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
)

// PostNoOverlap says that of each two tasks, one ends by the start of the other.
func PostNoOverlap(s *engine.Space, tasks []Task) bool {
	watches, ok := watch(s, tasks)
	if !ok || len(tasks) < 2 {
		return ok
	}
	elastic := lo.Filter(lo.Range(len(tasks)), func(i, _ int) bool { return !s.Fixed(tasks[i].Length) })
	return separateTied(s, tasks) && s.Post(&noOverlap{tasks, elastic}, engine.Posting{Cost: engine.Costly}, watches...)
}

// separateTied is for tasks whose starts are views of one variable. Their bounds
// would show a clash only once that was nearly fixed.
func separateTied(s *engine.Space, tasks []Task) bool {
	tasks = slices.Clone(tasks)
	slices.SortStableFunc(tasks, func(a, b Task) int {
		return cmp.Or(cmp.Compare(a.Start.ID, b.Start.ID), cmp.Compare(a.Start.Offset, b.Start.Offset), cmp.Compare(s.Min(a.Length), s.Min(b.Length)))
	})
	// next is the nearest task that limits the one in hand: it starts later, or as early and has a length.
	for i, next := 0, 0; i < len(tasks); i++ {
		a := tasks[i]
		for next = max(next, i+1); next < len(tasks) && tasks[next].Start == a.Start && s.Min(tasks[next].Length) == 0; {
			next++
		}
		if next < len(tasks) && tasks[next].Start.ID == a.Start.ID && !s.AtMost(a.Length, tasks[next].Start.Offset-a.Start.Offset) {
			return false
		}
	}
	return true
}

// noOverlap has the rules of Vilím's "O(n log n) filtering algorithms for unary
// resource constraint". In place of his trees it scans arrays, which is quadratic, but
// quicker for the tens of tasks that a machine has.
type noOverlap struct {
	tasks   []Task
	elastic []int // those whose length may vary
}

// A machine is the working memory of a noOverlap. Each rule is written for one
// direction of time, and run in both.
type machine struct {
	forward, backward []window // by opening
	narrowed          []window // by task, in the direction in hand
	places            []int    // by task, in that direction
	ends              []int    // by place
}

func (p *noOverlap) Propagate(s *engine.Space) bool {
	m, n := engine.Scratch[machine](s), len(p.tasks)
	if m.forward == nil {
		m.forward = lo.Times(n, func(i int) window { return window{task: i} })
		m.backward, m.narrowed, m.places, m.ends = slices.Clone(m.forward), make([]window, n), make([]int, n), make([]int, n)
	}
	for i := range m.narrowed {
		m.narrowed[i] = windowOf(s, p.tasks, i)
	}
	for i := range m.forward {
		m.forward[i], m.backward[i] = m.narrowed[m.forward[i].task], m.narrowed[m.backward[i].task].mirrored()
	}
	sortByOpening(m.forward)
	sortByOpening(m.backward)
	if !fits(m.forward) || !m.narrow(s, m.forward, m.backward) || !m.narrow(s, m.backward, m.forward) {
		return false
	}
	for i := range m.narrowed {
		if w, start := &m.narrowed[i], p.tasks[i].Start; !s.AtLeast(start, w.open) || !s.AtMost(start, w.latestStart()) {
			return false
		}
	}
	return p.shorten(s, m.narrowed)
}

// fits reports whether the tasks can all end by the greatest start plus the greatest
// length. If so, no sum of an opening and lengths overflows.
func fits(windows []window) bool {
	end := math.MinInt
	for i := range windows {
		if end = max(end, windows[i].open) + windows[i].length; end > 2*engine.Limit {
			return false
		}
	}
	return true
}

// narrow runs the rules in the direction of windows, and turns narrowed round.
func (m *machine) narrow(s *engine.Space, windows, mirrored []window) bool {
	if !m.findEdges(s, windows, mirrored) || !m.orderPairs(s, windows) {
		return false
	}
	for i := range m.narrowed {
		w := &m.narrowed[i]
		if w.open > w.latestStart() {
			return false
		}
		w.open, w.close = -w.close, -w.open
	}
	return true
}

// findEdges takes the tasks into a set by their closing. The set must be done by the
// last closing, and if it could not be with one more task, that comes after them all.
func (m *machine) findEdges(s *engine.Space, windows, mirrored []window) bool {
	// ends[i] is the i'th opening plus the lengths in the set from there on.
	ends, longest := m.ends[:len(windows)], 0
	for i := range windows {
		w := &windows[i]
		ends[i], m.places[w.task], longest = w.open, i, max(longest, w.length)
	}
	end := math.MinInt // the earliest of the set
	for k := len(mirrored) - 1; k >= 0; k-- {
		closing, length := -mirrored[k].open, mirrored[k].length
		for i := range ends[:m.places[mirrored[k].task]+1] {
			ends[i] += length
			end = max(end, ends[i])
		}
		if end > closing || !s.Spend(len(windows)) {
			return false
		}
		if end+longest <= closing {
			continue
		}
		for i, before := 0, math.MinInt; i < len(windows) && windows[i].open < end; i++ {
			w := &windows[i]
			if before = max(before, ends[i]); before+w.length > closing && w.close > closing {
				m.narrowed[w.task].open = max(m.narrowed[w.task].open, end)
			}
		}
	}
	return true
}

// orderPairs has two rules. A task follows all that must start before it can end. And
// if it cannot follow all that must start before it closes, it precedes one of them.
func (m *machine) orderPairs(s *engine.Space, windows []window) bool {
	for i := range windows {
		if !s.Spend(len(windows)) {
			return false
		}
		w := &windows[i]
		earliestEnd := w.earliestEnd()
		sure, all, lastStart := math.MinInt, math.MinInt, math.MinInt
		for j := range windows {
			other := &windows[j]
			if other.open >= w.close {
				break
			}
			if start := other.latestStart(); start < w.close && j != i {
				all, lastStart = max(all, other.open)+other.length, max(lastStart, start)
				if start < earliestEnd {
					sure = max(sure, other.open) + other.length
				}
			}
		}
		narrowed := &m.narrowed[w.task]
		if narrowed.open = max(narrowed.open, sure); all > w.latestStart() {
			narrowed.close = min(narrowed.close, lastStart)
		}
	}
	return true
}

// shorten ends each task by the latest start of those that cannot precede it.
func (p *noOverlap) shorten(s *engine.Space, windows []window) bool {
	for _, i := range p.elastic {
		if !s.Spend(len(windows)) {
			return false
		}
		w := &windows[i]
		for j := range windows {
			if other := &windows[j]; j != i && other.earliestEnd() > w.latestStart() && !s.AtMost(p.tasks[i].Length, other.latestStart()-w.open) {
				return false
			}
		}
	}
	return true
}
