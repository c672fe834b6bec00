package vm

// observe replaces loop in a run that has a Backtrace or has met a WatchPorts. It is a separate
// loop so that other runs do not pay for its checks between steps.
func (m *Machine) observe(g Goal) {
	p := m.ports
	if p != nil {
		p.resume(g)
		defer func() { p.pausedAt = m.Goal }()
	}
	for {
		if p != nil && p.err != nil {
			m.Goal, m.Err, p.err = g, p.err, nil
			return
		}
		if m.Fuel--; m.Fuel < 0 || m.PollNow.Load() {
			if !m.Poll() {
				m.Goal = g
				return
			}
		}
		next := m.observeStep(g)
		if p != nil {
			p.stepped(g, next)
			if next == nil && m.Err == nil && p.err != nil {
				// The error comes first, and an Explorer keeps the answer for later.
				next, m.State = When(m.State == Answered), running
			}
		}
		if next == nil {
			return
		}
		g = next
	}
}

func (m *Machine) observeStep(g Goal) Goal {
	source := any(g)
	if m.limits.Backtrace {
		source = m.sourceOfNext(g)
	}
	next := g.Step(m)
	switch {
	case next == nil:
		m.checkStop(source)
	case m.limits.Backtrace:
		m.enterFunction(source, next)
	}
	return next
}

// A mark is embedded in each scope that catches no effect, and only records where a goal is, for a
// trace or a backtrace. Being a scope, it travels in choice points and continuations.
type mark struct{}

func (mark) Takes(Shifter) bool { return false }
func (mark) Reply(Shifter) Goal { return nil }

// EnterScope puts the goals that follow under an interceptor.
func (m *Machine) EnterScope(i interceptor) { m.Scope = m.Scope.enter(i, false, m.takeFrames()) }

// leaveMark ends the innermost scope, in which nothing may be left to do.
func (m *Machine) leaveMark() { m.frames, m.Scope = m.Scope.after, m.Scope.outer }

// surroundings yields the scopes that the current goal is in, innermost first.
func (m *Machine) surroundings(yield func(interceptor) bool) {
	for s, level := m.Scope, m.Level; ; s, level = m.Choices[level].Then.Scope, int(m.Choices[level].Level) {
		for ; s != nil; s = s.outer {
			if !yield(s.interceptor) {
				return
			}
		}
		if level == RootLevel {
			return
		}
	}
}
