package logic

import "github.com/ramify/ramify/logic/internal/vm"

// AnyTerm is a [Term] of any type.
type AnyTerm interface{ untyped() node }

func (t Term[T]) untyped() node { return t.node }

// Named is g, known as name(args) to a trace or a [WatchPorts] around it, and to the
// errors of a run with [Backtrace]. With none of those it costs one step: it makes no
// choice, shifts nothing, and leaves a last call a last call. [Define2] names every
// call of a relation.
func Named(name string, g Goal, args ...AnyTerm) Goal {
	if g == nil {
		return vm.NilGoal("Named")
	}
	nodes := make([]node, len(args))
	for i, arg := range args {
		if arg == nil {
			return vm.Misuse("a nil argument passed to Named")
		}
		nodes[i] = arg.untyped()
	}
	return &vm.NamedGoal{Name: name, Goal: g, Args: nodes}
}
