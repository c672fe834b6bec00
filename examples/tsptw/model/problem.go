package model

import (
	"cmp"
	"slices"

	"github.com/samber/lo"
)

// An Instance has from 1 to [MaxStops] stops, of which 0 is the depot. Its times are
// from 0 to [MaxTime], and need not keep the triangle inequality.
type Instance struct {
	Travel  [][]int64 // [from][to]; the diagonal is not used
	Windows []Window
}

// A Window is when a stop may be reached. To come before it is to wait.
type Window = struct{ Earliest, Latest int64 }

const (
	// MaxTime leaves room for the sums in a bound.
	MaxTime = 1_000_000_000_000
	// never is the length of an arc that no tour uses. It fits in a ranked.
	never = 1 << 54
)

// A Problem is an Instance with what can be deduced before the search. The depot is
// two stops in it: tours begin at 0, and end at home.
type Problem struct {
	home       int
	travel     [][]int64
	windows    []Window
	successors []Set   // the stops that may come right after each
	before     []Set   // those that must come at some time before it
	dues       [][]due // for each stop, the most pressing first
	relaxation
}

// A due is when one stop must be left, if another is yet to be reached.
type due struct {
	stop    int
	leaveBy int64
}

// New prepares in for a search, in time that is cubic in its size.
func New(in Instance) *Problem {
	home := len(in.Windows)
	p := &Problem{home: home, windows: slices.Concat([]Window{{}}, in.Windows[1:], []Window{{Latest: in.Windows[0].Latest}})}
	p.travel = matrix(home+1, func(from, to int) int64 {
		switch {
		case home == 1 && from < to:
			return 0
		case to == 0 || from == home || from == to%home:
			return never
		}
		return in.Travel[from][to%home]
	})
	const rounds = 3 // each feeds the next, and later ones find little
	for range rounds {
		p.dropArcs(p.shortestPaths())
		p.narrowWindows()
	}
	p.index(p.shortestPaths())
	p.relax()
	return p
}

func matrix(n int, at func(row, column int) int64) [][]int64 {
	return lo.Times(n, func(row int) []int64 { return lo.Times(n, func(column int) int64 { return at(row, column) }) })
}

// stops returns all but the start.
func (p *Problem) stops() (s Set) {
	for stop := range p.home {
		s.add(stop + 1)
	}
	return s
}

// shortestPaths is Floyd and Warshall's. A detour may be quicker than an arc.
func (p *Problem) shortestPaths() [][]int64 {
	paths := matrix(p.home+1, func(from, to int) int64 { return p.travel[from][to] })
	for via, onward := range paths {
		for _, row := range paths {
			if first := row[via]; first < never {
				for to, second := range onward {
					row[to] = min(row[to], first+second)
				}
			}
		}
	}
	return paths
}

// dropArcs drops each arc that comes too late, or leaves no time for some third stop
// either before it or after.
func (p *Problem) dropArcs(paths [][]int64) {
	for from, row := range p.travel {
		for to, travel := range row {
			leaveBy := min(p.windows[from].Latest, p.windows[to].Latest-travel)
			arrival := max(p.windows[from].Earliest+travel, p.windows[to].Earliest)
			usable := p.windows[from].Earliest <= leaveBy
			for third := 0; usable && third <= p.home; third++ {
				w := p.windows[third]
				usable = third == from || third == to || w.Earliest+paths[third][from] <= leaveBy || arrival+paths[to][third] <= w.Latest
			}
			if !usable {
				row[to] = never
			}
		}
	}
}

// narrowWindows cuts off the times that no arc arrives by, or that none can leave at.
func (p *Problem) narrowWindows() {
	for stop := 1; stop < p.home; stop++ {
		first, last := int64(MaxTime+1), int64(-1)
		for other, w := range p.windows {
			first, last = min(first, w.Earliest+p.travel[other][stop]), max(last, w.Latest-p.travel[stop][other])
		}
		w := &p.windows[stop]
		w.Earliest, w.Latest = max(w.Earliest, first), min(w.Latest, last)
	}
}

func (p *Problem) index(paths [][]int64) {
	p.successors, p.before, p.dues = make([]Set, p.home+1), make([]Set, p.home+1), make([][]due, p.home+1)
	for stop, w := range p.windows {
		for other := range p.stops().without(stop).all {
			if p.travel[stop][other] < never {
				p.successors[stop].add(other)
			}
			switch leaveBy := p.windows[other].Latest - paths[stop][other]; {
			case leaveBy < w.Earliest:
				p.before[stop].add(other)
			case leaveBy < w.Latest:
				p.dues[stop] = append(p.dues[stop], due{other, leaveBy})
			}
		}
		slices.SortFunc(p.dues[stop], func(a, b due) int { return cmp.Compare(a.leaveBy, b.leaveBy) })
	}
}
