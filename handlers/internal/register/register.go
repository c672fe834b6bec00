// Package register keeps a value in a branch's bindings, so that a write is undone,
// captured and resumed with them. After n writes on a branch, a read takes O(log n)
// time, and all n values are held. A read takes constant time if the one before it,
// on any branch, found about as many writes.
package register

import "github.com/ramify/ramify/logic"

// A Register is immutable: what it holds is a matter of the bindings.
type Register[T any] struct{ first logic.Term[entry[T]] }

// New returns a register that is distinct from every other.
func New[T any]() Register[T] { return Register[T]{logic.Var[entry[T]]()} }

// A Writer returns the goal that makes the next write. It is for the bindings in
// which it was given.
type Writer[T any] func(T) logic.Goal

// Start returns the goal that makes the first write.
func (r Register[T]) Start(value T) logic.Goal { return newLog(r.first).write(0, value) }

// Read hands f the latest write, or is unwritten if the bindings show none.
func (r Register[T]) Read(f func(T, Writer[T]) logic.Goal, unwritten logic.Goal) logic.Goal {
	return logic.IfBound(r.first, logic.With(r.first, func(first entry[T]) logic.Goal {
		_, at := first()
		return at.log.read(f)
	}), unwritten)
}

// Value is the latest write in the bindings of a Result, if they show one.
func (r Register[T]) Value(b logic.Bindings) (value T, written bool) {
	value, at := r.latest(b)
	return value, at != nil
}

// In is Read for a handler, in the bindings of a Result, which show a write. The handler may
// see bindings that the branch does not, as past a [logic.Apart]: next then runs hidden.
func (r Register[T]) In(b logic.Bindings, hidden logic.Goal) (value T, next Writer[T]) {
	value, at := r.latest(b)
	if at == nil {
		return value, func(T) logic.Goal { return hidden }
	}
	return value, func(value T) logic.Goal { return logic.IfBound(r.first, at.writeNext(value), hidden) }
}

func (r Register[T]) latest(b logic.Bindings) (value T, at *place[T]) {
	first, err := r.first.Value(b)
	if err != nil {
		return value, nil
	}
	_, at = first()
	s := searchFrom(int(at.log.hint.Load()) + 1)
	for !s.done() {
		s = s.after(at.log.place(s.probe).slot.IsBound(b))
	}
	at.log.hint.Store(int64(s.written))
	last, _ := at.log.place(s.written).slot.Value(b) // the search has found it bound
	return last()
}
