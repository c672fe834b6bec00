package sched

import "github.com/ramify/ramify/logic"

// This file has the interfaces by which a search is extended, but for [Keeper] and the one for
// engines, which is in package backend.

// A Strategy is an order of search. Its methods are called under the scheduler's lock.
type Strategy interface {
	// Begin is called once the first tasks are queued.
	Begin(*Scheduler)
	// Placement says what a worker is to do with the nodes of a task. Nil means depth first.
	Placement(*Worker, *Task) *Placement
	// Next is called when the queue is empty. It returns a task that the strategy holds itself, or
	// nil.
	Next(*Worker) *Task
	// Advance is called when all workers are idle. It may start a new layer or round, and reports
	// whether there is more to search.
	Advance() bool
	// Waiting yields the bound of each node that waits outside the queue.
	Waiting(yield func(Cost))
}

// A Placement says what becomes of each node of one task that its bound has not pruned.
type Placement struct {
	// Place decides what to do with a node. A mark is 32 bits that a strategy may keep with each
	// node. own is the mark that the model gave (its guide; see effect.Tag), and parent is the
	// parent's. The mark that Place returns is passed to the node's children.
	Place func(own, parent uint32) (mark uint32, to Action)
	// Postpone, if set, takes the nodes that would be queued.
	Postpone func(Subtree, Label)
	// Reply, if set, is offered the effects that nothing else takes.
	Reply func(effect any) logic.Goal
	// Depth must be set if the strategy keeps its own data in the marks. It returns the depth of a
	// node's children, given the node's mark.
	Depth func(mark uint32) int
	// If Diving is set, the worker switches to the placement Then (nil is depth first) when the
	// dive ends: at a solution, or after two pruned nodes in a row.
	Diving bool
	Then   *Placement
	// BestFirst says that the next task is the one with the best bound, and Dives that each task
	// starts with a depth-first dive. An engine for which pausing is costly uses these to decide
	// how often to return to the queue.
	BestFirst, Dives bool
}

// An Action is what becomes of the node in hand.
type Action int

// The actions.
const (
	Descend   Action = iota
	Postpone         // queue it
	Drop             // the round leaves it out
	deferTask        // it is within the gap: defer the task, and then drop the node
	reject           // its bound is NaN
)

// A Heuristic looks for solutions in turns with the main search, and proves nothing.
type Heuristic interface {
	// TakeTurn may run the heuristic on w, and reports whether it did. Its nodes count as the
	// worker's. It is called under the scheduler's lock.
	TakeTurn(*Worker) bool
}

// An Observer follows a search, and changes none of its results.
type Observer interface {
	// Attach is called for each new worker. It may replace the worker's Judge or Visitor.
	Attach(*Worker)
	// Notice is called under the scheduler's lock, except for the events Entered and Dominated.
	Notice(Event)
}

// An Event is something that happens less often than a node.
type Event struct {
	Kind   EventKind
	Worker *Worker
	Task   *Task
	Label  Label
}

// An EventKind says which fields of an Event are set.
type EventKind int

// The kinds.
const (
	Started   EventKind = iota // the Worker has taken the Task
	Finished                   // the Worker has finished the Task
	Queued                     // the Worker has queued the Task
	Splitting                  // the Worker is about to give work away
	Split                      // the Worker has given away the Task
	Discarded                  // a node with the Label is dropped unsearched; Task is set if it was queued
	Entered                    // the Worker has come to a backend.Problem, beneath the Label
	Dominated                  // a node beneath the Label was pruned by dominance
	Improved                   // there is a new incumbent, beneath the Label
)

// Notify tells each observer of e.
func (s *Scheduler) Notify(e Event) {
	for _, o := range s.Observers {
		o.Notice(e)
	}
}
