package engine

import "slices"

// A hiddenList is an immutable list of Spaces, each of which may hide others in turn.
type hiddenList struct {
	space *Space
	next  *hiddenList
}

// Hide returns a Clone of s that Hides the variables of other, with those that other
// has spent or hides. It reports false if s has or has spent one of them. Neither
// may change afterwards.
func (s *Space) Hide(other *Space) (*Space, bool) {
	for o := other; o != nil; o = o.earlier {
		for _, v := range o.variables[1:] { // the first is Zero
			v.everHidden.Store(true)
		}
	}
	added := &hiddenList{space: other}
	for own := s; own != nil; own = own.earlier {
		if slices.ContainsFunc(own.variables, added.has) {
			return nil, false
		}
	}
	next := s.Clone()
	next.hidden = &hiddenList{other, s.hidden}
	return next, true
}

// Hides reports whether v belongs to a Space that was given to Hide.
func (s *Space) Hides(v *Variable) bool { return s.hidden != nil && s.hidden.has(v) }

func (l *hiddenList) has(v *Variable) bool {
	if !v.everHidden.Load() {
		return false
	}
	seen := map[*hiddenList]bool{nil: true}
	for todo := []*hiddenList{l}; len(todo) > 0; {
		if l, todo = todo[0], todo[1:]; seen[l] {
			continue
		}
		if _, ok := l.space.Find(v); ok || l.space.Spent(v) {
			return true
		}
		seen[l], todo = true, append(todo, l.next, l.space.hidden)
	}
	return false
}
