package order

import (
	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb/internal/sched"
)

// Dive descends from the best node to a solution or a dead end, and queues the nodes beside that way.
type Dive struct{ DepthFirst }

var diving = &sched.Placement{
	Place: Always(sched.Descend), BestFirst: true, Dives: true, Diving: true,
	Then: &sched.Placement{Place: Always(sched.Postpone), BestFirst: true, Dives: true},
}

// Placement implements sched.Strategy.
func (Dive) Placement(w *sched.Worker, _ *sched.Task) *sched.Placement {
	return lo.Ternary(w.Scheduler.QueueRoom() > 0, diving, nil)
}
