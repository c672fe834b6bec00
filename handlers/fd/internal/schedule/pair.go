package schedule

import (
	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
	"github.com/ramify/ramify/handlers/fd/internal/linear"
)

// mostPaired is the most tasks of a machine that get a Boolean for each pair.
const mostPaired = 150

func (p *noOverlap) AddTo(t *engine.Timetable) { addStarts(t, p.tasks) }

func addStarts(t *engine.Timetable, tasks []Task) {
	for _, task := range tasks {
		t.Starts = append(t.Starts, task.Start)
	}
}

// Reformulate gives each pair of tasks a Boolean, so that nogoods can speak of their order.
func (p *noOverlap) Reformulate(s *engine.Space) (keep, ok bool) {
	if len(p.tasks) > mostPaired {
		// Time-tabling would let a task of no length lie inside another.
		keep = lo.SomeBy(p.tasks, func(t Task) bool { return s.Min(t.Length) == 0 })
		return keep, postPointwise(s, engine.Constant(1), p.tasks)
	}
	for i, a := range p.tasks {
		for _, b := range p.tasks[:i] {
			if !a.precedes(s, b) && !b.precedes(s, a) && !postPair(s, b, a, true) {
				return false, false
			}
		}
	}
	return false, true
}

// pairClashing orders the tasks that are too heavy to run together. Time-tabling implies that, but
// a nogood about an order holds at all times, so proofs are several times shorter.
func pairClashing(s *engine.Space, tasks []Task, capacity int) bool {
	tasks = lo.Filter(tasks, func(t Task, _ int) bool { return s.Min(t.Length) > 0 })
	if len(tasks) > mostPaired {
		return true
	}
	for i, a := range tasks {
		for _, b := range tasks[:i] {
			if s.Min(a.Use)+s.Min(b.Use) > capacity && !a.precedes(s, b) && !b.precedes(s, a) && !paired(s, b, a) && !postPair(s, b, a, false) {
				return false
			}
		}
	}
	return true
}

// precedes reports whether t is sure to end by the start of other.
func (t Task) precedes(s *engine.Space, other Task) bool {
	return s.Max(t.Start)+s.Max(t.Length) <= s.Min(other.Start)
}

// paired reports whether two tasks have a Boolean already, as they may clash on several resources.
func paired(s *engine.Space, a, b Task) bool {
	return s.SomeWatcher(a.Start, func(p engine.Propagator) bool {
		known, ok := p.(*pair)
		return ok && known.tasks == [2]extent{{a.Start, a.Length}, {b.Start, b.Length}}
	})
}

func postPair(s *engine.Space, a, b Task, listed bool) bool {
	before := s.NewVariable(0, 1)
	tied := func(x engine.View) bool { return !s.Fixed(x) && (x.ID == a.Start.ID || x.ID == b.Start.ID) }
	if a.Start.ID == b.Start.ID || tied(a.Length) || tied(b.Length) { // where bounds would creep, unless a sum merges its terms
		order := func(value int, first, second Task) bool {
			terms := []linear.Term{{Times: 1, View: first.Start}, {Times: 1, View: first.Length}, {Times: -1, View: second.Start}}
			return linear.Post(s, linear.Literal{View: before, Value: value}, terms, linear.AtMost, 0)
		}
		return order(1, a, b) && order(0, b, a)
	}
	return s.Post(&pair{before, [2]extent{{a.Start, a.Length}, {b.Start, b.Length}}, listed}, engine.Posting{Idempotent: true},
		engine.Watch{View: before, On: engine.Fixed},
		engine.Watch{View: a.Start, On: engine.Bounded}, engine.Watch{View: a.Length, On: engine.Raised},
		engine.Watch{View: b.Start, On: engine.Bounded}, engine.Watch{View: b.Length, On: engine.Raised})
}

// A pair says that its first task ends by the start of its second if before is 1, and else the
// other way round.
type pair struct {
	before engine.View
	tasks  [2]extent
	// listed is false on a Cumulative, whose few orders are too little for a neighbourhood to keep.
	listed bool
}

type extent struct{ start, length engine.View }

func (p *pair) AddTo(t *engine.Timetable) {
	if p.listed {
		t.Orders = append(t.Orders, engine.Order{Before: p.before, A: p.tasks[0].start, B: p.tasks[1].start})
	}
}

// inOrder returns the tasks as a value of before orders them.
func (p *pair) inOrder(before int) (first, second *extent) {
	return &p.tasks[1-before&1], &p.tasks[before&1]
}

func (p *pair) Propagate(s *engine.Space) bool {
	if !s.Fixed(p.before) {
		switch a, b := p.inOrder(1); {
		case s.Min(a.start)+s.Min(a.length) > s.Max(b.start):
			if !s.Fix(p.before, 0) {
				return false
			}
		case s.Min(b.start)+s.Min(b.length) > s.Max(a.start):
			if !s.Fix(p.before, 1) {
				return false
			}
		default:
			return true
		}
	}
	first, second := p.inOrder(s.Min(p.before))
	opening, length, closing := s.Min(first.start), s.Min(first.length), s.Max(second.start)
	return s.AtLeast(second.start, opening+length) && s.AtMost(first.start, closing-length) && s.AtMost(first.length, closing-opening)
}

func (p *pair) Explain(past *engine.Past, a engine.Atom) bool {
	if a.ID == p.before.ID {
		first, second := p.inOrder(1 - a.First)
		length := past.Min(first.length)
		past.AtLeast(first.length, length)
		past.Below(second.start, first.start.Plus(length))
		return true
	}
	before := past.Min(p.before)
	past.Is(p.before, before)
	first, second := p.inOrder(before)
	length := past.Min(first.length)
	switch {
	case a.Op == engine.AtLeast:
		past.AtLeast(first.length, length)
		past.AtLeast(first.start, a.First+second.start.Offset-length)
	case a.ID == first.start.ID:
		past.AtLeast(first.length, length)
		past.AtMost(second.start, a.First+first.start.Offset+length)
	default:
		past.Below(second.start, first.start.Plus(a.First+first.length.Offset+1))
	}
	return true
}
