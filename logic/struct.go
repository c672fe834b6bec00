package logic

import "github.com/ramify/ramify/logic/internal/term"

// fields is a struct's declaration. Its type parameter is the type of the
// build function, which makes each list of field types a type of its own.
type fields[Build any] struct {
	label    string
	splitter func(plain node, fields []node) ([]node, bool)
	builder  func(fields []node) node
}

func (f *fields[Build]) Name() string { return f.label }

func (f *fields[Build]) Split(plain node, into []node) ([]node, bool) {
	return f.splitter(plain, into)
}

func (f *fields[Build]) Build(fields []node) node { return f.builder(fields) }

func mustDeclare(name string, complete bool) {
	if !complete {
		panic("logic: the declaration of " + name + " needs both a build and a split function")
	}
}

func declared(s term.Shape) term.Shape {
	if s == nil {
		panic("logic: a zero Struct; make one with a Declare function")
	}
	return s
}

// A Struct1 makes and matches terms of type T that have one field.
type Struct1[T, A any] struct{ shape term.Shape }

// Declare1 declares a constructor of T with one field. See [Declare2].
func Declare1[T, A any](name string, build func(A) T, split func(T) (A, bool)) Struct1[T, A] {
	mustDeclare(name, build != nil && split != nil)
	return Struct1[T, A]{&fields[func(A) T]{
		label: name,
		splitter: func(plain node, into []node) ([]node, bool) {
			a, ok := split(term.As[T](plain))
			if !ok {
				return into, false
			}
			return append(into, term.Of(a)), true
		},
		builder: func(n []node) node {
			return term.Of(build(term.As[A](n[0])))
		},
	}}
}

// Of returns the term with the given field.
func (s Struct1[T, A]) Of(a Term[A]) Term[T] {
	return Term[T]{node: term.NewCompound(declared(s.shape), a.node)}
}

// Case returns the case of a [Match] that hands body the field.
func (s Struct1[T, A]) Case(body func(Term[A]) Goal) Case[T] {
	return structCase[T](s.shape, body != nil, body1[A](body))
}

type body1[A any] func(Term[A]) Goal

func (body1[A]) arity() int { return 1 }

func (f body1[A]) on(n []node) Goal {
	return f(Term[A]{node: n[0]})
}

// A Struct2 makes and matches terms of type T that have two fields.
type Struct2[T, A, B any] struct{ shape term.Shape }

// Declare2 declares a constructor of T with two fields, so that a T can hold
// variables. build makes a T of its fields and split is its inverse. For a sum
// type, declare each variant under a name of its own, and let split report
// false for the other variants.
//
// The name and the types are the constructor's identity: terms from two
// declarations unify if those agree, and only then. A plain value of an interface
// type needs that type spelled out, as in Val[Expr](Zero{}), and prints by its
// String method if it has one.
//
// Declare2 panics if a function is nil.
func Declare2[T, A, B any](name string, build func(A, B) T, split func(T) (A, B, bool)) Struct2[T, A, B] {
	mustDeclare(name, build != nil && split != nil)
	return Struct2[T, A, B]{&fields[func(A, B) T]{
		label: name,
		splitter: func(plain node, into []node) ([]node, bool) {
			a, b, ok := split(term.As[T](plain))
			if !ok {
				return into, false
			}
			return append(into, term.Of(a), term.Of(b)), true
		},
		builder: func(n []node) node {
			return term.Of(build(term.As[A](n[0]), term.As[B](n[1])))
		},
	}}
}

// Of returns the term with the given fields.
func (s Struct2[T, A, B]) Of(a Term[A], b Term[B]) Term[T] {
	return Term[T]{node: term.NewCompound2(declared(s.shape), a.node, b.node)}
}

// Case returns the case of a [Match] that hands body the fields.
func (s Struct2[T, A, B]) Case(body func(Term[A], Term[B]) Goal) Case[T] {
	return structCase[T](s.shape, body != nil, body2[A, B](body))
}

type body2[A, B any] func(Term[A], Term[B]) Goal

func (body2[A, B]) arity() int { return 2 }

