package arith

import (
	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
)

// A rowSet has a bit for each of some rows of a table. A sparse one has only the words
// that are not 0, so that a column takes room by its rows, however many values it has.
type rowSet struct {
	words  []uint
	places []int32 // of its words, if it is sparse
}

// supportsOf returns, for each of n ranks, the rows that have it.
func supportsOf(ranks []int32, n int) []rowSet {
	sets, words := make([]rowSet, n), wordsFor(len(ranks))
	counts := make([]int, n)
	for _, r := range ranks {
		counts[r]++
	}
	for r, rows := range counts {
		if 2*rows >= words {
			sets[r].words = make([]uint, words)
		} else {
			sets[r] = rowSet{make([]uint, 0, rows), make([]int32, 0, rows)}
		}
	}
	for row, r := range ranks {
		set, at := &sets[r], row/wordSize
		if set.places != nil {
			if last := len(set.places) - 1; last < 0 || int(set.places[last]) != at {
				set.words, set.places = append(set.words, 0), append(set.places, int32(at))
			}
			at = len(set.words) - 1
		}
		set.words[at] |= 1 << (row % wordSize)
	}
	return sets
}

// meets reports whether r has one of rows, whose words are 0 but for those in order. It
// looks first at its word number residue, which it sets to where it finds one.
func (r *rowSet) meets(rows, order []int, residue *int32) bool {
	if r.places == nil {
		if r.words[*residue]&uint(rows[*residue]) != 0 {
			return true
		}
		for _, at := range order {
			if r.words[at]&uint(rows[at]) != 0 {
				*residue = int32(at)
				return true
			}
		}
		return false
	}
	if r.words[*residue]&uint(rows[r.places[*residue]]) != 0 {
		return true
	}
	for i, at := range r.places {
		if r.words[i]&uint(rows[at]) != 0 {
			*residue = int32(i)
			return true
		}
	}
	return false
}

// liveRows is a set of rows that shrinks. The first count of order are the places of
// its words that are not 0, so work on it shrinks too.
type liveRows struct {
	words, order, count engine.Cell
	length              int
}

func newLiveRows(s *engine.Space, rows int) liveRows {
	n := wordsFor(rows)
	return liveRows{s.NewCells(fullSet(rows)...), s.NewCells(lo.Range(n)...), s.NewCells(n), n}
}

func (l *liveRows) read(s *engine.Space) (words, order []int) {
	return s.Cells(l.words, l.length), s.Cells(l.order, s.Get(l.count))
}

// clear empties a mask, as far as it has live rows.
func (l *liveRows) clear(s *engine.Space, mask []uint) {
	_, order := l.read(s)
	for _, at := range order {
		mask[at] = 0
	}
}

// collect adds the live rows of r to a mask, and perhaps others.
func (l *liveRows) collect(s *engine.Space, mask []uint, r *rowSet) {
	if r.places != nil {
		for i, at := range r.places {
			mask[at] |= r.words[i]
		}
		return
	}
	_, order := l.read(s)
	for _, at := range order {
		mask[at] |= r.words[at]
	}
}

// keep leaves the rows that are in a mask or, if not inside, are not. It reports whether there is one.
func (l *liveRows) keep(s *engine.Space, mask []uint, inside bool) bool {
	words, order := l.read(s)
	flip, count := lo.Ternary(inside, 0, -1), len(order)
	for i := count - 1; i >= 0; i-- {
		at := order[i]
		word := words[at] & (int(mask[at]) ^ flip)
		if s.Set(l.words+engine.Cell(at), word); word == 0 {
			count--
			s.Set(l.order+engine.Cell(i), order[count])
		}
	}
	s.Set(l.count, count)
	return count > 0
}
