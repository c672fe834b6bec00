package composition

import (
	"context"
	"math/rand/v2"
	"sync/atomic"
	"time"

	"pgregory.net/rapid"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/logic"
)

// A call is one call of Minimize or Maximize, as it is being set up.
type call struct {
	bb.Search[trip, int]
	*trial
	ctx    context.Context
	cancel func()
	// mayStop has the reasons for which it may end before it has finished.
	mayStop []bb.Reason
}

// An adjustment changes a call.
type adjustment = named[func(*call)]

func oneOf[T any](c *call, label string, values ...T) T {
	return rapid.SampledFrom(values).Draw(c.t, label)
}

// orders begins with the three that a Share can have.
var orders = []bb.Order{bb.DepthFirst, bb.BestFirst, bb.BestFirstDive, bb.Beam, bb.Discrepancy, bb.Restarts}

// settings are all drawn anew for each call. None may change the optimum.
var settings = []func(*call){
	func(c *call) { c.Order = oneOf(c, "Order", lo.Ternary(c.Share == nil, orders, orders[:3])...) },
	func(c *call) { c.Workers = oneOf(c, "Workers", 1, 2, 1, 3) },
	func(c *call) { c.MaxQueue = oneOf(c, "MaxQueue", 0, 0, 1, 3) },
	func(c *call) { c.MaxStates = oneOf(c, "MaxStates", 0, 0, 1, 4) },
	func(c *call) { c.ProgressEvery = oneOf(c, "ProgressEvery", 0, 50*time.Microsecond) },
	func(c *call) { c.CountDepths = oneOf(c, "CountDepths", false, true) },
	warmStart,
	neighborhood,
}

// neighborhood offers a few of the solutions, by the seed.
func neighborhood(c *call) {
	if c.Share != nil || len(c.promised) == 0 || !oneOf(c, "Neighborhood", false, false, true) {
		return
	}
	c.Seed, c.NeighborhoodNodes = oneOf[uint64](c, "Seed", 0, 1, 2), oneOf[int64](c, "NeighborhoodNodes", 0, 1, 2)
	c.Neighborhood = func(_ trip, random *rand.Rand) logic.Goal {
		return logic.Each(lo.Times(2, func(int) trip { return c.promised[random.IntN(len(c.promised))] }), func(t trip) logic.Goal {
			return logic.Conj(bb.Bound(c.price(t)), logic.Eq(c.answer, logic.Val(t)))
		})
	}
}

func warmStart(c *call) {
	if len(c.promised) > 0 && c.Share == nil && oneOf(c, "warm", false, false, false, true) {
		c.WarmStart = rapid.SliceOfN(rapid.SampledFrom(c.promised), 1, 3).Draw(c.t, "WarmStart")
	}
}

// stops are the ways in which a call may leave work undone.
var stops = []adjustment{
	{"MaxNodes", stop(bb.NodeLimit, func(c *call) { c.MaxNodes = oneOf[int64](c, "MaxNodes", 2, 4, 3, 6, 1, 9, 14, 25) })},
	{"AbsoluteGap", stop(bb.WithinGap, func(c *call) { c.AbsoluteGap = oneOf(c, "AbsoluteGap", 3, 8, 1) })},
	{"StopAtFirst", stop(bb.FirstSolution, func(c *call) { c.StopAtFirst = true })},
	{"cancel at a solution", stop(bb.Canceled, func(c *call) { c.OnSolution = func(trip, int) { c.cancel() } })},
	{"cancel in Cost", stop(bb.Canceled, func(c *call) { c.atCost(oneOf[int64](c, "calls", 1, 2, 3), c.cancel) })},
	{"RelativeGap", stop(bb.WithinGap, func(c *call) { c.RelativeGap = oneOf(c, "RelativeGap", 0.5, 0.2, 1) })},
	{"cancel beforehand", stop(bb.Canceled, func(c *call) { c.cancel() })},
}

func stop(reason bb.Reason, set func(*call)) func(*call) {
	return func(c *call) {
		c.mayStop = append(c.mayStop, reason)
		set(c)
	}
}

// stopEarly applies one or two of the stops.
func stopEarly(c *call) {
	for _, s := range rapid.SliceOfN(rapid.SampledFrom(stops), 1, 2).Draw(c.t, "stops") {
		s.is(c)
	}
}

// atCost calls f when the search prices its n'th solution.
func (c *call) atCost(n int64, f func()) {
	var calls atomic.Int64
	cost := c.Cost
	c.Cost = func(t trip) int {
		if calls.Add(1) == n {
			f()
		}
		return cost(t)
	}
}
