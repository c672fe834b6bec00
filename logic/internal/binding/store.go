package binding

import "github.com/ramify/ramify/logic/internal/term"

// A store is one runner's private, fast form of a set of bindings.
type store struct {
	token *term.Variable // the home of the variables whose value field this store uses
	table table
	trail []entry // every binding, oldest first
	// The first frozen entries of the trail have a version.
	frozen int
	// shadows holds the trail positions that bind a settled variable whose own
	// binding is hidden.
	shadows  []int
	postings []posting // of the provisos on the trail
	shelved  *shelved  // if it has been on a shelf
}

type entry struct {
	v       *term.Variable
	value   term.Node
	version *Version
}

func newStore() store { return store{token: new(term.Variable)} }

func (s *store) lookup(v *term.Variable) term.Node {
	if v.Home == s.token {
		return v.Value
	}
	return s.lookupElsewhere(v)
}

func (s *store) lookupElsewhere(v *term.Variable) term.Node {
	if settled(v) && s.lookup(v.Home) != nil {
		return v.Value
	}
	return s.table.get(v)
}

// push records the binding of an unbound variable.
func (s *store) push(e entry) {
	if e.v.Home == s.token {
		e.v.Value = e.value
	} else {
		s.putInTable(e)
	}
	s.trail = append(s.trail, e)
}

func (s *store) putInTable(e entry) {
	if s.table.full() {
		s.table = s.table.larger()
		for _, old := range s.trail {
			if old.v.Home != s.token {
				s.table.put(old.v, old.value)
			}
		}
	}
	s.table.put(e.v, e.value)
	if settled(e.v) {
		s.shadows = append(s.shadows, len(s.trail))
	} else if p, ok := e.value.(*Proviso); ok {
		s.notePosting(p)
	}
}

// undo drops all but the first depth bindings.
func (s *store) undo(depth int) {
	for i := len(s.trail) - 1; i >= depth; i-- {
		e := &s.trail[i]
		if e.v.Home == s.token {
			e.v.Value = nil
		} else {
			s.table.remove(e.v)
			if last := len(s.shadows) - 1; last >= 0 && s.shadows[last] == i {
				s.shadows = s.shadows[:last]
			} else if s.postedSince(i) {
				s.postings = s.postings[:len(s.postings)-1]
			}
		}
		*e = entry{}
	}
	s.trail = s.trail[:depth]
	s.frozen = min(s.frozen, depth)
}

// versionAt returns the version of the first depth entries, all frozen.
func (s *store) versionAt(depth int) *Version {
	if depth == 0 {
		return Unbound
	}
	return s.trail[depth-1].version
}

// freeze gives every entry a version, each once, and returns the last.
func (s *store) freeze() *Version {
	ver := s.versionAt(s.frozen)
	for ; s.frozen < len(s.trail); s.frozen++ {
		e := &s.trail[s.frozen]
		ver = &Version{parent: ver, v: e.v, value: e.value, depth: ver.depth + 1, hasProvisos: len(s.postings) > 0 && s.postings[0].at <= s.frozen}
		e.version = ver
	}
	return ver
}

// holds reports whether ver is on the trail.
func (s *store) holds(ver *Version) bool {
	return ver.depth <= s.frozen && s.versionAt(ver.depth) == ver
}

// A storeReader is a store as a [term.Environment].
type storeReader store

func (r *storeReader) Lookup(v *term.Variable) term.Node { return (*store)(r).lookup(v) }
