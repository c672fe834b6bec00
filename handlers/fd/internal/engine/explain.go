package engine

import (
	"fmt"
	"iter"
)

// An Explainer is a Propagator that can say why it has made a change. Any other is explained by
// the whole domains of the variables that it watches, which is sound but teaches little.
type Explainer interface {
	// Explain cites facts of the past that, with its constraint, imply a: a change that it has
	// made, or a weaker bound. If a.Op is Never, it has failed, and the facts must contradict the
	// constraint. It reports false to leave that to the default, whatever it has cited.
	//
	// It is called long afterwards, so it reads domains from p alone, and none of its Cells.
	Explain(p *Past, a Atom) bool
}

// A Past is the domains just before a change, and the facts that are cited as its cause.
type Past struct {
	log    *Log
	before int32
	cited  []Cited
}

// A Cited is an atom, and the entry at which it came to hold. A bound may be weaker than that entry's.
type Cited struct {
	Atom
	At int32
}

// since returns the bound that a chain of entries had reached, given the present one.
func (p *Past) since(newest int32, bound int) int {
	for i := newest; i >= p.before; i = p.log.Entries[i].prior {
		bound = p.log.Entries[i].Was
	}
	return bound
}

// Min returns the least value that x had.
func (p *Past) Min(x View) int {
	return p.since(p.log.latest[x.ID][0], p.log.space.domains[x.ID].min) + x.Offset
}

// Max returns the greatest.
func (p *Past) Max(x View) int {
	return p.since(p.log.latest[x.ID][1], p.log.space.domains[x.ID].max) + x.Offset
}

// Fixed reports whether x had one value.
func (p *Past) Fixed(x View) bool { return p.Min(x) == p.Max(x) }

// Has reports whether x had the value v.
func (p *Past) Has(x View, v int) bool {
	if p.log.space.Has(x, v) {
		return true
	}
	if v < p.Min(x) || v > p.Max(x) || !p.log.root.Has(x, v) {
		return false
	}
	for _, hole := range p.holes(x.ID) {
		if !hole.Allows(v - x.Offset) {
			return false
		}
	}
	return true
}

// Root returns the domains from before the search. A fact that holds there costs a nogood
// nothing, so an explanation may rely on it, and may weaken a bound as far as that.
func (p *Past) Root() *Space { return p.log.root }

func (p *Past) holes(id int32) iter.Seq2[int32, *Entry] {
	return func(yield func(int32, *Entry) bool) {
		for i := p.log.latest[id][Outside-AtLeast]; i >= 0; i = p.log.Entries[i].prior {
			if i < p.before && !yield(i, &p.log.Entries[i]) {
				return
			}
		}
	}
}

// AtLeast cites that x was at least v. Like the methods after it, it must be given only what held.
func (p *Past) AtLeast(x View, v int) { p.Cite(Ge(x, v)) }

// AtMost cites that x was at most v.
func (p *Past) AtMost(x View, v int) { p.Cite(Le(x, v)) }

// Is cites that x was fixed at v.
func (p *Past) Is(x View, v int) { p.Cite(Eq(x, v)) }

// IsNot cites that x had lost v.
func (p *Past) IsNot(x View, v int) { p.Cite(Ne(x, v)) }

// Bounds cites both that x had.
func (p *Past) Bounds(x View) {
	p.Cite(Atom{x.ID, Within, p.Min(x) - x.Offset, p.Max(x) - x.Offset})
}

// Domain cites the bounds that x had, and the holes between them.
func (p *Past) Domain(x View) {
	p.Bounds(x)
	if least, most := p.Min(x)-x.Offset, p.Max(x)-x.Offset; most-least > 1 {
		p.citeHoles(x.ID, least, most)
	}
}

