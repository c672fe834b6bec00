package explore_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	. "github.com/ramify/ramify/logic"
	. "github.com/ramify/ramify/logic/explore"
)

// twoDecisions binds pair to two results of choose, with a verdict between them.
func twoDecisions(pair Term[[2]uint64], choose func() uint64) Goal {
	return Decide(choose, func(a uint64) Goal {
		return Conj(Shift(id(1)), Decide(choose, func(b uint64) Goal { return Eq(pair, Val([2]uint64{a, b})) }))
	})
}

func TestAReplayGetsWhatWasDecided(t *testing.T) {
	pair, last := Var[[2]uint64](), uint64(math.MaxUint64-1)
	g := twoDecisions(pair, func() uint64 { last++; return last })
	want := [2]uint64{math.MaxUint64, 0}
	x := scheduling(t.Context(), NewBranch(g, id(0), nil), nil)
	got, err := nextAnswer(x, pair)
	require.NoError(t, err)
	require.Equal(t, want, got)

	got, err = nextAnswer(scheduling(t.Context(), NewBranch(g, id(0), pathHere(x)), nil), pair)
	require.NoError(t, err)
	assert.Equal(t, want, got)
	assert.Zero(t, last, "a replay does not call choose")

	for _, other := range []Goal{Disj(g, g), Conj(Shift(id(1)), g), True()} {
		_, err = nextAnswer(scheduling(t.Context(), NewBranch(other, id(0), pathHere(x)), nil), pair)
		assert.ErrorIs(t, err, ErrReplay)
	}
}

func TestDecidedFixesTheNextDecisions(t *testing.T) {
	pair, choose := Var[[2]uint64](), func() uint64 { return 9 }
	decisions := Decide(choose, func(a uint64) Goal {
		return Decide(choose, func(b uint64) Goal { return Eq(pair, Val([2]uint64{a, b})) })
	})
	g := Conj(Disj(Fail(), Shift(id(1))), Handover("mark", decisions))
	var x *Explorer[id]
	var mark Branch[id]
	x = scheduling(t.Context(), NewBranch(g, id(0), nil), func(any) Goal { mark = x.MarkHere(g, 0); return nil })
	_, err := nextAnswer(x, pair)
	require.NoError(t, err)

	for want, b := range map[[2]uint64]Branch[id]{{9, 9}: mark, {1, 9}: mark.Decided(1), {0, 2}: mark.Decided(0).Decided(2)} {
		for _, b := range []Branch[id]{b, NewBranch(g, id(0), b.Path())} {
			got, err := nextAnswer(scheduling(t.Context(), b, func(any) Goal { return nil }), pair)
			require.NoError(t, err)
			assert.Equal(t, want, got)
		}
	}
	_, err = nextAnswer(scheduling(t.Context(), NewBranch(g, id(0), nil).Decided(1), nil), pair)
	assert.ErrorIs(t, err, ErrMisuse)
}

func TestDecideNeedsItsFunctions(t *testing.T) {
	assert.ErrorIs(t, errorOf(Decide(nil, func(uint64) Goal { return True() })), ErrMisuse)
	assert.ErrorIs(t, errorOf(Decide(func() uint64 { return 0 }, nil)), ErrMisuse)
}
