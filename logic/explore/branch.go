package explore

import (
	"github.com/ramify/ramify/logic"
	"github.com/ramify/ramify/logic/internal/binding"
	"github.com/ramify/ramify/logic/internal/path"
	"github.com/ramify/ramify/logic/internal/vm"
)

// A Branch is part of a search, for an [Explorer] to take up: a captured
// continuation with its label and path. It is immutable. The zero Branch has no
// answers.
type Branch[E comparable] struct {
	goal  logic.Goal
	label E
	at    path.Untried // with no size, just the path after which the goal runs
	// If either of these is set, goal is the whole search, and the branch is reached by replaying
	// it.
	replay Path
	marked *path.Path
}

// NewBranch returns the part of g that path locates, with the label that g
// starts with. g must make the same choices as it did when path was recorded;
// if it does not, the search ends with [logic.ErrReplay].
func NewBranch[E comparable](g logic.Goal, label E, path Path) Branch[E] {
	if g == nil {
		g = vm.NilGoal("NewBranch")
	}
	return Branch[E]{goal: g, label: label, replay: path}
}

// Label returns the label that the branch starts with.
func (b Branch[E]) Label() E { return b.label }

// Path returns where b stands, if the Explorer that it came from records paths.
func (b Branch[E]) Path() Path {
	if b.at.After == nil && b.marked == nil {
		return b.replay
	}
	t, _ := b.toPath() // only b.replay can be malformed
	return t.Encode()
}

func (b Branch[E]) toPath() (*path.Path, error) {
	switch {
	case b.marked != nil:
		return b.marked, nil
	case b.at.After == nil:
		return path.Decode(b.replay)
	case b.at.Size == 0:
		return b.at.After.ToPath(nil), nil
	}
	return b.at.ToPath(nil), nil
}

// along is NewBranch for a path in memory.
func along[E comparable](g logic.Goal, label E, t *path.Path) Branch[E] {
	b := NewBranch(g, label, nil)
	b.marked = t
	return b
}

// Detach takes away the current branch, the conjunctive continuation, and
// leaves the Explorer its alternatives. It reports false inside a delimiter,
// whose handler must see how the branch ends, and in a replay.
func (x *Explorer[E]) Detach() (Branch[E], bool) {
	m := x.m
	if m.Level != vm.RootLevel || m.Replaying() || vm.IsFail(m.Goal) {
		return Branch[E]{}, false
	}
	s := &vm.Suspension{Goal: m.Goal, Then: m.Continuation(), Version: m.Bindings.Capture(), Base: binding.Unbound}
	m.Goal = vm.FailGoal{}
	return Branch[E]{goal: s, label: x.Label(), at: path.Untried{After: m.Path}}, true
}

// Steal takes away the later half of the oldest choice point's alternatives.
// Those inside a delimiter are never given, nor any in a replay.
func (x *Explorer[E]) Steal() (Branch[E], bool) {
	m := x.m
	if _, committing := m.Goal.(vm.CommitAll); committing || m.Replaying() {
		return Branch[E]{}, false
	}
	for i := range m.Choices {
		c := &m.Choices[i]
		if c.Level != vm.RootLevel || c.Kind == vm.Barrier || c.Kind == vm.Dead {
			continue
		}
		rest, from := c.Halve(m)
		if rest == nil {
			continue
		}
		m.FillVersions(i, m.Bindings.Capture())
		return Branch[E]{
			goal:  &vm.Suspension{Goal: rest, Then: c.Then, Version: c.Bindings.Version(), Base: binding.Unbound},
			label: labelOf[E](from.Label),
			at:    path.Untried{After: from.Path, Move: path.Move{Index: rest.From, Until: rest.Until, Size: rest.Of.Size()}},
		}, true
	}
	return Branch[E]{}, false
}

// MarkHere returns the current branch alone, as a part of g, which starts with label.
// After an answer, a replay of it gives that answer first. It takes constant time
// and space, as the path is not encoded until [Branch.Path] is called.
func (x *Explorer[E]) MarkHere(g logic.Goal, label E) Branch[E] {
	return along(g, label, x.m.Path.ToPath(nil))
}

// MarkRest is [Explorer.MarkHere] for all that the Explorer has still to do, and reports
// false if that is nothing. It takes nothing away, and costs time and space for each
// choice that has alternatives left.
func (x *Explorer[E]) MarkRest(g logic.Goal, label E) (Branch[E], bool) {
	if t := x.m.Rest(); t != nil {
		return along(g, label, t), true
	}
	return Branch[E]{}, false
}
