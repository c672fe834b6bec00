package logic

// Commit is g in which each Shift of an E drops the alternatives that g has
// left. It means
//
//	Reset(g, func(r Result[E]) Goal {
//		switch r.Kind() {
//		case Success:
//			return Disj(r.Cont(), Commit[E](r.Alt()))
//		case Shifted:
//			return Commit[E](r.Cont())
//		}
//		return Fail()
//	})
//
// but captures nothing. Package cut is built on it.
func Commit[E any](g Goal) Goal {
	switch g.(type) {
	case nil:
		return nilGoal("Commit")
	case trueGoal, failGoal, *commit[E]:
		return g
	}
	return &commit[E]{goal: g}
}

// A committer is a Commit of any effect type. Its barrier is no alternative.
type committer interface{ commits() }

func (*commit[E]) commits() {}

type commit[E any] struct {
	noChoice
	goal Goal
}

func (g *commit[E]) run(m *machine) Goal {
	// As the last thing that its like has to do, it can use that one's level.
	if top := len(m.choices) - 1; top >= 0 && top == m.level && m.inTailPosition() {
		if _, same := m.choices[top].source.(*commit[E]); same {
			return g.goal
		}
	}
	m.enter(g)
	return g.goal
}

func (g *commit[E]) branch(*machine, uint64) Goal { return failGoal{} }

// succeed leaves the barrier in place if there are alternatives above it: they
// run inside it when the search comes back to them.
func (g *commit[E]) succeed(m *machine) Goal {
	at := m.level
	m.leave()
	if at == len(m.choices)-1 {
		m.cutTo(at)
	}
	return trueGoal{}
}

func (g *commit[E]) takes(s shifter) bool { return takes[E](s) }

func (g *commit[E]) catch(m *machine, at int, _ shifter) Goal { return m.commitTo(at) }

// commitTo drops the alternatives of a level. It spares the levels that the
// current goal is inside, and theirs.
func (m *machine) commitTo(at int) Goal {
	end := len(m.choices)
	for level := m.level; level != at; level = int(m.choices[level].level) {
		end = level
	}
	if end < len(m.choices) {
		for i := at + 1; i < end; i++ {
			m.choices[i].kind, m.choices[i].level = dead, int32(at)
		}
		if end > at+1 {
			m.forbidSkips(end)
		}
	} else if end > at+1 {
		m.cutTo(at + 1)
	}
	return trueGoal{}
}

func (g *commit[E]) around(inner Goal) Goal { return Commit[E](inner) }
func (g *commit[E]) String() string         { return format(g) }
func (g *commit[E]) describe() description  { return call("Commit", g.goal) }

// IfFirst runs then for the first answer of g, or otherwise if g has none. It means
//
//	Reset(g, func(r Result[None]) Goal {
//		if r.Kind() == Success {
//			return Conj(r.Cont(), then)
//		}
//		return otherwise
//	})
//
// but captures nothing. Most programs want cut.If, which adds that a cut in g
// is local.
func IfFirst(g, then, otherwise Goal) Goal {
	switch {
	case g == nil || then == nil || otherwise == nil:
		return nilGoal("IfFirst")
	case isTrue(g):
		return then
	case isFail(g):
		return otherwise
	}
	return &first{goal: g, then: then, otherwise: otherwise}
}

type first struct {
	noEffects
	goal, then, otherwise Goal
}

func (g *first) run(m *machine) Goal {
	if m.tracing && !m.opaque {
		return m.enterTraced(g, g.goal)
	}
	m.enter(g)
	return g.goal
}

func (g *first) size() uint64                 { return 2 }
func (g *first) branch(*machine, uint64) Goal { return g.otherwise }

func (g *first) succeed(m *machine) Goal {
	at := m.level
	m.leave()
	m.cutTo(at)
	return g.then
}

func (g *first) around(inner Goal) Goal { return IfFirst(inner, g.then, g.otherwise) }
func (g *first) String() string         { return format(g) }
func (g *first) describe() description  { return call("IfFirst", g.goal, g.then, g.otherwise) }
