package sched

import "github.com/ramify/ramify/logic"

// This file has what a search can be extended by, beside a backend.Engine.

// A Strategy is an order of search. Its methods are called under the scheduler's lock.
type Strategy interface {
	// Begin is called once the first tasks are queued.
	Begin(*Scheduler)
	// Placement says what a worker is to do with the nodes of a task. Nil is depth first.
	Placement(*Worker, *Task) *Placement
	// Next returns a task that waits outside the queue, which is empty, or nil.
	Next(*Worker) *Task
	// Advance finds more to do once no worker has a task, and reports whether it has.
	Advance() bool
	// Waiting yields the bound of each node that waits outside the queue.
	Waiting(yield func(Cost))
}

// A Placement says where the nodes of one task go, once their bounds have passed.
type Placement struct {
	// Place is given the marks of a node and its parent. It returns the node's new mark.
	Place func(own, parent uint32) (mark uint32, to Action)
	// Postpone, if set, takes the nodes that would be queued.
	Postpone func(Subtree, Label)
	// Reply, if set, is offered the effects that nothing else takes.
	Reply func(effect any) logic.Goal
	// Depth is set if the marks are the strategy's. It returns the depth beneath a node.
	Depth func(mark uint32) int
	// If Diving, Then takes over at a solution, or at two pruned nodes in a row.
	Diving bool
	Then   *Placement
	// BestFirst says that the next task is the one with the best bound, and Dives that each
	// is first searched depth first. An engine that pays for each pause paces itself by these.
	BestFirst, Dives bool
}

// An Action is what becomes of the node in hand.
type Action int

// The actions.
const (
	Descend  Action = iota
	Postpone        // queue it
	Drop            // the round leaves it out
	forgo           // it is within the gap: defer the task, and then drop the node
	reject          // its bound is NaN
)

// A Heuristic looks for solutions between stints of the search proper, and proves nothing.
type Heuristic interface {
	// TakeTurn reports whether it has used some of the worker's nodes. It is called under the
	// scheduler's lock.
	TakeTurn(*Worker) bool
}

// An Observer follows a search, and changes none of its results.
type Observer interface {
	// Attach may wrap a new worker's Visitors.
	Attach(*Worker)
	// Notice is called under the scheduler's lock, but for Entered and Dominated.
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
	Finished                   // and is through with it
	Queued                     // the Worker has queued the Task
	Splitting                  // the Worker is about to give work away
	Split                      // and has, as the Task
	Discarded                  // a node with the Label is not wanted after all, nor its Task, if it is one
	Entered                    // the Worker has come to a backend.Problem, beneath the Label
	Dominated                  // a node beneath the Label was
	Improved                   // there is a new incumbent, beneath the Label
)

// Notify tells each observer of e.
func (s *Scheduler) Notify(e Event) {
	for _, o := range s.Observers {
		o.Notice(e)
	}
}
