// Package order has the strategies of a search, each in a file. The beam, which has an engine
// of its own too, is in package beam.
package order

import "github.com/ramify/ramify/handlers/bb/internal/sched"

// DepthFirst descends into every node. Other strategies embed it for what they do not need.
type DepthFirst struct{}

// Begin implements sched.Strategy.
func (DepthFirst) Begin(*sched.Scheduler) {}

// Placement implements sched.Strategy.
func (DepthFirst) Placement(*sched.Worker, *sched.Task) *sched.Placement { return nil }

// Next implements sched.Strategy.
func (DepthFirst) Next(*sched.Worker) *sched.Task { return nil }

// Advance implements sched.Strategy.
func (DepthFirst) Advance() bool { return false }

// Waiting implements sched.Strategy.
func (DepthFirst) Waiting(func(sched.Cost)) {}

// Always returns a Place that does the same with every node.
func Always(to sched.Action) func(own, parent uint32) (uint32, sched.Action) {
	return func(own, _ uint32) (uint32, sched.Action) { return own, to }
}
