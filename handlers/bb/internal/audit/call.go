// Package audit searches a model without trusting it, for bb's checks and for bbtest.
//
// It keeps the tree of the model's calls of Bound and Reached, and tells each node the
// solutions that turn up beneath it. A solution is evidence against a bound wherever
// it is found. That a node has no better one is evidence only if nothing beneath it
// was left out.
package audit

import (
	"reflect"

	"github.com/ramify/ramify/handlers/history"
)

// An Effect is one of package bb's.
type Effect interface {
	// Audit describes it, or returns the error that a search with such costs would.
	Audit(costs reflect.Type) (Call, error)
}

// A Kind is what a Call asks for.
type Kind int

// The kinds.
const (
	Bound Kind = iota
	Reached
	Best
)

// A Call is what the model has said.
type Call struct {
	Kind Kind
	// Cost is a bound or a cost so far. A Dominance has a Value in its place.
	Cost, Value any
	// A search compares the arrivals that have the same Table and Key.
	Table, Key any
	Standing   history.Standing
	// Covers reports whether a is at least as good as b, their standings aside.
	Covers func(a, b *Call, maximize bool) bool
}

// A Recursion is the effect by which a Walk asks to be run in place.
type Recursion[S, C any] interface {
	// Straight runs it once, from top to bottom, for as long as on wants.
	Straight(on Onlooker[S, C], maximize bool) error
	// Binds is that of a backend.Problem.
	Binds(solution, costFunc any) bool
}

// An Onlooker sees a run that prunes nothing, and ends it by reporting false.
type Onlooker[S, C any] interface {
	Bound(C) bool
	Found(S) bool
}
