package table

import (
	"slices"

	"github.com/ramify/ramify/handlers/internal/constrained"
	"github.com/ramify/ramify/logic"
	"github.com/ramify/ramify/logic/explore"
)

// answers is a table of any type.
type answers interface {
	count() int
	// mayTie reports whether it keeps one of two answers that are equally good.
	mayTie() bool
	// sole returns what is known of the one answer that a ground call can have.
	sole() (Truth, *atom)
	// produce returns the goal that runs the relation, tells p of each answer, and fails.
	produce(p producer) logic.Goal
	// finish drops what only an incomplete table needs. It changes no more.
	finish()
	String() string
}

// A table holds the answers of one subgoal in the order in which they came.
type table[A any] struct {
	relation *relation[A]
	called   logic.Term[A] // for messages
	args     logic.Term[A]
	answers  []answer[A]
	index    index      // of the answers
	hidden   logic.Goal // of the derivation that is being recorded
}

type answer[A any] struct {
	term   logic.Term[A]
	doubt  *atom      // nil if it was found on no condition
	hidden logic.Goal // nil unless it was found under constraints of package fd
	ground bool
	beaten bool // by a later one with the same key
}

func (t *table[A]) count() int     { return len(t.answers) }
func (t *table[A]) mayTie() bool   { return t.relation.mayTie }
func (t *table[A]) String() string { return t.relation.describe(t.called) }

func (t *table[A]) sole() (Truth, *atom) {
	if len(t.answers) == 0 {
		return False, nil
	}
	return t.answers[0].truth(), t.answers[0].doubt
}

func (t *table[A]) produce(p producer) logic.Goal {
	if !t.relation.mayBeLong {
		return t.derive(p)
	}
	// Cells would be copied for each call and answer, where a slice is shared. But a
	// stored path may rest on them: Member makes other choices among cells.
	return logic.IfReplayable(logic.Delay(func() logic.Goal { return t.derive(p) }), logic.Delay(func() logic.Goal {
		t.args = logic.Compact(t.args, p.evaluation.keys)
		return t.derive(p)
	}))
}

func (t *table[A]) derive(p producer) logic.Goal {
	body := logic.Conj(logic.Delay(func() logic.Goal { return t.relation.body(t.args) }), t.relation.exposed(t.args, p.evaluation.keys))
	body = logic.Conj(body, constrained.Take(&t.hidden))
	if t.relation.record != nil {
		return logic.Conj(body, t.relation.record(t, p))
	}
	return logic.Conj(body, detach(t.args, t.relation.mayBeLong, p.evaluation.keys, func(d detached[A]) logic.Goal {
		if slot := t.index.find(d.key); slot.next == 0 {
			t.put(slot, d, p.found(nil))
			p.added()
		} else if old := t.answers[slot.next-1]; old.truth() != True {
			p.found(old.doubt)
		}
		return logic.Fail()
	}))
}

// put adds an answer at the slot of its key. It beats any that is there.
func (t *table[A]) put(slot *slot, d detached[A], doubt *atom) {
	if slot.next != 0 {
		t.answers[slot.next-1].beaten = true
	}
	if len(t.answers) == cap(t.answers) {
		// A consumer that is part way through the old answers does not see them
		// beaten, which only costs it work.
		t.answers = slices.Grow(t.answers, max(1, len(t.answers)))
	}
	t.answers = append(t.answers, answer[A]{term: d.term, doubt: doubt, hidden: t.hidden, ground: d.ground})
	t.index.set(slot, d.key)
}

func (t *table[A]) finish() {
	var undefined []answer[A]
	certain := t.answers[:0]
	for _, a := range t.answers {
		switch {
		case a.truth() == Undefined:
			undefined = append(undefined, a)
		case a.truth() == True && !a.beaten:
			a.doubt = nil
			certain = append(certain, a)
		}
	}
	clear(t.answers[len(certain):])
	// With the true ones first, a caller that needs only one meets no error.
	t.answers, t.index = append(certain, undefined...), index{}
}

func (a answer[A]) truth() Truth {
	if a.doubt == nil {
		return True
	}
	return a.doubt.truth
}

func (a answer[A]) unify(args logic.Term[A], mayBeLong bool) logic.Goal {
	switch {
	case a.beaten:
		return logic.Fail()
	case a.ground:
		return logic.Eq(args, a.term)
	}
	asFound := logic.WithCopy(a.term, func(renamed logic.Term[A]) logic.Goal { return logic.Eq(args, renamed) })
	if !mayBeLong {
		return asFound
	}
	// Its lists are cells or slices as the first caller's were, whom a replay may leave out.
	compact := logic.WithCopy(a.term, func(renamed logic.Term[A]) logic.Goal { return logic.Eq(args, logic.Compact(renamed, nil)) })
	return logic.IfReplayable(explore.Since(2, compact, asFound), asFound)
}

// A detached term depends on no bindings.
type detached[A any] struct {
	term   logic.Term[A]
	key    logic.Key
	ground bool
}

func detach[A any](t logic.Term[A], mayBeLong bool, keys *logic.KeyCache, f func(detached[A]) logic.Goal) logic.Goal {
	keyed := func(term logic.Term[A], ground bool) logic.Goal {
		key, err := logic.CachedKey(term, nil, keys)
		if err != nil {
			return logic.Error(err)
		}
		return f(detached[A]{term, key, ground})
	}
	var ground logic.Goal
	if mayBeLong { // With would copy the slice behind any cell
		ground = logic.WithCopy(t, func(copied logic.Term[A]) logic.Goal { return keyed(logic.Compact(copied, keys), true) })
	} else {
		ground = logic.With(t, func(v A) logic.Goal { return keyed(logic.Val(v), true) })
	}
	return logic.IfGround(t, ground,
		logic.WithCopy(t, func(copied logic.Term[A]) logic.Goal { return keyed(copied, false) }))
}
