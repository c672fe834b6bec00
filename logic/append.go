package logic

import (
	"github.com/ramify/ramify/logic/internal/term"
	"github.com/ramify/ramify/logic/internal/vm"
)

// Append holds when whole is front followed by back. It means
//
//	MatchList(front, Eq(back, whole), func(head, tail) Goal {
//		return Fresh(func(rest) Goal { return Conj(Eq(whole, Cons(head, rest)), Append(tail, back, rest)) })
//	})
//
// but copies the cells of front that are known without a variable for each.
func Append[T any](front, back, whole Term[[]T]) Goal { return &appendGoal[T]{front, back, whole} }

type appendGoal[T any] struct{ front, back, whole Term[[]T] }

// mostCopied keeps one step short, and ends it on a cyclic list.
const mostCopied = 64

func (g *appendGoal[T]) Step(m *vm.Machine) Goal {
	var buffer [mostCopied]node
	heads, rest := buffer[:0], m.Bindings.Deref(g.front.node)
	for cell, ok := rest.(*term.Compound); ok && len(heads) < mostCopied; cell, ok = rest.(*term.Compound) {
		heads, rest = append(heads, cell.Args[0]), m.Bindings.Deref(cell.Args[1])
	}
	items, isSlice := rest.([]T)
	for ; len(items) > 0 && len(heads) < mostCopied; items = items[1:] {
		heads = append(heads, term.Of(items[0]))
	}
	switch {
	case isSlice && len(items) == 0:
		return m.Unified(g.whole.node, term.ListOf(term.ListShape[T]{}, heads, g.back.node))
	case len(heads) == 0:
		return MatchList(g.front, Eq(g.back, g.whole), g.fromCell)
	case isSlice:
		rest = items
	}
	tail := Term[[]T]{node: m.Bindings.NewVariable()}
	return Conj(&vm.EqGoal{A: g.whole.node, B: term.ListOf(term.ListShape[T]{}, heads, tail.node)}, Append(Term[[]T]{node: rest}, g.back, tail))
}

func (g *appendGoal[T]) fromCell(head Term[T], tail Term[[]T]) Goal {
	return Fresh(func(rest Term[[]T]) Goal { return Conj(Eq(g.whole, Cons(head, rest)), Append(tail, g.back, rest)) })
}

func (g *appendGoal[T]) String() string      { return vm.Format(g) }
func (g *appendGoal[T]) Describe() term.Call { return vm.Call("Append", g.front, g.back, g.whole) }
