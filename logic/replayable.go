package logic

import (
	"github.com/ramify/ramify/logic/internal/term"
	"github.com/ramify/ramify/logic/internal/vm"
)

// IfReplayable runs then if the run is recording an explore.Path, and otherwise if not. It is for a
// handler whose order of answers depends on what other branches have done. A replay skips those
// branches, so then must give its answers in an order that does not depend on them.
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
