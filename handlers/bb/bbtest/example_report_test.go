package bbtest_test

import (
	"context"
	"fmt"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/bb/bbtest"
)

// console stands in for the *testing.T that a test would pass.
type console struct{}

func (console) Context() context.Context          { return context.Background() }
func (console) Errorf(format string, args ...any) { fmt.Printf(format+"\n", args...) }
func (console) Helper()                           {}
func (console) Logf(string, ...any)               {}

// The model shares jobs between two machines. The Report has its optimum, to compare with
// one that is known: here 3 + 3 on one machine, and 2 + 2 + 2 on the other.
func ExampleMinimizeWalk() {
	var t console
	root := func(w *bb.Walk[loads, int]) { share(w, []int{3, 3, 2, 2, 2}, loads{}) }
	report := bbtest.MinimizeWalk(t, bb.Search[loads, int]{Cost: finish}, root, bbtest.Options{})
	fmt.Println("failed:", report.Failed, "sampled:", report.Sampled, "optimum:", report.Cost)
	// Output: failed: false sampled: false optimum: 6
}