func (f body2[A, B]) on(n []node) Goal {
	return f(Term[A]{node: n[0]}, Term[B]{node: n[1]})
}

// A Struct3 makes and matches terms of type T that have three fields.
type Struct3[T, A, B, C any] struct{ shape term.Shape }

// Declare3 declares a constructor of T with three fields. See [Declare2].
func Declare3[T, A, B, C any](name string, build func(A, B, C) T, split func(T) (A, B, C, bool)) Struct3[T, A, B, C] {
	mustDeclare(name, build != nil && split != nil)
	return Struct3[T, A, B, C]{&fields[func(A, B, C) T]{
		label: name,
		splitter: func(plain node, into []node) ([]node, bool) {
			a, b, c, ok := split(term.As[T](plain))
			if !ok {
				return into, false
			}
			return append(into, term.Of(a), term.Of(b), term.Of(c)), true
		},
		builder: func(n []node) node {
			return term.Of(build(term.As[A](n[0]), term.As[B](n[1]), term.As[C](n[2])))
		},
	}}
}

// Of returns the term with the given fields.
func (s Struct3[T, A, B, C]) Of(a Term[A], b Term[B], c Term[C]) Term[T] {
	return Term[T]{node: term.NewCompound(declared(s.shape), a.node, b.node, c.node)}
}

// Case returns the case of a [Match] that hands body the fields.
func (s Struct3[T, A, B, C]) Case(body func(Term[A], Term[B], Term[C]) Goal) Case[T] {
	return structCase[T](s.shape, body != nil, body3[A, B, C](body))
}

type body3[A, B, C any] func(Term[A], Term[B], Term[C]) Goal

func (body3[A, B, C]) arity() int { return 3 }

func (f body3[A, B, C]) on(n []node) Goal {
	return f(Term[A]{node: n[0]}, Term[B]{node: n[1]}, Term[C]{node: n[2]})
}

// A Struct4 makes and matches terms of type T that have four fields.
type Struct4[T, A, B, C, D any] struct{ shape term.Shape }

// Declare4 declares a constructor of T with four fields. See [Declare2].
func Declare4[T, A, B, C, D any](name string, build func(A, B, C, D) T, split func(T) (A, B, C, D, bool)) Struct4[T, A, B, C, D] {
	mustDeclare(name, build != nil && split != nil)
	return Struct4[T, A, B, C, D]{&fields[func(A, B, C, D) T]{
		label: name,
		splitter: func(plain node, into []node) ([]node, bool) {
			a, b, c, d, ok := split(term.As[T](plain))
			if !ok {
				return into, false
			}
			return append(into, term.Of(a), term.Of(b), term.Of(c), term.Of(d)), true
		},
		builder: func(n []node) node {
			return term.Of(build(term.As[A](n[0]), term.As[B](n[1]), term.As[C](n[2]), term.As[D](n[3])))
		},
	}}
}

// Of returns the term with the given fields.
func (s Struct4[T, A, B, C, D]) Of(a Term[A], b Term[B], c Term[C], d Term[D]) Term[T] {
	return Term[T]{node: term.NewCompound(declared(s.shape), a.node, b.node, c.node, d.node)}
}

// Case returns the case of a [Match] that hands body the fields.
func (s Struct4[T, A, B, C, D]) Case(body func(Term[A], Term[B], Term[C], Term[D]) Goal) Case[T] {
	return structCase[T](s.shape, body != nil, body4[A, B, C, D](body))
}

type body4[A, B, C, D any] func(Term[A], Term[B], Term[C], Term[D]) Goal

func (body4[A, B, C, D]) arity() int { return 4 }

func (f body4[A, B, C, D]) on(n []node) Goal {
	return f(Term[A]{node: n[0]}, Term[B]{node: n[1]}, Term[C]{node: n[2]}, Term[D]{node: n[3]})
}

// A Struct5 makes and matches terms of type T that have five fields.
type Struct5[T, A, B, C, D, E any] struct{ shape term.Shape }

