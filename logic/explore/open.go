package explore

import (
	"iter"
	"slices"

	"github.com/ramify/ramify/logic"
	"github.com/ramify/ramify/logic/internal/vm"
)

// Open yields the label of everything that the Explorer has still to do, with
// the number of branches that carry it.
func (x *Explorer[E]) Open() iter.Seq2[E, uint64] {
	return func(yield func(E, uint64) bool) {
		m := x.m
		for i := range m.Choices {
			c := &m.Choices[i]
			for w := range c.Open(m) {
				effects := effectsAmong[E](w.Of, w.Index, w.Until)
				if !yield(x.foresee(labelOf[E](w.Label), effects, c.Then.Scope, int(c.Level)), w.Until-w.Index) {
					return
				}
			}
		}
		g, in := m.Goal, m.Scope
		if s, ok := g.(*vm.Suspension); ok && s.Rest == nil && in == nil {
			g, in = s.Goal, s.Then.Scope
		}
		if !vm.IsFail(m.Goal) {
			yield(x.foresee(x.Label(), firstEffects[E](g), in, m.Level), 1)
		}
	}
}

// foresee returns the label for branches that will start by shifting effects in
// the given place. Those that a handler would take say nothing to the Explorer.
func (x *Explorer[E]) foresee(label E, effects iter.Seq[E], in *vm.Scope, level int) E {
	if effects == nil || x.policy.Foresee == nil || vm.IsInterface[E]() {
		return label
	}
	m := x.m
	m.Scope, m.Level, in, level = in, level, m.Scope, m.Level
	reaches := m.ReachesRoot(&vm.ShiftGoal[E]{})
	if m.Scope, m.Level = in, level; !reaches {
		return label
	}
	return x.policy.Foresee(label, effects)
}

// An effectRow is the nodes of a Tree, of any node type.
type effectRow[E any] interface {
	Effects(from, until uint64) iter.Seq[E]
}

func (c *children[N, E]) Effects(from, until uint64) iter.Seq[E] {
	return func(yield func(E) bool) {
		for _, n := range c.nodes[int(from)-c.offset : int(until)-c.offset] {
			if !yield(c.tree.Effect(n)) {
				return
			}
		}
	}
}

func (g *treeNode[N, E]) Effects(_, _ uint64) iter.Seq[E] {
	return func(yield func(E) bool) { yield(g.tree.Effect(g.node)) }
}

// effectsAmong returns what some alternatives of d shift first, or nil if only
// running them would tell.
func effectsAmong[E any](d vm.Disjunction, from, until uint64) iter.Seq[E] {
	if row, ok := d.(effectRow[E]); ok {
		return row.Effects(from, until)
	}
	return nil
}

// firstEffects is effectsAmong for all the branches of a goal.
func firstEffects[E any](g logic.Goal) iter.Seq[E] {
	switch g := g.(type) {
	case *vm.Remainder:
		return effectsAmong[E](g.Of, g.From, g.Until)
	case effectRow[E]:
		return g.Effects(0, 1)
	case *vm.ShiftGoal[E]:
		return slices.Values([]E{g.Effect})
	}
	return nil
}
