package logic

import (
	"iter"
	"slices"
)

// A waiting is the alternatives that are left of one choice.
type waiting struct {
	label shifter
	of    disjunction
	untried
}

// Open yields the label of everything that the Explorer has still to do, with
// the number of branches that carry it.
func (x *Explorer[E]) Open() iter.Seq2[E, uint64] {
	return func(yield func(E, uint64) bool) {
		m := x.m
		for i := range m.choices {
			c := &m.choices[i]
			for w := range c.open(m) {
				effects := effectsAmong[E](w.of, w.index, w.until)
				if !yield(x.foresee(labelOf[E](w.label), effects, c.then.scope, int(c.level)), w.until-w.index) {
					return
				}
			}
		}
		g, in := m.goal, m.scope
		if s, ok := g.(*suspension); ok && s.rest == nil && in == nil {
			g, in = s.goal, s.then.scope
		}
		if !isFail(m.goal) {
			yield(x.foresee(x.Label(), firstEffects[E](g), in, m.level), 1)
		}
	}
}

// open yields each choice that c stands for.
func (c *choice) open(m *machine) iter.Seq[waiting] {
	if c.kind == cursor {
		return c.source.(treeCursor).open(m)
	}
	return func(yield func(waiting) bool) {
		if _, isCommit := c.source.(committer); c.kind != dead && !isCommit {
			yield(waiting{c.position.label, c.source, untried{c.position.path, move{c.index, c.until, c.source.size()}}})
		}
	}
}

// foresee returns the label for branches that will start by shifting effects in
// the given place. Those that a handler would take say nothing to the Explorer.
func (x *Explorer[E]) foresee(label E, effects iter.Seq[E], in *scope, level int) E {
	if effects == nil || x.policy.Foresee == nil || isInterface[E]() {
		return label
	}
	m := x.m
	m.scope, m.level, in, level = in, level, m.scope, m.level
	reaches := m.reachesRoot(&shift[E]{})
	if m.scope, m.level = in, level; !reaches {
		return label
	}
	return x.policy.Foresee(label, effects)
}

// An effectRow is the nodes of a Tree, of any node type.
type effectRow[E any] interface {
	effects(from, until uint64) iter.Seq[E]
}

func (c *children[N, E]) effects(from, until uint64) iter.Seq[E] {
	return func(yield func(E) bool) {
		for _, n := range c.nodes[int(from)-c.offset : int(until)-c.offset] {
			if !yield(c.tree.Effect(n)) {
				return
			}
		}
	}
}

func (g *treeNode[N, E]) effects(_, _ uint64) iter.Seq[E] {
	return func(yield func(E) bool) { yield(g.tree.Effect(g.node)) }
}

// effectsAmong returns what some alternatives of d shift first, or nil if only
// running them would tell.
func effectsAmong[E any](d disjunction, from, until uint64) iter.Seq[E] {
	if row, ok := d.(effectRow[E]); ok {
		return row.effects(from, until)
	}
	return nil
}

// firstEffects is effectsAmong for all the branches of a goal.
func firstEffects[E any](g Goal) iter.Seq[E] {
	switch g := g.(type) {
	case *remainder:
		return effectsAmong[E](g.of, g.from, g.until)
	case effectRow[E]:
		return g.effects(0, 1)
	case *shift[E]:
		return slices.Values([]E{g.effect})
	}
	return nil
}
