package exhaust

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/internal/deep"
	"github.com/ramify/ramify/logic"
)

// answers keeps those of each goal, by the choices that lead to it, so that a run need not search.
type answers struct {
	sync.Mutex
	lists   map[string]answerList
	givenUp atomic.Bool // a goal has searched too long for its next answer
}

type answerList struct {
	values []any
	over   bool
}

// A goal may take firstSteps, and stepsEach for each answer.
const firstSteps, stepsEach = 1 << 24, 1 << 12

// Answer chooses the value of x in an answer of g, in their order, and discards the case if there
// is none. The first answer counts as one choice, the next two as two, the next four as three,
// and so on, so there may be no end to them. To have the small ones first where g recurses, wrap
// it in a fair strategy such as search.BreadthFirst.
//
// g runs by itself, so its effects reach no handler around a [Goal]. The value is this run's own copy.
// If g goes on for millions of steps with no answer, the rest are left out, and the report is not Complete.
func Answer[V any](t *T, x logic.Term[V], g logic.Goal) V {
	// The answers are a heap, from 1: take this one, or go on to either child.
	for n, key := 1, fmt.Sprint(slices.Concat(t.plan, make([]int, t.made))[:t.made]); ; {
		values := firstAnswers(t, key, 2*n+1, x, g)
		t.Assume(len(values) > 0)
		child := t.choose(0, min(max(len(values)-2*n+1, 0), 2))
		if v, _ := values[n-1].(V); child == 0 {
			return shown(t, deep.Copy(v))
		}
		n = 2*n + child - 1
	}
}

// firstAnswers returns at least so many, or all. It searches from the start, and so for twice as many as before.
func firstAnswers[V any](t *T, key string, count int, x logic.Term[V], g logic.Goal) (values []any) {
	t.answers.Lock()
	defer t.answers.Unlock()
	known := t.answers.lists[key]
	if known.over || len(known.values) >= count {
		return known.values
	}
	count = max(count, 2*len(known.values), 16)
	for v, err := range logic.Run(t.ctx, x, g, logic.MaxSteps(firstSteps+stepsEach*int64(count))) {
		if errors.Is(err, logic.ErrStepLimit) {
			t.answers.givenUp.Store(true)
		} else if err != nil {
			t.refuse(fmt.Errorf("exhaust: the goal of an Answer: %w", err))
		} else if values = append(values, deep.Copy(v)); len(values) == count {
			break
		}
	}
	if len(values) < len(known.values) {
		t.refuse(ErrUnrepeatable)
	}
	t.answers.lists[key] = answerList{values, len(values) < count}
	return values
}

// ErrFailed ends a [Goal] at a case that fails. Its message has the case's log.
var ErrFailed = errors.New("exhaust: a case has failed")

// Goal unifies result with what f returns, for each way of making its choices. Each choice is a
// Disj, so they come depth first, and under any handler. A discarded case fails, and [T.Seen]
// prunes nothing. f is run again for each choice, and may be run by several workers at once.
func Goal[V any](result logic.Term[V], f func(*T) V) logic.Goal {
	return logic.Delay(func() logic.Goal { return after(nil, 0, result, f, &answers{lists: map[string]answerList{}}) })
}

// after is the goal of f after some choices, which have that digest.
func after[V any](choices []int, digest uint32, result logic.Term[V], f func(*T) V, known *answers) logic.Goal {
	return logic.WithContext(func(ctx context.Context) logic.Goal {
		var v V
		t, test := &T{ctx: ctx, answers: known}, func(t *T) { v = f(t) }
		switch t.run(test, choices, len(choices)); {
		case t.ending == invalid || known.givenUp.Load():
			return logic.Error(cmp.Or(t.err, logic.ErrStepLimit))
		case t.made != len(choices) || t.digest != digest:
			return logic.Error(ErrUnrepeatable)
		case t.Failed():
			return logic.Error(fmt.Errorf("%w:\n%s", ErrFailed, t.retold(test, choices).log))
		case t.ending != cut:
			return lo.Ternary(t.ending == discarded, logic.Fail(), logic.Eq(result, logic.Val(v)))
		}
		return logic.Range(0, t.past.last+1, func(index int) logic.Goal {
			return after(append(slices.Clip(choices), index), t.past.next(), result, f, known)
		})
	})
}
