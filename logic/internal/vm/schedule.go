package vm

import (
	"iter"

	"github.com/ramify/ramify/logic/internal/binding"
	"github.com/ramify/ramify/logic/internal/path"
	"github.com/ramify/ramify/logic/internal/term"
)

func (c *choice) Halve(m *Machine) (*Remainder, Position) {
	if c.Kind == Cursor {
		return c.source.(treeCursor).Halve(m)
	}
	rest := &Remainder{c.source, c.index + (c.until-c.index)/2, c.until}
	if c.until = rest.From; c.until == c.index {
		c.Kind = Dead
	}
	return rest, c.position
}

// Rest returns the path of the current branch, with the untried alternatives beside it.
func (m *Machine) Rest() *path.Path {
	if m.replay != nil {
		return m.replay.whole
	}
	var beside []path.Untried
	for i := 0; i < len(m.Choices) && m.Records() && !m.Choices[i].opaque; i++ {
		for w := range m.Choices[i].Open(m) {
			if w.Size > 0 {
				beside = append(beside, w.Untried)
			}
		}
	}
	last, next := len(beside)-1, m.Goal
	if s, ok := next.(*Suspension); ok && s.Rest == nil {
		next = s.Goal
	}
	switch stolen, ok := next.(*Remainder); {
	case ok && !m.opaque: // its choice is not on the path yet, and the other alternatives are another's
		return path.Untried{After: m.Path, Move: path.Move{Index: stolen.From, Until: stolen.Until, Size: stolen.Of.Size()}}.ToPath(beside)
	case m.opaque || !IsFail(m.Goal):
		return m.Path.ToPath(beside)
	case last < 0:
		return nil
	}
	return beside[last].ToPath(beside[:last])
}

// A scheduler is an explore.Explorer of any effect type, as its machine sees it.
type scheduler interface {
	Answer(s Shifter) Goal
	// StepConj steps a conjunction with no handler around it, when two more steps may be charged.
	StepConj(g *ConjGoal) Goal
	Reply(effect any) Goal
	SameLabel(a, b Shifter) bool
}

// CommitAll drops the alternatives of the outermost level.
type CommitAll struct{}

// Step implements Goal.
func (CommitAll) Step(m *Machine) Goal { return m.CommitTo(RootLevel) }

func (g CommitAll) String() string { return Format(g) }

// Describe implements Goal.
func (CommitAll) Describe() term.Call { return Call("Explorer.Commit") }

// An OpenChoice is the alternatives that are left of one choice.
type OpenChoice struct {
	Label Shifter
	Of    Disjunction
	path.Untried
}

// Open yields each choice that c stands for.
func (c *choice) Open(m *Machine) iter.Seq[OpenChoice] {
	if c.Kind == Cursor {
		return c.source.(treeCursor).Open(m)
	}
	return func(yield func(OpenChoice) bool) {
		if _, isCommit := c.source.(Committer); c.Kind != Dead && !isCommit {
			yield(OpenChoice{c.position.Label, c.source, path.Untried{After: c.position.Path, Move: path.Move{Index: c.index, Until: c.until, Size: c.source.Size()}}})
		}
	}
}

// Attach puts s in charge of the machine.
func (m *Machine) Attach(s scheduler, recordPaths bool) {
	m.Scheduler, m.recorder = s, newRecorder(recordPaths)
}

// Restart drops all the work in hand, and starts g with no bindings. after is the
// path that leads to g, or nil for the root.
func (m *Machine) Restart(g Goal, label Shifter, after *path.Step) {
	if len(m.Choices) > 0 {
		m.Truncate(0)
	}
	m.setContinuation(&Continuation{})
	m.Bindings.Jump(binding.Unbound)
	m.Bindings.Capture()
	m.Level, m.Goal, m.opaque, m.Skipping, m.replay = RootLevel, g, false, false, nil
	if m.Position = (Position{label, after}); after == nil {
		m.Path = path.Origin
	}
}

// LastOfScheduler reports whether only a scheduler is around the current goal, with
// no handler between and nothing to run afterwards.
func (m *Machine) LastOfScheduler() bool {
	return m.Scheduler != nil && m.Level == RootLevel && m.inTailPosition()
}

// Charge counts work done outside the machine, and returns the steps left until the next poll.
func (m *Machine) Charge(steps int64, pending int) (allowed int64, err error) {
	m.Fuel -= steps + 1 // the next step is asked for, and given back
	if err = m.checkLimits(); err == nil {
		err = m.CheckPending(pending)
	}
	m.Fuel++
	return m.Fuel, err
}

// A treeCursor is a walk of any node and effect type.
type treeCursor interface {
	// Remainders returns the goals that are left to try, oldest first.
	Remainders() []Goal
	Halve(m *Machine) (*Remainder, Position)
	Open(m *Machine) iter.Seq[OpenChoice]
}
