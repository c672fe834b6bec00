package logic

// IfReplayable is then if the way here is being recorded as a [Path], and
// otherwise if not. It is for a handler whose order of answers depends on what
// other branches have done, which a replay leaves out: then must have an order
// that does not.
func IfReplayable(then, otherwise Goal) Goal {
	if then == nil || otherwise == nil {
		return nilGoal("IfReplayable")
	}
	return &ifReplayable{then, otherwise}
}

type ifReplayable struct{ then, otherwise Goal }

func (g *ifReplayable) run(m *machine) Goal {
	if m.tracing {
		return g.then
	}
	return g.otherwise
}

func (g *ifReplayable) String() string        { return format(g) }
func (g *ifReplayable) describe() description { return call("IfReplayable", g.then, g.otherwise) }

// pathVersion is that of the paths which are recorded now. It goes up when a
// goal of this module changes its choices.
const pathVersion = 3

// Since is g, except in replaying the part of a [Path] that was recorded before
// the given version of paths: there it is former. So a handler can change its
// choices, and keep the checkpoints that rest on the old ones. Paths are now at
// version 3.
func Since(version int, g, former Goal) Goal {
	switch {
	case g == nil || former == nil:
		return nilGoal("Since")
	case version < 2 || version > pathVersion:
		return misuse("Since needs a version of paths after the first")
	}
	return &since{uint64(version), g, former}
}

// AsOf makes a run take the former goal of each [Since] that is of a later version of
// paths. It is for comparing a run with what an earlier release stored of one.
func AsOf(version int) Option {
	return Option{func(l *limits) { l.asOf = uint64(max(version, 1)) }}
}

type since struct {
	version      uint64
	goal, former Goal
}

// run notes the version in the path, where that first matters. The note holds
// from there on, and a replay takes it whether or not it meets this goal, which
// may lie in a table that is complete by then.
func (g *since) run(m *machine) Goal {
	switch {
	case m.limits.asOf != 0 && m.limits.asOf < g.version:
		return g.former
	case !m.tracing || uint64(m.path.version) >= g.version:
	case m.replay != nil:
		return g.former
	default:
		m.path = m.path.note(pathVersion)
	}
	return g.goal
}

func (g *since) String() string        { return format(g) }
func (g *since) describe() description { return call("Since", g.version, g.goal, g.former) }
