package order

import (
	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb/internal/sched"
)

// BestFirst queues every node, while the queue has room.
type BestFirst struct{ DepthFirst }

var queueing = &sched.Placement{Place: Always(sched.Postpone), BestFirst: true}

// Placement implements sched.Strategy.
func (BestFirst) Placement(w *sched.Worker, _ *sched.Task) *sched.Placement {
	return lo.Ternary(w.Scheduler.QueueRoom() > 0, queueing, nil)
}
