package exhaust_test

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"testing"

	"github.com/ramify/ramify/handlers/exhaust"
	"github.com/ramify/ramify/logic"
)

// console stands for the *testing.T of a test. It prints what that would, but for the file and line.
type console struct{ testing.TB }

var fileAndLine = regexp.MustCompile(`\w+\.go:\d+: `)

func (console) Helper()                          {}
func (console) Failed() bool                     { return false }
func (c console) Error(args ...any)              { c.Logf("%s", fmt.Sprint(args...)) }
func (c console) Errorf(format string, a ...any) { c.Logf(format, a...) }
func (console) Logf(format string, a ...any) {
	fmt.Println(fileAndLine.ReplaceAllString(fmt.Sprintf(format, a...), ""))
}

// Compact drops only the repeats that are side by side, so it needs a sorted list.
func ExampleCheck() {
	t := console{} // in a test, its *testing.T
	for _, sorted := range []bool{false, true} {
		exhaust.Check(t, func(t *exhaust.T) {
			list := exhaust.SliceOf(t.Label("list"), 0, 5, func() int { return t.Int(0, 3) })
			if sorted {
				slices.Sort(list)
			}
			if list = slices.Compact(list); len(list) > 0 && slices.Contains(list[1:], list[0]) {
				t.Errorf("%d is still there twice", list[0])
			}
		}, exhaust.Options{})
	}
	// Output:
	// exhaust: the smallest case that fails has size 4:
	// list = [0 1 0]
	// 0 is still there twice
	// Replay it with exhaust.Options{Replay: []int{3, 0, 1, 0}}
	// exhaust: passed every case, 1365 in all
}

// Three tasks each add one to a counter, and may be interrupted between the read and the write.
func ExampleT_Interleave_lostUpdate() {
	t := console{} // in a test, its *testing.T
	exhaust.Check(t, func(t *exhaust.T) {
		counter := 0
		add := func(yield func()) {
			read := counter
			yield()
			counter = read + 1
			t.Logf("writes %d", counter)
		}
		t.Interleave(add, add, add)
		if counter != 3 {
			t.Errorf("the counter is %d", counter)
		}
	}, exhaust.Options{})
	// Output:
	// exhaust: the smallest case that fails has size 4:
	// task 1: starts
	// task 2: starts
	// task 1: goes on
	// task 1: writes 1
	// task 2: goes on
	// task 2: writes 1
	// task 3: starts
	// task 3: goes on
	// task 3: writes 2
	// the counter is 2
	// Replay it with exhaust.Options{Replay: []int{0, 1, 0, 0}}
}

// Each philosopher takes the fork on the left, and then that on the right. The cure is that all
// take the fork with the lower number first.
func ExampleT_Await_diningPhilosophers() {
	t := console{} // in a test, its *testing.T
	for _, lowerFirst := range []bool{false, true} {
		exhaust.Check(t, func(t *exhaust.T) {
			var taken [3]bool
			take := func(fork int) {
				t.Await(func() bool { return !taken[fork] })
				taken[fork] = true
				t.Logf("takes fork %d", fork)
			}
			philosopher := func(first, second int) func(func()) {
				if lowerFirst && second < first {
					first, second = second, first
				}
				return func(func()) {
					take(first)
					take(second)
					taken[first], taken[second] = false, false
				}
			}
			t.Interleave(philosopher(0, 1), philosopher(1, 2), philosopher(2, 0))
		}, exhaust.Options{})
	}
	// Output:
	// exhaust: the smallest case that fails has size 6:
	// task 1: starts
	// task 1: goes on
	// task 1: takes fork 0
	// task 2: starts
	// task 2: goes on
	// task 2: takes fork 1
	// task 3: starts
	// task 3: goes on
	// task 3: takes fork 2
	// deadlock:
	//     task 1: waits
	//     task 2: waits
	//     task 3: waits
	// Replay it with exhaust.Options{Replay: []int{0, 0, 1, 1, 1, 1}}
	// exhaust: passed every case, 474 in all
}

// A cache is filled in two steps, and a write may come between them.
func ExampleMachine() {
	t := console{} // in a test, its *testing.T

	type state struct{ Stored, Fetched, Cached int } // versions, or 0 for none
	exhaust.Machine[state]{
		Start: state{Stored: 1},
		Next: func(s state, step func(string, state)) {
			if s.Fetched == 0 {
				step("fetch", state{s.Stored, s.Stored, s.Cached})
			} else {
				step("fill the cache", state{s.Stored, 0, s.Fetched})
			}
			step("write, and clear the cache", state{s.Stored + 1, s.Fetched, 0})
		},
		Invariant: func(s state) error {
			if s.Cached != 0 && s.Cached != s.Stored {
				return errors.New("the cache is stale")
			}
			return nil
		},
	}.Check(t)
	// Output:
	// exhaust: the shortest way to a broken state:
	// start: {Stored:1 Fetched:0 Cached:0}
	// fetch: {Stored:1 Fetched:1 Cached:0}
	// write, and clear the cache: {Stored:2 Fetched:1 Cached:0}
	// fill the cache: {Stored:2 Fetched:0 Cached:1}
	// the cache is stale
}

// Plain Go that makes choices is a goal like any other.
func ExampleGoal() {
	sides := logic.Var[[3]int]()
	triangles := exhaust.Goal(sides, func(t *exhaust.T) [3]int {
		c := t.Int(1, 13)
		b := t.Int(1, c)
		a := t.Int(1, b)
		t.Assume(a*a+b*b == c*c)
		return [3]int{a, b, c}
	})
	for triangle, err := range logic.Run(context.Background(), sides, triangles) {
		fmt.Println(triangle, err)
	}
	// Output:
	// [3 4 5] <nil>
	// [6 8 10] <nil>
	// [5 12 13] <nil>
}
