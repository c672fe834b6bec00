package schedule

import (
	"math"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
)

// A part is when a task was sure to run, and its least length and use.
type part struct {
	from, to    int
	length, use int
	task        *Task
}

func partOf(past *engine.Past, t *Task) part {
	length := past.Min(t.Length)
	return part{past.Max(t.Start), past.Min(t.Start) + length, length, past.Min(t.Use), t}
}

// Explain supposes the opposite of a, and cites the tasks that would then exceed the capacity.
func (p *pointwise) Explain(past *engine.Past, a engine.Atom) bool {
	capacity := past.Max(p.capacity)
	if a.Op != engine.Never {
		for i := range p.tasks {
			if t := &p.tasks[i]; (t.Start.ID == a.ID || t.Length.ID == a.ID || t.Use.ID == a.ID) && p.explainTask(past, a, t, capacity) {
				return true
			}
		}
	}
	bound, raised := a.On(p.capacity)
	if raised = raised && a.Op == engine.AtLeast; raised {
		capacity = bound.First - 1
	}
	parts := p.partsWithin(past, nil, math.MinInt, math.MaxInt)
	for _, at := range parts {
		if exceeds(parts, at.from, at.from, capacity) {
			if spare := citeRunning(past, parts, at.from, at.from, capacity); !raised {
				past.AtMost(p.capacity, capacity+spare)
			}
			return true
		}
	}
	for i := range p.tasks { // one task may be too much, wherever it is
		if t := partOf(past, &p.tasks[i]); t.length > 0 && t.use > past.Max(p.capacity) {
			past.AtLeast(t.task.Length, 1)
			past.Below(p.capacity, t.task.Use)
			return true
		}
	}
	return false
}

// explainTask is for an atom about one of t's variables. If it reports false it has cited nothing.
func (p *pointwise) explainTask(past *engine.Past, a engine.Atom, t *Task, capacity int) bool {
	own := partOf(past, t)
	// What is supposed is not cited.
	var supposed struct{ from, to, length, use bool }
	switch {
	case a.ID == t.Start.ID && a.Op == engine.AtLeast:
		own.from, supposed.from = a.First+t.Start.Offset-1, true
	case a.Op != engine.AtMost:
		return false
	case a.ID == t.Start.ID:
		own.to, supposed.to = a.First+t.Start.Offset+1+own.length, true
	case a.ID == t.Length.ID:
		length := a.First + t.Length.Offset + 1
		own.to, own.length, supposed.length = own.to-own.length+length, length, true
	default:
		own.use, supposed.use = a.First+t.Use.Offset+1, true
	}
	if own.length <= 0 {
		return false
	}
	room, spare := capacity-own.use, 0
	if room < 0 {
		own.length, spare = 1, -room-1
	} else {
		parts := p.partsWithin(past, t, min(own.from, own.to-1), max(own.from, own.to-1))
		first, last, found := blocked(parts, own, room, supposed.to)
		if !found {
			return false
		}
		spare = citeRunning(past, parts, first, last, room)
		if !supposed.from {
			past.AtMost(t.Start, last)
		}
		if !supposed.to {
			past.AtLeast(t.Start, first+1-own.length)
		}
	}
	if !supposed.length {
		past.AtLeast(t.Length, own.length)
	}
	if !supposed.use {
		past.AtLeast(t.Use, own.use)
	}
	past.AtMost(p.capacity, capacity+spare)
	return true
}

// partsWithin returns the sure parts, but that of one task, which meet the times from first to last.
func (p *pointwise) partsWithin(past *engine.Past, but *Task, first, last int) []part {
	scratch := engine.Workspace[[]part](past)
	parts := (*scratch)[:0]
	for i := range p.tasks {
		t := &p.tasks[i]
		if from := past.Max(t.Start); from <= last && t != but {
			length := past.Min(t.Length)
			if to := past.Min(t.Start) + length; to > max(from, first) {
				parts = append(parts, part{from, to, length, past.Min(t.Use), t})
			}
		}
	}
	*scratch = parts
	return parts
}

// blocked returns times throughout which the same parts take more than room, and at one of which
// own must run. That is a single time if own has a sure part, and if it can be its earliest or
// else its latest.
func blocked(parts []part, own part, room int, latest bool) (first, last int, found bool) {
	if own.from >= own.to {
		return own.to - 1, own.from, exceeds(parts, own.to-1, own.from, room)
	}
	if at := own.to - 1; latest && exceeds(parts, at, at, room) {
		return at, at, true
	}
	if exceeds(parts, own.from, own.from, room) {
		return own.from, own.from, true
	}
	for _, other := range parts {
		at := max(other.from, own.from)
		if latest {
			at = min(other.to, own.to) - 1
		}
		if (!found || at > first == latest) && exceeds(parts, at, at, room) {
			first, found = at, true
		}
	}
	return first, first, found
}

func (t *part) spans(first, last int) bool { return t.from <= first && last < t.to }

// exceeds reports whether the parts that span first to last take more than room.
func exceeds(parts []part, first, last, room int) bool {
	for i := range parts {
		if parts[i].spans(first, last) {
			if room -= parts[i].use; room < 0 {
				return true
			}
		}
	}
	return false
}

// citeRunning cites enough of the parts that span first to last to exceed room, heaviest first.
// It returns how much more room they would still exceed.
func citeRunning(past *engine.Past, parts []part, first, last, room int) (spare int) {
	for room >= 0 {
		heaviest := -1
		for i := range parts {
			if parts[i].spans(first, last) && (heaviest < 0 || parts[i].use > parts[heaviest].use) {
				heaviest = i
			}
		}
		t := &parts[heaviest]
		past.AtMost(t.task.Start, first)
		past.AtLeast(t.task.Start, last+1-t.length)
		past.AtLeast(t.task.Length, t.length)
		past.AtLeast(t.task.Use, t.use)
		room, t.use = room-t.use, 0
	}
	return -room - 1
}
