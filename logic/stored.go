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

// Revised is g, except in the replay of a [Path] that was stored when former
// stood in its place: there it is former. So a goal can change its choices, and
// keep the checkpoints that rest on the old ones. A second revision is
// Revised(Revised(third, second), first).
func Revised(g, former Goal) Goal {
	if g == nil || former == nil {
		return nilGoal("Revised")
	}
	return &revised{g, former}
}

type revised struct{ goal, former Goal }

// revisionNote is the value of the note that a Revised leaves in a path.
const revisionNote = 0

func (g *revised) run(m *machine) Goal {
	if !m.tracing {
		return g.goal
	}
	if r := m.replay; r != nil && r.moves[0] != (move{until: revisionNote}) {
		return g.former
	}
	if m.path = m.path.note(revisionNote); m.replay != nil && !m.followed() {
		return nil
	}
	return g.goal
}

func (g *revised) String() string        { return format(g) }
func (g *revised) describe() description { return call("Revised", g.goal, g.former) }
