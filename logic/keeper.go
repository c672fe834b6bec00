package logic

import (
	"github.com/ramify/ramify/logic/internal/term"
	"github.com/ramify/ramify/logic/internal/vm"
)

// A Keeper is a handler with a state that backtracking leaves alone. It answers
// effects of type A in place, and is a [Reset] for those of type E. From(s, g) means
// a Reset of g that, at each A which it takes, goes on as
//
//	next, reply := Reply(s, a)
//	From(next, Disj(r.Resume(reply), r.Alt()))
//
// and gives any other outcome to Handle(s, r). But an A captures nothing, so a loop
// of them runs in constant memory. A handler further out that resumes a Keeper twice
// has a state for each time. Package state is built on it.
type Keeper[S comparable, A, E any] struct {
	// Takes, if set, says which effects of type A are for this handler. The others
	// pass through.
	Takes func(A) bool
	// Reply returns the next state, and the goal to run where the Shift stood. It must
	// not change what s points to. The two states are compared with ==, since a replay
	// of an explore.Path may leave out the calls that changed nothing.
	Reply func(s S, a A) (S, Goal)
	// Handle is the handler of the Reset.
	Handle func(s S, r Result[E]) Goal
}

// From runs g to its first outcome, starting in state s.
func (k Keeper[S, A, E]) From(s S, g Goal) Goal {
	switch {
	case g == nil:
		return vm.NilGoal("Keeper.From")
	case k.Reply == nil || k.Handle == nil:
		return vm.NilFunc("Keeper.From")
	}
	return &keeperGoal[S, A, E]{k, s, g}
}

type keeperGoal[S comparable, A, E any] struct {
	keeper Keeper[S, A, E]
	state  S
	goal   Goal
}

func (g *keeperGoal[S, A, E]) Step(m *vm.Machine) Goal {
	k := &keeperBarrier[S, A, E]{keeper: g.keeper, state: g.state}
	k.handler = func(r Result[E]) Goal { return k.keeper.Handle(k.state, r) }
	return m.EnterOpaque(k, g.goal)
}

func (g *keeperGoal[S, A, E]) String() string { return vm.Format(g) }
func (g *keeperGoal[S, A, E]) Describe() term.Call {
	return vm.Call("Keeper.From", Val(g.state), g.goal)
}

// A keeperBarrier is the barrier of one run of a Keeper. Its state changes only while it is
// among the choice points, so a capture can share it.
type keeperBarrier[S comparable, A, E any] struct {
	reset[E]
	keeper Keeper[S, A, E]
	state  S
}

func (k *keeperBarrier[S, A, E]) asked(s vm.Shifter) (A, bool) {
	a, ok := vm.EffectOf[A](s)
	return a, ok && (k.keeper.Takes == nil || k.keeper.Takes(a))
}

func (k *keeperBarrier[S, A, E]) Takes(s vm.Shifter) bool {
	_, ok := k.asked(s)
	return ok || vm.Takes[E](s)
}

func (k *keeperBarrier[S, A, E]) Catch(m *vm.Machine, at int, s vm.Shifter) Goal {
	a, ok := k.asked(s)
	if !ok {
		return k.reset.Catch(m, at, s)
	}
	next, reply := k.keeper.Reply(k.state, a)
	if next != k.state {
		k.state = next
		m.ForbidSkips(at)
	}
	return reply
}

func (k *keeperBarrier[S, A, E]) Around(inner Goal) Goal {
	return &keeperGoal[S, A, E]{k.keeper, k.state, inner}
}
