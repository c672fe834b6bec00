package exhaust

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"strings"
	"sync/atomic"

	"github.com/samber/lo"

	"github.com/ramify/ramify/logic"
)

// A T is one run of a test, and is valid until that returns. Its choices, and the methods that end
// the run, are for the test's own goroutine and its tasks. They end it by a panic, so deferred
// calls are made, and code that recovers goes on to no effect.
type T struct {
	// The run makes these choices, and then takes first alternatives up to the limit.
	plan        []int
	limit, made int
	digest      uint32 // of each choice's number of alternatives
	// planned is the latest choice within the plan, and past the latest after it.
	planned, past choice

	ending ending
	err    error // of a run that is invalid
	failed atomic.Bool
	task   *task // that is running

	ctx     context.Context
	seen    map[logic.Key]struct{} // nil where Seen prunes nothing
	answers *answers
	log     *log // nil but in a run that is to be reported
}

// A choice has its greatest index, and the digest of those before it.
type choice struct {
	last   int
	digest uint32
}

// next returns the digest after c.
func (c choice) next() uint32 { return (c.digest + uint32(c.last) + 1) * 0x9E3779B1 }

// An ending is why a run has ended before its test returned, and is also the panic that ends it.
type ending uint8

const (
	running ending = iota
	stopped        // by a failure
	discarded
	pruned    // by Seen
	suspended // at a Seen past the plan
	cut       // at a choice past the limit
	missed    // the plan has an alternative that its choice has not
	invalid
)

func (t *T) end(why ending) {
	t.ending = cmp.Or(t.ending, why)
	panic(why)
}

func (t *T) refuse(err error) {
	t.err = cmp.Or(t.err, lo.Ternary(t.ending == running, fmt.Errorf("%s: %w", new(log).place(), err), nil))
	t.end(invalid)
}

func misuse(text string) error { return fmt.Errorf("%w: exhaust: %s", logic.ErrMisuse, text) }

func (t *T) run(test func(*T), plan []int, limit int) {
	t.plan, t.limit, t.made, t.digest, t.ending, t.task = plan, limit, 0, 0, running, nil
	if t.Failed() { // a store costs more than the rest of a small run
		t.failed.Store(false)
	}
	defer t.catch()
	test(t)
}

// catch is deferred. It makes a failure of any panic but an ending.
func (t *T) catch() {
	value := recover()
	if _, ends := value.(ending); !ends && value != nil {
		t.fail(func() string { return fmt.Sprint("panic: ", value, "\nfrom ", strings.Join(t.log.places(), " < ")) })
	}
}

// choose is Int with no line in the log.
func (t *T) choose(least, most int) int {
	c, index := choice{int(min(uint(most-least), math.MaxInt-1)), t.digest}, 0
	switch {
	case least > most:
		t.refuse(misuse("a choice has no alternative; to discard a case, call Assume"))
	case t.ending != running || t.failed.Load():
		t.end(stopped)
	case t.made < len(t.plan):
		if t.planned, index = c, t.plan[t.made]; uint(index) > uint(c.last) {
			t.end(missed)
		}
	default:
		if t.past = c; t.made >= t.limit {
			t.end(cut)
		}
	}
	t.made, t.digest = t.made+1, c.next()
	return least + index
}

// Assume discards the case if holds is false. A test that discards every case fails.
func (t *T) Assume(holds bool) {
	if !holds {
		t.end(discarded)
	}
}

// Context returns the context given to Run. Under Check, it ends before the test's deadline.
func (t *T) Context() context.Context { return t.ctx }

// fail ignores what happens while a run unwinds, as it is then in a state that no case has.
func (t *T) fail(text func() string) {
	if t.ending <= stopped {
		t.failed.Store(true)
		t.note(text)
	}
}

// Errorf fails the case. The run goes on until it returns, or comes to another choice.
func (t *T) Errorf(f string, args ...any) { t.fail(func() string { return fmt.Sprintf(f, args...) }) }

// Error is Errorf with the formatting of Println.
func (t *T) Error(args ...any) { t.fail(func() string { return fmt.Sprintln(args...) }) }

// Fail is Errorf with no message.
func (t *T) Fail() { t.fail(func() string { return "failed" }) }

// Failed reports whether the case has failed.
func (t *T) Failed() bool { return t.failed.Load() }

// FailNow fails the case, and ends the run.
func (t *T) FailNow() {
	if !t.Failed() {
		t.Fail()
	}
	t.end(stopped)
}

// Fatalf is Errorf and then FailNow.
func (t *T) Fatalf(format string, args ...any) { t.Errorf(format, args...); t.FailNow() }

// Fatal is Error and then FailNow.
func (t *T) Fatal(args ...any) { t.Error(args...); t.FailNow() }
