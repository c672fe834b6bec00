package logic

import (
	"slices"

	"github.com/ramify/ramify/logic/internal/binding"
)

// A suspension is a frozen branch: a goal, what follows it, and its bindings.
// With rest, it is the first of a list of alternatives.
type suspension struct {
	goal    Goal
	then    continuation
	version *binding.Version
	base    *binding.Version // an ancestor of version, from which it is resumed at no cost
	rest    *suspension
	count   int // of the list, with the lists nested in it
}

func (s *suspension) run(m *machine) Goal {
	if s.rest != nil {
		return m.choose(s, 0, 2)
	}
	return s.branch(m, 0)
}

func (s *suspension) size() uint64 { return 2 }

func (s *suspension) branch(m *machine, i uint64) Goal {
	if i > 0 {
		return s.rest
	}
	if !m.bindings.Merge(s.version, s.base) {
		return m.failed()
	}
	m.prepend(&s.then)
	return m.waking(s.goal)
}

func (s *suspension) String() string        { return format(s) }
func (s *suspension) describe() description { return call("Continuation", elided) }

// An outcome is all that a Reset captured.
type outcome struct {
	kind  Kind
	cont  suspension  // from the Shift to the innermost delimiter
	inner []level     // the delimiters that the Shift passed, outermost first
	alt   *suspension // the alternatives at the Reset's own level
	lease *binding.Lease
}

// A level is a delimiter with its alternatives, frozen.
type level struct {
	delimiter delimiter
	entry     suspension       // the state in which it was entered
	at        int              // its position among the choice points
	base      *binding.Version // the bindings that its goal began with
	alt       *suspension
}

// around rebuilds the level with g as its current branch.
func (l *level) around(g Goal) *suspension {
	if l.alt != nil {
		g = Disj(g, l.alt)
	}
	entry := l.entry
	entry.goal = l.delimiter.around(g)
	return &entry
}

func (o *outcome) enclose(g Goal) Goal {
	for i := len(o.inner) - 1; i >= 0; i-- {
		g = o.inner[i].around(g)
	}
	return g
}

// answer adds the branch's bindings, less those made inside an Apart.
func (o *outcome) answer() Goal {
	visible := o.cont
	if i := slices.IndexFunc(o.inner, func(l level) bool { return isApart(l.delimiter) }); i >= 0 {
		visible = o.inner[i].entry
	}
	return &suspension{goal: trueGoal{}, version: visible.version, base: visible.base}
}

// captureTo freezes all that lies above the barrier at the given position, and
// returns to the state in which that was entered. Each choice point is frozen
// once, so a capture takes amortised constant time for each level it crosses.
func (m *machine) captureTo(at int, kind Kind) *outcome {
	s := m.snapshot()
	m.fillVersions(at, s.version)
	var buffer [1]level
	levels := append(buffer[:0], m.freezeBarrier(at, nil))
	for i := at + 1; i < len(m.choices); i++ {
		c := &m.choices[i]
		levels = closeLevels(levels, int(c.level))
		l := &levels[len(levels)-1]
		if c.kind == barrier {
			if len(levels) == cap(levels) {
				levels = slices.Grow(levels, len(levels))
			}
			levels = append(levels, m.freezeBarrier(i, l.base))
			continue
		}
		m.freezeChoice(c, l, m.choices[at].position.label)
	}
	levels = closeLevels(levels, m.level)

	if entered := m.choices[at].position.label; m.label != entered {
		m.pending = append(m.pending, relabeled(trueGoal{}, entered, m.label))
	}
	o := &outcome{kind: kind, alt: levels[0].alt, lease: s.lease}
	o.cont = suspension{goal: trueGoal{}, then: m.continuation(), version: s.version, base: levels[len(levels)-1].base}
	if len(levels) > 1 {
		o.inner = slices.Clone(levels[1:])
	}
	if o.alt != nil {
		m.err = m.checkPending(o.alt.count)
	}
	m.restore(&m.choices[at])
	m.truncate(at)
	return o
}

// fillVersions gives a version to each choice point from the given position on.
func (m *machine) fillVersions(from int, present *binding.Version) {
	for i := len(m.choices) - 1; i >= from; i-- {
		present = m.choices[i].bindings.Pin(present)
	}
}

func (m *machine) freezeBarrier(at int, outerBase *binding.Version) level {
	c := &m.choices[at]
	l := level{delimiter: m.delimiterAt(at), at: at, base: c.bindings.Version()}
	l.entry = suspension{then: c.then, version: c.bindings.Version(), base: outerBase}
	if isApart(l.delimiter) {
		l.base = binding.Unbound
	}
	return l
}

// closeLevels folds each level inside the given one into a single alternative.
// Those are Commits that have answered and may have more answers.
func closeLevels(levels []level, inside int) []level {
	for last := len(levels) - 1; levels[last].at != inside; last-- {
		if l := &levels[last]; l.alt != nil {
			s := l.around(failGoal{})
			s.count = l.alt.count
			levels[last-1].add(s)
		}
		levels = levels[:last]
	}
	return levels
}

func (l *level) add(s *suspension) {
	s.count++
	if s.rest = l.alt; s.rest != nil {
		s.count += s.rest.count
	}
	l.alt = s
}

func (m *machine) freezeChoice(c *choice, into *level, entered shifter) {
	if c.kind == dead {
		return
	}
	if c.kind == cursor {
		for _, g := range c.source.(treeCursor).remainders() {
			into.add(&suspension{goal: g, then: c.then, version: c.bindings.Version(), base: into.base})
		}
		return
	}
	g := c.untried()
	list, isList := g.(*suspension)
	if isList && c.position.label == entered && into.alt == nil && c.then.empty() && c.bindings.Version() == into.base && list.base == into.base {
		// Alternatives that were resumed just as they were captured are still frozen.
		into.alt = list
		return
	}
	s := &suspension{goal: relabeled(g, entered, c.position.label), then: c.then, version: c.bindings.Version(), base: into.base}
	if isList {
		s.count = list.count
	}
	into.add(s)
}

// untried returns the goal that a choice point's alternatives amount to.
func (c *choice) untried() Goal {
	if c.index == 1 {
		switch source := c.source.(type) {
		case *either:
			return source[1]
		case *suspension:
			return source.rest
		}
	}
	return &remainder{c.source, c.index, c.until}
}
