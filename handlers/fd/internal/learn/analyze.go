package learn

import (
	"slices"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
)

// An analysis turns a failure into a nogood. It replaces the facts of the failure's level by
// their causes until one is left: the first unique implication point.
type analysis struct {
	log   *engine.Log
	marks []mark  // by entry
	seen  []int32 // the entries that are marked
	// Working memory.
	strongest    [][2]int32
	cited, stack []engine.Cited
	rest         []int32
	levels       map[int32]struct{}
}

type mark struct {
	state state
	// needed is the bound that the nogood rests on, which may be weaker than the entry's.
	needed int
}

type state uint8

const (
	unseen state = iota
	inNogood
	resolved
	implied // by the nogood's other atoms
	notImplied
)

// mostDepth limits the search for atoms that the others imply.
const mostDepth = 12

func (a *analysis) set(at int32, m mark) {
	if a.marks[at].state == unseen {
		a.seen = append(a.seen, at)
	}
	a.marks[at] = m
}

// covers reports whether a mark's bound is as strong as the cited one.
func (m mark) covers(c *engine.Cited) bool {
	return c.Op == engine.AtLeast && m.needed >= c.First || c.Op == engine.AtMost && m.needed <= c.First || c.Op > engine.AtMost
}

// note puts a fact in the nogood, and reports whether its entry is new there.
func (a *analysis) note(c *engine.Cited) bool {
	m := a.marks[c.At]
	if m.state == unseen || !m.covers(c) {
		a.set(c.At, mark{inNogood, c.First})
	}
	return m.state == unseen
}

func (a *analysis) fact(at int32) engine.Cited {
	atom := a.log.Entries[at].Atom
	if atom.Op <= engine.AtMost {
		atom.First, atom.Last = a.marks[at].needed, a.marks[at].needed
	}
	return engine.Cited{Atom: atom, At: at}
}

func (a *analysis) reset() {
	for _, at := range a.seen {
		a.marks[at].state = unseen
	}
	a.seen = a.seen[:0]
	a.marks = append(a.marks, make([]mark, max(0, len(a.log.Entries)-len(a.marks)))...)
}

// levelOf returns the highest level among some facts.
func (a *analysis) levelOf(facts []engine.Cited) (level int32) {
	for _, c := range facts {
		level = max(level, a.log.Entries[c.At].Level)
	}
	return level
}

// learn returns the nogood of facts that cannot all hold, whose highest level is given, and
// the level at which it asserts its first atom. It shows met each fact on the way.
func (a *analysis) learn(facts []engine.Cited, level int32, met func(engine.Atom)) (_ nogood, back int32) {
	a.reset()
	entries, open, at := a.log.Entries, 0, int32(0)
	for {
		for i := range facts {
			if c := &facts[i]; a.note(c) && entries[c.At].Level == level {
				open, at = open+1, max(at, c.At)
			}
		}
		for a.marks[at].state != inNogood {
			at--
		}
		if open--; open == 0 {
			break
		}
		fact := a.fact(at)
		met(fact.Atom)
		a.marks[at].state = resolved
		a.cited = a.log.Explain(a.cited[:0], fact)
		facts = a.cited
	}
	rest := a.minimized(at)
	n := nogood{atoms: append(make([]engine.Atom, 0, len(rest)+1), a.fact(at).Atom)}
	clear(a.levels)
	for _, other := range slices.Backward(rest) {
		n.atoms, a.levels[entries[other].Level], back = append(n.atoms, a.fact(other).Atom), struct{}{}, max(back, entries[other].Level)
	}
	for _, atom := range n.atoms {
		met(atom)
	}
	n.glue = int32(len(a.levels)) + 1
	return n, back
}

// minimized returns the nogood's entries but the first, in order, less those that the others imply.
func (a *analysis) minimized(first int32) []int32 {
	rest := a.rest[:0]
	for _, at := range a.seen {
		if a.marks[at].state == inNogood {
			rest = append(rest, at)
		}
	}
	slices.Sort(rest)
	// An atom goes only for earlier ones, so that no two go for each other.
	rest = slices.DeleteFunc(rest, func(at int32) bool { return at != first && a.causesAreImplied(a.fact(at), 0) })
	// Of two bounds that are left on one side of a variable, the later is the stronger.
	for _, at := range rest {
		if e := &a.log.Entries[at]; e.Op <= engine.AtMost {
			a.strongest[e.ID][e.Op-engine.AtLeast] = at
		}
	}
	a.rest = slices.DeleteFunc(rest, func(at int32) bool {
		e := &a.log.Entries[at]
		return at == first || e.Op <= engine.AtMost && a.strongest[e.ID][e.Op-engine.AtLeast] != at
	})
	return a.rest
}

func (a *analysis) causesAreImplied(fact engine.Cited, depth int) bool {
	if a.log.Entries[fact.At].IsDecision() || depth > mostDepth {
		return false
	}
	from := len(a.stack)
	a.stack = a.log.Explain(a.stack, fact)
	defer func() { a.stack = a.stack[:from] }()
	for i, end := from, len(a.stack); i < end; i++ {
		c := a.stack[i]
		switch m := a.marks[c.At]; {
		case (m.state == inNogood || m.state == implied) && m.covers(&c):
		case m.state != unseen:
			return false
		case a.causesAreImplied(c, depth+1):
			a.set(c.At, mark{implied, c.First})
		default:
			a.set(c.At, mark{state: notImplied})
			return false
		}
	}
	return true
}

// decisions returns those that some facts rest on.
func (a *analysis) decisions(facts []engine.Cited) (atoms []engine.Atom) {
	a.reset()
	for at := int32(len(a.log.Entries)); at >= 0; at-- {
		for i := range facts {
			a.note(&facts[i])
		}
		switch facts = nil; {
		case at == 0 || a.marks[at-1].state == unseen:
		case a.log.Entries[at-1].IsDecision():
			atoms = append(atoms, a.log.Entries[at-1].Atom)
		default:
			a.cited = a.log.Explain(a.cited[:0], a.fact(at-1))
			facts = a.cited
		}
	}
	return atoms
}
