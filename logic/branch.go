package logic

import "github.com/ramify/ramify/logic/internal/binding"

// A Branch is part of a search, for an [Explorer] to take up: a captured
// continuation with its label and path. It is immutable. The zero Branch has no
// answers.
type Branch[E comparable] struct {
	goal  Goal
	label E
	at    untried // with no size, just the path after which the goal runs
	// Or else goal is the whole one, and either of these leads to the branch.
	replay Path
	marked *trail
}

// NewBranch returns the part of g that path locates, with the label that g
// starts with. g must make the same choices as it did when path was recorded;
// if it does not, the search ends with [ErrReplay].
func NewBranch[E comparable](g Goal, label E, path Path) Branch[E] {
	if g == nil {
		g = nilGoal("NewBranch")
	}
	return Branch[E]{goal: g, label: label, replay: path}
}

// Label returns the label that the branch starts with.
func (b Branch[E]) Label() E { return b.label }

// Path returns where b stands, if the Explorer that it came from records paths.
func (b Branch[E]) Path() Path {
	if b.at.after == nil && b.marked == nil {
		return b.replay
	}
	t, _ := b.trail() // only b.replay can be malformed
	return t.encode()
}

func (b Branch[E]) trail() (*trail, error) {
	switch {
	case b.marked != nil:
		return b.marked, nil
	case b.at.after == nil:
		return b.replay.decode()
	case b.at.size == 0:
		return b.at.after.trail(nil), nil
	}
	return b.at.trail(nil), nil
}

// along is NewBranch for a path in memory.
func along[E comparable](g Goal, label E, t *trail) Branch[E] {
	b := NewBranch(g, label, nil)
	b.marked = t
	return b
}

// Detach takes away the current branch, the conjunctive continuation, and
// leaves the Explorer its alternatives. It reports false inside a delimiter,
// whose handler must see how the branch ends, and in a replay.
func (x *Explorer[E]) Detach() (Branch[E], bool) {
	m := x.m
	if m.level != rootLevel || m.replay != nil || isFail(m.goal) {
		return Branch[E]{}, false
	}
	s := &suspension{goal: m.goal, then: m.continuation(), version: m.bindings.Capture(), base: binding.Unbound}
	m.goal = failGoal{}
	return Branch[E]{goal: s, label: x.Label(), at: untried{after: m.path}}, true
}

// Steal takes away the later half of the oldest choice point's alternatives.
// Those inside a delimiter are never given, nor any in a replay.
func (x *Explorer[E]) Steal() (Branch[E], bool) {
	m := x.m
	if _, committing := m.goal.(commitAll); committing || m.replay != nil {
		return Branch[E]{}, false
	}
	for i := range m.choices {
		c := &m.choices[i]
		if c.level != rootLevel || c.kind == barrier || c.kind == dead {
			continue
		}
		rest, from := c.halve(m)
		if rest == nil {
			continue
		}
		m.fillVersions(i, m.bindings.Capture())
		return Branch[E]{
			goal:  &suspension{goal: rest, then: c.then, version: c.bindings.Version(), base: binding.Unbound},
			label: labelOf[E](from.label),
			at:    untried{from.path, move{rest.from, rest.until, rest.of.size()}},
		}, true
	}
	return Branch[E]{}, false
}

func (c *choice) halve(m *machine) (*remainder, position) {
	if c.kind == cursor {
		return c.source.(treeCursor).halve(m)
	}
	rest := &remainder{c.source, c.index + (c.until-c.index)/2, c.until}
	if c.until = rest.from; c.until == c.index {
		c.kind = dead
	}
	return rest, c.position
}

// Here returns the path of the current branch alone. After an answer, a replay
// of it gives that answer first.
func (x *Explorer[E]) Here() Path { return x.m.path.trail(nil).encode() }

// MarkHere is NewBranch(g, label, x.Here()) in constant time and space: the
// path is not spelled out until it is needed.
func (x *Explorer[E]) MarkHere(g Goal, label E) Branch[E] {
	return along(g, label, x.m.path.trail(nil))
}

// Rest returns the path of all that the Explorer has still to do, or false if
// that is nothing. It takes nothing away.
func (x *Explorer[E]) Rest() (Path, bool) {
	if t := x.m.rest(); t != nil {
		return t.encode(), true
	}
	return nil, false
}

// MarkRest is to Rest as MarkHere is to Here. It takes time and space for the
// choices that have alternatives left.
func (x *Explorer[E]) MarkRest(g Goal, label E) (Branch[E], bool) {
	if t := x.m.rest(); t != nil {
		return along(g, label, t), true
	}
	return Branch[E]{}, false
}

func (m *machine) rest() *trail {
	if m.replay != nil {
		return m.replay.whole
	}
	var beside []untried
	for i := 0; i < len(m.choices) && m.tracing && !m.choices[i].opaque; i++ {
		for w := range m.choices[i].open(m) {
			if w.size > 0 {
				beside = append(beside, w.untried)
			}
		}
	}
	last := len(beside) - 1
	switch {
	case m.opaque || !isFail(m.goal):
		return m.path.trail(beside)
	case last < 0:
		return nil
	}
	return beside[last].trail(beside[:last])
}
