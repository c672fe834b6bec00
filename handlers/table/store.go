package table

import (
	"cmp"
	"iter"
	"sync"

	"github.com/ramify/ramify/logic"
)

// DefaultMaxDepth is a [Store]'s MaxDepth when that is zero.
const DefaultMaxDepth = 1 << 20

// A Store keeps whole tables from one run to the next, so it suits relations
// whose data does not change. The zero Store is empty and ready, and any number
// of goroutines may use one at once.
type Store struct {
	// MaxDepth caps the tables that wait for one another. Beyond it, as in
	// recursion on ever new arguments, the run ends with [logic.ErrPendingLimit].
	MaxDepth int

	mu     sync.RWMutex
	tables map[subgoal]whole
	lender *Store // has more tables, of which those that are not tangled may be used
}

// Scope runs g with tables of its own, new each time that it is entered.
func Scope(g logic.Goal) logic.Goal {
	return logic.Delay(func() logic.Goal { return new(Store).Scope(g) })
}

// Scope runs g with the store's tables. Each call in g completes its table, and
// then gives the answers as a plain disjunction: g's cuts, effects and
// alternatives are as they would be without the Scope.
func (s *Store) Scope(g logic.Goal) logic.Goal {
	return logic.Delay(func() logic.Goal {
		in := &scope{s, new(logic.KeyCache)}
		return logic.Intercept(g, func(r request) logic.Goal { return r.site.keyed(in, in.keys) })
	})
}

// A scope is one use of a store. Its keys last no longer, since between runs a
// caller may fill a slice anew.
type scope struct {
	store *Store
	keys  *logic.KeyCache
}

func (s *scope) answer(c call) logic.Goal {
	if t, ok := s.store.get(c.subgoal); ok {
		return s.consume(c, t)
	}
	return s.evaluate(c, func(t whole) logic.Goal { return s.consume(c, t) })
}

func (s *scope) consume(c call, t whole) logic.Goal {
	if t.unsettled {
		return s.consumeRepeatably(c, t)
	}
	return c.consumeAll(t.answers, refuse)
}

// evaluate completes the table of c, and hands it to then.
func (s *scope) evaluate(c call, then func(whole) logic.Goal) logic.Goal {
	e := &evaluation{scope: *s, maxDepth: cmp.Or(s.store.MaxDepth, DefaultMaxDepth), incomplete: map[subgoal]*node{}}
	return logic.Conj(
		logic.Apart(nothing, nothing, logic.Delay(func() logic.Goal { return e.begin(c, nil) })),
		logic.Delay(func() logic.Goal {
			t, _ := s.store.get(c.subgoal)
			return then(t)
		}))
}

var nothing = logic.Val(struct{}{})

func (c call) consumeAll(t answers, doubted func(*atom) logic.Goal) logic.Goal {
	return c.site.consume(t, 0, t.count(), doubted)
}

func (s *Store) get(key subgoal) (whole, bool) {
	s.mu.RLock()
	defer s.mu.RUnlock()
	t, ok := s.tables[key]
	if !ok && s.lender != nil {
		t, ok = s.lender.get(key)
		return t, ok && !t.tangled
	}
	return t, ok
}

// keep adds whole tables. Another run may have finished some of them first.
func (s *Store) keep(tables iter.Seq2[subgoal, whole]) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.tables == nil {
		s.tables = map[subgoal]whole{}
	}
	for key, t := range tables {
		if _, ok := s.tables[key]; !ok {
			s.tables[key] = t
		}
	}
}