// Declare5 declares a constructor of T with five fields. See [Declare2].
func Declare5[T, A, B, C, D, E any](name string, build func(A, B, C, D, E) T, split func(T) (A, B, C, D, E, bool)) Struct5[T, A, B, C, D, E] {
	mustDeclare(name, build != nil && split != nil)
	return Struct5[T, A, B, C, D, E]{&fields[func(A, B, C, D, E) T]{
		label: name,
		splitter: func(plain node, into []node) ([]node, bool) {
			a, b, c, d, e, ok := split(term.As[T](plain))
			if !ok {
				return into, false
			}
			return append(into, term.Of(a), term.Of(b), term.Of(c), term.Of(d), term.Of(e)), true
		},
		builder: func(n []node) node {
			return term.Of(build(term.As[A](n[0]), term.As[B](n[1]), term.As[C](n[2]), term.As[D](n[3]), term.As[E](n[4])))
		},
	}}
}

// Of returns the term with the given fields.
func (s Struct5[T, A, B, C, D, E]) Of(a Term[A], b Term[B], c Term[C], d Term[D], e Term[E]) Term[T] {
	return Term[T]{node: term.NewCompound(declared(s.shape), a.node, b.node, c.node, d.node, e.node)}
}

// Case returns the case of a [Match] that hands body the fields.
func (s Struct5[T, A, B, C, D, E]) Case(body func(Term[A], Term[B], Term[C], Term[D], Term[E]) Goal) Case[T] {
	return structCase[T](s.shape, body != nil, body5[A, B, C, D, E](body))
}

type body5[A, B, C, D, E any] func(Term[A], Term[B], Term[C], Term[D], Term[E]) Goal

func (body5[A, B, C, D, E]) arity() int { return 5 }

func (f body5[A, B, C, D, E]) on(n []node) Goal {
	return f(Term[A]{node: n[0]}, Term[B]{node: n[1]}, Term[C]{node: n[2]}, Term[D]{node: n[3]}, Term[E]{node: n[4]})
}

// A Struct6 makes and matches terms of type T that have six fields.
type Struct6[T, A, B, C, D, E, F any] struct{ shape term.Shape }

// Declare6 declares a constructor of T with six fields. See [Declare2].
func Declare6[T, A, B, C, D, E, F any](name string, build func(A, B, C, D, E, F) T, split func(T) (A, B, C, D, E, F, bool)) Struct6[T, A, B, C, D, E, F] {
	mustDeclare(name, build != nil && split != nil)
	return Struct6[T, A, B, C, D, E, F]{&fields[func(A, B, C, D, E, F) T]{
		label: name,
		splitter: func(plain node, into []node) ([]node, bool) {
			a, b, c, d, e, f, ok := split(term.As[T](plain))
			if !ok {
				return into, false
			}
			return append(into, term.Of(a), term.Of(b), term.Of(c), term.Of(d), term.Of(e), term.Of(f)), true
		},
		builder: func(n []node) node {
			return term.Of(build(term.As[A](n[0]), term.As[B](n[1]), term.As[C](n[2]), term.As[D](n[3]), term.As[E](n[4]), term.As[F](n[5])))
		},
	}}
}

// Of returns the term with the given fields.
func (s Struct6[T, A, B, C, D, E, F]) Of(a Term[A], b Term[B], c Term[C], d Term[D], e Term[E], f Term[F]) Term[T] {
	return Term[T]{node: term.NewCompound(declared(s.shape), a.node, b.node, c.node, d.node, e.node, f.node)}
}

// Case returns the case of a [Match] that hands body the fields.
func (s Struct6[T, A, B, C, D, E, F]) Case(body func(Term[A], Term[B], Term[C], Term[D], Term[E], Term[F]) Goal) Case[T] {
	return structCase[T](s.shape, body != nil, body6[A, B, C, D, E, F](body))
}

type body6[A, B, C, D, E, F any] func(Term[A], Term[B], Term[C], Term[D], Term[E], Term[F]) Goal

func (body6[A, B, C, D, E, F]) arity() int { return 6 }

func (f body6[A, B, C, D, E, F]) on(n []node) Goal {
	return f(Term[A]{node: n[0]}, Term[B]{node: n[1]}, Term[C]{node: n[2]}, Term[D]{node: n[3]}, Term[E]{node: n[4]}, Term[F]{node: n[5]})
}
