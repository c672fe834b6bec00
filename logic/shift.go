package logic

import "github.com/ramify/ramify/logic/internal/vm"

// Apart runs g without seeing or leaving bindings in its caller and, for each
// answer, unifies into with a fresh copy of pattern. Effects pass through it as
// through a [Reset]. Apart(x, y, r.Alt()) is the renamed-apart form that the
// paper gives a disjunctive continuation.
func Apart[T any](pattern, into Term[T], g Goal) Goal {
	if g == nil {
		return vm.NilGoal("Apart")
	}
	return (&vm.ApartGoal{Pattern: pattern.node, Into: into.node}).Around(g)
}

// None is an effect that nothing shifts: a Reset over a Result[None] sees only
// success and failure.
type None = vm.None

// Shift suspends the branch and hands effect to the nearest [Reset] or
// [Intercept] whose effect type its dynamic value has. If there is none, the
// run ends with [ErrUnhandledShift], which names the effect's type. An effect with
// a method Hint() string adds that to the message, to say what handles it.
//
// Finding the handler takes time in proportion to the handlers in between.
func Shift[E any](effect E) Goal { return &vm.ShiftGoal[E]{Effect: effect} }

// ShiftOr is [Shift] if a Reset or Intercept would take effect, and otherwise if
// none would. It is for effects that a goal can run without. A [Confine] does not
// count as taking one.
func ShiftOr[E any](effect E, otherwise Goal) Goal {
	if otherwise == nil {
		return vm.NilGoal("ShiftOr")
	}
	return &vm.ShiftOrGoal[E]{Shift: vm.ShiftGoal[E]{Effect: effect}, Otherwise: otherwise}
}
