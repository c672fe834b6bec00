package handlertest

import (
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/internal/harness"
	"github.com/ramify/ramify/logic"
)

const maxSteps = 1_000_000

// SameAnswers reports whether got and want give x the same values in the same
// order, and fails t, a *testing.T or a *rapid.T, if not. Answers may hold
// variables. If one goal ends with an error, so must the other, and the errors
// that these finally wrap must read the same.
//
// A goal is run for 1,000 answers or a million steps. Two that both go on longer
// are compared as far as both have come.
func SameAnswers[T any](t rapid.TB, x logic.Term[T], got, want logic.Goal) bool {
	t.Helper()
	return same(t, x, got, want, harness.Trace[T].SameOrder)
}

// SameAnswersInAnyOrder is like [SameAnswers], but compares only how often each answer
// comes. That needs every answer, so it fails for a goal that exceeds the limits.
func SameAnswersInAnyOrder[T any](t rapid.TB, x logic.Term[T], got, want logic.Goal) bool {
	t.Helper()
	return same(t, x, got, want, harness.Trace[T].SameBag)
}

func same[T any](t rapid.TB, x logic.Term[T], got, want logic.Goal, agree func(a, b harness.Trace[T]) bool) bool {
	t.Helper()
	if got == nil || want == nil || x == (logic.Term[T]{}) {
		t.Errorf("handlertest: comparing answers needs a term and two goals")
		return false
	}
	g, w := harness.Observe(x, got, maxSteps), harness.Observe(x, want, maxSteps)
	if agree(g, w) {
		return true
	}
	verdict := "the answers differ"
	if g.CutShort() && w.CutShort() && g.SameOrder(w) {
		verdict = "the goals go on too long to compare in any order"
	}
	t.Errorf("%s\n   got: %s\n  want: %s", verdict, g.Beside(w), w.Beside(g))
	return false
}
