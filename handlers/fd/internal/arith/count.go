package arith

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
)

// PostCount says that n of xs equal value.
func PostCount(s *engine.Space, xs []engine.View, value, n engine.View) bool {
	p := &count{xs: xs, value: value, n: n, sure: s.NewCells(0), open: s.NewCells(fullSet(len(xs))...)}
	p.countsItself = slices.ContainsFunc(xs, func(x engine.View) bool { return x.ID == n.ID })
	watches := make([]engine.Watch, 0, len(xs)+2)
	for _, x := range xs {
		if !s.Fixed(value) || s.Has(x, s.Min(value)) {
			watches = append(watches, engine.Watch{View: x, On: engine.Changed})
		}
	}
	watches = append(watches, engine.Watch{View: value, On: engine.Changed}, engine.Watch{View: n, On: engine.Changed})
	return s.Post(p, engine.Posting{Cost: engine.Linear, Idempotent: s.Fixed(value)}, watches...)
}

type count struct {
	xs           []engine.View
	value, n     engine.View
	countsItself bool
	// Once value is fixed, open has a bit for each of xs that may or may not equal it,
	// and sure says how many of the others do.
	sure, open engine.Cell
}

func (p *count) Propagate(s *engine.Space) bool {
	if !s.Fixed(p.value) {
		return p.narrowValue(s)
	}
	v, sure, open := s.Min(p.value), s.Get(p.sure), 0
	for w, word := range s.Cells(p.open, wordsFor(len(p.xs))) {
		if word == 0 {
			continue
		}
		left, equal := undecided(s, p.xs[w*wordSize:], uint(word), v)
		sure += equal
		open += bits.OnesCount(left)
		s.Set(p.open+engine.Cell(w), int(left))
	}
	s.Set(p.sure, sure)
	size := s.Size(p.n)
	switch {
	case !s.AtLeast(p.n, sure) || !s.AtMost(p.n, sure+open):
		return false
	case s.Max(p.n) == sure:
		return p.decideAll(s, v, (*engine.Space).Remove)
	case s.Min(p.n) == sure+open:
		return p.decideAll(s, v, (*engine.Space).Fix)
	}
	return !p.countsItself || s.Size(p.n) == size || s.Again()
}

// undecided returns those of a set of xs that may or may not equal v, and how many do.
// Bounds and size mostly tell, which is quicker than to look for a hole.
func undecided(s *engine.Space, xs []engine.View, set uint, v int) (left uint, equal int) {
	for ; set != 0; set &= set - 1 {
		x := xs[bits.TrailingZeros(set)]
		switch least, most := s.Bounds(x); {
		case v > most || v < least:
		case least == most:
			equal++
		case s.Size(x) > most-least || s.Has(x, v):
			left |= set & -set
		}
	}
	return left, equal
}

func (p *count) decideAll(s *engine.Space, v int, decide func(*engine.Space, engine.View, int) bool) bool {
	for w := range wordsFor(len(p.xs)) {
		for set := uint(s.Get(p.open + engine.Cell(w))); set != 0; set &= set - 1 {
			if !decide(s, p.xs[w*wordSize+bits.TrailingZeros(set)], v) {
				return false
			}
		}
	}
	return s.Retire()
}

// A step is a change, from one value on, in how many variables must and may have it.
type step struct{ at, must, may int }

// narrowValue sweeps the runs of xs, and keeps the values that can be counted n times.
func (p *count) narrowValue(s *engine.Space) bool {
	m := engine.Scratch[struct {
		steps []step
		kept  rangeList
	}](s)
	m.steps, m.kept = append(m.steps[:0], step{at: beyond}), m.kept[:0]
	for _, x := range p.xs {
		must := 0
		if s.Fixed(x) {
			must = 1
		}
		for first, last := range s.Ranges(x) {
			m.steps = append(m.steps, step{first, must, 1}, step{last + 1, -must, -1})
		}
	}
	slices.SortFunc(m.steps, func(a, b step) int { return cmp.Compare(a.at, b.at) })
	here, counts := step{at: -beyond}, nothing
	for _, next := range m.steps {
		if hasWithin(s, p.value, here.at, next.at-1) && hasWithin(s, p.n, here.must, here.may) {
			m.kept.add(here.at, next.at-1)
			counts = counts.hull(span{here.must, here.may})
		}
		here = step{next.at, here.must + next.must, here.may + next.may}
	}
	return s.Keep(p.value, m.kept) && counts.impose(s, p.n)
}

func hasWithin(s *engine.Space, x engine.View, first, last int) bool {
	return first <= s.Max(x) && s.Next(x, first) <= last
}
