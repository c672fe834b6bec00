package vm

import (
	"math"

	"github.com/ramify/ramify/logic/internal/path"
)

// Inside a Reset or an Apart a path holds verdicts and no choices, since a handler
// must be given every outcome again. But an alternative that has failed beneath a
// choice point was seen by no handler further out: a capture would have taken the
// choice point away. So backtracking replaces its verdicts with a skip, which
// names the choice point and the alternative to go on with.
//
// A skip stands where the first of those verdicts stood, and is stored as a choice,
// which nothing else there can be. A goal that asks for no verdict thus leaves no
// trace, and need not run the same way twice, as a table's evaluation does not.

// enclose makes the level that has just been entered opaque.
func (m *Machine) enclose() {
	if !m.opaque {
		m.opaque, m.enclosure = true, m.Level
	}
}

// skipStep extends s with a skip to the next alternative of c. height is c's distance above the
// outermost opaque barrier.
func skipStep(s *path.Step, c *choice, height int) *path.Step {
	next := s.Choice(c.index, c.index+1+uint64(height))
	next.Digest = path.Mix(s.Digest, c.until)
	return next
}

// recordFailure is called before backtracking, and reports whether that may go on.
func (m *Machine) recordFailure() bool {
	switch m.Skipping = false; {
	case m.replay != nil && !m.opaque:
		m.Diverged("fails")
		return false
	case m.replay != nil || !m.opaque:
		return true
	}
	top := len(m.Choices) - 1
	switch c := &m.Choices[top]; {
	case c.Kind == Dead:
	case c.unskippable > 0 || c.position.Path.Version != m.Path.Version:
		c.position.Path, c.unskippable = m.Path, 0
	case m.Path.Depth > c.position.Path.Depth+1: // or else the verdicts take less room
		m.Path = skipStep(c.position.Path, c, top-m.enclosure)
	}
	return true
}

// followSkip replays the skip that comes next, after which the branch must fail.
func (m *Machine) followSkip() {
	to := m.replay.moves[0]
	height := to.Size - to.Index - 1
	if height >= uint64(len(m.Choices)-m.enclosure) {
		m.Diverged("lacks a choice that it had")
		return
	}
	at := m.enclosure + int(height)
	c := &m.Choices[at]
	if c.Kind == Dead || to.Index < c.index || to.Index >= c.until {
		m.Diverged("lacks an alternative that it had")
		return
	}
	for top := len(m.Choices) - 1; top > at; top-- {
		m.restore(&m.Choices[top])
		m.Truncate(top)
	}
	c.index, m.Skipping = to.Index, true
	m.Path = skipStep(m.Path, c, int(height))
	m.followed()
}

// ForbidSkips is called after a change that backtracking does not undo, so that a replay
// cannot skip this branch. It marks the choice points from the given position on. A mark is
// cleared only from the newest of them, so a run that is already marked can be stepped over.
func (m *Machine) ForbidSkips(from int) {
	if !m.RecordsOnlyVerdicts() {
		return
	}
	from = max(from, m.enclosure)
	for i := len(m.Choices) - 1; i >= from; {
		c := &m.Choices[i]
		marked := c.unskippable
		c.unskippable = max(marked, uint16(min(i-from+1, math.MaxUint16)))
		i -= max(int(marked), 1)
	}
}
