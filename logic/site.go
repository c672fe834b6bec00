package logic

import "github.com/ramify/ramify/logic/internal/binding"

// A Site is a place in a search, for a scheduler that expands the nodes of a [Tree]
// by itself after a [Handover]: the bindings there, and the path to it.
type Site[E comparable] struct {
	entry  suspension
	path   *step
	digest func(E) uint64
}

// Site returns the place of the goal that is being handed over.
func (x *Explorer[E]) Site() Site[E] {
	return Site[E]{suspension{version: x.m.bindings.Capture(), base: binding.Unbound}, x.m.path, x.policy.Digest}
}

// Child returns the place of the index'th of so many children, once its effect
// has been accepted.
func (s Site[E]) Child(index, children int, effect E) Site[E] {
	if s.digest != nil {
		s.path = s.path.choice(uint64(index), uint64(children)).verdict(true, s.digest(effect))
	}
	return s
}

// Branch returns the branch that runs g there, with the given label.
func (s Site[E]) Branch(g Goal, label E) Branch[E] {
	if s.entry.goal = g; g == nil {
		s.entry.goal = nilGoal("Site.Branch")
	}
	return Branch[E]{goal: &s.entry, label: label, at: untried{after: s.path}}
}
