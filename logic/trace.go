package logic

import (
	"fmt"
	"math/bits"
)

// A position is where a branch stands in an Explorer's search.
type position struct {
	label shifter // holds a value of the Explorer's effect type
	path  *step
}

// A tracer is the part of a machine that records and replays paths.
type tracer struct {
	position
	tracing bool
	// Inside a Reset or an Apart the path records no choice, and backtracking
	// leaves a skip for what it takes off.
	opaque    bool
	skipping  bool // a skip has been replayed, and the branch has yet to fail
	enclosure int  // the level of the outermost of them, while opaque
	replay    *replay
}

// A replay is the part of a Path that is yet to be followed.
type replay struct {
	whole *trail
	steps []*step // of whole, one for each of moves
	moves []move
	given int // the verdicts of moves[0] already given
}

func (m *machine) returnTo(c *choice) {
	if !m.opaque {
		m.path = c.position.path
	}
	m.label, m.opaque = c.position.label, c.opaque
}

func (m *machine) strayed(how string) Goal {
	m.err = fmt.Errorf("%w: after %d steps, the goal %s", ErrReplay, m.path.depth, how)
	return nil
}

// rejected is what follows a verdict against the branch.
func (m *machine) rejected() Goal {
	if m.err != nil {
		return nil
	}
	return failGoal{}
}

// followed drops the move that has just been replayed, and any notes after it.
func (m *machine) followed() bool {
	m.replay.drop(m.path)
	return m.followNotes()
}

// drop passes the move for which made is a new step. It puts that after the
// path's own steps, so that what is found beneath shares them.
func (r *replay) drop(made *step) {
	own := r.steps[0]
	made.parent, made.move, made.depth = own.parent, own.move, own.depth
	r.steps, r.moves, r.given = r.steps[1:], r.moves[1:], 0
}

// followNotes takes the notes that come next, and ends a replay that is over.
func (m *machine) followNotes() bool {
	r := m.replay
	for ; len(r.moves) > 0; r.drop(m.path) {
		if !r.moves[0].isNote() {
			return true
		}
		m.path = m.path.note(r.moves[0].until)
	}
	if m.replay = nil; m.path.digest != r.whole.digest {
		m.strayed("has shifted other effects than it did")
		return false
	}
	m.attention.Store(true)
	return true
}

// traceChoice records a choice, and returns the alternatives to take of it.
func (m *machine) traceChoice(offered move) (taken move, ok bool) {
	if m.replay == nil {
		m.path = m.path.choice(offered.index, offered.size)
		return offered, true
	}
	taken = m.replay.moves[0]
	if taken.size != offered.size || taken.index < offered.index || taken.until > offered.until {
		m.strayed(fmt.Sprintf("offers a choice of %d that it did not", offered.size))
		return taken, false
	}
	m.path = m.path.choice(taken.index, taken.size)
	return taken, m.followed()
}

func (m *machine) chooseTraced(d disjunction, from, until uint64) Goal {
	before := m.path
	taken, ok := m.traceChoice(move{from, until, d.size()})
	if !ok {
		return nil
	}
	if taken.index+1 < taken.until {
		m.pushChoice(d, alternatives, taken.index+1, taken.until)
		m.choices[len(m.choices)-1].position.path = before
	}
	return d.branch(m, taken.index)
}

// enterTraced starts a delimiter whose failure is a choice of the path.
func (m *machine) enterTraced(d delimiter, inner Goal) Goal {
	before := m.path
	taken, ok := m.traceChoice(move{0, 2, 2})
	if !ok {
		return nil
	}
	if taken.index == 1 {
		return d.branch(m, 1)
	}
	m.enter(d)
	m.choices[m.level].position.path = before
	return inner
}

// traceVerdict records a verdict. In a replay it returns the recorded one.
func (m *machine) traceVerdict(accepted bool, digest uint64) bool {
	r := m.replay
	if r == nil {
		m.path = m.path.verdict(accepted, digest)
		return accepted
	}
	if m.opaque && r.moves[0].size > 0 {
		m.followSkip()
		return false
	}
	if !r.moves[0].isVerdicts() {
		m.strayed("shifts where it made a choice")
		return false
	}
	left := bits.Len64(r.moves[0].index) - 2 - r.given
	accepted = r.moves[0].index>>left&1 == 1
	m.path = m.path.verdict(accepted, digest)
	if r.given++; left == 0 {
		return m.followed() && accepted
	}
	return accepted
}
