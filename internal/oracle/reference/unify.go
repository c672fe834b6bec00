package reference

import "errors"

var (
	// ErrTooLong reports a program that needs more work than a test can wait for.
	ErrTooLong = errors.New("reference: too much work")
	// ErrCyclic reports a unification that would make a term contain itself.
	ErrCyclic = errors.New("reference: cyclic term")
)

// maxWork is the number of terms that one run may visit.
const maxWork = 200_000

// A budget stops a run at its first error, after which results mean nothing.
type budget struct {
	work int
	err  error
}

func (b *budget) spend() bool {
	if b.work++; b.work > maxWork {
		b.stop(ErrTooLong)
	}
	return b.err == nil
}

func (b *budget) stop(err error) {
	if b.err == nil {
		b.err = err
	}
}

// A substitution gives values to variables.
type substitution map[*Term]*Term

func (s substitution) walk(t *Term) *Term {
	for t.IsVar() && s[t] != nil {
		t = s[t]
	}
	return t
}

// unify extends s, and leaves it half extended if it fails.
func (b *budget) unify(s substitution, x, y *Term) bool {
	x, y = s.walk(x), s.walk(y)
	switch {
	case !b.spend():
		return false
	case x == y:
		return true
	case x.IsVar():
		if b.occurs(s, x, y) {
			b.stop(ErrCyclic)
			return false
		}
		s[x] = y
		return true
	case y.IsVar():
		return b.unify(s, y, x)
	case x.Name != y.Name || len(x.Args) != len(y.Args):
		return false
	}
	for i := range x.Args {
		if !b.unify(s, x.Args[i], y.Args[i]) {
			return false
		}
	}
	return true
}

func (b *budget) occurs(s substitution, v, t *Term) bool {
	t = s.walk(t)
	for _, arg := range t.Args {
		if b.spend() && b.occurs(s, v, arg) {
			return true
		}
	}
	return t == v
}

// copyTerms is copy_term/2 on several terms, which go on sharing variables.
func (b *budget) copyTerms(s substitution, terms ...*Term) []*Term {
	renamed := map[*Term]*Term{}
	var copyAll func([]*Term) []*Term
	copyAll = func(terms []*Term) []*Term {
		copies := make([]*Term, len(terms))
		for i, t := range terms {
			if t = s.walk(t); !t.IsVar() && b.spend() {
				copies[i] = T(t.Name, copyAll(t.Args)...)
				continue
			}
			if renamed[t] == nil {
				renamed[t] = Var()
			}
			copies[i] = renamed[t]
		}
		return copies
	}
	return copyAll(terms)
}
