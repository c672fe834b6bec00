package table

// An atom is an answer that was found on conditions. The atoms of a cycle, with
// their rules, are a program without variables: its residue.
type atom struct {
	of    answers
	truth Truth // Undefined, unless it is decided
	final bool  // its table is whole, and it changes no more
	rules []*rule

	positive, negative []*rule // that have it as a condition
	support            *rule   // by which it could still be true, without resting on itself
}

// A condition is the last of those that a branch has assumed: that an atom is
// true, or else that a table has no answer.
type condition struct {
	atom    *atom
	empty   answers
	earlier *condition
}

// truth returns what is known of c alone, and the atom that it waits for. A table
// with no answer may yet get one, unless the cycle is exhausted.
func (c *condition) truth(exhausted bool) (Truth, *atom) {
	if c.atom != nil {
		return c.atom.truth, c.atom
	}
	truth, a := c.empty.sole()
	if truth == False && !exhausted {
		return Undefined, nil
	}
	return True - truth, a
}

// A rule is one way in which an atom was found.
type rule struct {
	head        *atom
	conditions  *condition
	open        int // conditions that are not known to hold
	unsupported int // positive conditions with no support
	refuted     bool
}

// A residue finds the well-founded model of some atoms. It draws what follows from
// each decision, and then makes false the atoms that are left with no support.
// Only those that have lost theirs are looked at again, so a chain of decisions
// takes linear time, where the alternating fixed point takes a round for each.
type residue struct {
	decided []*atom // whose rules have not yet been told
	refuted []*rule // since support was last looked for
}

func solve(atoms []*atom) {
	var s residue
	var lost, proved []*atom
	for _, a := range atoms {
		if a.truth == True {
			continue
		}
		for _, r := range a.rules {
			if r.link(); r.open == 0 && !r.refuted {
				proved = append(proved, a)
			}
		}
		lost = append(lost, a)
	}
	for _, a := range proved {
		s.decide(a, True)
	}
	for len(lost) > 0 {
		s.propagate()
		lost = withdraw(lost)
		for _, a := range lost {
			a.seekSupport()
		}
		for _, a := range lost {
			if a.support == nil {
				s.decide(a, False)
			}
		}
		s.propagate()
		lost = s.undermined(lost[:0])
	}
	for _, a := range atoms {
		*a = atom{of: a.of, truth: a.truth, final: true}
	}
}

// link tells the undecided atoms among r's conditions about r.
func (r *rule) link() {
	for c := r.conditions; c != nil; c = c.earlier {
		switch truth, a := c.truth(true); {
		case truth != Undefined:
			r.refuted = r.refuted || truth == False
			continue
		case a.final:
		case c.atom != nil:
			a.positive = append(a.positive, r)
		default:
			a.negative = append(a.negative, r)
		}
		r.open++
	}
}

func (s *residue) decide(a *atom, truth Truth) {
	if a.truth == Undefined {
		a.truth, s.decided = truth, append(s.decided, a)
	}
}

func (s *residue) propagate() {
	for len(s.decided) > 0 {
		a := s.decided[len(s.decided)-1]
		s.decided = s.decided[:len(s.decided)-1]
		helped, hindered := a.positive, a.negative
		if a.truth == False {
			helped, hindered = hindered, helped
		}
		for _, r := range hindered {
			r.refuted, s.refuted = true, append(s.refuted, r)
		}
		for _, r := range helped {
			if r.open--; r.open == 0 && !r.refuted {
				s.decide(r.head, True)
			}
		}
	}
}

// undermined appends the atoms whose support has been refuted.
func (s *residue) undermined(lost []*atom) []*atom {
	for _, r := range s.refuted {
		lost = r.drop(lost)
	}
	s.refuted = s.refuted[:0]
	return lost
}

// drop appends r's head to lost, if r was its support.
func (r *rule) drop(lost []*atom) []*atom {
	if r.head.support != r || r.head.truth != Undefined {
		return lost
	}
	r.head.support = nil
	return append(lost, r.head)
}

// withdraw adds to lost the atoms whose support rests on those in it.
func withdraw(lost []*atom) []*atom {
	for i := 0; i < len(lost); i++ {
		if lost[i].truth != Undefined {
			continue
		}
		for _, r := range lost[i].positive {
			r.unsupported++
			lost = r.drop(lost)
		}
	}
	return lost
}

func (r *rule) canSupport() bool {
	return !r.refuted && r.unsupported == 0 && r.head.support == nil && r.head.truth == Undefined
}

// seekSupport finds a support for a if it can, and so for what rests on a.
func (a *atom) seekSupport() {
	var found []*atom
	for i := 0; i < len(a.rules) && a.support == nil; i++ {
		switch r := a.rules[i]; {
		case r.refuted: // it is not looked at again
			a.rules[i], a.rules = a.rules[0], a.rules[1:]
			i--
		case r.canSupport():
			a.support, found = r, append(found, a)
		}
	}
	for ; len(found) > 0; found = found[1:] {
		for _, r := range found[0].positive {
			if r.unsupported--; r.canSupport() {
				r.head.support, found = r, append(found, r.head)
			}
		}
	}
}
