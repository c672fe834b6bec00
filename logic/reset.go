package logic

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
		return nilGoal("Reset")
	case handler == nil:
		return nilFunc("Reset")
	}
	return &reset[E]{goal: g, handler: handler}
}

type reset[E any] struct {
	noChoice
	goal    Goal
	handler func(Result[E]) Goal
}

func (g *reset[E]) run(m *machine) Goal { return m.enterOpaque(g, g.goal) }

func (m *machine) enterOpaque(d delimiter, inner Goal) Goal {
	m.enter(d)
	m.enclose()
	return inner
}

func (g *reset[E]) branch(m *machine, _ uint64) Goal {
	s := m.snapshot()
	return g.handle(m, Result[E]{outcome: &outcome{cont: suspension{version: s.version}, lease: s.lease}})
}

func (g *reset[E]) succeed(m *machine) Goal {
	return g.handle(m, Result[E]{outcome: m.captureTo(m.level, Success)})
}

func (g *reset[E]) takes(s shifter) bool { return takes[E](s) }

func (g *reset[E]) catch(m *machine, at int, s shifter) Goal {
	effect, _ := effectOf[E](s)
	return g.handle(m, Result[E]{m.captureTo(at, Shifted), effect})
}

func (g *reset[E]) handle(m *machine, r Result[E]) Goal {
	if m.err != nil {
		return nil
	}
	m.bindings.Lend()
	next := g.handler(r)
	m.bindings.Reclaim()
	return next
}

func (g *reset[E]) around(inner Goal) Goal { return &reset[E]{goal: inner, handler: g.handler} }
func (g *reset[E]) String() string         { return format(g) }
func (g *reset[E]) describe() description  { return call("Reset", g.goal, elided) }

// CommitReset is a [Reset] that also takes each Shift of a C, as a [Commit] does:
// it drops the alternatives, and goes on as CommitReset(r.Cont(), handler) without
// calling handler. Most programs want cut.Reset.
func CommitReset[C, E any](g Goal, handler func(Result[E]) Goal) Goal {
	switch {
	case g == nil:
		return nilGoal("CommitReset")
	case handler == nil:
		return nilFunc("CommitReset")
	}
	return &commitReset[C, E]{reset[E]{goal: g, handler: handler}}
}

type commitReset[C, E any] struct{ reset[E] }

func (g *commitReset[C, E]) run(m *machine) Goal { return m.enterOpaque(g, g.goal) }

func (g *commitReset[C, E]) takes(s shifter) bool { return takes[E](s) || takes[C](s) }

func (g *commitReset[C, E]) catch(m *machine, at int, s shifter) Goal {
	if takes[C](s) {
		return m.commitTo(at)
	}
	return g.reset.catch(m, at, s)
}

func (g *commitReset[C, E]) around(inner Goal) Goal { return CommitReset[C](inner, g.handler) }
func (g *commitReset[C, E]) String() string         { return format(g) }
func (g *commitReset[C, E]) describe() description  { return call("CommitReset", g.goal, elided) }
