// Package constrained is the agreement between a handler that keeps constraints in a
// branch's bindings, and one that passes on only the values of a goal's answers.
package constrained

import (
	"github.com/ramify/ramify/handlers/internal/register"
	"github.com/ramify/ramify/logic"
)

// A Store is the constraints of a branch.
type Store interface {
	// Hidden returns the goal to run in a caller that gets an answer without the store.
	// It makes no choice, and ends the run if the caller has any use for the constraints.
	Hidden() logic.Goal
}

// Stores is where each branch keeps its Store.
var Stores = register.New[Store]()

// Take checks the branch's provisos, and sets *into to the Hidden of its store, or to
// nil if it has none. It is for a handler that nothing resumes twice.
func Take(into *logic.Goal) logic.Goal {
	return logic.Conj(logic.CheckProvided(), Stores.Read(
		func(s Store, _ register.Writer[Store]) logic.Goal { *into = s.Hidden(); return logic.True() },
		logic.Delay(func() logic.Goal { *into = nil; return logic.True() })))
}
