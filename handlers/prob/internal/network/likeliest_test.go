package network

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/internal/oracle/proptest"
)

func never() error { return nil }

// An event is a formula, with a test of a world that does not look at the circuit.
type event struct {
	Formula
	holds func(world []int) bool
}

type randomCircuit struct {
	Circuit
	rows    [][]float64 // the weights of each choice
	draws   []event
	answers []event
}

func (c *randomCircuit) drawChoice(t *rapid.T) (values []event) {
	row := rapid.SliceOfN(rapid.SampledFrom([]float64{0.3, 0.5, 0.2, 0.45, 0.07, 0.9, 1e-200, 0}), 2, 3).Draw(t, "weights")
	choice, first := len(c.rows), c.AddChoice(len(row))
	for i := range row {
		values = append(values, event{first + Formula(i), func(w []int) bool { return w[choice] == i }})
	}
	c.rows, c.draws = append(c.rows, row), append(c.draws, values...)
	return values
}

// drawCube skips the literals that plainly conflict. own is values of a choice that is new.
func (c *randomCircuit) drawCube(t *rapid.T, own []event, negations int) event {
	cube := event{True, func([]int) bool { return true }}
	for range rapid.IntRange(1, 3).Draw(t, "literals") {
		before, next := cube, event{}
		var ok bool
		if negations > 0 && rapid.IntRange(0, 3).Draw(t, "negated") == 3 {
			other := c.drawCube(t, own, negations-1)
			next.Formula, ok = c.Unless(cube.Formula, other.Formula)
			next.holds = func(w []int) bool { return before.holds(w) && !other.holds(w) }
		} else {
			kinds := lo.Filter([][]event{c.answers, own, c.draws}, func(kind []event, _ int) bool { return len(kind) > 0 })
			literal := rapid.SampledFrom(rapid.SampledFrom(kinds).Draw(t, "kind")).Draw(t, "literal")
			next.Formula, ok = c.And(cube.Formula, literal.Formula)
			next.holds = func(w []int) bool { return before.holds(w) && literal.holds(w) }
		}
		if ok {
			cube = next
		}
	}
	return cube
}

func (c *randomCircuit) drawUnion(t *rapid.T, own []event) event {
	union := c.drawCube(t, own, 2)
	for range rapid.IntRange(0, 2).Draw(t, "more") {
		a, b := union, c.drawCube(t, own, 2)
		union = event{c.Or(a.Formula, b.Formula), func(w []int) bool { return a.holds(w) || b.holds(w) }}
	}
	return union
}

func (c *randomCircuit) drawCall(t *rapid.T, like int32) int32 {
	own := c.drawChoice(t)
	answers := lo.Times(rapid.IntRange(1, 3).Draw(t, "answers"), func(int) event { return c.drawUnion(t, own) })
	call := c.AddCall(lo.Ternary(rapid.IntRange(0, 3).Draw(t, "alike") == 3, like, -1))
	for _, a := range answers {
		c.answers = slices.Insert(c.answers, 0, event{c.Answer(a.Formula), a.holds})
	}
	return call
}

func (c *randomCircuit) logOf(world []int) (log float64) {
	for i, value := range world {
		log += math.Log(c.rows[i][value])
	}
	return log
}

func (c *randomCircuit) bestByBruteForce(e event) float64 {
	best, world := math.Inf(-1), make([]int, len(c.rows))
	for code := range lo.ProductBy(c.rows, func(row []float64) int { return len(row) }) {
		for i, row := range c.rows {
			world[i], code = code%len(row), code/len(row)
		}
		if log := c.logOf(world); log > best && e.holds(world) {
			best = log
		}
	}
	return best
}

func TestLikeliestIsTheBestOfAllWorlds(t *testing.T) {
	proptest.Check(t, 2000, func(t *rapid.T) {
		c, last := new(randomCircuit), int32(-1)
		for range rapid.IntRange(1, 2).Draw(t, "choices") {
			c.drawChoice(t)
		}
		for range rapid.IntRange(0, 5).Draw(t, "calls") {
			last = c.drawCall(t, last)
		}
		asked := c.drawUnion(t, nil)
		q, err := c.Query([]Formula{asked.Formula}, math.Inf(1), never)
		require.NoError(t, err)
		world, possible, err := q.Likeliest(lo.Flatten(c.rows))
		require.NoError(t, err)
		best := c.bestByBruteForce(asked)
		require.Equal(t, !math.IsInf(best, -1), possible)
		if possible {
			require.Len(t, world, len(c.rows))
			require.True(t, asked.holds(world))
			require.InDelta(t, best, c.logOf(world), 1e-9)
			again, _, _ := q.Likeliest(lo.Flatten(c.rows))
			require.Equal(t, world, again)
		}
	})
}

func TestLikeliestCanBeCancelled(t *testing.T) {
	const facts = 18
	var c Circuit
	holds, all := lo.Times(facts, func(int) Formula { return c.AddChoice(2) }), True
	for i, a := range holds {
		for _, b := range holds[:i] {
			c.AddCall(-1)
			all, _ = c.And(all, c.Answer(c.Or(a, b)))
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	q, err := c.Query([]Formula{all}, math.Inf(1), ctx.Err)
	require.NoError(t, err)
	cancel()
	_, _, err = q.Likeliest(slices.Repeat([]float64{0.5}, 2*facts))
	require.ErrorIs(t, err, context.Canceled)
}

func TestLikeliestRefusesSeveralFormulas(t *testing.T) {
	var c Circuit
	first := c.AddChoice(2)
	q, err := c.Query([]Formula{first, first + 1}, math.Inf(1), never)
	require.NoError(t, err)
	_, _, err = q.Likeliest([]float64{0.5, 0.5})
	require.ErrorContains(t, err, "one formula")
}
