package engine

import (
	"errors"
	"math/bits"
	"slices"
)

// A Log notes each change to a Space, and its cause, so that a search can learn from a
// failure. A plain search has none.
type Log struct {
	Entries []Entry
	// Level is given to new entries. Those of level 0 hold for good, and need no explaining.
	Level int32
	// Work counts all the entries that have been made.
	Work int64
	// CiteNogood explains an Assert.
	CiteNogood func(p *Past, nogood int32)

	space      *Space
	root       *Space     // as it was when the log began
	latest     [][4]int32 // by variable: its newest entry of each Op, or -1
	scratch    Past
	workspaces []any // see Workspace
	cause      cause // of the next change, unless a propagator makes it
	// The narrowing that has failed, if one has.
	failed      Atom
	failedCause cause
	failedCycle *cycle // in place of those
}

// An Entry is an atom that has come to hold.
type Entry struct {
	Atom
	Was   int // the bound before it
	Level int32
	prior int32 // the variable's entry before it with the same Op, or -1
	cause
	// If asked is set, the atom is the simpler form of a Within or an Outside at that value.
	asked      Op
	askedValue int
}

type cause struct {
	kind causeKind
	by   int32 // the propagator or the nogood
}

type causeKind uint8

const (
	byPropagator causeKind = iota
	byDecision
	byNogood
	byHoles  // a bound has passed values that were gone
	byValue  // a bound follows from the variable's one value
	byBounds // and the other way round
)

// IsDecision reports whether e has no cause but the search.
func (e *Entry) IsDecision() bool { return e.kind == byDecision }

// mostEntries stops a propagation that creeps over a huge domain.
const mostEntries = 1 << 24

// ErrLogFull reports a branch with more changes than a Log holds.
var ErrLogFull = errors.New("fd: propagation has made over 16 million changes on one branch; give the variables tighter domains")

// StartLog makes s keep a Log. It must be at a fixed point, and gain no more variables.
func (s *Space) StartLog() *Log {
	s.log = &Log{space: s, root: s.Clone(), latest: slices.Repeat([][4]int32{{-1, -1, -1, -1}}, len(s.domains))}
	return s.log
}

// Decide imposes an atom that nothing has caused.
func (l *Log) Decide(a Atom) bool { return l.imposeBy(cause{kind: byDecision}, a) }

// Assert imposes an atom that follows from a nogood.
func (l *Log) Assert(a Atom, nogood int32) bool { return l.imposeBy(cause{byNogood, nogood}, a) }

func (l *Log) imposeBy(c cause, a Atom) bool {
	l.cause = c
	ok := l.space.Impose(a)
	l.cause = cause{}
	return ok
}

// Truncate keeps the first n entries, after an Undo of the changes that the others were.
func (l *Log) Truncate(n int) {
	for i := len(l.Entries) - 1; i >= n; i-- {
		e := &l.Entries[i]
		l.latest[e.ID][e.Op-AtLeast] = e.prior
	}
	l.Entries, l.failed, l.failedCycle = l.Entries[:n], Atom{}, nil
}

// Simplest returns an atom at one end of a variable's first domain as a bound, so that a
// Boolean has only two.
func (l *Log) Simplest(a Atom) Atom {
	if a.Op < Within || a.First != a.Last {
		return a
	}
	bound := Atom{a.ID, AtMost, a.First, a.First}
	if d := &l.root.domains[a.ID]; a.First == d.max {
		bound.Op = AtLeast
	} else if a.First != d.min {
		return a
	}
	if a.Op == Outside {
		return bound.Not()
	}
	return bound
}

// narrow makes a change that the Space has been asked for, and notes all that follows from it.
func (l *Log) narrow(asked Atom) bool {
	s, c := l.space, l.cause
	if c.kind == byPropagator {
		c.by = s.running
	}
	d := &s.domains[asked.ID]
	least, most, size := d.min, d.max, d.size
	s.log = nil
	ok := s.Impose(asked)
	switch s.log = l; {
	case !ok:
		l.failed, l.failedCause = asked, c
		return false
	case d.size == size:
		return true
	case len(l.Entries) > mostEntries:
		return s.Refuse(ErrLogFull)
	}
	a, follows := l.Simplest(asked), cause{kind: byHoles}
	switch a.Op {
	case AtLeast:
		l.add(a, least, c)
		least = a.First
	case AtMost:
		l.add(a, most, c)
		most = a.First
	case Within:
		l.add(a, 0, c)
		follows.kind = byValue
	default:
		l.add(Atom{a.ID, Outside, max(a.First, least), min(a.Last, most)}, 0, c)
	}
	if a != asked {
		e := &l.Entries[len(l.Entries)-1]
		e.asked, e.askedValue = asked.Op, asked.First
	}
	x := View{ID: a.ID}
	if d.min > least {
		l.add(Ge(x, d.min), least, follows)
	}
	if d.max < most {
		l.add(Le(x, d.max), most, follows)
	}
	if d.size == 1 && a.Op != Within && l.Simplest(Eq(x, d.min)).Op == Within {
		l.add(Eq(x, d.min), 0, cause{kind: byBounds})
	}
	return true
}

func (l *Log) add(a Atom, was int, c cause) {
	latest := &l.latest[a.ID][a.Op-AtLeast]
	l.Entries = append(l.Entries, Entry{Atom: a, Was: was, Level: l.Level, prior: *latest, cause: c})
	*latest = int32(len(l.Entries) - 1)
	l.Work++
}

// removeBits takes base+i for each bit i of set, one value at a time.
func (l *Log) removeBits(id int32, base int, set uint64) bool {
	for ; set != 0; set &= set - 1 {
		if !l.narrow(Ne(View{ID: id}, base+bits.TrailingZeros64(set))) {
			return false
		}
	}
	return true
}

// keepBetween takes the values that lie between ranges.
func (s *Space) keepBetween(x View, ranges []int) bool {
	for i := max(rangeFor(ranges, s.Min(x))-1, 1); i+1 < len(ranges) && ranges[i] < s.Max(x); i += 2 {
		if !s.RemoveRange(x, ranges[i]+1, ranges[i+1]-1) {
			return false
		}
	}
	return true
}
