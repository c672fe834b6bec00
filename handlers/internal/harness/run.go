package harness

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/ramify/ramify/logic"
)

// MaxAnswers is where a Trace stops.
const MaxAnswers = 1000

// ErrMore ends a Trace that has MaxAnswers.
var ErrMore = errors.New("too many answers")

// A Trace is the answers of a run, and how it ended.
type Trace[T any] struct {
	Answers []logic.Term[T]
	Err     error
	keys    []logic.Key
}

// Observe runs g for at most so many steps.
func Observe[T any](x logic.Term[T], g logic.Goal, steps int64) (tr Trace[T]) {
	for in, err := range logic.Solve(context.Background(), g, logic.MaxSteps(steps)) {
		if tr.Err = err; err != nil || !tr.Add(x, in) {
			break
		}
	}
	return tr
}

// First runs g to its first outcome, in a run of its own.
func First[E any](g logic.Goal, steps int64) (first logic.Result[E], err error) {
	keep := logic.Reset(g, func(r logic.Result[E]) logic.Goal {
		first = r
		return logic.Fail()
	})
	err = Observe(logic.Val(0), keep, steps).Err
	return first, err
}

// Add notes an answer, and reports whether the run may go on.
func (tr *Trace[T]) Add(x logic.Term[T], in logic.Bindings) bool {
	if len(tr.Answers) == MaxAnswers {
		tr.Err = ErrMore
		return false
	}
	var answer logic.Term[T]
	var key logic.Key
	if answer, tr.Err = x.Copy(in); tr.Err == nil {
		key, tr.Err = answer.Key(nil)
	}
	if tr.Err != nil {
		return false
	}
	tr.Answers, tr.keys = append(tr.Answers, answer), append(tr.keys, key)
	return true
}

// CutShort reports whether the run was ended by its bounds.
func (tr Trace[T]) CutShort() bool {
	return errors.Is(tr.Err, ErrMore) || errors.Is(tr.Err, logic.ErrStepLimit)
}

// Shared returns how many answers both traces begin with.
func (tr Trace[T]) Shared(other Trace[T]) (n int) {
	for n < min(len(tr.keys), len(other.keys)) && tr.keys[n] == other.keys[n] {
		n++
	}
	return n
}

// SameOrder compares two traces. Two that were cut short agree if one begins the other.
func (tr Trace[T]) SameOrder(other Trace[T]) bool {
	if tr.CutShort() && other.CutShort() {
		return tr.Shared(other) == min(len(tr.keys), len(other.keys))
	}
	return tr.sameEnd(other) && slices.Equal(tr.keys, other.keys)
}

// SameBag ignores order. Nothing is known of a trace that was cut short.
func (tr Trace[T]) SameBag(other Trace[T]) bool {
	return !tr.CutShort() && tr.sameEnd(other) && maps.Equal(lo.CountValues(tr.keys), lo.CountValues(other.keys))
}

// SameSet also ignores how often an answer comes.
func (tr Trace[T]) SameSet(other Trace[T]) bool {
	tr.keys, other.keys = lo.Uniq(tr.keys), lo.Uniq(other.keys)
	return tr.SameBag(other)
}

// sameEnd compares causes, since the text around one may name a line.
func (tr Trace[T]) sameEnd(other Trace[T]) bool {
	if tr.Err == nil || other.Err == nil {
		return tr.Err == nil && other.Err == nil
	}
	return cause(tr.Err) == cause(other.Err)
}

func cause(err error) string {
	for errors.Unwrap(err) != nil {
		err = errors.Unwrap(err)
	}
	return err.Error()
}

// Beside prints the part of tr around where it first differs from other.
func (tr Trace[T]) Beside(other Trace[T]) string {
	const shown = 12
	from := max(0, tr.Shared(other)-shown/2)
	texts := lo.Map(lo.Slice(tr.Answers, from, from+shown), func(a logic.Term[T], _ int) string { return a.String() })
	if from > 0 {
		texts = slices.Insert(texts, 0, fmt.Sprintf("%d the same", from))
	}
	if more := len(tr.Answers) - from - shown; more > 0 {
		texts = append(texts, fmt.Sprintf("%d more", more))
	}
	if len(texts) == 0 {
		texts = []string{"no answer"}
	}
	if tr.Err != nil {
		texts = append(texts, "then the error: "+tr.Err.Error())
	}
	return strings.Join(texts, "; ")
}
