package binding

import (
	"math/bits"

	"github.com/ramify/ramify/logic/internal/term"
)

// A unification that has met many compounds remembers some of the pairs, and
// passes over those when it meets them again. That bounds the work on shared
// and cyclic terms, and costs a small one nothing.
const (
	rememberAfter = 512
	rememberEvery = 8
)

type visits struct {
	count int
	seen  map[visit]struct{}
}

type visit struct {
	compound *term.Compound
	other    term.ID
}

func (v *visits) again(c *term.Compound, other term.Node) bool {
	pair := visit{c, term.IDOf(other)}
	if _, ok := v.seen[pair]; ok {
		return true
	}
	if v.count++; v.count%rememberEvery == 0 {
		if v.seen == nil {
			v.seen = map[visit]struct{}{}
		}
		v.seen[pair] = struct{}{}
	}
	return false
}

// Unify makes x and y the same, or reports false and leaves bindings for
// backtracking to undo. On a zero Term, or if it would have to unify terms
// hidden in plain values, [Bindings.Refused] then holds too.
func (b *Bindings) Unify(x, y term.Node) bool {
	return b.unifyTops(x, y) && (len(b.unifying) == 0 || b.unifyCompounds())
}

// unifyCompounds deals with all that unifyTops has put off.
func (b *Bindings) unifyCompounds() bool {
	var visited visits
	for met := 0; len(b.unifying) > 0; met++ {
		last := len(b.unifying) - 1
		c, other := b.unifying[last].compound, b.unifying[last].other
		b.unifying[last], b.unifying = unequal{}, b.unifying[:last]
		if met >= rememberAfter && visited.again(c, other) {
			continue
		}
		if others, ok := b.fieldsFor(c, other); !ok || !b.unifyFields(c.Args, others) {
			if r, ok := c.Shape.(*refusal); ok {
				b.refusal = &HiddenError{r.holder}
			}
			clear(b.unifying)
			b.unifying, b.woken = b.unifying[:0], nil
			return false
		}
	}
	return true
}

// Refused reports whether a unification could not tell, as opposed to failing.
func (b *Bindings) Refused() bool { return b.refusal != nil }

// TakeRefusal returns why, [term.ErrZero] or a [HiddenError], and forgets it.
func (b *Bindings) TakeRefusal() error {
	err := b.refusal
	b.refusal = nil
	return err
}

// unifyFields leaves pairs of variables until last: they seldom fail, and what
// they bind must be undone if another field does.
func (b *Bindings) unifyFields(xs, ys []term.Node) bool {
	var postponed uint
	for i, y := range ys {
		_, xIsVariable := xs[i].(*term.Variable)
		if _, yIsVariable := y.(*term.Variable); xIsVariable && yIsVariable {
			postponed |= 1 << i
		} else if !b.unifyTops(xs[i], y) {
			return false
		}
	}
	for ; postponed != 0; postponed &= postponed - 1 {
		if i := bits.TrailingZeros(postponed); !b.unifyTops(xs[i], ys[i]) {
			return false
		}
	}
	return true
}

// An unequal pair is a compound and what it has yet to be unified with.
type unequal struct {
	compound *term.Compound
	other    term.Node
}

// unifyTops deals with variables and plain values, and puts off compounds.
func (b *Bindings) unifyTops(x, y term.Node) bool {
	if v, ok := x.(*term.Variable); ok {
		x = b.follow(v)
	}
	if v, ok := y.(*term.Variable); ok {
		y = b.follow(v)
	}
	if x == nil || y == nil {
		b.refusal = term.ErrZero
		return false
	}
	if v, ok := x.(*term.Variable); ok {
		b.bindVariable(v, y)
	} else if v, ok := y.(*term.Variable); ok {
		b.bind(v, x)
	} else if c, ok := x.(*term.Compound); ok {
		b.unifying = append(b.unifying, unequal{c, y})
	} else if c, ok := y.(*term.Compound); ok {
		b.unifying = append(b.unifying, unequal{c, x})
	} else {
		equal, butFor := term.Equal(b.host, x, y)
		if butFor == nil {
			_, isMark := x.(rank) // a mark is bound or not, whatever its rank
			return equal || isMark
		}
		b.tryHidden(butFor)
	}
	return true
}

// fieldsFor returns what the fields of c must unify with, for c to equal other.
func (b *Bindings) fieldsFor(c *term.Compound, other term.Node) ([]term.Node, bool) {
	if d, ok := other.(*term.Compound); ok {
		if c == d {
			return nil, true
		}
		return d.Args, term.SameShape(c.Shape, d.Shape)
	}
	return c.Shape.Split(other, b.fields[:0])
}

// bindVariable binds v to a dereferenced term. Of two variables, the younger
// points to the older, which lets the younger be settled and collected.
func (b *Bindings) bindVariable(v *term.Variable, to term.Node) {
	w, ok := to.(*term.Variable)
	if !ok {
		b.bind(v, to)
		return
	}
	if v == w {
		return
	}
	if settled(w) || w.Home == b.token && (v.Home != b.token || w.Born > v.Born) {
		v, w = w, v
	}
	if settled(w) {
		// Nothing may point to a hidden variable: once revealed, it might point back.
		standIn := term.NewVariable()
		b.bind(w, standIn)
		w = standIn
	}
	b.bind(v, w)
}
