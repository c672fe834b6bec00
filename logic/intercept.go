package logic

// Intercept is g with each Shift of an E replaced by reply(e), run in that very
// place. It captures nothing and hides no alternative, which makes it the fast
// form for a handler that always resumes at once. An E that reply's own goal
// shifts goes on to the next handler out.
func Intercept[E any](g Goal, reply func(E) Goal) Goal {
	switch {
	case g == nil:
		return nilGoal("Intercept")
	case reply == nil:
		return nilFunc("Intercept")
	}
	return &intercept[E]{g, reply}
}

// An interceptor is an Intercept of any effect type.
type interceptor interface {
	takes(s shifter) bool
	reply(s shifter) Goal
}

type intercept[E any] struct {
	goal Goal
	f    func(E) Goal
}

func (g *intercept[E]) run(m *machine) Goal {
	m.scope = m.scope.enter(g, false, m.takeFrames())
	return g.goal
}

func (g *intercept[E]) takes(s shifter) bool { return takes[E](s) }

func (g *intercept[E]) reply(s shifter) Goal {
	effect, _ := effectOf[E](s)
	return g.f(effect)
}

func (g *intercept[E]) String() string        { return format(g) }
func (g *intercept[E]) describe() description { return call("Intercept", g.goal, elided) }

// Confine is an [Intercept] of every effect, for a handler that can let none out
// of g unseen. Unlike Intercept[any] it wants none for itself: a [ShiftOr] whose
// effect nothing further out would take runs its other goal, as it would with no
// Confine, and reply is not called.
//
// If something would take it, reply gets that other goal as otherwise, and may
// run it to do without the effect. For a plain [Shift], otherwise is nil.
func Confine(g Goal, reply func(effect any, otherwise Goal) Goal) Goal {
	switch {
	case g == nil:
		return nilGoal("Confine")
	case reply == nil:
		return nilFunc("Confine")
	}
	return &confine{g, reply}
}

type confine struct {
	goal Goal
	f    func(effect any, otherwise Goal) Goal
}

func isConfine(i interceptor) bool {
	_, ok := i.(*confine)
	return ok
}

func (g *confine) run(m *machine) Goal {
	m.scope = m.scope.enter(g, false, m.takeFrames())
	return g.goal
}

func (g *confine) takes(s shifter) bool  { return takes[any](s) }
func (g *confine) reply(s shifter) Goal  { return g.f(s.boxed(), nil) }
func (g *confine) String() string        { return format(g) }
func (g *confine) describe() description { return call("Confine", g.goal, elided) }

// reply runs an interceptor's reply out of its sight. Most replies cannot shift.
func (m *machine) reply(from interceptor, reply Goal) Goal {
	switch g := reply.(type) {
	case trueGoal, failGoal, nil:
		return reply
	case *eq:
		if !m.bindings.Unify(g.a, g.b) {
			return m.failed()
		}
		if !m.bindings.Woken() {
			return trueGoal{}
		}
		reply = m.wake(trueGoal{})
	}
	m.scope = m.scope.enter(from, true, m.takeFrames())
	return reply
}
