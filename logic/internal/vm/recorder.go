package vm

import (
	"fmt"
	"math/bits"

	"github.com/ramify/ramify/logic/internal/path"
)

// A Position is where a branch stands in an Explorer's search.
type Position struct {
	Label Shifter // holds a value of the Explorer's effect type
	Path  *path.Step
}

// A recorder is the part of a machine that records and replays paths.
type recorder struct {
	Position
	recording bool
	// opaque is true inside a Reset or an Apart. There the path records only verdicts (whether the
	// scheduler accepted each effect) and no choices; see skip.go.
	opaque    bool
	Skipping  bool // a skip has been replayed, and the branch has yet to fail
	enclosure int  // while opaque, the level of the outermost Reset or Apart
	replay    *replay
}

// A replay is the part of a Path that is yet to be followed.
type replay struct {
	whole *path.Path
	steps []*path.Step // of whole, one for each of moves
	moves []path.Move
	given int // the verdicts of moves[0] already given
}

func newRecorder(on bool) recorder { return recorder{recording: on} }

// Records reports whether paths are recorded. A goal must then offer every
// alternative, even one that it can see will fail, since a path numbers them all.
func (r *recorder) Records() bool { return r.recording }

// recordsChoices reports whether a choice made here is a step of the path.
func (r *recorder) recordsChoices() bool { return r.recording && !r.opaque }

// RecordsOnlyVerdicts reports whether the path here holds verdicts, and no choices.
func (r *recorder) RecordsOnlyVerdicts() bool { return r.recording && r.opaque }

// Replaying reports whether part of a path is yet to be followed.
func (r *recorder) Replaying() bool { return r.replay != nil }

// StartReplay makes the machine follow whole.
func (m *Machine) StartReplay(whole *path.Path) {
	steps, moves := whole.Unroll()
	m.replay = &replay{whole: whole, steps: steps, moves: moves}
	if !m.followNotes() {
		m.Goal = Error(m.Err)
	}
}

func (m *Machine) returnTo(c *choice) {
	if !m.opaque {
		m.Path = c.position.Path
	}
	m.Label, m.opaque = c.position.Label, c.opaque
}

// Diverged ends a replay whose goal has not repeated itself.
func (m *Machine) Diverged(how string) Goal {
	m.Err = fmt.Errorf("%w: after %d steps, the goal %s", path.ErrReplay, m.Path.Depth, how)
	return nil
}

// Rejected returns the goal to run when the scheduler rejects the branch: Fail, or nil after an
// error.
func (m *Machine) Rejected() Goal {
	if m.Err != nil {
		return nil
	}
	return FailGoal{}
}

// followed drops the move that has just been replayed, and any version notes after it. It reports
// false if the replay has diverged.
func (m *Machine) followed() bool {
	m.replay.drop(m.Path)
	return m.followNotes()
}

// drop removes the move that was just replayed. made is the new step for it, which
// is linked to the replayed path's own steps so that later paths share their memory.
func (r *replay) drop(made *path.Step) {
	own := r.steps[0]
	made.Parent, made.Move, made.Depth = own.Parent, own.Move, own.Depth
	r.steps, r.moves, r.given = r.steps[1:], r.moves[1:], 0
}

// followNotes consumes the version notes that come next (see Predates). If no moves are left it
// ends the replay, and reports whether the digests match.
func (m *Machine) followNotes() bool {
	r := m.replay
	for ; len(r.moves) > 0; r.drop(m.Path) {
		if !r.moves[0].IsNote() {
			return true
		}
		m.Path = m.Path.Note(r.moves[0].Until)
	}
	if m.replay = nil; m.Path.Digest != r.whole.Digest {
		m.Diverged("has shifted other effects than it did")
		return false
	}
	m.PollNow.Store(true)
	return true
}

