package vm

import (
	"slices"

	"github.com/ramify/ramify/logic/internal/binding"
	"github.com/ramify/ramify/logic/internal/term"
)

// A Suspension is a frozen branch: a goal, what follows it, and its bindings. If Rest is set, it is
// also the head of a list of alternatives.
type Suspension struct {
	Goal    Goal
	Then    Continuation
	Version *binding.Version
	Base    *binding.Version // an ancestor of Version, from which it is resumed at no cost
	Rest    *Suspension
	count   int // of the list, with the lists nested in it
}

// Step implements Goal.
func (s *Suspension) Step(m *Machine) Goal {
	if s.Rest != nil {
		return m.Choose(s, 0, 2)
	}
	return s.Branch(m, 0)
}

// Size implements Disjunction.
func (s *Suspension) Size() uint64 { return 2 }

// Branch implements Disjunction.
func (s *Suspension) Branch(m *Machine, i uint64) Goal {
	if i > 0 {
		return s.Rest
	}
	if !m.Bindings.Merge(s.Version, s.Base) {
		return m.Failed()
	}
	m.prepend(&s.Then)
	return m.Waking(s.Goal)
}

func (s *Suspension) String() string { return Format(s) }

// Describe implements Goal.
func (s *Suspension) Describe() term.Call { return Call("Continuation", term.Elided) }

// An Outcome is all that a Reset captured.
type Outcome struct {
	Kind  int         // a logic.Kind
	Cont  Suspension  // from the Shift to the innermost delimiter
	Inner []level     // the delimiters that the Shift passed, outermost first
	Alt   *Suspension // the alternatives at the Reset's own level
	Lease *binding.Lease
}

// A level is a delimiter with its alternatives, frozen.
type level struct {
	delimiter delimiter
	entry     Suspension // the state in which it was entered
	at        int        // its position among the choice points
	alternatives
}

// alternatives are the frozen choice points of one level.
type alternatives struct {
	base *binding.Version // the bindings that the level's goal began with
	alt  *Suspension
}

// Around rebuilds the level with g as its current branch.
func (l *level) Around(g Goal) *Suspension {
	if l.alt != nil {
		g = Disj(g, l.alt)
	}
	entry := l.entry
	entry.Goal = l.delimiter.Around(g)
	return &entry
}

// Enclose puts g back inside the delimiters that the capture passed through.
func (o *Outcome) Enclose(g Goal) Goal {
	for i := len(o.Inner) - 1; i >= 0; i-- {
		g = o.Inner[i].Around(g)
	}
	return g
}

// Answer returns a goal that adds the branch's bindings, except those made inside an Apart.
func (o *Outcome) Answer() Goal {
	visible := o.Cont
	if i := slices.IndexFunc(o.Inner, func(l level) bool { return isApart(l.delimiter) }); i >= 0 {
		visible = o.Inner[i].entry
	}
	return &Suspension{Goal: TrueGoal{}, Version: visible.Version, Base: visible.Base}
}

// CaptureTo freezes all the choice points above the barrier at the given position, and restores the
// state from before that barrier. Each choice point is frozen once, so a capture takes amortised
// constant time for each level it crosses.
func (m *Machine) CaptureTo(at int, kind int) *Outcome {
	version, lease := m.Bindings.Capture(), m.Bindings.Lease()
	m.FillVersions(at, version)
	o := &Outcome{Kind: kind, Lease: lease}
	barrier := &m.Choices[at]
	entered := barrier.position.Label
	own := alternatives{base: baseOf(barrier)}
	next := at + 1
	for ; next < len(m.Choices) && m.Choices[next].Kind != Barrier; next++ {
		m.freezeChoice(&m.Choices[next], &own, entered)
	}
	o.Alt, o.Cont.Base = own.alt, own.base
	if next < len(m.Choices) {
		m.freezeNested(o, at, next)
	}

	if m.Label != entered {
		m.Pending = append(m.Pending, relabeled(TrueGoal{}, entered, m.Label))
	}
	o.Cont.Goal, o.Cont.Then, o.Cont.Version = TrueGoal{}, m.Continuation(), version
	if o.Alt != nil {
		m.Err = m.CheckPending(o.Alt.count)
	}
	m.restore(barrier)
	m.Truncate(at)
	return o
}

