package engine

// An Atom is a statement about one variable, as nogoods and explanations are made of. None is
// stored as a Boolean variable, so a domain may be of any size.
type Atom struct {
	ID int32
	Op Op
	// First and Last are equal but in a Within or an Outside of several values.
	First, Last int
}

// An Op is what an Atom says of its variable.
type Op uint8

// The operators. Their numbers are stored in checkpoints.
const (
	Never Op = iota // holds of nothing: it stands for a failure
	AtLeast
	AtMost
	Within
	Outside
)

// Ge returns the atom x >= v.
func Ge(x View, v int) Atom { return Atom{x.ID, AtLeast, v - x.Offset, v - x.Offset} }

// Le returns the atom x <= v.
func Le(x View, v int) Atom { return Atom{x.ID, AtMost, v - x.Offset, v - x.Offset} }

// Eq returns the atom x = v.
func Eq(x View, v int) Atom { return Atom{x.ID, Within, v - x.Offset, v - x.Offset} }

// Ne returns the atom x != v.
func Ne(x View, v int) Atom { return Atom{x.ID, Outside, v - x.Offset, v - x.Offset} }

// Not returns the opposite of an atom other than Never.
func (a Atom) Not() Atom {
	switch a.Op {
	case AtLeast:
		return Atom{a.ID, AtMost, a.First - 1, a.First - 1}
	case AtMost:
		return Atom{a.ID, AtLeast, a.First + 1, a.First + 1}
	}
	return Atom{a.ID, Within + Outside - a.Op, a.First, a.Last}
}

// On returns a in the values of x, if it is about x's variable.
func (a Atom) On(x View) (Atom, bool) {
	return Atom{a.ID, a.Op, a.First + x.Offset, a.Last + x.Offset}, a.ID == x.ID && a.Op != Never
}

// Allows reports whether a holds where its variable is v.
func (a Atom) Allows(v int) bool {
	switch a.Op {
	case AtLeast:
		return v >= a.First
	case AtMost:
		return v <= a.First
	}
	return a.Op != Never && (v >= a.First && v <= a.Last) == (a.Op == Within)
}

// Holds reports whether every value that is left satisfies a.
func (s *Space) Holds(a *Atom) bool {
	switch d := &s.domains[a.ID]; a.Op {
	case AtLeast:
		return d.min >= a.First
	case AtMost:
		return d.max <= a.First
	case Within:
		return d.min >= a.First && d.max <= a.Last
	default:
		return s.lacks(a.ID, a.First, a.Last)
	}
}

// Excludes reports whether no value that is left satisfies a.
func (s *Space) Excludes(a *Atom) bool {
	switch d := &s.domains[a.ID]; a.Op {
	case AtLeast:
		return d.max < a.First
	case AtMost:
		return d.min > a.First
	case Within:
		return s.lacks(a.ID, a.First, a.Last)
	default:
		return d.min >= a.First && d.max <= a.Last
	}
}

func (s *Space) lacks(id int32, first, last int) bool {
	d := &s.domains[id]
	return first > d.max || last < d.min || s.Next(View{ID: id}, first) > last
}

// Impose takes the values that do not satisfy a.
func (s *Space) Impose(a Atom) bool {
	switch x := (View{ID: a.ID}); {
	case a.Op == AtLeast:
		return s.AtLeast(x, a.First)
	case a.Op == AtMost:
		return s.AtMost(x, a.First)
	case a.Op == Outside:
		return s.RemoveRange(x, a.First, a.Last)
	case a.First == a.Last:
		return s.Fix(x, a.First)
	default:
		return s.AtLeast(x, a.First) && s.AtMost(x, a.Last)
	}
}
