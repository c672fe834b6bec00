package vm

import "github.com/ramify/ramify/logic/internal/term"

// A relabel restores the label that a branch had when it was captured, provided that it is resumed
// under the label that its Reset began with. So an Explorer's label follows a branch through a
// handler.
type relabel struct {
	from, to Shifter
	then     Goal
}

// relabeled returns g for a branch whose label was to, in a Reset that began with from.
func relabeled(g Goal, from, to Shifter) Goal {
	if from == to {
		return g
	}
	return &relabel{from, to, g}
}

func (g *relabel) Step(m *Machine) Goal {
	if m.Scheduler != nil && m.Scheduler.SameLabel(m.Label, g.from) {
		m.Label = g.to
	}
	return g.then
}

func (g *relabel) String() string      { return Format(g) }
func (g *relabel) Describe() term.Call { return g.then.Describe() }
