package table

import (
	"iter"
	"maps"

	"github.com/samber/lo"

	"github.com/ramify/ramify/logic"
	"github.com/ramify/ramify/logic/explore"
)

// A whole is a table that has all its answers. Tables that need each other get
// theirs in an order that depends on which of them was called first, and so on
// what other branches of the search have done.
type whole struct {
	answers
	history
}

// A history says how a table may depend on what was called before it.
type history struct {
	// tangled says that it is one of such tables, or has called one, however remotely.
	tangled bool
	// unsettled says that this may show: in the order, or in which of two equally
	// good answers was kept.
	unsettled bool
	// negated says that Not is in one of those cycles. Which calls are made at all
	// then depends on the first, so another time this table may be in the cycle.
	negated bool
}

// inherit notes that n's goal has used t.
func (n *node) inherit(t whole) {
	n.history = history{n.tangled || t.tangled, n.unsettled || t.unsettled, n.negated || t.negated}
}

// wholes yields the tables of a cycle that is complete.
func wholes(cycle []*node) iter.Seq2[subgoal, whole] {
	tangled := len(cycle) > 1 || cycle[0].tangled
	negated := tangled && lo.SomeBy(cycle, func(n *node) bool { return n.negated })
	varies := len(cycle) > 1 || negated
	inherited := lo.SomeBy(cycle, func(n *node) bool { return n.unsettled || varies && n.table.mayTie() })
	return func(yield func(subgoal, whole) bool) {
		for _, n := range cycle {
			if !yield(n.subgoal, whole{n.table, history{tangled, inherited || varies && n.table.count() > 1, negated}}) {
				return
			}
		}
	}
}

// consumeRepeatably gives the answers of an unsettled table. Where a path must
// lead to the same answer in another process, it takes them from an evaluation
// that begins with this call, and borrows no tangled table.
func (s *scope) consumeRepeatably(c call, t whole) logic.Goal {
	asStored := c.consumeAll(t.answers, refuse)
	return logic.IfReplayable(explore.Since(2, logic.Delay(func() logic.Goal {
		key := c.subgoal
		key.repeatable = true
		if t, ok := s.store.get(key); ok {
			return c.consumeAll(t.answers, refuse)
		}
		scratch := &scope{&Store{MaxDepth: s.store.MaxDepth, lender: s.store}, s.keys}
		return scratch.evaluate(c, func(t whole) logic.Goal {
			s.store.keep(maps.All(map[subgoal]whole{key: t}))
			return c.consumeAll(t.answers, refuse)
		})
	}), asStored), asStored)
}
