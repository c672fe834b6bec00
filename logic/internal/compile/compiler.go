package compile

import (
	"slices"

	"github.com/ramify/ramify/logic/internal/term"
	"github.com/ramify/ramify/logic/internal/vm"
)

// A Compiler turns the goal that a body builds for stand-in variables into
// instructions. It must see each place that a stand-in has gone to, and gives up
// if it cannot: the body is then right as it is.
type Compiler struct {
	scope  []*term.Variable // the stand-in of each register
	budget int
	newest uint64 // the last definition made before the body ran
	failed bool
}

// compileBudget ends the unfolding of a recursion through plain functions.
const compileBudget = 4096

// A compilable goal knows its instruction.
type compilable interface {
	Compile(c *Compiler) *Instruction
}

func compileBody(d *Definition) (code *Instruction) {
	c := &Compiler{budget: compileBudget, newest: definitions.Load()}
	defer func() {
		// A panic may be in a case that no call reaches. If one does, it panics again.
		if recover() != nil || c.failed {
			code = &Instruction{op: opBuild, callee: d, live: 1<<d.arity - 1}
		}
	}()
	return c.within(d.arity, func(standIns []term.Node) vm.Goal {
		var args Arguments
		copy(args[:], standIns)
		return d.body(args)
	})
}

// GiveUp marks the body as one that cannot be compiled, and returns a placeholder.
func (c *Compiler) GiveUp() *Instruction {
	c.failed = true
	return &Instruction{}
}

func (c *Compiler) spend() bool {
	c.budget--
	c.failed = c.failed || c.budget < 0
	return !c.failed
}

// within compiles what build makes of n more registers.
func (c *Compiler) within(n int, build func(standIns []term.Node) vm.Goal) *Instruction {
	outer := len(c.scope)
	if c.failed || outer+n > maxRegisters {
		return c.GiveUp()
	}
	standIns := make([]term.Node, n)
	for i := range standIns {
		v := term.NewVariable()
		standIns[i], c.scope = v, append(c.scope, v)
	}
	code := c.Goal(build(standIns))
	c.scope = c.scope[:outer]
	return code
}

// Goal compiles g.
func (c *Compiler) Goal(g vm.Goal) *Instruction {
	if !c.spend() {
		return c.GiveUp()
	}
	switch g := g.(type) {
	case vm.TrueGoal, vm.FailGoal, *vm.ErrorGoal:
		return &Instruction{op: opGoal, goal: g}
	case *vm.EqGoal:
		return c.finish(&Instruction{op: opUnify, next: c.Goal(vm.TrueGoal{})}, g.A, g.B)
	case *vm.ConjGoal:
		return c.conj(g)
	case *vm.Either:
		return c.finish(&Instruction{op: opChoose, parts: c.goals(g[:]...)})
	case *vm.Three:
		return c.finish(&Instruction{op: opChoose, parts: c.goals(g[:]...)})
	case *vm.DisjGoal:
		return c.finish(&Instruction{op: opChoose, parts: c.goals(g.Goals...)})
	case *vm.IfFirstGoal:
		return c.ifFirst(g)
	case vm.Committer:
		return c.Remake(func(_ [3]term.Node, goals [3]vm.Goal) vm.Goal { return g.Around(goals[0]) }, []vm.Goal{g.Committed()})
	case vm.Shifter:
		if !term.MayHoldVariable(g.Boxed()) {
			return &Instruction{op: opGoal, goal: g}
		}
	case anyCall:
		if callee, args := g.called(); callee.serial <= c.newest {
			return c.finish(&Instruction{op: opCall, callee: callee}, args[:callee.arity]...)
		}
	case compilable:
		return g.Compile(c)
	}
	return c.GiveUp()
}

func (c *Compiler) goals(goals ...vm.Goal) []*Instruction {
	parts := make([]*Instruction, len(goals))
	for i, g := range goals {
		parts[i] = c.Goal(g)
	}
	return parts
}

// finish gives code its operands, and works out its live registers.
func (c *Compiler) finish(code *Instruction, terms ...term.Node) *Instruction {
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

func (c *Compiler) operand(n term.Node, live *uint32) operand {
	o := operand{register: noRegister, constant: n}
	if !c.spend() {
		return o
	}
	switch n := n.(type) {
	case *term.Variable:
		if o.register = slices.Index(c.scope, n); o.register == noRegister {
			c.GiveUp() // the body may make it anew each time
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
			c.GiveUp()
		}
	}
	return o
}

// Fresh compiles a goal that build makes from n new variables.
func (c *Compiler) Fresh(n int, build func([]term.Node) vm.Goal) *Instruction {
	return c.finish(&Instruction{op: opFresh, count: n, next: c.within(n, build)})
}

// Match compiles each clause once, with two ways in: with its fields known, and
// by unifying subject with its pattern.
func (c *Compiler) Match(op opcode, subject term.Node, clauses []vm.Clause) *Instruction {
	code := &Instruction{op: op, clauses: clauses}
	for _, clause := range clauses {
		arity := 0
		if clause.Shape != nil {
			arity = clause.Then.(vm.CaseBody).Arity()
		}
		unify := c.within(arity, func(fields []term.Node) vm.Goal {
			pattern := clause.Value
			if arity > 0 {
				pattern = term.NewCompound(clause.Shape, fields...)
			}
			return &vm.ConjGoal{First: &vm.EqGoal{A: subject, B: pattern}, Rest: vm.GoalOf(clause.Then, fields)}
		})
		if code.bodies = append(code.bodies, unify.next); arity > 0 {
			unify = c.finish(&Instruction{op: opFresh, count: arity, next: unify})
		}
		code.parts = append(code.parts, unify)
	}
	return c.finish(code, subject)
}

// Remake compiles a goal that build makes anew, from its terms and goals, each time it runs.
func (c *Compiler) Remake(build func([3]term.Node, [3]vm.Goal) vm.Goal, goals []vm.Goal, terms ...term.Node) *Instruction {
	return c.finish(&Instruction{op: opRemake, remake: build, parts: c.goals(goals...)}, terms...)
}

// Compute compiles a function with results of type R, which must have no room
// for a stand-in that the function has captured.
func Compute[R any](c *Compiler, f function, result, a, b term.Node) *Instruction {
	if term.HasRoomForVariable[R]() {
		return c.GiveUp()
	}
	return c.finish(&Instruction{op: opCompute, function: f, next: c.Goal(vm.TrueGoal{})}, result, a, b)
}
