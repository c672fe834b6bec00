package arith

import (
	"math/bits"
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
)

// PostTable says that xs are one of rows, each of which has a value for each.
func PostTable(s *engine.Space, xs []engine.View, rows [][]int) bool {
	firsts := lo.Map(xs, func(x engine.View, _ int) int {
		return slices.IndexFunc(xs, func(y engine.View) bool { return y.ID == x.ID })
	})
	rows = lo.Filter(rows, func(row []int, _ int) bool {
		for i, x := range xs {
			if first := firsts[i]; !s.Has(x, row[i]) || row[i]-x.Offset != row[first]-xs[first].Offset {
				return false
			}
		}
		return true
	})
	if len(rows) == 0 {
		return false
	}
	p := &table{words: wordsFor(len(rows))}
	var watches []engine.Watch
	for i, x := range xs {
		if firsts[i] != i || s.Fixed(x) {
			continue
		}
		values, ranks := rank(lo.Map(rows, func(row []int, _ int) int { return row[i] }))
		var kept rangeList
		for _, v := range values {
			kept.add(v, v)
		}
		s.Keep(x, kept) // which x has all of
		p.columns = append(p.columns, column{
			x: x, values: values, supports: supportsOf(ranks, len(values)), first: p.values,
			size: s.NewCells(len(values)), known: s.NewCells(fullSet(len(values))...),
		})
		p.values, watches = p.values+len(values), append(watches, engine.Watch{View: x, On: engine.Changed})
	}
	p.live = newLiveRows(s, len(rows))
	return len(p.columns) <= 1 || s.Post(p, engine.Posting{Cost: engine.Linear, Idempotent: true}, watches...)
}

// table is the compact table of Demeulenaere and others (CP 2016). Its columns are
// distinct variables, and between runs each known value is in a live row.
type table struct {
	columns       []column
	live          liveRows
	words, values int // in a set of rows, and in all the columns
}

type column struct {
	x        engine.View
	values   []int
	supports []rowSet // for each value, the rows that have it
	first    int      // how many values the earlier columns have
	// known has a bit for each value that x had after the last run, and size counts them.
	size, known engine.Cell
}

type tableScratch struct {
	mask     []uint
	residues []int32 // for each value, the part of its support that was last found live
	lost     []int
	kept     rangeList
}

func (p *table) Propagate(s *engine.Space) bool {
	m := engine.Scratch[tableScratch](s)
	if m.mask == nil {
		m.mask, m.residues = make([]uint, p.words), make([]int32, p.values)
	}
	changes, changed := 0, -1
	for i := range p.columns {
		if c := &p.columns[i]; s.Size(c.x) != s.Get(c.size) {
			if changes, changed = changes+1, i; !p.dropRows(s, c, m) {
				return false
			}
		}
	}
	open := 0
	for i := range p.columns {
		c := &p.columns[i]
		// A value loses no row by the loss of others in its own column.
		if !s.Fixed(c.x) && (changes > 1 || changes == 1 && i != changed) && !p.dropValues(s, c, m) {
			return false
		}
		if !s.Fixed(c.x) {
			open++
		}
	}
	return open > 1 || s.Retire()
}

// dropRows takes the rows with a value that c has lost, going by those values or by
// the others, whichever are fewer.
func (p *table) dropRows(s *engine.Space, c *column, m *tableScratch) bool {
	byLost := s.Get(c.size) < 2*s.Size(c.x)
	p.live.clear(s, m.mask)
	for w, word := range s.Cells(c.known, wordsFor(len(c.values))) {
		left := uint(word)
		for set := left; set != 0; set &= set - 1 {
			i := w*wordSize + bits.TrailingZeros(set)
			lost := !s.Has(c.x, c.values[i])
			if lost {
				left &^= set & -set
			}
			if lost == byLost {
				p.live.collect(s, m.mask, &c.supports[i])
			}
		}
		s.Set(c.known+engine.Cell(w), int(left))
	}
	s.Set(c.size, s.Size(c.x))
	return p.live.keep(s, m.mask, !byLost)
}

// dropValues takes those of c that are in no live row.
func (p *table) dropValues(s *engine.Space, c *column, m *tableScratch) bool {
	m.lost = m.lost[:0]
	rows, order := p.live.read(s)
	for w, word := range s.Cells(c.known, wordsFor(len(c.values))) {
		left := uint(word)
		for set := left; set != 0; set &= set - 1 {
			if i := w*wordSize + bits.TrailingZeros(set); !c.supports[i].meets(rows, order, &m.residues[c.first+i]) {
				left &^= set & -set
				m.lost = append(m.lost, c.values[i])
			}
		}
		s.Set(c.known+engine.Cell(w), int(left))
	}
	s.Set(c.size, s.Get(c.size)-len(m.lost))
	return m.kept.removeAll(s, c.x, m.lost)
}
