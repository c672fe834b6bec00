package conformance

import (
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/internal/oracle/proptest"
)

func TestRunnerMatchesTheMetaInterpreter(t *testing.T) {
	seen := newCensus()
	proptest.Check(t, 270, func(t *rapid.T) {
		s := drawProgram(t, true, drawReset)
		paper := lower(s)
		if want, err := paper.program.Interpret(paper.pattern, paper.goal); seen.admit(want, err) {
			requireEvents(t, s, lines(want))
		}
	})
	seen.assertShares(t, map[string]int{
		"a verdict": 65, "several answers": 40, "an effect": 30, "repeated calls": 20,
		"shift in reset": 35, "reset in reset": 25,
	})
}

// With the clauses in the same order, the two theorems say that the sequences
// of answers are equal: none is added, and none is lost.
func TestSoundAndCompleteAgainstSLD(t *testing.T) {
	seen := newCensus()
	proptest.Check(t, 600, func(t *rapid.T) {
		s := drawProgram(t, false, nil)
		want, err := s.program.Search(s.pattern, s.goal)
		if !seen.admit(want, err) {
			return
		}
		requireEvents(t, s, lines(want))
		paper := lower(s)
		got, err := paper.program.Interpret(paper.pattern, paper.goal)
		if seen.note("the meta-interpreter's verdict", err == nil); err == nil {
			require.Equal(t, lines(want), lines(got), "the meta-interpreter:\n%v", s)
		}
	})
	seen.assertShares(t, map[string]int{"the meta-interpreter's verdict": 60, "several answers": 40, "repeated calls": 20})
}
