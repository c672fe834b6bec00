package logic

// Inside a Reset or an Apart a path holds verdicts and no choices, since a handler
// must be given every outcome again. But an alternative that has failed beneath a
// choice point was seen by no handler further out: a capture would have taken the
// choice point away. So backtracking replaces its verdicts with a skip, which
// names the choice point and the alternative to go on with.
//
// A skip stands where the first of those verdicts stood, and is stored as a choice,
// which nothing else there can be. A goal that asks for no verdict thus leaves no
// trace, and need not run the same way twice, as a table's evaluation does not.

// enclose makes the level that has just been entered opaque.
func (m *machine) enclose() {
	if !m.opaque {
		m.opaque, m.enclosure = true, m.level
	}
}

// skip returns s, and then a skip to the next alternative of c, which lies so far
// above the enclosure.
func (s *step) skip(c *choice, height int) *step {
	next := s.choice(c.index, c.index+1+uint64(height))
	next.digest = mix(s.digest, c.until)
	return next
}

// traceFailure is called before backtracking, and reports whether that may go on.
func (m *machine) traceFailure() bool {
	switch m.skipping = false; {
	case m.replay != nil && !m.opaque:
		m.strayed("fails")
		return false
	case m.replay != nil || !m.opaque:
		return true
	}
	top := len(m.choices) - 1
	switch c := &m.choices[top]; {
	case c.kind == dead:
	case c.position.path.depth < 0 || c.position.path.version != m.path.version:
		c.position.path = m.path
	case m.path.depth > c.position.path.depth+1: // or else the verdicts take less room
		m.path = c.position.path.skip(c, top-m.enclosure)
	}
	return true
}

// followSkip replays the skip that comes next, after which the branch must fail.
func (m *machine) followSkip() {
	to := m.replay.moves[0]
	height := to.size - to.index - 1
	if height >= uint64(len(m.choices)-m.enclosure) {
		m.strayed("lacks a choice that it had")
		return
	}
	at := m.enclosure + int(height)
	c := &m.choices[at]
	if c.kind == dead || to.index < c.index || to.index >= c.until {
		m.strayed("lacks an alternative that it had")
		return
	}
	for top := len(m.choices) - 1; top > at; top-- {
		m.restore(&m.choices[top])
		m.truncate(top)
	}
	c.index, m.skipping = to.index, true
	m.path = m.path.skip(c, int(height))
	m.followed()
}

// forbidSkips is for a change that backtracking to the choice points from the given
// position on does not undo: a replay must come this way. Their paths give way to a
// step whose depth is the complement of that position, so each is marked once.
func (m *machine) forbidSkips(from int) {
	if !m.tracing || !m.opaque {
		return
	}
	from = max(from, m.enclosure)
	forbidden := &step{depth: ^int32(from)}
	for i := len(m.choices) - 1; i >= from; i-- {
		at := &m.choices[i].position
		if at.path.depth < 0 && at.path.depth >= forbidden.depth {
			return
		}
		at.path = forbidden
	}
}
