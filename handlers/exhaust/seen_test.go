package exhaust_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/handlers/exhaust"
	"github.com/ramify/ramify/logic"
)

func TestSeenComparesWhatAPointerFieldLeadsTo(t *testing.T) {
	type state struct{ count *int }
	report, err := exhaust.Run(t.Context(), func(t *exhaust.T) {
		s := state{new(int)}
		for range 3 {
			*s.count++
			t.Seen(s)
		}
		t.Fail()
	}, exhaust.Options{})
	require.NoError(t, err)
	assert.True(t, report.Failed, "a state that had changed was pruned")

	report, err = exhaust.Run(t.Context(), func(t *exhaust.T) {
		for s := (state{new(int)}); ; *s.count = (*s.count + t.Int(1, 2)) % 5 {
			t.Seen(s)
		}
	}, exhaust.Options{MaxCases: 1000})
	require.NoError(t, err)
	assert.True(t, report.Complete, "equal states at different addresses were searched again")
}

func TestSeenTellsTypesApart(t *testing.T) {
	type (
		before struct{ name string }
		after  struct{ name string }
	)
	report, err := exhaust.Run(t.Context(), func(t *exhaust.T) {
		for _, state := range []any{nil, 0, int64(0), false, "", before{"a"}, after{"a"}} {
			t.Seen(state)
		}
		t.Fail()
	}, exhaust.Options{})
	require.NoError(t, err)
	assert.True(t, report.Failed)
}

func TestSeenRefusesACycle(t *testing.T) {
	type link struct{ next *link }
	_, err := exhaust.Run(t.Context(), func(t *exhaust.T) {
		ring := new(link)
		ring.next = ring
		t.Seen(*ring)
	}, exhaust.Options{})
	assert.ErrorIs(t, err, logic.ErrCyclic)
}
