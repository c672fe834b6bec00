package estimate

import (
	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb/internal/checkpoint"
	"github.com/ramify/ramify/handlers/bb/internal/forecast"
	"github.com/ramify/ramify/handlers/bb/internal/sched"
)

// Store returns what a checkpoint holds of the estimate.
func (e *Estimator) Store() *checkpoint.Estimate {
	if !e.Sizes || e.unknown {
		return nil
	}
	nodes := e.Scheduler.Nodes()
	stored := &checkpoint.Estimate{Nodes: e.earlier.Nodes + nodes}
	if left, ok := e.nodesLeft(); ok && e.credibility.Believes(float64(nodes), left) {
		stored.Left, stored.Growth = max(left, 1), &e.trails
	}
	return stored
}

// StoreSubtree returns what a checkpoint holds of the size of an open subtree.
func (e *Estimator) StoreSubtree(o sched.Open) *checkpoint.SubtreeEstimate {
	switch s := e.samplers[o.Worker]; {
	case !e.estimating():
		return nil
	case s == nil:
		return e.stored[o.Task]
	case s.Explorer.Replaying():
		return e.stored[s.Task]
	default:
		return &checkpoint.SubtreeEstimate{Left: s.nodesLeft() / float64(o.Of), Trail: s.trail.Marks()}
	}
}

// Restore takes what a checkpoint says of the search, and of each of its tasks.
func (e *Estimator) Restore(earlier *checkpoint.Estimate, tasks []*sched.Task, estimates []*checkpoint.SubtreeEstimate) {
	if e.unknown = !earlier.Sound(); !e.unknown {
		e.earlier, e.trails = *earlier, lo.FromPtr(earlier.Growth)
	}
	rest := forecast.NewFamily(nil)
	for i, t := range tasks {
		switch {
		case !e.estimating():
		case estimates[i].Sound():
			e.expect(t, estimates[i])
		default:
			t.Note = rest
			rest.Queue()
		}
	}
}
