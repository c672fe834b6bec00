package bb

import (
	"math"
	"slices"
	"strconv"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb/backend"
	"github.com/ramify/ramify/handlers/bb/internal/costs"
	"github.com/ramify/ramify/handlers/bb/internal/keep"
	"github.com/ramify/ramify/handlers/bb/internal/sched"
	"github.com/ramify/ramify/handlers/bb/internal/typed"
)

// An Outcome is what a search found and what it proved. A search that was
// stopped has one too.
type Outcome[S any, C Number] struct {
	// Solution is the best that was found, and Cost its cost. They are zero
	// unless Found reports true.
	Solution S
	Cost     C
	// Bound is a cost that no solution beats. It is Cost when that is optimal.
	// Bounded is false if there is no such proof: the goal is infeasible, or
	// the search stopped with a branch open that had passed no [Bound], as the
	// root has not if the context had already ended.
	Bound   C
	Bounded bool
	Status  Status
	Reason  Reason
	// Nodes counts the bounds that this call of the search tested. To tighten Bound when it
	// stops, reports or saves, a search also spends up to a tenth of a second calling Tree.Bound
	// on waiting children. Those calls are not counted.
	Nodes int64

	kept *[]S // if the search keeps several; a pointer leaves an Outcome comparable
}

// Solutions returns those that the search has kept, best first. If the Status is Optimal, none that
// Keep and Ties ask for is missing. Two that are reflect.DeepEqual, or [Keyed] alike, count as one.
func (o Outcome[S, C]) Solutions() []S {
	switch {
	case o.kept != nil:
		return slices.Clone(*o.kept)
	case o.Found():
		return []S{o.Solution}
	}
	return nil
}

// WithSolutions returns o with these as its Solutions, and the first as its Solution. It is for
// code that coordinates several Shares, and gathers their solutions in a [backend.Keeper].
func (o Outcome[S, C]) WithSolutions(solutions []S) Outcome[S, C] {
	if len(solutions) > 0 {
		o.Solution, o.kept = solutions[0], lo.ToPtr(slices.Clone(solutions))
	}
	return o
}

// Keyed is for a type of solution in which different values can mean the same, as a tour and its
// reverse do. Two with one key count as one solution, and must have one cost.
type Keyed interface{ SolutionKey() string }

// MaxTies is the most solutions that Ties adds to those of Keep.
const MaxTies = keep.MaxTies

// ErrTooManyTies ends a search with more than [MaxTies]. Its Outcome has those that it has kept.
var ErrTooManyTies = keep.ErrTooManyTies

// Found reports whether there is a solution.
func (o Outcome[S, C]) Found() bool { return o.Status == Feasible || o.Status == Optimal }

// Gap returns |Cost - Bound| / |Cost|: zero when the solution is optimal, and
// infinite when there is no solution or no bound.
func (o Outcome[S, C]) Gap() float64 {
	if !o.Found() || !o.Bounded {
		return math.Inf(1)
	}
	return costs.Relative(costs.Distance(o.Cost, o.Bound), float64(o.Cost))
}

func outcomeOf[S any, C Number](o sched.Outcome, d backend.Direction) Outcome[S, C] {
	out := Outcome[S, C]{Bounded: o.Bounded, Status: Status(o.Status), Reason: Reason(o.Reason), Nodes: o.Nodes}
	if o.Best != nil {
		out.Solution, out.Cost = typed.As[S](o.Best.Solution), backend.NumberOf[C](o.Best.Cost, d)
	}
	if len(o.Kept) > 0 || o.Best != nil && o.Best.Rival { // a rival is a cost, and no solution
		out.kept = lo.ToPtr(lo.Map(o.Kept, func(i *sched.Incumbent, _ int) S { return typed.As[S](i.Solution) }))
	}
	if o.Bounded {
		out.Bound = backend.NumberOf[C](o.Bound, d)
	}
	return out
}

// Status is what a search has established.
type Status int

// The statuses.
const (
	Unknown    Status = iota // stopped before any solution
	Infeasible               // there is no solution
	Feasible                 // there is a solution, and may be a better one
	Optimal                  // there is a solution, and no better one
)

// String returns the status in lower case.
func (s Status) String() string { return nameOf(s, "unknown", "infeasible", "feasible", "optimal") }

// MarshalText returns the same text as String.
func (s Status) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// Reason is why a search ended. Later releases may add more.
type Reason int

// The reasons.
const (
	Failed        Reason = iota // an error, which is returned with the Outcome
	Finished                    // nothing was left to search
	Canceled                    // the context was canceled, or its deadline passed
	NodeLimit                   // MaxNodes were visited
	WithinGap                   // all that was left was within AbsoluteGap or RelativeGap
	FirstSolution               // StopAtFirst was set
)

// String returns the reason in lower-case words.
func (r Reason) String() string {
	return nameOf(r, "failed", "finished", "canceled", "node limit", "within gap", "first solution")
}

// MarshalText returns the same text as String.
func (r Reason) MarshalText() ([]byte, error) { return []byte(r.String()), nil }

func nameOf[T ~int](value T, names ...string) string {
	if value < 0 || int(value) >= len(names) {
		return strconv.Itoa(int(value))
	}
	return names[value]
}
