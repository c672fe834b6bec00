package logic

import (
	"slices"

	"github.com/ramify/ramify/logic/internal/term"
)

// A compiler turns the goal that a body builds for stand-in variables into
// instructions. It must see each place that a stand-in has gone to, and gives up
// if it cannot: the body is then right as it is.
type compiler struct {
	scope  []*term.Variable // the stand-in of each register
	budget int
	newest uint64 // the last definition made before the body ran
	failed bool
}

// compileBudget ends the unfolding of a recursion through plain functions.
const compileBudget = 4096

// A compilable goal knows its instruction.
type compilable interface {
	compile(c *compiler) *instruction
}

func compile(d *definition) (code *instruction) {
	c := &compiler{budget: compileBudget, newest: definitions.Load()}
	defer func() {
		// A panic may be in a case that no call reaches. If one does, it panics again.
		if recover() != nil || c.failed {
			code = &instruction{op: opBuild, callee: d, live: 1<<d.arity - 1}
		}
	}()
	return c.within(d.arity, func(standIns []node) Goal {
		var args arguments
		copy(args[:], standIns)
		return d.body(args)
	})
}

func (c *compiler) giveUp() *instruction {
	c.failed = true
	return &instruction{}
}

func (c *compiler) spend() bool {
	c.budget--
	c.failed = c.failed || c.budget < 0
	return !c.failed
}

// within compiles what build makes of n more registers.
func (c *compiler) within(n int, build func(standIns []node) Goal) *instruction {
	outer := len(c.scope)
	if c.failed || outer+n > maxRegisters {
		return c.giveUp()
	}
	standIns := make([]node, n)
	for i := range standIns {
		v := term.NewVariable()
		standIns[i], c.scope = v, append(c.scope, v)
	}
	code := c.goal(build(standIns))
	c.scope = c.scope[:outer]
	return code
}

func (c *compiler) goal(g Goal) *instruction {
	if !c.spend() {
		return c.giveUp()
	}
	switch g := g.(type) {
	case trueGoal, failGoal, *errorGoal:
		return &instruction{op: opGoal, goal: g}
	case shifter:
		if !term.MayHoldVariable(g.boxed()) {
			return &instruction{op: opGoal, goal: g}
		}
	case caller:
		if callee, args := g.called(); callee.serial <= c.newest {
			return c.finish(&instruction{op: opCall, callee: callee}, args[:callee.arity]...)
		}
	case compilable:
		return g.compile(c)
	}
	return c.giveUp()
}

func (c *compiler) goals(goals ...Goal) []*instruction {
	parts := make([]*instruction, len(goals))
	for i, g := range goals {
		parts[i] = c.goal(g)
	}
	return parts
}

// finish gives code its operands, and works out its live registers.
func (c *compiler) finish(code *instruction, terms ...node) *instruction {
	for _, n := range terms {
		code.operands = append(code.operands, c.operand(n, &code.live))
	}
	for _, part := range code.parts {
		code.live |= part.live
	}
	if code.next != nil {
		code.live |= code.next.live
	}
	code.first = len(c.scope)
	code.live &= uint32(uint64(1)<<code.first - 1)
	return code
}

func (c *compiler) operand(n node, live *uint32) operand {
	o := operand{register: noRegister, constant: n}
	if !c.spend() {
		return o
	}
	switch n := n.(type) {
	case *term.Variable:
		if o.register = slices.Index(c.scope, n); o.register == noRegister {
			c.giveUp() // the body may make it anew each time
		} else {
			*live |= 1 << o.register
		}
	case *term.Compound:
		var used uint32
		for _, arg := range n.Args {
			o.fields = append(o.fields, c.operand(arg, &used))
		}
		if o.shape, *live = n.Shape, *live|used; used == 0 {
			o.fields = nil
		}
	default:
		if term.MayHoldVariable(n) {
			c.giveUp()
		}
	}
	return o
}

func (c *compiler) fresh(n int, build func([]node) Goal) *instruction {
	return c.finish(&instruction{op: opFresh, count: n, next: c.within(n, build)})
}

// match compiles each clause once, with two ways in: with its fields known, and
// by unifying subject with its pattern.
func (c *compiler) match(op opcode, subject node, clauses []clause) *instruction {
	code := &instruction{op: op, clauses: clauses}
	for _, clause := range clauses {
		arity := 0
		if clause.shape != nil {
			arity = clause.then.(caseBody).arity()
		}
		unify := c.within(arity, func(fields []node) Goal {
			pattern := clause.value
			if arity > 0 {
				pattern = term.NewCompound(clause.shape, fields...)
			}
			return &conj{&eq{subject, pattern}, goalOf(clause.then, fields)}
		})
		if code.bodies = append(code.bodies, unify.next); arity > 0 {
			unify = c.finish(&instruction{op: opFresh, count: arity, next: unify})
		}
		code.parts = append(code.parts, unify)
	}
	return c.finish(code, subject)
}

func (c *compiler) remake(build func([3]node, [3]Goal) Goal, goals []Goal, terms ...node) *instruction {
	return c.finish(&instruction{op: opRemake, remake: build, parts: c.goals(goals...)}, terms...)
}

// compute compiles a function with results of type R, which must have no room
// for a stand-in that the function has captured.
func compute[R any](c *compiler, f function, result, a, b node) *instruction {
	if term.HasRoomForVariable[R]() {
		return c.giveUp()
	}
	return c.finish(&instruction{op: opCompute, function: f, next: c.goal(trueGoal{})}, result, a, b)
}
