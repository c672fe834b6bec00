package logic

import "github.com/ramify/ramify/logic/internal/term"

// The instruction of each goal that a definition can reuse.

func (g *eq) compile(c *compiler) *instruction {
	return c.finish(&instruction{op: opUnify, next: c.goal(trueGoal{})}, g.a, g.b)
}

func (g *conj) compile(c *compiler) *instruction {
	first, rest := c.goal(g.first), c.goal(g.rest)
	last := first
	for last.op == opUnify || last.op == opCompute {
		last = last.next
	}
	if !isTrue(last.goal) {
		return c.finish(&instruction{op: opPush, next: first, parts: []*instruction{rest}})
	}
	// first goes straight on to rest, which takes the place of its True.
	for step := first; step != last; step = step.next {
		step.live |= rest.live
	}
	*last = *rest
	return first
}

func (g *either) compile(c *compiler) *instruction { return (&disj{g[:]}).compile(c) }

func (g *disj) compile(c *compiler) *instruction {
	return c.finish(&instruction{op: opChoose, parts: c.goals(g.goals...)})
}

func (f fresh1[A]) compile(c *compiler) *instruction { return c.fresh(1, body1[A](f).on) }

func (f fresh2[A, B]) compile(c *compiler) *instruction { return c.fresh(2, body2[A, B](f).on) }

func (f fresh3[A, B, C]) compile(c *compiler) *instruction { return c.fresh(3, body3[A, B, C](f).on) }

func (f fresh4[A, B, C, D]) compile(c *compiler) *instruction {
	return c.fresh(4, body4[A, B, C, D](f).on)
}

func (f fresh5[A, B, C, D, E]) compile(c *compiler) *instruction {
	return c.fresh(5, body5[A, B, C, D, E](f).on)
}

func (f fresh6[A, B, C, D, E, F]) compile(c *compiler) *instruction {
	return c.fresh(6, body6[A, B, C, D, E, F](f).on)
}

func (g *match) compile(c *compiler) *instruction { return c.match(opMatch, g.term, g.clauses) }

func (g *matched) compile(c *compiler) *instruction { return c.goal(goalOf(g.then, g.fields)) }

func (g *matchList[T]) compile(c *compiler) *instruction {
	return c.match(opList, g.list.node, []clause{
		{value: Nil[T]().node, then: g.empty},
		{shape: term.ListShape[T]{}, then: body2[T, []T](g.cons)},
	})
}

func (g *first) compile(c *compiler) *instruction {
	code := c.remake(func(_ [3]node, goals [3]Goal) Goal {
		return &first{goal: goals[0], then: goals[1], otherwise: goals[2]}
	}, []Goal{g.goal, g.then, g.otherwise})
	test := code.parts[0]
	if _, isCommit := g.goal.(committer); isCommit && !c.failed {
		test = test.parts[0]
	}
	if test.op == opCompute && isTrue(test.next.goal) && test.operands[0].isPlain() {
		code.op, code.next = opTest, test
	}
	return code
}

func (o *operand) isPlain() bool { return term.IsPlain(o.constant) }

func (g *commit[E]) compile(c *compiler) *instruction {
	return c.remake(func(_ [3]node, goals [3]Goal) Goal { return Commit[E](goals[0]) }, []Goal{g.goal})
}

func (g *ifBound) compile(c *compiler) *instruction {
	return c.remake(func(n [3]node, goals [3]Goal) Goal { return &ifBound{n[0], goals[0], goals[1]} }, []Goal{g.then, g.otherwise}, g.term)
}

func (g *wait) compile(c *compiler) *instruction {
	if g.goal != nil {
		return c.giveUp() // Waiting would print a closure
	}
	return c.remake(func(n [3]node, _ [3]Goal) Goal { return &wait{a: n[0], b: n[1]} }, nil, g.a, g.b)
}

func (g *member[T]) compile(c *compiler) *instruction {
	return c.remake(func(n [3]node, _ [3]Goal) Goal {
		return Member(Term[T]{node: n[0]}, Term[[]T]{node: n[1]})
	}, nil, g.x.node, g.list.node)
}

func (g *appendGoal[T]) compile(c *compiler) *instruction {
	return c.remake(func(n [3]node, _ [3]Goal) Goal {
		return Append(Term[[]T]{node: n[0]}, Term[[]T]{node: n[1]}, Term[[]T]{node: n[2]})
	}, nil, g.front.node, g.back.node, g.whole.node)
}

func (g *guard[T]) compile(c *compiler) *instruction {
	return compute[bool](c, g, true, g.term.node, nil)
}

func (g *guard[T]) evaluate(m *machine, a, _ node) (node, Goal) {
	v, err := valueIn(m, Term[T]{node: a})
	if err != nil {
		return nil, unreadable(err, g.ok)
	}
	return g.ok(v), nil
}

func (g *apply[A, R]) compile(c *compiler) *instruction {
	return compute[R](c, g, g.result.node, g.a.node, nil)
}

func (g *apply[A, R]) evaluate(m *machine, a, _ node) (node, Goal) {
	v, err := valueIn(m, Term[A]{node: a})
	if err != nil {
		return nil, unreadable(err, g.f)
	}
	return term.Of(g.f(v)), nil
}

func (g *apply2[A, B, R]) compile(c *compiler) *instruction {
	return compute[R](c, g, g.result.node, g.a.node, g.b.node)
}

func (g *apply2[A, B, R]) evaluate(m *machine, a, b node) (node, Goal) {
	x, err := valueIn(m, Term[A]{node: a})
	if err != nil {
		return nil, unreadable(err, g.f)
	}
	y, err := valueIn(m, Term[B]{node: b})
	if err != nil {
		return nil, unreadable(err, g.f)
	}
	return term.Of(g.f(x, y)), nil
}
