package logic

// Fresh hands f a local variable, new each time the goal is entered. The
// variable belongs to its branch: pass it on in terms, goals and effects, and
// do not keep it in a Go variable that outlives the branch.
func Fresh[A any](f func(Term[A]) Goal) Goal {
	if f == nil {
		return nilFunc("Fresh")
	}
	return fresh1[A](f)
}

type fresh1[A any] func(Term[A]) Goal

func (f fresh1[A]) run(m *machine) Goal { return f(Term[A]{node: m.bindings.NewVariable()}) }

func (f fresh1[A]) String() string      { return format(f) }
func (fresh1[A]) describe() description { return call("Fresh", elided) }

// Fresh2 is [Fresh] for two variables.
func Fresh2[A, B any](f func(Term[A], Term[B]) Goal) Goal {
	if f == nil {
		return nilFunc("Fresh2")
	}
	return fresh2[A, B](f)
}

type fresh2[A, B any] func(Term[A], Term[B]) Goal

func (f fresh2[A, B]) run(m *machine) Goal {
	v := m.bindings.NewVariables(2)
	return f(Term[A]{node: &v[0]}, Term[B]{node: &v[1]})
}

func (f fresh2[A, B]) String() string      { return format(f) }
func (fresh2[A, B]) describe() description { return call("Fresh2", elided) }

// Fresh3 is [Fresh] for three variables.
func Fresh3[A, B, C any](f func(Term[A], Term[B], Term[C]) Goal) Goal {
	if f == nil {
		return nilFunc("Fresh3")
	}
	return fresh3[A, B, C](f)
}

type fresh3[A, B, C any] func(Term[A], Term[B], Term[C]) Goal

func (f fresh3[A, B, C]) run(m *machine) Goal {
	v := m.bindings.NewVariables(3)
	return f(Term[A]{node: &v[0]}, Term[B]{node: &v[1]}, Term[C]{node: &v[2]})
}

func (f fresh3[A, B, C]) String() string      { return format(f) }
func (fresh3[A, B, C]) describe() description { return call("Fresh3", elided) }

// Fresh4 is [Fresh] for four variables.
func Fresh4[A, B, C, D any](f func(Term[A], Term[B], Term[C], Term[D]) Goal) Goal {
	if f == nil {
		return nilFunc("Fresh4")
	}
	return fresh4[A, B, C, D](f)
}

type fresh4[A, B, C, D any] func(Term[A], Term[B], Term[C], Term[D]) Goal

func (f fresh4[A, B, C, D]) run(m *machine) Goal {
	v := m.bindings.NewVariables(4)
	return f(Term[A]{node: &v[0]}, Term[B]{node: &v[1]}, Term[C]{node: &v[2]}, Term[D]{node: &v[3]})
}

func (f fresh4[A, B, C, D]) String() string      { return format(f) }
func (fresh4[A, B, C, D]) describe() description { return call("Fresh4", elided) }

// Fresh5 is [Fresh] for five variables.
func Fresh5[A, B, C, D, E any](f func(Term[A], Term[B], Term[C], Term[D], Term[E]) Goal) Goal {
	if f == nil {
		return nilFunc("Fresh5")
	}
	return fresh5[A, B, C, D, E](f)
}

type fresh5[A, B, C, D, E any] func(Term[A], Term[B], Term[C], Term[D], Term[E]) Goal

func (f fresh5[A, B, C, D, E]) run(m *machine) Goal {
	v := m.bindings.NewVariables(5)
	return f(Term[A]{node: &v[0]}, Term[B]{node: &v[1]}, Term[C]{node: &v[2]}, Term[D]{node: &v[3]}, Term[E]{node: &v[4]})
}

func (f fresh5[A, B, C, D, E]) String() string      { return format(f) }
func (fresh5[A, B, C, D, E]) describe() description { return call("Fresh5", elided) }

// Fresh6 is [Fresh] for six variables.
func Fresh6[A, B, C, D, E, F any](f func(Term[A], Term[B], Term[C], Term[D], Term[E], Term[F]) Goal) Goal {
	if f == nil {
		return nilFunc("Fresh6")
	}
	return fresh6[A, B, C, D, E, F](f)
}

type fresh6[A, B, C, D, E, F any] func(Term[A], Term[B], Term[C], Term[D], Term[E], Term[F]) Goal

func (f fresh6[A, B, C, D, E, F]) run(m *machine) Goal {
	v := m.bindings.NewVariables(6)
	return f(Term[A]{node: &v[0]}, Term[B]{node: &v[1]}, Term[C]{node: &v[2]}, Term[D]{node: &v[3]}, Term[E]{node: &v[4]}, Term[F]{node: &v[5]})
}

func (f fresh6[A, B, C, D, E, F]) String() string      { return format(f) }
func (fresh6[A, B, C, D, E, F]) describe() description { return call("Fresh6", elided) }
