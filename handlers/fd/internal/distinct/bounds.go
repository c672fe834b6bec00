package distinct

import (
	"cmp"
	"slices"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
)

// PostBounds is PostValue, and also moves bounds out of Hall intervals: those with as
// many variables inside as values. The method is that of López-Ortiz, Quimper, Tromp
// and van Beek, "A fast and simple algorithm for bounds consistency of the
// alldifferent constraint", 2003.
func PostBounds(s *engine.Space, xs []engine.View) bool {
	return len(xs) == 0 || postStronger(s, xs, byBounds(xs), engine.Bounded)
}

type byBounds []engine.View

// An end is where the interval of a variable starts, or the value after its last.
type end struct{ value, of int }

type interval struct {
	from, to    int // in sweep.cuts
	least, most int // what is left
}

// A sweep is the working memory of byBounds. The ends of all intervals cut the values
// into stretches, and stretch i is the one before cuts[i].
type sweep struct {
	starts, stops []end // kept from run to run, as they are then nearly in order
	intervals     []interval
	cuts          []int
	stretches     []stretch
}

type stretch struct {
	room int // its values that no variable has been given
	free int // leads to the next stretch with room, which points to the last before it
	hall int // leads to the end of the Hall interval that its cut is in, which points before that
}

func (xs byBounds) Propagate(s *engine.Space) bool {
	w := engine.Scratch[sweep](s)
	w.read(s, xs)
	if !w.raise() {
		return false
	}
	w.lower()
	for i, x := range xs {
		left := &w.intervals[i]
		if !s.AtLeast(x, left.least) || !s.AtMost(x, left.most) {
			return false
		}
		if least, most := s.Bounds(x); least != left.least || most != left.most { // a bound fell in a hole
			s.Again()
		}
	}
	return true
}

func (w *sweep) read(s *engine.Space, xs []engine.View) {
	n := len(xs)
	if w.cuts == nil {
		w.intervals, w.cuts, w.stretches = make([]interval, n), make([]int, 2*n+2), make([]stretch, 2*n+2)
		for i := range xs {
			w.starts, w.stops = append(w.starts, end{of: i}), append(w.stops, end{of: i})
		}
	}
	starts, stops, intervals := w.starts, w.stops, w.intervals
	for i, x := range xs {
		intervals[i].least, intervals[i].most = s.Bounds(x)
	}
	for i := range starts {
		starts[i].value, stops[i].value = intervals[starts[i].of].least, intervals[stops[i].of].most+1
	}
	sortEnds(starts)
	sortEnds(stops)
	cuts, last := w.cuts[:2*n+2], 0
	cuts[0] = starts[0].value - 2
	for _, stop := range stops {
		for ; len(starts) > 0 && starts[0].value < stop.value; starts = starts[1:] {
			if starts[0].value != cuts[last] {
				last++
			}
			cuts[last], intervals[starts[0].of].from = starts[0].value, last
		}
		if stop.value != cuts[last] {
			last++
		}
		cuts[last], intervals[stop.of].to = stop.value, last
	}
	cuts[last+1] = cuts[last] + 2
	w.cuts = cuts[:last+2]
}

// sortEnds sorts by insertion, for as long as that is quick.
func sortEnds(ends []end) {
	moves := 16 * len(ends)
	for i := 1; i < len(ends); i++ {
		e, j := ends[i], i
		for ; j > 0 && ends[j-1].value > e.value; j-- {
			ends[j] = ends[j-1]
		}
		if ends[j], moves = e, moves-(i-j); moves < 0 {
			slices.SortFunc(ends, func(a, b end) int { return cmp.Compare(a.value, b.value) })
			return
		}
	}
}

// raise finds the new lower bounds, and reports whether all variables fit.
func (w *sweep) raise() bool {
	cuts, all := w.cuts, w.stretches
	for i := 1; i < len(cuts); i++ {
		all[i] = stretch{cuts[i] - cuts[i-1], i - 1, i - 1}
	}
	for _, stop := range w.stops {
		in := &w.intervals[stop.of]
		first, ok := place(all, in.from, in.to)
		if in.least = cuts[first]; !ok {
			return false
		}
	}
	return true
}

// lower is raise in a mirror.
func (w *sweep) lower() {
	cuts, all, last := w.cuts, w.stretches, len(w.cuts)-1
	for i := 1; i <= last; i++ {
		all[i] = stretch{cuts[last-i+1] - cuts[last-i], i - 1, i - 1}
	}
	for _, start := range slices.Backward(w.starts) {
		in := &w.intervals[start.of]
		first, _ := place(all, last-in.to, last-in.from)
		in.most = cuts[last-first] - 1
	}
}

// place gives the first free value between two cuts to a variable, which must end no
// earlier than those before it. It returns the first cut that is in none of their Hall
// intervals.
func place(all []stretch, from, to int) (first int, ok bool) {
	z := from + 1
	for all[z].free > z {
		z = all[z].free
	}
	if z > to {
		return 0, false
	}
	before := all[z].free
	if all[z].room--; all[z].room == 0 {
		for all[z].free = z + 1; all[z].free > z; {
			z = all[z].free
		}
		all[z].free = before
	}
	for i := from + 1; i != z; {
		i, all[i].free = all[i].free, z
	}
	for first = from; all[first].hall > first; {
		first = all[first].hall
	}
	for i := from; i != first; {
		i, all[i].hall = all[i].hall, first
	}
	if z > to { // all is taken from cut before to cut to
		for i := all[to].hall; i != before-1; {
			i, all[i].hall = all[i].hall, to
		}
		all[to].hall = before - 1
	}
	return first, true
}
