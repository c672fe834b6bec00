package exhaust

import (
	"cmp"
	"fmt"
	"iter"
	"reflect"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/ramify/ramify/logic"
)

// A task is a coroutine of Interleave.
type task struct {
	number int
	resume func() (struct{}, bool)
	yield  func(struct{}) bool
	ready  func() bool // if it waits
	at     string      // where it has paused, in a run with a log
}

func (k *task) prefix() string {
	if k == nil {
		return ""
	}
	return fmt.Sprintf("task %d: ", k.number)
}

// Interleave runs tasks one at a time, in every order, until all have returned. A task runs until
// it calls yield or [T.Await], and then any task that can is chosen to go on. If none can, the
// case fails as a deadlock. A report numbers the tasks from 1.
func (t *T) Interleave(tasks ...func(yield func())) {
	outer, live := t.task, make([]*task, len(tasks))
	for i, body := range tasks {
		k := &task{number: i + 1}
		resume, stop := iter.Pull(func(yield func(struct{}) bool) {
			defer t.catch()
			k.yield = yield
			body(func() { t.Await(nil) })
		})
		k.resume, live[i] = resume, k
		defer stop()
	}
	for ready := make([]*task, 0, len(live)); len(live) > 0; t.task = outer {
		ready = slices.DeleteFunc(append(ready[:0], live...), func(k *task) bool { return k.ready != nil && !k.ready() })
		if len(ready) == 0 {
			t.Fatal("deadlock:" + strings.Join(lo.Map(live, func(k *task, _ int) string { return "\n" + k.at + ": " + k.prefix() + "waits" }), ""))
		}
		k := ready[0]
		if len(ready) > 1 {
			k = ready[t.choose(0, len(ready)-1)]
		}
		if t.task = k; t.log != nil {
			t.log.lines = append(t.log.lines, cmp.Or(k.at, t.log.place())+": "+k.prefix()+lo.Ternary(k.at == "", "starts", "goes on"))
		}
		if _, paused := k.resume(); t.ending != running || t.Failed() {
			t.end(stopped)
		} else if !paused {
			live = slices.DeleteFunc(live, func(other *task) bool { return other == k })
		}
	}
}

// Await is a yield after which the task goes on only at a time when ready reports true. So a lock
// is an Await until it is free, and then an assignment. ready must change nothing.
func (t *T) Await(ready func() bool) {
	k := t.task
	if k == nil {
		t.refuse(misuse("Await or a yield is called outside the tasks of Interleave"))
	}
	if k.ready = ready; t.log != nil {
		k.at = t.log.place()
	}
	if t.ending != running || !k.yield(struct{}{}) {
		t.end(stopped)
	}
}

// Seen ends this run if one with no more choices has been in that state. The state must hold all
// that the rest of the test depends on, such as how far each task has come. It is compared by
// value, through slices, maps and pointer fields, and may be changed afterwards. A cycle is an error.
func (t *T) Seen(state any) {
	switch {
	case reflect.ValueOf(state).Kind() == reflect.Pointer:
		t.refuse(misuse("Seen is given a pointer, which says nothing of the state; give it what that leads to"))
	case t.seen == nil || t.made < len(t.plan) || t.ending != running || t.Failed():
		return
	}
	key, err := logic.Val(state).Key(nil) // == would compare a pointer field by its address
	if err != nil {
		t.refuse(fmt.Errorf("exhaust: Seen needs a snapshot of plain values and slices: %w", err))
	}
	if _, seen := t.seen[key]; seen || t.made > len(t.plan) { // past the plan, a smaller case may come here yet
		t.end(lo.Ternary(seen, pruned, suspended))
	}
	t.seen[key] = struct{}{}
}
