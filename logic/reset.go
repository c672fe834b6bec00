package logic

import (
	"github.com/ramify/ramify/logic/internal/term"
	"github.com/ramify/ramify/logic/internal/vm"
)

// Reset runs g to its first outcome: failure, an answer, or a Shift of an E. It
// then continues as handler(r), with the bindings it had on entry. With k for
// r.Cont(), g is the same goal as
//
//	Fail()                                     if r.Kind() is Failure
//	Disj(k, r.Alt())                           if it is Success
//	Disj(r.Resume(Shift(r.Effect())), r.Alt()) if it is Shifted
//
// Reset is shallow: a continuation does not bring it back. Other effects pass
// through, and the Reset then travels inside the outer handler's continuation,
// with its alternatives. That may be resumed twice, so a handler must not
// change what it has gathered.
func Reset[E any](g Goal, handler func(Result[E]) Goal) Goal {
	switch {
	case g == nil:
		return vm.NilGoal("Reset")
	case handler == nil:
		return vm.NilFunc("Reset")
	}
	return &reset[E]{goal: g, handler: handler}
}

type reset[E any] struct {
	vm.NoChoice
	goal    Goal
	handler func(Result[E]) Goal
}

func (g *reset[E]) Step(m *vm.Machine) Goal { return m.EnterOpaque(g, g.goal) }

func (g *reset[E]) Branch(m *vm.Machine, _ uint64) Goal {
	s := snapshotOf(m)
	return g.handle(m, Result[E]{outcome: &vm.Outcome{Cont: vm.Suspension{Version: s.version}, Lease: s.lease}})
}

func (g *reset[E]) Succeed(m *vm.Machine) Goal {
	return g.handle(m, Result[E]{outcome: m.CaptureTo(m.Level, int(Success))})
}

func (g *reset[E]) Takes(s vm.Shifter) bool { return vm.Takes[E](s) }

func (g *reset[E]) Catch(m *vm.Machine, at int, s vm.Shifter) Goal {
	effect, _ := vm.EffectOf[E](s)
	return g.handle(m, Result[E]{m.CaptureTo(at, int(Shifted)), effect})
}

func (g *reset[E]) handle(m *vm.Machine, r Result[E]) Goal {
	if m.Err != nil {
		return nil
	}
	m.Bindings.Lend()
	next := g.handler(r)
	m.Bindings.Reclaim()
	return next
}

func (g *reset[E]) Around(inner Goal) Goal { return &reset[E]{goal: inner, handler: g.handler} }
func (g *reset[E]) String() string         { return vm.Format(g) }
func (g *reset[E]) Describe() term.Call    { return vm.Call("Reset", g.goal, term.Elided) }

// CommitReset is a [Reset] that also takes each Shift of a C, as a [Commit] does:
// it drops the alternatives, and goes on as CommitReset(r.Cont(), handler) without
// calling handler. Most programs want cut.Reset.
func CommitReset[C, E any](g Goal, handler func(Result[E]) Goal) Goal {
	switch {
	case g == nil:
		return vm.NilGoal("CommitReset")
	case handler == nil:
		return vm.NilFunc("CommitReset")
	}
	return &commitReset[C, E]{reset[E]{goal: g, handler: handler}}
}

type commitReset[C, E any] struct{ reset[E] }

func (g *commitReset[C, E]) Step(m *vm.Machine) Goal { return m.EnterOpaque(g, g.goal) }

func (g *commitReset[C, E]) Takes(s vm.Shifter) bool { return vm.Takes[E](s) || vm.Takes[C](s) }

func (g *commitReset[C, E]) Catch(m *vm.Machine, at int, s vm.Shifter) Goal {
	if vm.Takes[C](s) {
		return m.CommitTo(at)
	}
	return g.reset.Catch(m, at, s)
}

func (g *commitReset[C, E]) Around(inner Goal) Goal { return CommitReset[C](inner, g.handler) }
func (g *commitReset[C, E]) String() string         { return vm.Format(g) }
func (g *commitReset[C, E]) Describe() term.Call    { return vm.Call("CommitReset", g.goal, term.Elided) }
