package logic

import (
	"github.com/ramify/ramify/logic/internal/compile"
	"github.com/ramify/ramify/logic/internal/term"
	"github.com/ramify/ramify/logic/internal/vm"
)

func (g *match) Compile(c *compile.Compiler) *compile.Instruction {
	return c.Match(compile.OpMatch, g.term, g.clauses)
}

func (g *matched) Compile(c *compile.Compiler) *compile.Instruction {
	return c.Goal(vm.GoalOf(g.then, g.fields))
}

func (g *matchList[T]) Compile(c *compile.Compiler) *compile.Instruction {
	return c.Match(compile.OpList, g.list.node, []vm.Clause{
		{Value: Nil[T]().node, Then: g.empty},
		{Shape: term.ListShape[T]{}, Then: body2[T, []T](g.cons)},
	})
}

func (g *ifBound) Compile(c *compile.Compiler) *compile.Instruction {
	return c.Remake(func(n [3]node, goals [3]Goal) Goal { return &ifBound{n[0], goals[0], goals[1]} }, []Goal{g.then, g.otherwise}, g.term)
}

func (g *wait) Compile(c *compile.Compiler) *compile.Instruction {
	if g.goal != nil {
		return c.GiveUp() // Waiting would print a closure
	}
	return c.Remake(func(n [3]node, _ [3]Goal) Goal { return &wait{a: n[0], b: n[1]} }, nil, g.a, g.b)
}

func (g *member[T]) Compile(c *compile.Compiler) *compile.Instruction {
	return c.Remake(func(n [3]node, _ [3]Goal) Goal {
		return Member(Term[T]{node: n[0]}, Term[[]T]{node: n[1]})
	}, nil, g.x.node, g.list.node)
}

func (g *appendGoal[T]) Compile(c *compile.Compiler) *compile.Instruction {
	return c.Remake(func(n [3]node, _ [3]Goal) Goal {
		return Append(Term[[]T]{node: n[0]}, Term[[]T]{node: n[1]}, Term[[]T]{node: n[2]})
	}, nil, g.front.node, g.back.node, g.whole.node)
}

func (g *guard[T]) Compile(c *compile.Compiler) *compile.Instruction {
	return compile.Compute[bool](c, g, true, g.term.node, nil)
}

func (g *guard[T]) Evaluate(m *vm.Machine, a, _ node) (node, Goal) {
	v, err := valueIn(m, Term[T]{node: a})
	if err != nil {
		return nil, unreadable(err, g.ok)
	}
	return g.ok(v), nil
}

func (g *apply[A, R]) Compile(c *compile.Compiler) *compile.Instruction {
	return compile.Compute[R](c, g, g.result.node, g.a.node, nil)
}

func (g *apply[A, R]) Evaluate(m *vm.Machine, a, _ node) (node, Goal) {
	v, err := valueIn(m, Term[A]{node: a})
	if err != nil {
		return nil, unreadable(err, g.f)
	}
	return term.Of(g.f(v)), nil
}

func (g *apply2[A, B, R]) Compile(c *compile.Compiler) *compile.Instruction {
	return compile.Compute[R](c, g, g.result.node, g.a.node, g.b.node)
}

func (g *apply2[A, B, R]) Evaluate(m *vm.Machine, a, b node) (node, Goal) {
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
