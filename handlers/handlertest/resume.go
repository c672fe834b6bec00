package handlertest

import (
	"fmt"
	"sync"

	"github.com/ramify/ramify/handlers/internal/harness"
	"github.com/ramify/ramify/logic"
)

// maxForks is how many of a run's Pings are each resumed twice.
const maxForks = 8

// A thread is a run that stops at each Ping, with the handler inside its continuation.
type thread struct {
	rest logic.Goal
	trace
}

// toPing reports false if the run ends first. If not, it will go on with reply.
func (th *thread) toPing(reply logic.Goal) (r logic.Result[Ping], ok bool) {
	for th.Err == nil {
		r, th.Err = harness.First[Ping](th.rest, maxSteps)
		switch {
		case th.Err != nil:
		case r.Kind() == logic.Failure:
			th.rest = logic.Fail()
			return r, false
		case r.Kind() == logic.Shifted:
			th.rest = logic.Disj(r.Resume(reply), r.Alt())
			return r, true
		case th.Add(seen, r):
			th.rest = r.Alt()
		}
	}
	return r, false
}

func (th *thread) finish() {
	if th.Err != nil {
		return
	}
	rest := harness.Observe(seen, answering(th.rest, logic.True()), maxSteps)
	for _, a := range rest.Answers {
		if !th.Add(a, nil) {
			return
		}
	}
	th.Err = rest.Err
}

// fork starts h afresh, and resumes its Ping number n, from 1, with each reply.
func fork(h Handler, s sample, n int) (threads [2]thread, ok bool) {
	start := thread{rest: packed(h.Wrap(s.goal.Goal()), seen)}
	var r logic.Result[Ping]
	for range n {
		if r, ok = start.toPing(logic.True()); !ok {
			return threads, false
		}
	}
	return [2]thread{{rest: r.Resume(s.replies[0].Goal())}, {rest: r.Resume(s.replies[1].Goal())}}, true
}

// A schedule runs two threads to their ends.
type schedule struct {
	text string
	run  func(*[2]thread) verdict
}

// inTurns lets the second thread overwrite what the first has gathered and not yet used.
var inTurns = schedule{"a runs to its next Ping, then b to its end, then the rest of a", func(threads *[2]thread) verdict {
	threads[0].toPing(logic.True())
	threads[1].finish()
	threads[0].finish()
	return verdict{}
}}

var atOnce = schedule{"each runs on a goroutine", func(threads *[2]thread) verdict {
	var panics [2]verdict
	var wg sync.WaitGroup
	for i := range threads {
		wg.Add(1)
		go func() {
			defer wg.Done()
			defer panics[i].recoverPanic()
			threads[i].finish()
		}()
	}
	wg.Wait()
	if panics[0].broken() {
		return panics[0]
	}
	return panics[1]
}}

func resumesTwice(h Handler, s sample, by schedule) verdict {
	for n := 1; n <= maxForks; n++ {
		together, ok := fork(h, s, n)
		if !ok {
			break
		}
		if v := by.run(&together); v.broken() {
			return v
		}
		for i, name := range []string{"a", "b"} {
			alone, ok := fork(h, s, n)
			if !ok {
				return broke("Wrap(g) came to Ping number %d in one run, and not in the next", n)
			}
			alone[i].finish()
			if v := h.compare(run{name, together[i].trace}, run{name + " alone", alone[i].trace}, trace.SameOrder); v.broken() {
				return broke("A Reset around Wrap(g) gets r at Ping number %d. Other Pings succeed.\n%s\n%s", n,
					fmt.Sprintf("a, b := r.Resume(%v), r.Resume(%v) // %s", s.replies[0], s.replies[1], by.text), v.details())
			}
		}
	}
	return verdict{}
}
