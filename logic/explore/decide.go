package explore

import (
	"github.com/ramify/ramify/logic"
	"github.com/ramify/ramify/logic/internal/path"
	"github.com/ramify/ramify/logic/internal/term"
	"github.com/ramify/ramify/logic/internal/vm"
)

// Decide is then(choose()), for a choice that may differ from run to run. Where
// a [Path] is recorded it holds the number, and a replay does not call choose.
func Decide(choose func() uint64, then func(uint64) logic.Goal) logic.Goal {
	if choose == nil || then == nil {
		return vm.NilFunc("Decide")
	}
	return &decide{choose, then}
}

type decide struct {
	choose func() uint64
	then   func(uint64) logic.Goal
}

func (g *decide) Step(m *vm.Machine) logic.Goal {
	return m.DecideValue(g.choose, g.then)
}

func (g *decide) String() string    { return vm.Format(g) }
func (*decide) Describe() term.Call { return vm.Call("Decide", term.Elided, term.Elided) }

// Decided returns the part of b in which the next calls of [Decide] give values.
// b must come from [Explorer.MarkHere].
func (b Branch[E]) Decided(values ...uint64) Branch[E] {
	if b.marked == nil || len(b.marked.Beside) > 0 {
		return NewBranch(vm.Misuse("Decided needs a Branch from MarkHere"), b.label, nil)
	}
	last := b.marked.Last
	for _, value := range values {
		last = last.Value(value)
	}
	b.marked = &path.Path{Last: last, Digest: b.marked.Digest}
	return b
}
