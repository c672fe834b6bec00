package logic

import "github.com/ramify/ramify/logic/internal/term"

// Facts1 is [Facts2] for one column.
func Facts1[R, A any](rows []R, columns func(R) A) func(Term[A]) Goal {
	facts := newFactTable(1, rows, columns != nil, func(cells []node, row R) []node {
		a := columns(row)
		return append(cells, term.Of(a))
	})
	return func(a Term[A]) Goal {
		return facts.ask(a.node)
	}
}

// Facts2 returns the relation that holds of the two columns of each row. It means
//
//	Each(rows, func(r R) Goal { x, y := columns(r); return Conj(Eq(a, Val(x)), Eq(b, Val(y))) })
//
// with the same answers in the same order, but finds the rows by an index on the
// arguments that are plain values, and leaves no choice point after the last row
// that unifies. A struct, pair or list cell is looked up by those of its fields
// that have no variable in them, if that leaves fewer rows. A row that cannot
// unify is passed over whole, so it wakes no [WhenBound].
//
// Make the relation once and keep it; any number of goroutines may use it at once.
// Facts2 calls columns once for each row, and the values are shared as by [Val].
// Each index is built when its pattern of known arguments is first asked, in time
// and memory in proportion to the rows.
func Facts2[R, A, B any](rows []R, columns func(R) (A, B)) func(Term[A], Term[B]) Goal {
	facts := newFactTable(2, rows, columns != nil, func(cells []node, row R) []node {
		a, b := columns(row)
		return append(cells, term.Of(a), term.Of(b))
	})
	return func(a Term[A], b Term[B]) Goal {
		return facts.ask(a.node, b.node)
	}
}

// Facts3 is [Facts2] for three columns.
func Facts3[R, A, B, C any](rows []R, columns func(R) (A, B, C)) func(Term[A], Term[B], Term[C]) Goal {
	facts := newFactTable(3, rows, columns != nil, func(cells []node, row R) []node {
		a, b, c := columns(row)
		return append(cells, term.Of(a), term.Of(b), term.Of(c))
	})
	return func(a Term[A], b Term[B], c Term[C]) Goal {
		return facts.ask(a.node, b.node, c.node)
	}
}

// Facts4 is [Facts2] for four columns.
func Facts4[R, A, B, C, D any](rows []R, columns func(R) (A, B, C, D)) func(Term[A], Term[B], Term[C], Term[D]) Goal {
	facts := newFactTable(4, rows, columns != nil, func(cells []node, row R) []node {
		a, b, c, d := columns(row)
		return append(cells, term.Of(a), term.Of(b), term.Of(c), term.Of(d))
	})
	return func(a Term[A], b Term[B], c Term[C], d Term[D]) Goal {
		return facts.ask(a.node, b.node, c.node, d.node)
	}
}

// Facts5 is [Facts2] for five columns.
func Facts5[R, A, B, C, D, E any](rows []R, columns func(R) (A, B, C, D, E)) func(Term[A], Term[B], Term[C], Term[D], Term[E]) Goal {
	facts := newFactTable(5, rows, columns != nil, func(cells []node, row R) []node {
		a, b, c, d, e := columns(row)
		return append(cells, term.Of(a), term.Of(b), term.Of(c), term.Of(d), term.Of(e))
	})
	return func(a Term[A], b Term[B], c Term[C], d Term[D], e Term[E]) Goal {
		return facts.ask(a.node, b.node, c.node, d.node, e.node)
	}
}

// Facts6 is [Facts2] for six columns.
func Facts6[R, A, B, C, D, E, F any](rows []R, columns func(R) (A, B, C, D, E, F)) func(Term[A], Term[B], Term[C], Term[D], Term[E], Term[F]) Goal {
	facts := newFactTable(6, rows, columns != nil, func(cells []node, row R) []node {
		a, b, c, d, e, f := columns(row)
		return append(cells, term.Of(a), term.Of(b), term.Of(c), term.Of(d), term.Of(e), term.Of(f))
	})
	return func(a Term[A], b Term[B], c Term[C], d Term[D], e Term[E], f Term[F]) Goal {
		return facts.ask(a.node, b.node, c.node, d.node, e.node, f.node)
	}
}
