package sched

import (
	"context"
	"encoding/json"
	"iter"

	"github.com/ramify/ramify/handlers/bb/backend"
	"github.com/ramify/ramify/handlers/bb/internal/effect"
	"github.com/ramify/ramify/logic"
	"github.com/ramify/ramify/logic/explore"
)

// Cost is a number of any type, in either direction. Lower is better.
type Cost = backend.Cost

// A Model is all of a search that depends on its types of solution and cost. Package typed
// has the only one.
type Model interface {
	NewExplorer(ctx context.Context, p Policy, limits []logic.Option) Explorer
	// Branch returns the part of g at a path, with the label of a root.
	Branch(g logic.Goal, path explore.Path) Branch
	Pack([]Branch) ([]byte, error)
	Unpack(g logic.Goal, packed []byte) ([]Branch, error)

	// Solution returns the logic.Term that the goal binds, and CostFunc the func that prices it.
	Solution() any
	CostFunc() any
	// Answer returns the goal that binds the term to a solution.
	Answer(solution any) logic.Goal
	// With hands f the value of the term.
	With(f func(solution any) logic.Goal) logic.Goal
	Price(solution any) (Cost, error)
	// Keep returns a copy of a solution that the model may go on to change. If that is not
	// possible, changed reports whether it has.
	Keep(solution any) (kept any, changed func() bool)
	// BoundError returns the error of a solution that beats a bound above it.
	BoundError(solution any, cost, bound Cost) error
	IsBoundError(error) bool
	// ToJSON returns nil if JSON would lose part of the solution.
	ToJSON(solution any) json.RawMessage
	FromJSON(json.RawMessage) (any, error)
}

// A Label is the tightest bound on the way to a node, and its tag.
type Label struct {
	Bound Cost
	Tag   effect.Tag
}

// A Branch is an explore.Branch of the model's type.
type Branch interface {
	Label() Label
	Decided(values ...uint64) Branch
	Path() explore.Path
}

// An Explorer is the engine of plain goals: an explore.Explorer of the model's types. It is in three
// parts, since Go compiles each method again for each generic type that has it.
type Explorer struct {
	Runner
	Labeled
	Reader
}

// A Runner is the part of an Explorer that needs no type.
type Runner interface {
	Next() (explore.Event, error)
	Interrupt()
	Replaying() bool
	HasChoices() bool
	Decide(func() bool) bool
	Commit() logic.Goal
	Charge(steps int64, pending int) (allowed int64, err error)
}

// Labeled is the part that needs the type of costs.
type Labeled interface {
	// Start takes nil for nothing to do.
	Start(Branch)
	Label() Label
	Open() iter.Seq2[Label, uint64]
	Steal() (Branch, bool)
	Detach() (Branch, bool)
	MarkHere(g logic.Goal) Branch
	MarkRest(g logic.Goal) (Branch, bool)
	// LastNumber returns the stored form of the last cost or bound that it has seen.
	LastNumber() string
}

// A Reader is the part that needs the type of solutions.
type Reader interface {
	// Answer reads and prices the solution that Next has come to, and Solution then returns it.
	Answer() (Cost, error)
	Solution() any
}

// A Visitor gives the verdict on a node with its own label, beneath one that it inherits.
type Visitor func(own, inherited Label) (_ Label, passes bool)

// A Policy answers the effects of an Explorer's goal.
type Policy struct {
	// Fast, if set, is asked before Visit.
	Fast  *FastPath
	Visit Visitor
	// NaN is called in place of those, if it is set, for a bound that is not a number.
	NaN func()
	// Best answers WithBest, and Arrive a Reached. Other gets any effect that is not bb's.
	Best   func() (Cost, bool)
	Arrive func(effect.Arrival) logic.Goal
	Other  func(effect any) logic.Goal
	// Foresee is as for an explore.Policy.
	Foresee func(Label, iter.Seq[Cost]) Label
	Paths   bool // are recorded
	// Undirected says that the search has no objective to tell.
	Undirected bool
}

// A FastPath has all that most verdicts need. It has no methods, because package typed reads it in
// generic code, which is compiled in the user's package, and Go would not inline them there.
type FastPath struct {
	// Credit is the nodes that the worker may yet visit. The path is open while that is above ClosesAt.
	Credit, ClosesAt int64
	// WorstPassing is the worst bound that is not pruned.
	WorstPassing Cost
}
