// Package method says what an exact method of inference is, and tries a list of them.
package method

import (
	"context"
	"errors"
	"slices"

	"github.com/ramify/ramify/handlers/internal/trie"
	"github.com/ramify/ramify/handlers/prob/internal/effect"
	"github.com/ramify/ramify/handlers/prob/internal/network"
	"github.com/ramify/ramify/handlers/prob/internal/proof"
	"github.com/ramify/ramify/handlers/prob/internal/weight"
	"github.com/ramify/ramify/logic"
)

// A Method hands done its result, or hands pass the reason why it does not suit.
type Method func(q Query, done func(Result) logic.Goal, pass func(why error) logic.Goal) logic.Goal

// A Query is an [effect.Source], with what is wanted of it.
type Query struct {
	// Parts has the evidence of each Given, and then the goal.
	Parts []logic.Goal
	// Value reads an answer. If it is nil, the query asks only whether there is one.
	Value   func(logic.Bindings) (any, logic.Key, error)
	Purpose Purpose
	// Floor is the probability below which enumeration leaves a branch.
	Floor  weight.Weight
	Limits []logic.Option
	// Passed has the reasons of the methods so far.
	Passed []error
}

// A Purpose says which fields of the Result are wanted.
type Purpose int

// The purposes.
const (
	Weigh   Purpose = iota // Answers, and Left
	Explain                // Draws
	Learn                  // Proofs or Formula
)

// A Result has no Answers if the query holds in no world.
type Result struct {
	Answers []Answer
	Left    weight.Weight // of the branches beneath the Floor
	Draws   []effect.Drawn
	Proofs  *proof.Set
	Formula network.Formula // of the grounding, if there are no Proofs
}

// An Answer is a value, and the probability that it is among the answers.
type Answer struct {
	Value  any
	Weight weight.Weight
}

// A Tally gathers a Result. It is immutable, since an outer handler may resume twice
// the one that gathers it.
type Tally struct {
	entries *trie.Map[logic.Key, entry]
	left    weight.Weight
}

type entry struct {
	Answer
	rank int // how many values were found before this one
}

// Add returns t with p more for a value.
func (t Tally) Add(key logic.Key, value any, p weight.Weight) Tally {
	e, found := t.entries.Get(key)
	if !found {
		e.Value, e.rank = value, t.entries.Len()
	}
	e.Weight = e.Weight.Plus(p)
	return Tally{t.entries.With(key, e), t.left}
}

// Leave returns t with a branch that is too unlikely to follow.
func (t Tally) Leave(p weight.Weight) Tally { return Tally{t.entries, t.left.Plus(p)} }

// Result lists the values in the order in which they were found.
func (t Tally) Result() Result {
	answers := make([]Answer, t.entries.Len())
	t.entries.Each(func(e entry) { answers[e.rank] = e.Answer })
	return Result{Answers: answers, Left: t.left}
}

// Reasons that later methods go by.
var (
	// ErrSwitch says that the model draws a switch.
	ErrSwitch = errors.New("it draws a switch")
	// ErrManyWorlds says that a plain model has far more worlds than branches.
	ErrManyWorlds = errors.New("its branches draw different switches")
)

// First answers q by the first method that suits. If none does, the error is the last
// reason that was given; a method that has nothing to add passes nil.
func First(methods []Method, q Query, done func(Result) logic.Goal) logic.Goal {
	if len(methods) == 0 {
		return logic.Error(q.Reason())
	}
	return methods[0](q, done, func(why error) logic.Goal {
		q := q
		if why != nil {
			q.Passed = append(slices.Clip(q.Passed), why)
		}
		return First(methods[1:], q, done)
	})
}

// Reason returns the last one given.
func (q Query) Reason() error { return q.Passed[len(q.Passed)-1] }

// Known reports whether an earlier method has passed for that reason.
func (q Query) Known(reason error) bool {
	return slices.ContainsFunc(q.Passed, func(why error) bool { return errors.Is(why, reason) })
}

// OneAnswer reports whether a second answer in a world adds nothing.
func (q Query) OneAnswer() bool { return q.Value == nil && q.Purpose != Explain }

// Goal returns the parts in turn.
func (q Query) Goal() logic.Goal {
	goals := []logic.Goal{q.Parts[0]}
	for _, part := range q.Parts[1:] {
		goals = append(goals, logic.Shift(effect.NextPart{}), part)
	}
	return logic.Conj(goals...)
}

// Read returns the value of an answer.
func (q Query) Read(in logic.Bindings) (any, logic.Key, error) {
	if q.Value == nil {
		return nil, logic.Key{}, nil
	}
	return q.Value(in)
}

func (Query) String() string { return "the query" }

// Run runs a goal that hands on its result by mutation.
func Run(ctx context.Context, g logic.Goal, limits []logic.Option) error {
	for _, err := range logic.Solve(ctx, g, limits...) {
		return err
	}
	return nil
}
