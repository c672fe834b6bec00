package vm

import (
	"sync"

	"github.com/ramify/ramify/logic/internal/binding"
)

// A choice is a point to backtrack to: the alternatives from index up to until,
// and all that is needed to run them.
type choice struct {
	source       Disjunction
	index, until uint64
	Then         Continuation
	Level        int32
	Kind         choiceKind
	opaque       bool
	// unskippable counts the choice points, from this one down, that ForbidSkips is known to have marked.
	unskippable uint16

	Bindings binding.Point
	position Position
}

type choiceKind uint8

// The kinds of choice point.
const (
	Alternatives choiceKind = iota
	lazy                    // alternatives whose source is a lazyRow
	Barrier                 // source is a delimiter, whose branch 1 follows its goal's failure
	Cursor                  // source is a treeCursor, which pops the choice itself
	Dead                    // cut or given away, and waiting to be popped
)

// Choose runs one branch of d, and leaves a choice point for those after it.
func (m *Machine) Choose(d Disjunction, from, until uint64) Goal {
	if m.recordsChoices() {
		return m.chooseRecorded(d, from, until)
	}
	if from+1 < until {
		m.PushChoice(d, Alternatives, from+1, until)
	}
	return d.Branch(m, from)
}

// PushChoice leaves a choice point for the alternatives of source from index up to until.
func (m *Machine) PushChoice(source Disjunction, kind choiceKind, index, until uint64) {
	n := len(m.Choices)
	if n == cap(m.Choices) {
		m.growChoices()
	}
	m.Choices = m.Choices[:n+1]
	c := &m.Choices[n]
	c.source, c.Kind, c.index, c.until = source, kind, index, until
	c.Then, c.Level = m.Continuation(), int32(m.Level)
	c.position, c.opaque = m.Position, m.opaque
	m.Bindings.Save(&c.Bindings)
}

// growChoices doubles the capacity. The smaller steps of append would copy a deep stack five times
// over. The sizes stay a little above the powers of two, so that reaching the default limit on
// pending work does not double it once more.
func (m *Machine) growChoices() {
	if m.pooled == nil {
		m.pooled = spareChoices.Get().(*[]choice)
		if m.Choices, *m.pooled = *m.pooled, nil; m.Choices != nil {
			return
		}
	}
	m.Choices = append(make([]choice, 0, max(9, 2*len(m.Choices))), m.Choices...)
}

// spareChoices holds the stacks of machines that ran out of choice points, since growing one is
// much of the cost of a short search. They refer to nothing: a choice point is cleared when it is popped.
var spareChoices = sync.Pool{New: func() any { return new([]choice) }}

// maxSpareChoices is the capacity of the largest stack that is worth keeping.
const maxSpareChoices = 1024

// releaseChoices gives up the stack of choice points, which must be empty.
func (m *Machine) releaseChoices() {
	if m.pooled != nil && cap(m.Choices) <= maxSpareChoices {
		*m.pooled = m.Choices
		spareChoices.Put(m.pooled)
		m.Choices, m.pooled = nil, nil
	}
}

// Truncate removes the choice points from position n on, keeping the bindings.
func (m *Machine) Truncate(n int) {
	m.Bindings.Release(&m.Choices[n].Bindings)
	clear(m.Choices[n:])
	m.Choices = m.Choices[:n]
}

// cutTo is Truncate for choice points that were never backtracked to.
func (m *Machine) cutTo(n int) {
	m.Bindings.Cut(&m.Choices[n].Bindings)
	clear(m.Choices[n:])
	m.Choices = m.Choices[:n]
}

// restore returns to the state in which c was pushed.
func (m *Machine) restore(c *choice) {
	m.Bindings.Restore(&c.Bindings)
	m.setContinuation(&c.Then)
	m.Level = int(c.Level)
	m.returnTo(c)
}

// backtrack returns the next alternative.
func (m *Machine) backtrack() Goal {
	if m.Records() && !m.recordFailure() {
		return nil
	}
	top := len(m.Choices) - 1
	if top < 0 {
		m.State = Exhausted
		m.releaseChoices()
		return nil
	}
	c := &m.Choices[top]
	source, i := c.source, c.index
	switch c.Kind {
	case Dead:
		m.Truncate(top)
		return FailGoal{}
	case Cursor:
		m.restore(c)
		m.Bindings.Tick()
		return source.Branch(m, 0)
	case lazy:
		g, i := source.(lazyRow).Scan(m, i, c.until)
		m.take(c, i)
		return g
	}
	if m.take(c, i); m.recordsChoices() && source.Size() > 0 {
		m.Path = m.Path.Choice(i, source.Size())
	}
	return source.Branch(m, i)
}

// take returns to c, the newest choice point, for its i'th alternative.
func (m *Machine) take(c *choice, i uint64) {
	m.restore(c)
	if c.index = i + 1; c.index < c.until {
		m.Bindings.Tick()
		return
	}
	m.Bindings.Release(&c.Bindings)
	*c = choice{}
	m.Choices = m.Choices[:len(m.Choices)-1]
}

// A delimiter is a goal, such as a Reset, that runs an inner goal above a barrier among the choice
// points. The barrier and what runs inside it are a level, which is named by the barrier's position
// in Choices.
type delimiter interface {
	Goal
	Disjunction
	// Succeed is called when the inner goal has an answer.
	Succeed(m *Machine) Goal
	// Takes reports whether a Shift stops here. If so, Catch handles it.
	Takes(s Shifter) bool
	Catch(m *Machine, at int, s Shifter) Goal
	// Around returns the same delimiter around another goal.
	Around(g Goal) Goal
}

func (m *Machine) delimiterAt(level int) delimiter { return m.Choices[level].source.(delimiter) }

// enter starts a level.
func (m *Machine) enter(d delimiter) {
	m.PushChoice(d, Barrier, 1, 2)
	m.Level = len(m.Choices) - 1
	m.setContinuation(&Continuation{})
}

// leave exits the current level, and restores the continuation that follows its delimiter.
func (m *Machine) leave() {
	c := &m.Choices[m.Level]
	m.setContinuation(&c.Then)
	m.Level = int(c.Level)
}

// noEffects is embedded in each delimiter that catches no Shift.
type noEffects struct{}

func (noEffects) Takes(Shifter) bool                { return false }
func (noEffects) Catch(*Machine, int, Shifter) Goal { return nil }

// NoChoice is embedded in each delimiter that a Path does not record as a choice.
type NoChoice struct{}

// Size implements Disjunction.
func (NoChoice) Size() uint64 { return 0 }

// EnterOpaque starts a level inside which a path records no choices, and returns inner.
func (m *Machine) EnterOpaque(d delimiter, inner Goal) Goal {
	m.enter(d)
	m.enclose()
	return inner
}
