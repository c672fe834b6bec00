package explore

import (
	"github.com/ramify/ramify/logic"
	"github.com/ramify/ramify/logic/internal/binding"
	"github.com/ramify/ramify/logic/internal/path"
	"github.com/ramify/ramify/logic/internal/vm"
)

// A Site is a place in a search, for a scheduler that expands the nodes of a [Tree]
// by itself after a [Handover]: the bindings there, and the path to it.
type Site[E comparable] struct {
	entry  vm.Suspension
	path   *path.Step
	digest func(E) uint64
}

// Site returns the place of the goal that is being handed over.
func (x *Explorer[E]) Site() Site[E] {
	return Site[E]{vm.Suspension{Version: x.m.Bindings.Capture(), Base: binding.Unbound}, x.m.Path, x.policy.Digest}
}

// Child returns the place of the index'th of so many children, once its effect
// has been accepted.
func (s Site[E]) Child(index, children int, effect E) Site[E] {
	if s.digest != nil {
		s.path = s.path.Choice(uint64(index), uint64(children)).Verdict(true, s.digest(effect))
	}
	return s
}

// Branch returns the branch that runs g there, with the given label.
func (s Site[E]) Branch(g logic.Goal, label E) Branch[E] {
	if s.entry.Goal = g; g == nil {
		s.entry.Goal = vm.NilGoal("Site.Branch")
	}
	return Branch[E]{goal: &s.entry, label: label, at: path.Untried{After: s.path}}
}
