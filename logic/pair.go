package logic

import "github.com/ramify/ramify/logic/internal/term"

// A Pair is two values. It serves as a ready-made struct term, and to read two
// query variables in one [Run].
type Pair[A, B any] struct {
	First  A
	Second B
}

// PairOf returns the pair of two terms.
func PairOf[A, B any](first Term[A], second Term[B]) Term[Pair[A, B]] {
	return Term[Pair[A, B]]{node: term.NewCompound2(pairShape[A, B]{}, first.node, second.node)}
}

// PairCase returns the case of a [Match] that hands body both halves of a pair.
func PairCase[A, B any](body func(first Term[A], second Term[B]) Goal) Case[Pair[A, B]] {
	return Struct2[Pair[A, B], A, B]{pairShape[A, B]{}}.Case(body)
}

type pairShape[A, B any] struct{}

func (pairShape[A, B]) Name() string { return "pair" }

func (pairShape[A, B]) Split(plain node, fields []node) ([]node, bool) {
	p := plain.(Pair[A, B])
	return append(fields, term.Of(p.First), term.Of(p.Second)), true
}

func (pairShape[A, B]) Build(fields []node) node {
	return Pair[A, B]{term.As[A](fields[0]), term.As[B](fields[1])}
}
