package explore

import (
	"github.com/ramify/ramify/logic"
	"github.com/ramify/ramify/logic/internal/path"
	"github.com/ramify/ramify/logic/internal/term"
	"github.com/ramify/ramify/logic/internal/vm"
)

// Since runs g, except when replaying a part of a [Path] that was recorded before the given version
// of the path format: there it runs former. So a handler can change its choices without breaking
// old checkpoints. Paths are now at version 3.
func Since(version int, g, former logic.Goal) logic.Goal {
	switch {
	case g == nil || former == nil:
		return vm.NilGoal("Since")
	case version < 2 || version > path.Version:
		return vm.Misuse("Since needs a version of paths after the first")
	}
	return &since{uint64(version), g, former}
}

// AsOf makes a run behave as under the given version of the path format: each [Since] of a later
// version runs its former goal. Use it to compare a run with data that an earlier release stored.
func AsOf(version int) logic.Option {
	return logic.Option{Apply: func(l *vm.Limits) { l.AsOf = uint64(max(version, 1)) }}
}

type since struct {
	version      uint64
	goal, former logic.Goal
}

func (g *since) Step(m *vm.Machine) logic.Goal {
	if m.Predates(g.version) {
		return g.former
	}
	return g.goal
}

func (g *since) String() string      { return vm.Format(g) }
func (g *since) Describe() term.Call { return vm.Call("Since", g.version, g.goal, g.former) }
