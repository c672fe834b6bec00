package logic

import (
	"math/bits"

	"github.com/ramify/ramify/logic/internal/binding"
	"github.com/ramify/ramify/logic/internal/term"
)

// Member holds for each item x of list, in order. It means
//
//	MatchList(list, Fail(), func(head, tail) Goal { return Disj(Eq(x, head), Member(x, tail)) })
//
// but tries the items that are known without building a goal for each, and passes
// over those that plainly differ from x.
func Member[T any](x Term[T], list Term[[]T]) Goal { return &member[T]{x, list} }

// A member is the choice among the first few cells of a list.
type member[T any] struct {
	x    Term[T]
	list Term[[]T]
}

// cellsAtOnce is small, since each alternative finds its cell from the first.
const cellsAtOnce = 8

func (g *member[T]) run(m *machine) Goal {
	cells, rest := g.after(m, cellsAtOnce)
	switch items, isSlice := rest.([]T); {
	case cells > 0 && isSlice && len(items) == 0:
		known := g.among(m, cells)
		return known.run(m)
	case cells > 0:
		// The rest is a goal of its own: it may have gained cells when that is resumed.
		known := g.among(m, cells)
		return Disj(&known, Member(g.x, Term[[]T]{node: rest}))
	case isSlice && len(items) == 0:
		return failGoal{}
	case isSlice:
		return m.choose(&sliceMember[T]{g.x, items}, 0, uint64(len(items)))
	}
	return MatchList(g.list, Fail(), func(head Term[T], tail Term[[]T]) Goal {
		return Disj(Eq(g.x, head), Member(g.x, tail))
	})
}

// among returns the choice among the first cells of the list.
func (g *member[T]) among(m *machine, cells uint64) remainder {
	pattern, ok := m.bindings.Deref(g.x.node).(*term.Compound)
	if !ok || m.tracing { // a path numbers every cell
		return remainder{g, 0, cells}
	}
	var s binding.Sieve
	s.Fill(&m.bindings, pattern)
	set, rest := uint64(0), g.list.node
	for i := range cells {
		cell := m.bindings.Deref(rest).(*term.Compound)
		if rest = cell.Args[1]; !s.Rejects(&m.bindings, cell.Args[0]) {
			set |= 1 << i
		}
	}
	return remainder{(*siftedMember[T])(g), set, set + 1}
}

// after passes up to n cells, and returns how many and what follows them.
func (g *member[T]) after(m *machine, n uint64) (cells uint64, rest node) {
	for rest = m.bindings.Deref(g.list.node); cells < n; cells++ {
		cell, ok := rest.(*term.Compound)
		if !ok {
			break
		}
		rest = m.bindings.Deref(cell.Args[1])
	}
	return cells, rest
}

func (g *member[T]) size() uint64 { return cellsAtOnce }

func (g *member[T]) branch(m *machine, i uint64) Goal {
	_, cell := g.after(m, i)
	return m.unified(g.x.node, cell.(*term.Compound).Args[0])
}

func (g *member[T]) String() string        { return format(g) }
func (g *member[T]) describe() description { return call("Member", g.x, g.list) }

// A siftedMember has a branch for each set of a member's cells, which tries them
// in turn. That lets a choice point hold the set as its position.
type siftedMember[T any] member[T]

func (g *siftedMember[T]) size() uint64 { return 1 << cellsAtOnce }

func (g *siftedMember[T]) branch(m *machine, set uint64) Goal {
	if set == 0 {
		return failGoal{}
	}
	first, others := uint64(bits.TrailingZeros64(set)), set&(set-1)
	if others != 0 {
		if m.tracing { // resumed from a run that recorded no path
			return Disj(&remainder{(*member[T])(g), first, first + 1}, &remainder{g, others, others + 1})
		}
		m.pushChoice(g, alternatives, others, others+1)
	}
	return (*member[T])(g).branch(m, first)
}

// A sliceMember is the choice among the items of a plain slice.
type sliceMember[T any] struct {
	x     Term[T]
	items []T
}

func (g *sliceMember[T]) size() uint64 { return uint64(len(g.items)) }

func (g *sliceMember[T]) branch(m *machine, i uint64) Goal {
	return m.unified(g.x.node, term.Of(g.items[i]))
}
