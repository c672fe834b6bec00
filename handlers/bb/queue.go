package bb

import (
	"container/heap"

	"github.com/ramify/ramify/handlers/bb/internal/forecast"
)

// A task is an open subtree that no worker holds.
type task[C Number] struct {
	part[C]
	bound C
	// covered says that a deferred subtree holds this one too.
	covered bool
	// unseen says that a look at its waiting nodes may tighten bound.
	unseen bool
	// opens says that a round begins with it, and ofLayer that a beam has made room for it.
	opens, ofLayer bool
	ofFlock        bool
	serial         uint64
	family         *forecast.Family // of the task that queued it, if the search estimates by those
}

func (t subtree[C]) task() *task[C] {
	return &task[C]{part: t.part, bound: t.bound, covered: t.covered}
}

func (t *task[C]) subtree() subtree[C] {
	return subtree[C]{part: t.part, bound: t.bound, covered: t.covered}
}

func (s *solver[S, C]) queueIsFull() bool { return s.queueRoom() <= 0 }

// queueRoom returns how many more tasks may wait.
func (s *solver[S, C]) queueRoom() int {
	const measureEvery = 64
	waiting := s.queue.Len() + len(s.deferred)
	if s.queue.serial >= s.queue.measured+measureEvery {
		s.queue.measured = s.queue.serial
		s.maxQueue.Update(waiting)
	}
	return s.maxQueue.Limit - waiting
}

// A queue gives the task with the best bound, and of those the newest, which is
// likely the nearest to a solution.
type queue[C Number] struct {
	sense[C]
	tasks    []*task[C]
	serial   uint64
	measured uint64 // the serial at which the heap was last looked at
}

func (q *queue[C]) add(t *task[C]) {
	q.serial++
	t.serial = q.serial
	heap.Push(q, t)
}

func (q *queue[C]) take() *task[C] { return heap.Pop(q).(*task[C]) }

func (q *queue[C]) Len() int      { return len(q.tasks) }
func (q *queue[C]) Swap(i, j int) { q.tasks[i], q.tasks[j] = q.tasks[j], q.tasks[i] }
func (q *queue[C]) Push(t any)    { q.tasks = append(q.tasks, t.(*task[C])) }

func (q *queue[C]) Less(i, j int) bool {
	a, b := q.tasks[i], q.tasks[j]
	if a.bound != b.bound {
		return q.better(a.bound, b.bound)
	}
	return a.serial > b.serial
}

func (q *queue[C]) Pop() any {
	last := len(q.tasks) - 1
	t := q.tasks[last]
	q.tasks[last], q.tasks = nil, q.tasks[:last]
	return t
}
