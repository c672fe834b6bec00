package chart

// A factSet is an immutable set of a diagram's variables, and nil is the empty one.
// Its words form a binary tree. Sets share what they have in common, so that one
// which adds a little to another costs little.
type factSet struct {
	word  uint64
	parts [2]*factSet
}

const wordSize = 64

func setOf(variable int32) *factSet {
	s := &factSet{word: 1 << (variable % wordSize)}
	for at := variable/wordSize + 1; at > 1; at /= 2 {
		above := new(factSet)
		above.parts[at%2], s = s, above
	}
	return s
}

func (s *factSet) has(variable int32) bool { return s.common(setOf(variable)) != nil }

func (s *factSet) union(t *factSet) *factSet {
	switch {
	case s == nil:
		return t
	case t == nil || s == t:
		return s
	}
	return s.reusing(t, factSet{s.word | t.word, [2]*factSet{s.parts[0].union(t.parts[0]), s.parts[1].union(t.parts[1])}})
}

func (s *factSet) common(t *factSet) *factSet {
	switch {
	case s == nil || t == nil:
		return nil
	case s == t:
		return s
	}
	return s.reusing(t, factSet{s.word & t.word, [2]*factSet{s.parts[0].common(t.parts[0]), s.parts[1].common(t.parts[1])}})
}

// reusing returns made, as s or t if it is one of those.
func (s *factSet) reusing(t *factSet, made factSet) *factSet {
	switch made {
	case factSet{}:
		return nil
	case *s:
		return s
	case *t:
		return t
	}
	return &factSet{made.word, made.parts}
}
