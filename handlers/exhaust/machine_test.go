package exhaust_test

import (
	"context"
	"errors"
	"testing"
	"time"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/handlers/exhaust"
	"github.com/ramify/ramify/internal/oracle/heap"
	"github.com/ramify/ramify/logic"
)

// A commit is a state of two-phase commit, as Gray and Lamport specify it in "Consensus on
// Transaction Commit". The sets have a bit for each participant.
type commit struct {
	prepared, committed, aborted, heard, sent uint8
	decision                                  byte // 0, 'c' or 'a'
}

func twoPhase(n int) exhaust.Machine[commit] {
	return exhaust.Machine[commit]{
		Next: func(s commit, step func(string, commit)) {
			if next := s; s.decision == 0 {
				if next.decision = 'c'; s.heard == 1<<n-1 {
					step("commit", next)
				}
				next.decision = 'a'
				step("abort", next)
			}
			for bit := uint8(1); bit < 1<<n; bit <<= 1 {
				becomes := func(prepared, committed, aborted uint8) commit {
					return commit{s.prepared&^bit | prepared, s.committed&^bit | committed, s.aborted&^bit | aborted, s.heard, s.sent | prepared, s.decision}
				}
				if next := s; s.decision == 0 && s.sent&bit != 0 {
					next.heard |= bit
					step("hear", next)
				}
				if (s.prepared|s.committed|s.aborted)&bit == 0 {
					step("prepare", becomes(bit, 0, 0))
					step("give up", becomes(0, 0, bit))
				}
				if s.decision != 0 {
					step("obey", lo.Ternary(s.decision == 'c', becomes(0, bit, 0), becomes(0, 0, bit)))
				}
			}
		},
		Invariant: func(s commit) error {
			if s.committed != 0 && s.aborted != 0 {
				return errors.New("one has committed and another aborted")
			}
			return nil
		},
	}
}

func TestTwoPhaseCommitHasItsPublishedNumberOfStates(t *testing.T) {
	for n, states := range map[int]int{3: 288, 5: 8832, 7: 296_448} {
		trace := twoPhase(n).Check(t)
		assert.True(t, trace.Complete)
		assert.Equal(t, states, trace.Checked)
	}
}

func jugs(goal int) exhaust.Machine[[2]int] {
	return exhaust.Machine[[2]int]{
		Next: func(s [2]int, step func(string, [2]int)) {
			toBig, toSmall := min(s[0], 5-s[1]), min(s[1], 3-s[0])
			step("fill small", [2]int{3, s[1]})
			step("fill big", [2]int{s[0], 5})
			step("empty small", [2]int{0, s[1]})
			step("empty big", [2]int{s[0], 0})
			step("pour into big", [2]int{s[0] - toBig, s[1] + toBig})
			step("pour into small", [2]int{s[0] + toSmall, s[1] - toSmall})
		},
		Invariant: func(s [2]int) error { return lo.Ternary(s[1] == goal, errors.New("measured"), nil) },
	}
}

func TestAMachineGivesTheShortestTrace(t *testing.T) {
	tb := new(recorder)
	jugs(4).Check(tb)
	assert.True(t, tb.failed)
	assert.Equal(t, "exhaust: the shortest way to a broken state:\nstart: [0 0]\nfill big: [0 5]\npour into small: [3 2]\nempty small: [0 2]\n"+
		"pour into small: [2 0]\nfill big: [2 5]\npour into small: [3 4]\nmeasured", tb.String())
}

func TestAMachineReportsPanicsAndLimits(t *testing.T) {
	m, tb := jugs(9), new(recorder)
	m.MaxStates = 5
	assert.False(t, m.Check(tb).Complete)
	assert.Equal(t, "exhaust: passed the 5 nearest states; others are untried", tb.String())

	m.Invariant = func(s [2]int) error { _ = 1 / (s[1] - 5); return nil }
	trace, err := m.Run(t.Context())
	require.NoError(t, err)
	assert.Regexp(t, `fill big: \[0 5\]\nmachine_test.go:\d+: panic: .*divide by zero`, trace.String())

	_, err = exhaust.Machine[int]{}.Run(t.Context())
	require.ErrorIs(t, err, logic.ErrMisuse)
}

// ratio reports how the least time of ours stands to that of a baseline. The two take turns.
func ratio(b *testing.B, ours, baseline func()) {
	least := [2]time.Duration{time.Hour, time.Hour}
	for b.Loop() {
		for i, f := range []func(){ours, baseline} {
			start := time.Now()
			f()
			least[i] = min(least[i], time.Since(start))
		}
	}
	b.ReportMetric(float64(least[0])/float64(least[1]), "ratio")
	b.ReportMetric(heap.Allocated(ours)/heap.Allocated(baseline), "memory-ratio")
}

func BenchmarkTwoPhaseCommitAgainstASearchByHand(b *testing.B) {
	m := twoPhase(7)
	ratio(b, func() { lo.Must(m.Run(context.Background())) }, func() {
		queue, seen := []commit{{}}, map[commit]struct{}{{}: {}}
		step := func(_ string, next commit) {
			if _, known := seen[next]; !known {
				queue, seen[next] = append(queue, next), struct{}{}
			}
		}
		for i := 0; i < len(queue); i++ {
			lo.Must0(m.Invariant(queue[i]))
			m.Next(queue[i], step)
		}
	})
}

// An odometer is the least that tries every case: it has no order by size, no log and no checks.
type odometer struct {
	digits [][2]int // each and its greatest
	at     int
}

func (o *odometer) Int(least, most int) int {
	if o.at++; o.at > len(o.digits) {
		o.digits = append(o.digits, [2]int{least, most})
	}
	return o.digits[o.at-1][0]
}

func (o *odometer) next() bool {
	for o.at = 0; len(o.digits) > 0; o.digits = o.digits[:len(o.digits)-1] {
		if last := &o.digits[len(o.digits)-1]; last[0] < last[1] {
			last[0]++
			return true
		}
	}
	return false
}

var lastList []int

func BenchmarkListsAgainstAnOdometer(b *testing.B) {
	ratio(b, func() {
		report := lo.Must(exhaust.Run(context.Background(), func(t *exhaust.T) {
			lastList = make([]int, t.Int(0, 8))
			for i := range lastList {
				lastList[i] = t.Int(0, 4)
			}
		}, exhaust.Options{}))
		require.EqualValues(b, 488_281, report.Cases)
	}, func() {
		for o, more := new(odometer), true; more; more = o.next() {
			lastList = make([]int, o.Int(0, 8))
			for i := range lastList {
				lastList[i] = o.Int(0, 4)
			}
		}
	})
}
