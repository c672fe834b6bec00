package table

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/ramify/ramify/logic"
)

// A Truth is the value of an answer in the well-founded model. Truths are in
// order, so min is their conjunction and max their disjunction.
type Truth int

// The three truths.
const (
	False     Truth = iota
	Undefined       // it rests on its own negation, or on something that does
	True
)

// String returns "false", "undefined" or "true".
func (t Truth) String() string {
	if t < False || t > True {
		return "Truth(" + strconv.Itoa(int(t)) + ")"
	}
	return [...]string{"false", "undefined", "true"}[t]
}

// ErrUndefined reports an undefined answer where only true or false will do.
var ErrUndefined = errors.New("table: an answer is undefined")

// Not is well-founded negation. Unlike cut.Not, its call may lead back to the
// relation that makes it. What is then neither true nor false is [Undefined], as
// are the answers of other relations that rest on it. To read those, use
// [TruthOf]: any other use outside a relation is [ErrUndefined].
//
// call must be a call of a [Relation], [Relation2] or [Relation3] and nothing
// more, or it is [logic.ErrMisuse]. A variable in its arguments is
// [logic.ErrUnbound].
//
// In a cycle, the goals after a Not may run before it is known to hold. So do not
// rely on it to keep them from an error, or from endless recursion.
func Not(call logic.Goal) logic.Goal {
	if c, ok := call.(callable); ok {
		return c.negated()
	}
	return notACall("Not")
}

// TruthOf gives each answer of call with its truth: first those that are [True],
// and then those that are [Undefined]. If there is none, it succeeds once with
// [False]. Answers with variables may overlap, and an instance of several has the
// greatest of their truths.
//
// call is as for [Not], but may hold variables. If it leads back to the relation
// that asks, that is [ErrCycle].
func TruthOf(call logic.Goal, truth logic.Term[Truth]) logic.Goal {
	if c, ok := call.(callable); ok {
		return c.weighed(truth)
	}
	return notACall("TruthOf")
}

func notACall(name string) logic.Goal {
	return logic.Error(fmt.Errorf("%w: table.%s takes one call of a table.Relation, with nothing around it, not even a name for a trace; declare a relation for any other goal", logic.ErrMisuse, name))
}

// A callable is an invocation of any type.
type callable interface {
	negated() logic.Goal
	weighed(truth logic.Term[Truth]) logic.Goal
}

// An invocation is the goal of a call, which can be asked in other ways.
type invocation[A any] struct {
	logic.Goal
	relation *relation[A]
	args     logic.Term[A]
}

func (r *relation[A]) invoke(args logic.Term[A]) logic.Goal {
	return &invocation[A]{r.call(args, question{}), r, args}
}

func (i *invocation[A]) negated() logic.Goal {
	return logic.IfGround(i.args, i.relation.call(i.args, question{kind: askNone}), logic.WithCopy(i.args, func(args logic.Term[A]) logic.Goal {
		return logic.Error(fmt.Errorf("%w: table.Not of %s", logic.ErrUnbound, i.relation.describe(args)))
	}))
}

func (i *invocation[A]) weighed(truth logic.Term[Truth]) logic.Goal {
	// A goal that waits on truth must wake here, and not in the handler's reply.
	return logic.Fresh(func(found logic.Term[Truth]) logic.Goal {
		return logic.Conj(i.relation.call(i.args, question{askTruth, &found}), logic.Eq(truth, found))
	})
}

// A question is what a call wants of its table.
type question struct {
	kind  questionKind
	truth *logic.Term[Truth] // for askTruth
}

type questionKind uint8

const (
	askAnswers questionKind = iota
	askNone
	askTruth
)

// refuse is what becomes of an undefined answer outside any relation.
func refuse(a *atom) logic.Goal { return undefinedError(a, "ask for it with table.TruthOf") }

func undefinedError(a *atom, why string) logic.Goal {
	return logic.Error(fmt.Errorf("%w: one of %v; %s", ErrUndefined, a.of, why))
}
