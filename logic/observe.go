package logic

// observe is the loop of advance for a run that has a Backtrace, or has met a
// watch. It is apart so that no other run pays for looking between steps.
func (m *machine) observe(g Goal) {
	p := m.ports
	if p != nil {
		p.resume(g)
		defer func() { p.pausedAt = m.goal }()
	}
	for {
		if p != nil && p.err != nil {
			m.goal, m.err, p.err = g, p.err, nil
			return
		}
		if m.fuel--; m.fuel < 0 || m.attention.Load() {
			if !m.poll() {
				m.goal = g
				return
			}
		}
		next := m.observeStep(g)
		if p != nil {
			p.stepped(g, next)
			if next == nil && m.err == nil && p.err != nil {
				// The error comes first, and an Explorer keeps the answer for later.
				next, m.state = When(m.state == answered), running
			}
		}
		if next == nil {
			return
		}
		g = next
	}
}

func (m *machine) observeStep(g Goal) Goal {
	source := any(g)
	if m.limits.backtrace {
		source = m.sourceOfNext(g)
	}
	next := g.run(m)
	switch {
	case next == nil:
		m.checkStop(source)
	case m.limits.backtrace:
		m.enterFunction(source, next)
	}
	return next
}

// A mark is part of each scope that takes no effect, and only says where a goal
// is. Being a scope, it travels in choice points and continuations.
type mark struct{}

func (mark) takes(shifter) bool { return false }
func (mark) reply(shifter) Goal { return nil }

func (m *machine) enterMark(i interceptor) { m.scope = m.scope.enter(i, false, m.takeFrames()) }

// leaveMark ends the innermost scope, in which nothing may be left to do.
func (m *machine) leaveMark() { m.frames, m.scope = m.scope.after, m.scope.outer }

// surroundings yields the scopes that the current goal is in, innermost first.
func (m *machine) surroundings(yield func(interceptor) bool) {
	for s, level := m.scope, m.level; ; s, level = m.choices[level].then.scope, int(m.choices[level].level) {
		for ; s != nil; s = s.outer {
			if !yield(s.interceptor) {
				return
			}
		}
		if level == rootLevel {
			return
		}
	}
}