// recordChoice records a choice, and returns the alternatives to take of it.
func (m *Machine) recordChoice(offered path.Move) (taken path.Move, ok bool) {
	if m.replay == nil {
		m.Path = m.Path.Choice(offered.Index, offered.Size)
		return offered, true
	}
	taken = m.replay.moves[0]
	if taken.Size != offered.Size || taken.Index < offered.Index || taken.Until > offered.Until {
		m.Diverged(fmt.Sprintf("offers a choice of %d that it did not", offered.Size))
		return taken, false
	}
	m.Path = m.Path.Choice(taken.Index, taken.Size)
	return taken, m.followed()
}

func (m *Machine) chooseRecorded(d Disjunction, from, until uint64) Goal {
	before := m.Path
	taken, ok := m.recordChoice(path.Move{Index: from, Until: until, Size: d.Size()})
	if !ok {
		return nil
	}
	if taken.Index+1 < taken.Until {
		m.PushChoice(d, Alternatives, taken.Index+1, taken.Until)
		m.Choices[len(m.Choices)-1].position.Path = before
	}
	return d.Branch(m, taken.Index)
}

// enterRecorded starts a delimiter whose failure is a choice of the path.
func (m *Machine) enterRecorded(d delimiter, inner Goal) Goal {
	before := m.Path
	taken, ok := m.recordChoice(path.Move{Index: 0, Until: 2, Size: 2})
	if !ok {
		return nil
	}
	if taken.Index == 1 {
		return d.Branch(m, 1)
	}
	m.enter(d)
	m.Choices[m.Level].position.Path = before
	return inner
}

// RecordVerdict records a verdict. In a replay it returns the recorded one.
func (m *Machine) RecordVerdict(accepted bool, digest uint64) bool {
	r := m.replay
	if r == nil {
		m.Path = m.Path.Verdict(accepted, digest)
		return accepted
	}
	if m.opaque && r.moves[0].Size > 0 {
		m.followSkip()
		return false
	}
	if !r.moves[0].IsVerdicts() {
		m.Diverged("shifts where it made a choice")
		return false
	}
	left := bits.Len64(r.moves[0].Index) - 2 - r.given
	accepted = r.moves[0].Index>>left&1 == 1
	m.Path = m.Path.Verdict(accepted, digest)
	if r.given++; left == 0 {
		return m.followed() && accepted
	}
	return accepted
}

// DecideVerdict returns what decide reports, or in a replay what it reported.
func (m *Machine) DecideVerdict(decide func() bool) bool {
	if m.Skipping {
		return false
	}
	accepted := m.replay != nil || decide()
	if m.recording && m.opaque {
		return m.RecordVerdict(accepted, 0)
	}
	return accepted
}

// DecideValue returns then(choose()), and records the value. A replay uses the recorded value, and
// does not call choose.
func (m *Machine) DecideValue(choose func() uint64, then func(uint64) Goal) Goal {
	if m.replay == nil {
		value := choose()
		if m.recording {
			m.Path = m.Path.Value(value)
		}
		return then(value)
	}
	recorded := m.replay.moves[0]
	if m.opaque && recorded.Size > 0 {
		m.followSkip()
		return m.Rejected()
	}
	if !recorded.IsValue() {
		return m.Diverged("decides where it did not")
	}
	if m.Path = m.Path.Value(recorded.Until); !m.followed() {
		return nil
	}
	return then(recorded.Until)
}

// Predates reports whether this part of the path was recorded before the given version of the path
// format. If not, it adds a note of the current version to the path, unless there is one. A note
// holds for the rest of the path. A replay consumes it even without meeting the goal that asked,
// since that goal may lie in a table that is complete by then.
func (m *Machine) Predates(version uint64) bool {
	switch {
	case m.limits.AsOf != 0 && m.limits.AsOf < version:
		return true
	case !m.recording || uint64(m.Path.Version) >= version:
	case m.replay != nil:
		return true
	default:
		m.Path = m.Path.Note(path.Version)
	}
	return false
}