// Cite cites any atom that held.
func (p *Past) Cite(a Atom) {
	entries, x := p.log.Entries, View{ID: a.ID}
	switch a = p.log.Simplest(a); a.Op {
	case AtLeast:
		for i := p.log.latest[a.ID][0]; i >= 0 && entries[i].First >= a.First; i = entries[i].prior {
			if entries[i].Was < a.First {
				p.add(a, i)
				return
			}
		}
	case AtMost:
		for i := p.log.latest[a.ID][1]; i >= 0 && entries[i].First <= a.First; i = entries[i].prior {
			if entries[i].Was > a.First {
				p.add(a, i)
				return
			}
		}
	case Within:
		if i := p.log.latest[a.ID][Within-AtLeast]; a.First == a.Last && i >= 0 && i < p.before {
			p.add(a, i)
			return
		}
		p.Cite(Ge(x, a.First))
		p.Cite(Le(x, a.Last))
	case Outside:
		p.citeOutside(a)
	}
}

func (p *Past) citeOutside(a Atom) {
	x := View{ID: a.ID}
	if p.log.root.Holds(&a) || p.citeHoles(a.ID, a.First, a.Last) && a.First == a.Last {
		return
	}
	if least := p.Min(x); least > a.First {
		p.Cite(Ge(x, min(least, a.Last+1)))
	}
	if most := p.Max(x); most < a.Last {
		p.Cite(Le(x, max(most, a.First-1)))
	}
}

// citeHoles cites those that meet a range, and reports whether there are any.
func (p *Past) citeHoles(id int32, first, last int) (found bool) {
	for i, hole := range p.holes(id) {
		if hole.First <= last && hole.Last >= first {
			found = true
			p.add(hole.Atom, i)
		}
	}
	return found
}

func (p *Past) add(a Atom, at int32) {
	if at >= p.before {
		panic(fmt.Sprintf("fd: an explanation cites %+v, which did not hold yet", a))
	}
	if p.log.Entries[at].Level > 0 {
		p.cited = append(p.cited, Cited{a, at})
	}
}

// Explain appends the causes of an entry other than a decision, as far as it is cited.
func (l *Log) Explain(to []Cited, c Cited) []Cited {
	e, x := &l.Entries[c.At], View{ID: c.ID}
	p := l.past(to, c.At)
	switch {
	case e.kind == byValue:
		p.Cite(l.Entries[l.latest[e.ID][Within-AtLeast]].Atom)
	case e.kind == byBounds:
		p.Cite(Ge(x, e.First))
		p.Cite(Le(x, e.First))
	case e.kind == byHoles && e.Op == AtLeast:
		p.Cite(Ge(x, e.Was))
		p.citeHoles(e.ID, e.Was, c.First-1)
	case e.kind == byHoles:
		p.Cite(Le(x, e.Was))
		p.citeHoles(e.ID, c.First+1, e.Was)
	case e.asked != Never:
		p.explain(e.cause, Atom{e.ID, e.asked, e.askedValue, e.askedValue})
	default:
		p.explain(e.cause, c.Atom)
	}
	return p.cited
}

// ExplainFailure appends facts that cannot all hold, after a change or a propagation has failed.
func (l *Log) ExplainFailure(to []Cited) []Cited {
	p := l.past(to, int32(len(l.Entries)))
	if l.failedCycle != nil {
		l.failedCycle.explain(p)
		return p.cited
	}
	a, x := l.failed, View{ID: l.failed.ID}
	switch a.Op {
	case Never:
		p.explain(cause{by: l.space.running}, a)
		return p.cited
	case AtLeast: // just past the domain, which is the least to explain
		a = Ge(x, l.space.Max(x)+1)
	case AtMost:
		a = Le(x, l.space.Min(x)-1)
	}
	p.Cite(a.Not())
	p.explain(l.failedCause, a)
	return p.cited
}

func (l *Log) past(to []Cited, before int32) *Past {
	l.scratch = Past{l, before, to}
	return &l.scratch
}

func (p *Past) explain(c cause, a Atom) {
	switch c.kind {
	case byNogood:
		p.log.CiteNogood(p, c.by)
	case byPropagator:
		e := &p.log.space.propagators[c.by]
		p.explainBy(e.Propagator, e.variables, a)
	}
}

func (p *Past) explainBy(by Propagator, watched []int32, a Atom) {
	before := len(p.cited)
	if explainer, ok := by.(Explainer); ok && explainer.Explain(p, a) {
		return
	}
	p.cited = p.cited[:before]
	for _, id := range watched {
		p.Domain(View{ID: id})
	}
}
