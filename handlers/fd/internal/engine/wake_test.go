package engine_test

import (
	"slices"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
	"github.com/ramify/ramify/internal/oracle/proptest"
)

// A witness writes its number in a log, and retires once x is down to until.
type witness struct {
	number, until int
	x             engine.View
	cost          engine.Cost
	log           *[]int
}

func (w witness) Propagate(s *engine.Space) bool {
	*w.log = append(*w.log, w.number)
	return s.Max(w.x) > w.until || s.Retire()
}

func TestEachSpaceWakesItsOwnPropagatorsInOrder(t *testing.T) {
	type state struct {
		mark   engine.Mark
		posted []witness
	}
	type branch struct {
		*engine.Space
		posted []witness
		past   []state
	}
	proptest.Check(t, 100, func(t *rapid.T) {
		var log []int
		branches, numbers := []*branch{{Space: engine.New()}}, 0
		xs := lo.Times(2, func(int) engine.View { return branches[0].NewVariable(0, 100) })
		for range 40 {
			b, x := branches[rapid.IntRange(0, len(branches)-1).Draw(t, "branch")], rapid.SampledFrom(xs).Draw(t, "x")
			switch act, last := rapid.IntRange(0, 5).Draw(t, "act"), len(b.past)-1; {
			case act <= 1:
				b.past = append(b.past, state{b.Mark(), b.posted})
				cost := engine.Cost(rapid.IntRange(0, 2).Draw(t, "cost"))
				for range rapid.SampledFrom([]int{1, 2, 31, 64}).Draw(t, "posted") {
					numbers++
					w := witness{numbers, b.Max(x) - numbers%5, x, cost, &log}
					b.Post(w, engine.Posting{Cost: cost, Idempotent: numbers%2 == 0}, engine.Watch{View: x, On: engine.Lowered})
					b.posted = append(slices.Clip(b.posted), w)
				}
				require.True(t, b.Propagate(t.Context()))
			case act == 2 && last >= 0:
				b.Undo(b.past[last].mark)
				b.posted, b.past = b.past[last].posted, b.past[:last]
			case act == 3 && last >= 0:
				branches = append(branches, &branch{Space: b.CloneAt(b.past[last].mark), posted: b.past[last].posted})
			case act == 4:
				branches = append(branches, &branch{Space: b.Clone(), posted: b.posted})
			}
			awake := lo.Filter(b.posted, func(w witness, _ int) bool { return w.x == x && b.Max(x) > w.until })
			slices.SortStableFunc(awake, func(a, b witness) int { return int(a.cost) - int(b.cost) })
			log = []int{}
			require.True(t, b.AtMost(x, b.Max(x)-1) && b.Propagate(t.Context()))
			require.Equal(t, lo.Map(awake, func(w witness, _ int) int { return w.number }), log)
		}
	})
}