// freezeNested finishes the capture to the barrier at position at, from the first barrier above it.
func (m *Machine) freezeNested(o *Outcome, at, from int) {
	var buffer [2]level
	levels := append(buffer[:0], level{at: at, alternatives: alternatives{o.Cont.Base, o.Alt}})
	for i := from; i < len(m.Choices); i++ {
		c := &m.Choices[i]
		levels = closeLevels(levels, int(c.Level))
		l := &levels[len(levels)-1]
		if c.Kind == Barrier {
			if len(levels) == cap(levels) {
				levels = slices.Grow(levels, len(levels))
			}
			levels = append(levels, m.freezeBarrier(i, l.base))
			continue
		}
		m.freezeChoice(c, &l.alternatives, m.Choices[at].position.Label)
	}
	levels = closeLevels(levels, m.Level)
	o.Alt, o.Cont.Base = levels[0].alt, levels[len(levels)-1].base
	if len(levels) > 1 {
		o.Inner = slices.Clone(levels[1:])
	}
}

// FillVersions gives a version to each choice point from the given position on.
func (m *Machine) FillVersions(from int, present *binding.Version) {
	for i := len(m.Choices) - 1; i >= from; i-- {
		present = m.Choices[i].Bindings.Pin(present)
	}
}

func (m *Machine) freezeBarrier(at int, outerBase *binding.Version) level {
	c := &m.Choices[at]
	return level{
		delimiter:    m.delimiterAt(at),
		entry:        Suspension{Then: c.Then, Version: c.Bindings.Version(), Base: outerBase},
		at:           at,
		alternatives: alternatives{base: baseOf(c)},
	}
}

// baseOf returns the bindings that the goal inside a barrier began with.
func baseOf(barrier *choice) *binding.Version {
	if isApart(barrier.source) {
		return binding.Unbound
	}
	return barrier.Bindings.Version()
}

// closeLevels folds each level that is nested in the one at position inside into a single
// alternative of its parent. Such levels are Commits that have answered and may have more answers.
func closeLevels(levels []level, inside int) []level {
	for last := len(levels) - 1; levels[last].at != inside; last-- {
		if l := &levels[last]; l.alt != nil {
			s := l.Around(FailGoal{})
			s.count = l.alt.count
			levels[last-1].add(s)
		}
		levels = levels[:last]
	}
	return levels
}

func (l *alternatives) add(s *Suspension) {
	s.count++
	if s.Rest = l.alt; s.Rest != nil {
		s.count += s.Rest.count
	}
	l.alt = s
}

func (m *Machine) freezeChoice(c *choice, into *alternatives, entered Shifter) {
	if c.Kind == Dead {
		return
	}
	if c.Kind == Cursor {
		for _, g := range c.source.(treeCursor).Remainders() {
			into.add(&Suspension{Goal: g, Then: c.Then, Version: c.Bindings.Version(), Base: into.base})
		}
		return
	}
	g := c.untried()
	list, isList := g.(*Suspension)
	if isList && c.position.Label == entered && into.alt == nil && c.Then.empty() && c.Bindings.Version() == into.base && list.Base == into.base {
		// Alternatives that were resumed just as they were captured are still frozen.
		into.alt = list
		return
	}
	s := &Suspension{Goal: relabeled(g, entered, c.position.Label), Then: c.Then, Version: c.Bindings.Version(), Base: into.base}
	if isList {
		s.count = list.count
	}
	into.add(s)
}

// untried returns the goal that a choice point's alternatives amount to.
func (c *choice) untried() Goal {
	if c.index == 1 {
		switch source := c.source.(type) {
		case *Either:
			return source[1]
		case *Suspension:
			return source.Rest
		}
	}
	return &Remainder{c.source, c.index, c.until}
}
