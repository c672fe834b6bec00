package logic

import "github.com/ramify/ramify/logic/internal/term"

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

func (g *appendGoal[T]) run(m *machine) Goal {
	var buffer [mostCopied]node
	heads, rest := buffer[:0], m.bindings.Deref(g.front.node)
	for cell, ok := rest.(*term.Compound); ok && len(heads) < mostCopied; cell, ok = rest.(*term.Compound) {
		heads, rest = append(heads, cell.Args[0]), m.bindings.Deref(cell.Args[1])
	}
	items, isSlice := rest.([]T)
	for ; len(items) > 0 && len(heads) < mostCopied; items = items[1:] {
		heads = append(heads, term.Of(items[0]))
	}
	switch {
	case isSlice && len(items) == 0:
		return m.unified(g.whole.node, term.ListOf(term.ListShape[T]{}, heads, g.back.node))
	case len(heads) == 0:
		return MatchList(g.front, Eq(g.back, g.whole), g.fromCell)
	case isSlice:
		rest = items
	}
	tail := Term[[]T]{node: m.bindings.NewVariable()}
	return Conj(&eq{g.whole.node, term.ListOf(term.ListShape[T]{}, heads, tail.node)}, Append(Term[[]T]{node: rest}, g.back, tail))
}

func (g *appendGoal[T]) fromCell(head Term[T], tail Term[[]T]) Goal {
	return Fresh(func(rest Term[[]T]) Goal { return Conj(Eq(g.whole, Cons(head, rest)), Append(tail, g.back, rest)) })
}

func (g *appendGoal[T]) String() string        { return format(g) }
func (g *appendGoal[T]) describe() description { return call("Append", g.front, g.back, g.whole) }
