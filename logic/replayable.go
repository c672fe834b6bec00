package logic

import (
	"github.com/ramify/ramify/logic/internal/term"
	"github.com/ramify/ramify/logic/internal/vm"
)

// IfReplayable is then if the way here is being recorded as an explore.Path, and
// otherwise if not. It is for a handler whose order of answers depends on what
// other branches have done, which a replay leaves out: then must have an order
// that does not.
func IfReplayable(then, otherwise Goal) Goal {
	if then == nil || otherwise == nil {
		return vm.NilGoal("IfReplayable")
	}
	return &ifReplayable{then, otherwise}
}

type ifReplayable struct{ then, otherwise Goal }

func (g *ifReplayable) Step(m *vm.Machine) Goal {
	if m.Records() {
		return g.then
	}
	return g.otherwise
}

func (g *ifReplayable) String() string      { return vm.Format(g) }
func (g *ifReplayable) Describe() term.Call { return vm.Call("IfReplayable", g.then, g.otherwise) }
