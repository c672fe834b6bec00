package logic

// Decide is then(choose()), for a choice that may differ from run to run. Where
// a [Path] is recorded it holds the number, and a replay does not call choose.
func Decide(choose func() uint64, then func(uint64) Goal) Goal {
	if choose == nil || then == nil {
		return nilFunc("Decide")
	}
	return &decide{choose, then}
}

type decide struct {
	choose func() uint64
	then   func(uint64) Goal
}

func (g *decide) run(m *machine) Goal {
	if m.replay == nil {
		value := g.choose()
		if m.tracing {
			m.path = m.path.value(value)
		}
		return g.then(value)
	}
	recorded := m.replay.moves[0]
	if m.opaque && recorded.size > 0 {
		m.followSkip()
		return m.rejected()
	}
	if !recorded.isValue() {
		return m.strayed("decides where it did not")
	}
	if m.path = m.path.value(recorded.until); !m.followed() {
		return nil
	}
	return g.then(recorded.until)
}

func (g *decide) String() string      { return format(g) }
func (*decide) describe() description { return call("Decide", elided, elided) }

// Decided returns the part of b in which the next calls of [Decide] give values.
// b must come from [Explorer.MarkHere].
func (b Branch[E]) Decided(values ...uint64) Branch[E] {
	if b.marked == nil || len(b.marked.beside) > 0 {
		return NewBranch(misuse("Decided needs a Branch from MarkHere"), b.label, nil)
	}
	last := b.marked.last
	for _, value := range values {
		last = last.value(value)
	}
	b.marked = &trail{last: last, digest: b.marked.digest}
	return b
}
