package logic

import (
	"math/bits"

	"github.com/ramify/ramify/logic/internal/binding"
	"github.com/ramify/ramify/logic/internal/term"
	"github.com/ramify/ramify/logic/internal/vm"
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

// cellsAtOnce is the most cells that one choice point covers. It is small, since each alternative
// walks to its cell from the first.
const cellsAtOnce = 8

func (g *member[T]) Step(m *vm.Machine) Goal {
	cells, rest := g.after(m, cellsAtOnce)
	switch items, isSlice := rest.([]T); {
	case cells > 0 && isSlice && len(items) == 0:
		known := g.among(m, cells)
		return known.Step(m)
	case cells > 0:
		// The tail is a separate goal, since more of it may be bound by the time that it runs.
		known := g.among(m, cells)
		return Disj(&known, Member(g.x, Term[[]T]{node: rest}))
	case isSlice && len(items) == 0:
		return vm.FailGoal{}
	case isSlice:
		return m.Choose(&sliceMember[T]{g.x, items}, 0, uint64(len(items)))
	}
	return MatchList(g.list, Fail(), func(head Term[T], tail Term[[]T]) Goal {
		return Disj(Eq(g.x, head), Member(g.x, tail))
	})
}

// among returns the choice among the first cells of the list.
func (g *member[T]) among(m *vm.Machine, cells uint64) vm.Remainder {
	pattern, ok := m.Bindings.Deref(g.x.node).(*term.Compound)
	if !ok || m.Records() { // a path numbers every cell
		return vm.Remainder{Of: g, From: 0, Until: cells}
	}
	var s binding.Sieve
	s.Fill(&m.Bindings, pattern)
	set, rest := uint64(0), g.list.node
	for i := range cells {
		cell := m.Bindings.Deref(rest).(*term.Compound)
		if rest = cell.Args[1]; !s.Rejects(&m.Bindings, cell.Args[0]) {
			set |= 1 << i
		}
	}
	return vm.Remainder{Of: (*siftedMember[T])(g), From: set, Until: set + 1}
}

// after passes up to n cells, and returns how many and what follows them.
func (g *member[T]) after(m *vm.Machine, n uint64) (cells uint64, rest node) {
	for rest = m.Bindings.Deref(g.list.node); cells < n; cells++ {
		cell, ok := rest.(*term.Compound)
		if !ok {
			break
		}
		rest = m.Bindings.Deref(cell.Args[1])
	}
	return cells, rest
}

func (g *member[T]) Size() uint64 { return cellsAtOnce }

func (g *member[T]) Branch(m *vm.Machine, i uint64) Goal {
	_, cell := g.after(m, i)
	return m.Unified(g.x.node, cell.(*term.Compound).Args[0])
}

func (g *member[T]) String() string      { return vm.Format(g) }
func (g *member[T]) Describe() term.Call { return vm.Call("Member", g.x, g.list) }

// A siftedMember has a branch for each set of a member's cells, which tries them
// in turn. That lets a choice point hold the set as its position.
type siftedMember[T any] member[T]

func (g *siftedMember[T]) Size() uint64 { return 1 << cellsAtOnce }

func (g *siftedMember[T]) Branch(m *vm.Machine, set uint64) Goal {
	if set == 0 {
		return vm.FailGoal{}
	}
	first, others := uint64(bits.TrailingZeros64(set)), set&(set-1)
	if others != 0 {
		if m.Records() { // resumed from a run that recorded no path
			return Disj(&vm.Remainder{Of: (*member[T])(g), From: first, Until: first + 1}, &vm.Remainder{Of: g, From: others, Until: others + 1})
		}
		m.PushChoice(g, vm.Alternatives, others, others+1)
	}
	return (*member[T])(g).Branch(m, first)
}

// A sliceMember is the choice among the items of a plain slice.
type sliceMember[T any] struct {
	x     Term[T]
	items []T
}

func (g *sliceMember[T]) Size() uint64 { return uint64(len(g.items)) }

func (g *sliceMember[T]) Branch(m *vm.Machine, i uint64) Goal {
	return m.Unified(g.x.node, term.Of(g.items[i]))
}
