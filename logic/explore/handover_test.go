package explore_test

import (
	"context"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	. "github.com/ramify/ramify/logic"
	. "github.com/ramify/ramify/logic/explore"
)

// scheduling returns an Explorer at the start of b, which records paths and passes every id.
func scheduling(ctx context.Context, b Branch[id], reply func(any) Goal, limits ...Option) *Explorer[id] {
	x := NewExplorer(ctx, Policy[id]{
		Visit:  func(effect, _ id) (id, bool) { return effect, true },
		Reply:  reply,
		Digest: func(effect id) uint64 { return uint64(effect) },
	}, limits...)
	x.Start(b)
	return x
}

func nextAnswer[T any](x *Explorer[id], term Term[T]) (answer T, err error) {
	for event := Interrupted; err == nil && event == Interrupted; {
		event, err = x.Next()
	}
	if err != nil {
		return answer, err
	}
	return AnswerValue(x, term)
}

func TestHandoverNeedsNothingAroundItOrAfterIt(t *testing.T) {
	by := Var[string]()
	reply := func(effect any) Goal {
		if effect == "wanted" {
			return Eq(by, Val("scheduler"))
		}
		return nil
	}
	itself := Eq(by, Val("itself"))
	g := Handover("wanted", itself)
	for name, c := range map[string]struct {
		goal Goal
		want string
	}{
		"alone":           {g, "scheduler"},
		"last":            {Conj(Shift(id(1)), Disj(g, Fail())), "scheduler"},
		"declined":        {Handover("other", itself), "itself"},
		"before a goal":   {Conj(g, Shift(id(1))), "itself"},
		"under a handler": {Intercept(g, func(int) Goal { return True() }), "itself"},
	} {
		got, err := nextAnswer(scheduling(t.Context(), NewBranch(c.goal, id(0), nil), reply), by)
		require.NoError(t, err, name)
		assert.Equal(t, c.want, got, name)
	}
	assert.NoError(t, errorOf(g))
	assert.ErrorIs(t, errorOf(Handover("wanted", nil)), ErrMisuse)
}

func TestChargeCountsAgainstTheLimits(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	start := func() *Explorer[id] {
		return scheduling(ctx, NewBranch(True(), id(0), nil), nil, MaxSteps(5000), MaxPending(100))
	}
	x, spent := start(), int64(0)
	allowed, err := x.Charge(0, 0)
	for ; err == nil; allowed, err = x.Charge(allowed, 0) {
		require.Positive(t, allowed)
		spent += allowed
	}
	assert.ErrorIs(t, err, ErrStepLimit)
	assert.EqualValues(t, 5000, spent)

	_, err = start().Charge(0, 100)
	assert.NoError(t, err)
	_, err = start().Charge(0, 101)
	assert.ErrorIs(t, err, ErrPendingLimit)
	cancel()
	_, err = start().Charge(0, 0)
	assert.ErrorIs(t, err, context.Canceled)
}
