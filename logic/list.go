package logic

import (
	"github.com/ramify/ramify/logic/internal/term"
	"github.com/ramify/ramify/logic/internal/vm"
)

// Nil returns the empty list.
func Nil[T any]() Term[[]T] { return Term[[]T]{node: []T{}} }

// Cons returns the list of head followed by tail. It unifies with any
// non-empty Go slice.
func Cons[T any](head Term[T], tail Term[[]T]) Term[[]T] {
	return Term[[]T]{node: term.NewCompound2(term.ListShape[T]{}, head.node, tail.node)}
}

// List returns the list of items.
func List[T any](items ...Term[T]) Term[[]T] {
	list := Nil[T]()
	for i := len(items) - 1; i >= 0; i-- {
		list = Cons(items[i], list)
	}
	return list
}

// MatchList runs empty if list is empty, and cons on its head and tail if not.
// It means
//
//	Disj(Conj(Eq(list, Nil[T]()), empty),
//	     Fresh2(func(h, t) { return Conj(Eq(list, Cons(h, t)), cons(h, t)) }))
//
// but makes no variable and no choice point when list's shape is known.
func MatchList[T any](list Term[[]T], empty Goal, cons func(head Term[T], tail Term[[]T]) Goal) Goal {
	if empty == nil {
		return vm.NilGoal("MatchList")
	}
	if cons == nil {
		return vm.NilFunc("MatchList")
	}
	return &matchList[T]{list, empty, cons}
}

type matchList[T any] struct {
	list  Term[[]T]
	empty Goal
	cons  func(Term[T], Term[[]T]) Goal
}

func (g *matchList[T]) Step(m *vm.Machine) Goal {
	switch list := m.Bindings.Deref(g.list.node).(type) {
	case *term.Compound:
		return g.cons(Term[T]{node: list.Args[0]}, Term[[]T]{node: list.Args[1]})
	case []T:
		if len(list) == 0 {
			return g.empty
		}
		return g.cons(Val(list[0]), Val(list[1:]))
	case nil:
		return Error(vm.ErrZeroTerm)
	}
	return m.Choose(g, 0, 2)
}

func (g *matchList[T]) Size() uint64 { return 2 }

// Branch gives an unbound list each shape in turn.
func (g *matchList[T]) Branch(m *vm.Machine, i uint64) Goal {
	if i == 0 {
		return Conj(Eq(g.list, Nil[T]()), g.empty)
	}
	head, tail := Term[T]{node: m.Bindings.NewVariable()}, Term[[]T]{node: m.Bindings.NewVariable()}
	return Conj(Eq(g.list, Cons(head, tail)), Delay(func() Goal { return g.cons(head, tail) }))
}

func (g *matchList[T]) String() string { return vm.Format(g) }
func (g *matchList[T]) Describe() term.Call {
	return vm.Call("MatchList", g.list, g.empty, term.Elided)
}
