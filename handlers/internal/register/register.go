// Package register keeps a value in a branch's bindings, so that a write is undone,
// captured and resumed with them. After n writes on a branch, a read takes O(log n)
// time, and all n values are held.
package register

import "github.com/ramify/ramify/logic"

// A Register is immutable: what it holds is a matter of the bindings.
type Register[T any] struct{ root *slot[T] }

// New returns a register that is distinct from every other.
func New[T any]() Register[T] { return Register[T]{newSlot[T](1, nil)} }

// A Writer returns the goal that makes the next write. It is for the bindings in
// which it was given.
type Writer[T any] func(T) logic.Goal

// Start returns the goal that makes the first write.
func (r Register[T]) Start(value T) logic.Goal { return r.root.fill(value) }

// Read hands f the latest write, or is unwritten if the bindings show none.
func (r Register[T]) Read(f func(T, Writer[T]) logic.Goal, unwritten logic.Goal) logic.Goal {
	return logic.IfBound(r.root.entry, r.root.read(f), unwritten)
}

// A slot is a variable for one write. A branch's writes fill a binary tree of
// slots in preorder, so the rightmost is the latest. The tree is an endless
// right spine, with ever taller complete trees on its left.
type slot[T any] struct {
	entry  logic.Term[func() *entry[T]] // a func, so that it unifies only with itself
	height int
	after  *slot[T] // the slot that follows this one's subtree; nil on the spine
}

type entry[T any] struct {
	value       T
	left, right *slot[T] // nil in a leaf
	next        *slot[T] // for the write after this one
}

func newSlot[T any](height int, after *slot[T]) *slot[T] {
	return &slot[T]{logic.Var[func() *entry[T]](), height, after}
}

func (s *slot[T]) fill(value T) logic.Goal {
	e := &entry[T]{value: value, next: s.after}
	if s.height > 0 {
		rightHeight := s.height - 1
		if s.after == nil {
			rightHeight = s.height + 1
		}
		e.right = newSlot(rightHeight, s.after)
		e.left = newSlot(s.height-1, e.right)
		e.next = e.left
	}
	return logic.Eq(s.entry, logic.Val(func() *entry[T] { return e }))
}

// read hands f the latest write beneath s, which is filled.
func (s *slot[T]) read(f func(T, Writer[T]) logic.Goal) logic.Goal {
	return logic.With(s.entry, func(get func() *entry[T]) logic.Goal {
		e := get()
		here := logic.Delay(func() logic.Goal { return f(e.value, e.next.fill) })
		if e.left == nil {
			return here
		}
		return logic.IfBound(e.right.entry, e.right.read(f), logic.IfBound(e.left.entry, e.left.read(f), here))
	})
}

// In is Read for a handler, in the bindings of a Result, which show a write. The handler may
// see bindings that the branch does not, as past a [logic.Apart]: next then runs hidden.
func (r Register[T]) In(b logic.Bindings, hidden logic.Goal) (value T, next Writer[T]) {
	for s := r.root; ; {
		get, err := s.entry.Value(b)
		if err != nil {
			return value, func(T) logic.Goal { return hidden }
		}
		switch e := get(); {
		case e.left != nil && e.right.entry.IsBound(b):
			s = e.right
		case e.left != nil && e.left.entry.IsBound(b):
			s = e.left
		default:
			return e.value, func(value T) logic.Goal { return logic.IfBound(r.root.entry, e.next.fill(value), hidden) }
		}
	}
}
