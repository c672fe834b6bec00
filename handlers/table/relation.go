package table

import (
	"fmt"
	"strings"

	"github.com/ramify/ramify/logic"
)

// Relation returns body, tabled. The name is for messages. Calls that are the
// same up to renaming share a table, and a call needs no [logic.Delay] around it,
// since it only shifts. Outside any [Scope] it ends the run with
// [logic.ErrUnhandledShift].
//
// Tables are told apart by the declaration, so declare a relation once.
func Relation[A any](name string, body func(logic.Term[A]) logic.Goal) func(logic.Term[A]) logic.Goal {
	r := newRelation(body, func(a logic.Term[A]) string { return fmt.Sprintf("%s(%v)", name, a) })
	return r.invoke
}

// Relation2 is [Relation] for two arguments.
func Relation2[A, B any](name string, body func(logic.Term[A], logic.Term[B]) logic.Goal) func(logic.Term[A], logic.Term[B]) logic.Goal {
	r := pairRelation(name, body)
	return func(a logic.Term[A], b logic.Term[B]) logic.Goal { return r.invoke(logic.PairOf(a, b)) }
}

// Relation3 is [Relation] for three arguments. For more, group them in a struct.
func Relation3[A, B, C any](name string, body func(logic.Term[A], logic.Term[B], logic.Term[C]) logic.Goal) func(logic.Term[A], logic.Term[B], logic.Term[C]) logic.Goal {
	r := pairRelation(name, func(a logic.Term[A], bc logic.Term[logic.Pair[B, C]]) logic.Goal {
		return logic.Match(bc, logic.PairCase(func(b logic.Term[B], c logic.Term[C]) logic.Goal { return body(a, b, c) }))
	})
	if body == nil {
		r.body = nil
	}
	return func(a logic.Term[A], b logic.Term[B], c logic.Term[C]) logic.Goal {
		return r.invoke(logic.PairOf(a, logic.PairOf(b, c)))
	}
}

func pairRelation[A, B any](name string, body func(logic.Term[A], logic.Term[B]) logic.Goal) *relation[logic.Pair[A, B]] {
	r := newRelation(nil, func(ab logic.Term[logic.Pair[A, B]]) string { return name + withoutPair(ab.String()) })
	if body != nil {
		both := logic.PairCase(body)
		r.body = func(ab logic.Term[logic.Pair[A, B]]) logic.Goal { return logic.Match(ab, both) }
	}
	return r
}

// withoutPair turns the text of a pair into that of two arguments.
func withoutPair(text string) string {
	if args, ok := strings.CutPrefix(text, "pair"); ok {
		return args
	}
	return "(" + text + ")"
}

// A relation is a declaration, with its arguments as one term.
type relation[A any] struct {
	body     func(logic.Term[A]) logic.Goal
	describe func(logic.Term[A]) string
	// record, if set, returns the goal that puts a branch's answer in t, and fails.
	record    func(t *table[A], p producer) logic.Goal
	mayTie    bool
	mayHide   bool // terms, in a plain value
	mayBeLong bool // its arguments may be lists or trees
}

func (r *relation[A]) call(args logic.Term[A], q question) logic.Goal {
	if r.body == nil {
		return logic.Error(fmt.Errorf("%w: a tabled relation declared with a nil function", logic.ErrMisuse))
	}
	return logic.Shift(request{&unkeyed[A]{q, r, args}})
}

// A request is the effect of calling a tabled relation. Its handler makes a call
// of it, since that has the keys that were made before.
type request struct {
	site interface {
		keyed(h handler, keys *logic.KeyCache) logic.Goal
	}
}

func (request) Hint() string { return "a tabled relation needs a table.Scope around it" }

// A handler answers calls.
type handler interface{ answer(call) logic.Goal }

type unkeyed[A any] struct {
	question
	relation *relation[A]
	args     logic.Term[A]
}

func (u *unkeyed[A]) keyed(h handler, keys *logic.KeyCache) logic.Goal {
	return logic.WithCopy(u.args, func(copied logic.Term[A]) logic.Goal {
		key, err := logic.CachedKey(copied, nil, keys)
		if err != nil {
			return logic.Error(err)
		}
		c := call{subgoal{relation: u.relation, args: key}, &site[A]{u, copied}}
		if key.Hidden() > 0 {
			return withKey(copied, keys, func(logic.Key) logic.Goal { return h.answer(c) })
		}
		return h.answer(c)
	})
}

// A call is a request, and the table that it is for.
type call struct {
	subgoal subgoal
	site    caller
}

// A subgoal is what the calls that share a table have in common.
type subgoal struct {
	relation any
	args     logic.Key
	// repeatable marks the copy of an unsettled table whose order depends on nothing.
	repeatable bool
}

// A caller is a site of any type.
type caller interface {
	newTable() answers
	asks() questionKind
	// consume gives the caller the answers numbered from up to until. One that is
	// not known to be true goes on with doubted.
	consume(t answers, from, until int, doubted func(*atom) logic.Goal) logic.Goal
}

// A site is a call's own arguments, and a copy for a new table to own.
type site[A any] struct {
	*unkeyed[A]
	copied logic.Term[A]
}

func (s *site[A]) newTable() answers {
	return &table[A]{relation: s.relation, called: s.copied, args: s.copied}
}

func (s *site[A]) asks() questionKind { return s.kind }

func (s *site[A]) consume(t answers, from, until int, doubted func(*atom) logic.Goal) logic.Goal {
	switch {
	case s.kind == askNone:
		truth, a := t.sole()
		if truth == Undefined {
			return doubted(a)
		}
		if truth == True {
			return t.(*table[A]).answers[0].withHidden(logic.Fail())
		}
		return logic.True()
	case s.kind == askTruth && until == 0:
		return logic.Eq(*s.truth, logic.Val(False))
	}
	own := t.(*table[A])
	if !s.relation.mayBeLong || until-from < manyAnswers {
		return s.each(s.args, own.answers[from:until], doubted)
	}
	// The answers share their long parts with the table's arguments, and perhaps not
	// with the caller's. This compares those once, and not for each answer.
	return logic.WithCopy(own.args, func(args logic.Term[A]) logic.Goal {
		return logic.Conj(logic.Eq(s.args, args), s.each(args, own.answers[from:until], doubted))
	})
}

// manyAnswers are enough to pay for a copy of a table's arguments.
const manyAnswers = 4

func (s *site[A]) each(args logic.Term[A], answers []answer[A], doubted func(*atom) logic.Goal) logic.Goal {
	return logic.Each(answers, func(a answer[A]) logic.Goal {
		unified := a.withHidden(a.unify(args, s.relation.mayBeLong))
		switch {
		case s.kind == askTruth:
			return logic.Conj(unified, logic.Eq(*s.truth, logic.Val(a.truth())))
		case a.truth() == Undefined:
			return logic.Conj(unified, doubted(a.doubt))
		}
		return unified
	})
}
