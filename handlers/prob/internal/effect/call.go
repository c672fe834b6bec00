package effect

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ramify/ramify/logic"
)

// A Call is the effect of calling a shared relation.
type Call struct {
	Subgoal Subgoal
	Site    Site
}

// Hint is for the message of [logic.ErrUnhandledShift].
func (Call) Hint() string { return "a shared relation needs a query of package prob around it" }

// A Subgoal is what the calls that share their work have in common.
type Subgoal struct {
	Relation any
	Args     logic.Key
	By       Reweighing
}

// A Source is a goal, and how to read its answers: a query, or a call.
type Source interface {
	Goal() logic.Goal
	Read(in logic.Bindings) (answer any, key logic.Key, err error)
	fmt.Stringer
}

// A Site is where a call stands. As a Source, it runs the relation on a copy of the arguments.
type Site interface {
	Source
	Unify(answer any) logic.Goal
	// InPlace runs the relation as if it were not shared.
	InPlace() logic.Goal
}

// MostInCycle is how many calls a [CycleError] lists.
const MostInCycle = 20

// CycleError returns an ErrCycle for calls that are listed from the newest back.
func CycleError(calls []Source, how string) error {
	var way []string
	for _, call := range calls[:min(len(calls), MostInCycle)] {
		way = append(way, call.String())
	}
	if len(calls) > MostInCycle {
		way = append(way, "...")
	}
	slices.Reverse(way)
	return fmt.Errorf("%w: %s leads back to itself %s", ErrCycle, strings.Join(way, " -> "), how)
}
