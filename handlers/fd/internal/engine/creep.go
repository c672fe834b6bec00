package engine

import (
	"math/big"
	"slices"
)

// This file cuts short a propagation that creeps, as under x < y and y < x over huge domains. It
// notes which propagator last moved each bound, and adds up the inequalities around each cycle of
// those. It fails only where propagation would have in the end, so it changes no search tree.

// A Side is a variable times Sign, which is 1 or -1. Its reach is the greatest value that it has.
type Side struct {
	ID   int32
	Sign int
}

// A Link says that Times * the reach of one Side is at most By * that of another, plus Plus. Times and By are positive.
type Link struct{ Times, By, Plus int }

// A Linker is a Propagator that moves a bound as a linear function of another.
type Linker interface {
	// Link returns how from limits head, which is of another variable. That must hold in each solution
	// and at each fixed point from now on, by the present bounds of its other variables alone.
	Link(s *Space, head, from Side) (Link, bool)
}

// Sides are numbered from 0, two for each variable.
func sideOf(i int) Side { return Side{int32(i / 2), 1 - 2*(i%2)} }

func (s *Space) reach(side int) int {
	if side%2 == 0 {
		return s.domains[side/2].max
	}
	return -s.domains[side/2].min
}

// A trace has, for each Side, what a stretch of propagation has last done to it.
type trace struct {
	*Space
	moves []move
	work  int // that the search for a cycle may still take
}

type move struct {
	reach, time int // time is 0 if it has not moved
	by          int32
	walk        int32 // the last that came by, from 1
}

// An arc is a Link in a cycle.
type arc struct {
	Link
	by         int32
	head, from int
}

// A cycle is arcs that cannot all hold, each from the head of the next.
type cycle struct {
	arcs    []arc
	bounded bool // it could hold beyond the bounds of the first head
}

// runTraced is run for about so much work, which then looks for a cycle that fails.
func (s *Space) runTraced(work int) bool {
	t := trace{s, make([]move, 2*len(s.domains)), work}
	for side := range t.moves {
		t.moves[side].reach = s.reach(side)
	}
	for time := 1; work > 0; time++ {
		s.runs = 0
		if settled, ok := s.run(0); settled || !ok || !s.Spend(s.runs) {
			return settled
		}
		work -= s.runs
		for _, id := range s.propagators[s.running].variables {
			for side := 2 * int(id); side < 2*int(id)+2; side++ {
				if now := s.reach(side); now != t.moves[side].reach {
					t.moves[side] = move{reach: now, time: time, by: s.running}
				}
			}
		}
	}
	c := t.failingCycle()
	if s.log != nil {
		s.log.failedCycle = c
	}
	return c == nil
}

func (t *trace) failingCycle() *cycle {
	var path []arc
	for start := range t.moves {
		side, walk := start, int32(start+1)
		for path = path[:0]; t.moves[side].time > 0 && t.moves[side].walk == 0; {
			a, ok := t.arcTo(side)
			if t.moves[side].walk = walk; !ok {
				break
			}
			path, side = append(path, a), a.from
		}
		if first := slices.IndexFunc(path, func(a arc) bool { return a.head == side }); first >= 0 {
			if c := t.refute(path[first:]); c != nil {
				return c
			}
		}
	}
	return nil
}

// arcTo takes, of the bounds that may have moved head, the one that has itself moved last.
func (t *trace) arcTo(head int) (best arc, found bool) {
	by, latest := t.moves[head].by, 0
	linker, ok := t.propagators[by].Propagator.(Linker)
	variables := t.propagators[by].variables
	for i := 0; ok && t.work > 0 && i < 2*len(variables); i++ {
		from := 2*int(variables[i/2]) + i%2
		if t.work--; from/2 == head/2 || t.moves[from].time <= latest {
			continue
		}
		t.work -= len(variables) / 4
		if link, linked := linker.Link(t.Space, sideOf(head), sideOf(from)); linked {
			best, latest = arc{link, by, head, from}, t.moves[from].time
		}
	}
	return best, latest > 0
}

// refute returns the cycle of arcs, if it leaves their first head no reach.
func (t *trace) refute(arcs []arc) *cycle {
	const mostBits = 1 << 10
	// The first head's reach u is at most slope*u + rest.
	slope, rest := big.NewRat(1, 1), new(big.Rat)
	for _, a := range arcs {
		times, by, plus := big.NewInt(int64(a.Times)), big.NewInt(int64(a.By)), big.NewInt(int64(a.Plus))
		common := new(big.Int).GCD(nil, nil, times, by)
		plus.Mul(plus.Div(plus, common), common) // rounded down, as both reaches are whole
		term := new(big.Rat).SetFrac(plus, times)
		rest.Add(rest, term.Mul(term, slope))
		if slope.Mul(slope, term.SetFrac(by, times)); rest.Denom().BitLen()+slope.Num().BitLen()+slope.Denom().BitLen() > mostBits {
			return nil
		}
	}
	slope.Sub(slope, big.NewRat(1, 1))
	for _, end := range [...]int{t.reach(arcs[0].head), -t.reach(arcs[0].head ^ 1)} {
		if u := big.NewRat(int64(end), 1); u.Add(u.Mul(u, slope), rest).Sign() >= 0 {
			return nil
		}
	}
	return &cycle{arcs, slope.Sign() != 0}
}

// explain leaves out the bounds that have crept, unless the failure rests on them.
func (c *cycle) explain(p *Past) {
	if c.bounded {
		p.Bounds(View{ID: sideOf(c.arcs[0].head).ID})
	}
	for _, a := range c.arcs {
		e := &p.log.space.propagators[a.by]
		if g, ok := e.Propagator.(*guarded); ok {
			p.AtLeast(g.on, 1)
		}
		for _, id := range e.variables {
			// One that is fixed may also be the condition.
			if x := (View{ID: id}); int(id) != a.head/2 && int(id) != a.from/2 || p.Fixed(x) {
				p.Bounds(x)
			}
		}
	}
}
