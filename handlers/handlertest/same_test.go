package handlertest_test

import (
	"errors"
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"pgregory.net/rapid"

	. "github.com/ramify/ramify/handlers/handlertest"
	. "github.com/ramify/ramify/logic"
)

func among(ns ...int) Goal { return Member(X, Val(ns)) }

func loop() Goal { return Delay(loop) }

func TestSameAnswers(t *testing.T) {
	endless, broken := Between(1, math.MaxInt, X), errors.New("broken")
	for name, c := range map[string]struct {
		got, want Goal
		// What each assertion says, if it fails.
		inOrder, anyOrder string
	}{
		"equal":             {among(1, 2), Between(1, 2, X), "", ""},
		"unbound":           {True(), Eq(Y, Val(1)), "", ""},
		"reordered":         {among(2, 1), among(1, 2), "got: 2; 1\n  want: 1; 2", ""},
		"repeated":          {among(1, 1, 2), among(1, 2, 2), "differ", "differ"},
		"one more":          {Fail(), among(1), "got: no answer", "want: 1"},
		"still waiting":     {Dif(X, Val(1)), True(), "Dif", "Dif"},
		"the same error":    {Error(broken), Error(fmt.Errorf("wrapped: %w", broken)), "", ""},
		"another error":     {Error(broken), Shift(Ping{}), "unhandled shift", "broken"},
		"an error at last":  {Disj(among(1), Error(broken)), among(1), "1; then the error: broken", "broken"},
		"endless":           {endless, endless, "", "too long to compare"},
		"endless and apart": {endless, Conj(endless, Dif(X, Val(500))), "493 the same; 494", "differ"},
		"a loop":            {Disj(among(1), loop()), among(1), "step limit", "step limit"},
		"no goal":           {nil, nil, "needs a term and two goals", "needs a term and two goals"},
	} {
		check := func(same func(rapid.TB, Term[int], Goal, Goal) bool, want string) {
			message := failure(t, func(t rapid.TB) { assert.Equal(t, want == "", same(t, X, c.got, c.want), name) })
			assert.Equal(t, want == "", message == "", "%s: %s", name, message)
			assert.Contains(t, message, want, name)
		}
		check(SameAnswers[int], c.inOrder)
		check(SameAnswersInAnyOrder[int], c.anyOrder)
	}
}
