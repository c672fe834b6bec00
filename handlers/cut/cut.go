// Package cut commits a search to its current branch, and builds negation and
// if-then-else on that. As in ISO Prolog, a [Cut] drops the alternatives back to
// the nearest [Scope], negation, condition, [Once], or call that runs a goal for its answers.
//
// Other effects pass through everything here.
package cut

import "github.com/ramify/ramify/logic"

// Effect is what [Cut] shifts. A handler that runs a goal for its answers keeps
// a cut local with [Reset], or gives it a meaning of its own with [As].
type Effect struct{}

// Cut succeeds, and drops the alternatives left since the nearest [Scope] began.
// Outside any, it ends the run with [logic.ErrUnhandledShift].
func Cut() logic.Goal { return logic.ShiftChecked(Effect{}) }

// Scope runs g, and keeps any [Cut] in it local. It is the paper's handler,
// which [logic.Commit] both states and runs without capturing.
func Scope(g logic.Goal) logic.Goal { return logic.Commit[Effect](g) }

// Reset is [logic.Reset] for a handler that keeps a cut local: a [Cut] in g drops
// what would have been the Result's Alt, and g goes on.
func Reset[E any](g logic.Goal, handler func(logic.Result[E]) logic.Goal) logic.Goal {
	return logic.CommitReset[Effect](g, handler)
}

// As is g with each [Cut] a Shift of effect. It lets a handler that holds
// alternatives of its own take cuts and its own effects in one Reset.
func As[E any](effect E, g logic.Goal) logic.Goal {
	return logic.Intercept(g, func(Effect) logic.Goal { return logic.ShiftChecked(effect) })
}

// If runs then for the first answer of cond, or otherwise if cond has none. A
// cut in cond is local to it; one in a branch reaches the enclosing [Scope].
func If(cond, then, otherwise logic.Goal) logic.Goal {
	return logic.IfFirst(Scope(cond), then, otherwise)
}

// Once gives the first answer of g, if it has one.
func Once(g logic.Goal) logic.Goal { return If(g, logic.True(), logic.Fail()) }

// Not succeeds, binding nothing, if g has no answer.
func Not(g logic.Goal) logic.Goal { return If(g, logic.Fail(), logic.True()) }

// Hint is for the message of [logic.ErrUnhandledShift].
func (Effect) Hint() string { return "cut.Cut needs a cut.Scope around it" }
