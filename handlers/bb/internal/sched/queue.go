package sched

import "container/heap"

// A Subtree is a part of the search that is still to be done.
type Subtree struct {
	Place
	Bound Cost
	// Covered says that a deferred subtree holds this one too.
	Covered bool
}

// A Task is a subtree for one worker.
type Task struct {
	Subtree
	// Opens says that the task is a root of a round. Short says that it is too small to split.
	Opens, Short bool
	// IfEmpty, if set, is called if the task turns out to have no nodes.
	IfEmpty func()
	// Note is for an observer.
	Note any

	loose  bool // the bounds of its waiting nodes may tighten its own
	serial uint64
}

// A Queue gives the task with the best bound, and of those the newest, which is likely the
// nearest to a solution.
type Queue struct {
	Tasks    taskHeap
	serial   uint64
	measured uint64 // the serial at which the memory in use was last looked at
}

// Len returns the number of tasks.
func (q *Queue) Len() int { return len(q.Tasks) }

// Add queues t.
func (q *Queue) Add(t *Task) {
	q.serial++
	t.serial = q.serial
	heap.Push(&q.Tasks, t)
}

// Take returns the best task, of one or more.
func (q *Queue) Take() *Task { return heap.Pop(&q.Tasks).(*Task) }

func (q *Queue) reorder() { heap.Init(&q.Tasks) }

// QueueRoom returns how many more tasks may wait.
func (s *Scheduler) QueueRoom() int {
	const measureEvery = 64
	waiting := s.Queue.Len() + len(s.Deferred)
	if q := &s.Queue; q.serial >= q.measured+measureEvery {
		q.measured = q.serial
		s.MaxQueue.Update(waiting)
	}
	return s.MaxQueue.Limit - waiting
}

type taskHeap []*Task

func (h taskHeap) Len() int      { return len(h) }
func (h taskHeap) Swap(i, j int) { h[i], h[j] = h[j], h[i] }
func (h *taskHeap) Push(t any)   { *h = append(*h, t.(*Task)) }

func (h taskHeap) Less(i, j int) bool {
	a, b := h[i], h[j]
	return a.Bound < b.Bound || a.Bound == b.Bound && a.serial > b.serial
}

func (h *taskHeap) Pop() any {
	last := len(*h) - 1
	t := (*h)[last]
	(*h)[last], *h = nil, (*h)[:last]
	return t
}
