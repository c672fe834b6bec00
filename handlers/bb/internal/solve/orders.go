package solve

import (
	"github.com/ramify/ramify/handlers/bb/internal/beam"
	"github.com/ramify/ramify/handlers/bb/internal/order"
	"github.com/ramify/ramify/handlers/bb/internal/sched"
)

// An Order is a strategy, and what the rest of a search must know of it.
type Order struct {
	// Names lists the names that are accepted for it. The first is the one that is printed.
	Names []string
	New   func(seed uint64) sched.Strategy
	// BestFirst says that it takes the task with the best bound, InRounds that it restarts from the
	// root in rounds, and Random that it uses the seed.
	BestFirst, InRounds, Random bool
	// Wide marks a beam: MaxQueue is its greatest width, and every other neighbourhood is searched
	// by it.
	Wide bool
}

// Orders has one line for each bb.Order, by its number.
var Orders = []Order{
	{Names: []string{"depth", "depthfirst"}, New: func(uint64) sched.Strategy { return order.DepthFirst{} }},
	{Names: []string{"best", "bestfirst"}, New: func(uint64) sched.Strategy { return order.BestFirst{} }, BestFirst: true},
	{Names: []string{"dive", "bestfirstdive"}, New: func(uint64) sched.Strategy { return order.Dive{} }, BestFirst: true},
	{Names: []string{"beam"}, New: func(uint64) sched.Strategy { return beam.New() }, InRounds: true, Wide: true},
	{Names: []string{"discrepancy"}, New: func(uint64) sched.Strategy { return order.NewDiscrepancy() }, InRounds: true},
	{Names: []string{"restarts"}, New: order.NewRestarts, InRounds: true, Random: true},
}
