package logic

import "github.com/ramify/ramify/logic/internal/binding"

// A choice is a point to backtrack to: the alternatives from index up to until,
// and all that is needed to run them.
type choice struct {
	source       disjunction
	index, until uint64
	then         continuation
	level        int32
	kind         choiceKind
	opaque       bool

	bindings binding.Point
	position position
}

type choiceKind uint8

const (
	alternatives choiceKind = iota
	lazy                    // alternatives whose source is a lazyRow
	barrier                 // source is a delimiter, whose branch 1 follows its goal's failure
	cursor                  // source is a treeCursor, which pops the choice itself
	dead                    // cut or given away, and waiting to be popped
)

// choose runs one branch of d, and leaves a choice point for those after it.
func (m *machine) choose(d disjunction, from, until uint64) Goal {
	if m.tracing && !m.opaque {
		return m.chooseTraced(d, from, until)
	}
	if from+1 < until {
		m.pushChoice(d, alternatives, from+1, until)
	}
	return d.branch(m, from)
}

func (m *machine) pushChoice(source disjunction, kind choiceKind, index, until uint64) {
	n := len(m.choices)
	if n == cap(m.choices) {
		m.growChoices()
	}
	m.choices = m.choices[:n+1]
	c := &m.choices[n]
	c.source, c.kind, c.index, c.until = source, kind, index, until
	c.then, c.level = m.continuation(), int32(m.level)
	c.position, c.opaque = m.position, m.opaque
	m.bindings.Save(&c.bindings)
}

// growChoices doubles the room, where append would copy a deep stack five times
// over. The sizes stay a little above the powers of two, so that reaching the
// default limit on pending work does not double it once more.
func (m *machine) growChoices() {
	m.choices = append(make([]choice, 0, max(9, 2*len(m.choices))), m.choices...)
}

// truncate removes the choice points from position n on, keeping the bindings.
func (m *machine) truncate(n int) {
	m.bindings.Release(&m.choices[n].bindings)
	clear(m.choices[n:])
	m.choices = m.choices[:n]
}

// cutTo is truncate for choice points that were never backtracked to.
func (m *machine) cutTo(n int) {
	m.bindings.Cut(&m.choices[n].bindings)
	clear(m.choices[n:])
	m.choices = m.choices[:n]
}

// restore returns to the state in which c was pushed.
func (m *machine) restore(c *choice) {
	m.bindings.Restore(&c.bindings)
	m.setContinuation(&c.then)
	m.level = int(c.level)
	m.returnTo(c)
}

// backtrack returns the next alternative.
func (m *machine) backtrack() Goal {
	if m.tracing && !m.traceFailure() {
		return nil
	}
	top := len(m.choices) - 1
	if top < 0 {
		m.state = exhausted
		return nil
	}
	c := &m.choices[top]
	source, i := c.source, c.index
	switch c.kind {
	case dead:
		m.truncate(top)
		return failGoal{}
	case cursor:
		m.restore(c)
		m.bindings.Tick()
		return source.branch(m, 0)
	case lazy:
		g, i := source.(lazyRow).scan(m, i, c.until)
		m.take(c, i)
		return g
	}
	if m.take(c, i); m.tracing && !m.opaque && source.size() > 0 {
		m.path = m.path.choice(i, source.size())
	}
	return source.branch(m, i)
}

// take returns to c, the newest choice point, for its i'th alternative.
func (m *machine) take(c *choice, i uint64) {
	m.restore(c)
	if c.index = i + 1; c.index < c.until {
		m.bindings.Tick()
		return
	}
	m.bindings.Release(&c.bindings)
	*c = choice{}
	m.choices = m.choices[:len(m.choices)-1]
}

// A delimiter is a goal that runs another at a level of its own.
type delimiter interface {
	Goal
	disjunction
	// succeed is called when the inner goal has an answer.
	succeed(m *machine) Goal
	// takes reports whether a Shift stops here, and catch then deals with it.
	takes(s shifter) bool
	catch(m *machine, at int, s shifter) Goal
	// around returns the same delimiter around another goal.
	around(g Goal) Goal
}

func (m *machine) delimiterAt(level int) delimiter { return m.choices[level].source.(delimiter) }

// enter starts a level.
func (m *machine) enter(d delimiter) {
	m.pushChoice(d, barrier, 1, 2)
	m.level = len(m.choices) - 1
	m.setContinuation(&continuation{})
}

// leave goes on after the delimiter of the current level.
func (m *machine) leave() {
	c := &m.choices[m.level]
	m.setContinuation(&c.then)
	m.level = int(c.level)
}

// noEffects is part of each delimiter that every Shift passes through.
type noEffects struct{}

func (noEffects) takes(shifter) bool                { return false }
func (noEffects) catch(*machine, int, shifter) Goal { return nil }

// noChoice is part of each delimiter that is not a step of a Path.
type noChoice struct{}

func (noChoice) size() uint64 { return 0 }
