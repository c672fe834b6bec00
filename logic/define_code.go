package logic

import (
	"math/bits"

	"github.com/ramify/ramify/logic/internal/term"
)

// An instruction is a goal of a definition's body, with registers in place of its
// variables. It is immutable, and shared by all calls.
type instruction struct {
	term.Opaque
	op       opcode
	live     uint32 // the registers that it, and all after it, may read
	operands []operand
	next     *instruction
	parts    []*instruction

	first, count int // the registers that it fills

	goal     Goal
	callee   *definition
	function function
	clauses  []clause
	bodies   []*instruction // of clauses, given their fields; parts unify first
	remake   func(terms [3]node, goals [3]Goal) Goal
}

type opcode uint8

const (
	opGoal    opcode = iota // run goal, which holds no variable
	opUnify                 // unify two operands
	opCompute               // unify the first operand with function of the others
	opFresh                 // fill registers with new variables
	opPush                  // run next, and then parts[0]
	opCall                  // run callee on the operands
	opChoose                // run each of parts
	opMatch                 // run the clauses that the operand fits
	opList                  // opMatch for the empty list and a cell
	opTest                  // opRemake for an IfFirst whose condition, next, binds nothing
	opRemake                // run the goal that remake builds of the operands and parts
	opBuild                 // run callee's body, which has no code, on the first registers
)

// A function is the Go code of a Guard or an Apply. It gives a plain value, or
// else the goal that ends the run.
type function interface {
	evaluate(m *machine, a, b node) (node, Goal)
}

// registers hold the terms of the call in hand. They are on Go's stack, and last
// for one step: what must wait longer is copied into a closure.
type registers [maxRegisters]node

const maxRegisters = 32

// An operand is a term with registers in place of its variables.
type operand struct {
	register int // or noRegister
	constant node
	shape    term.Shape
	fields   []operand
}

const noRegister = -1

func (o *operand) in(r *registers) node {
	if o.register != noRegister {
		return r[o.register]
	}
	return o.build(r)
}

func (o *operand) build(r *registers) node {
	switch len(o.fields) {
	case 0:
		return o.constant
	case 2:
		return term.NewCompound2(o.shape, o.fields[0].in(r), o.fields[1].in(r))
	}
	var fields arguments
	for i := range o.fields {
		fields[i] = o.fields[i].in(r)
	}
	return term.NewCompound(o.shape, fields[:len(o.fields)]...)
}

// execute runs code as far as it can without the machine's loop. Each call is a step.
func (m *machine) execute(code *instruction, r *registers) Goal {
	for {
		switch code.op {
		case opGoal:
			if isTrue(code.goal) {
				return m.proceed()
			}
			return code.goal
		case opUnify, opCompute:
			if unified, stop := m.holds(code, r); !unified {
				return stop
			}
			if code = code.next; m.bindings.Woken() {
				return m.wake(code.goalIn(r))
			}
		case opFresh:
			m.fill(r[code.first:][:code.count])
			code = code.next
		case opPush:
			m.pending = append(m.pending, code.parts[0].goalIn(r))
			code = code.next
		case opCall:
			callee := code.callee
			if code = code.enter(r); m.naming { // code is from a continuation, or began before the trace
				return callee.named(arguments(r[:maxArguments]))
			}
			if m.fuel <= 0 || m.attention.Load() {
				return code.goalIn(r)
			}
			m.fuel--
		case opChoose, opMatch, opList:
			only, stop := m.narrow(code, r)
			if stop != nil {
				return stop
			}
			if only == nil {
				if m.tracing { // a path numbers every part
					return m.choose(code.closure(r), 0, uint64(len(code.parts)))
				}
				only = m.firstPart(code, r)
			}
			code = only
		case opTest:
			if m.tracing { // a path records the condition as a choice
				return code.remade(r)
			}
			switch passed, stop := m.holds(code.next, r); {
			case passed:
				code = code.parts[1]
			case isFail(stop):
				code = code.parts[2]
			default:
				return stop
			}
		case opRemake:
			return code.remade(r)
		case opBuild:
			return code.callee.body(arguments(r[:maxArguments]))
		}
	}
}

// holds runs an opUnify or an opCompute. If that does not succeed, stop follows it.
func (m *machine) holds(code *instruction, r *registers) (unified bool, stop Goal) {
	a, b := code.operands[0].in(r), code.operands[1].in(r)
	if code.op == opCompute {
		if b, stop = code.function.evaluate(m, b, code.operands[2].in(r)); stop != nil {
			return false, stop
		}
	}
	if !m.bindings.Unify(a, b) {
		return false, m.failed()
	}
	return true, nil
}

func (m *machine) fill(fresh []node) {
	if len(fresh) == 1 {
		fresh[0] = m.bindings.NewVariable()
		return
	}
	variables := m.bindings.NewVariables(len(fresh))
	for i := range fresh {
		fresh[i] = &variables[i]
	}
}

// enter puts the arguments of an opCall in the first registers, and returns the callee's code.
func (code *instruction) enter(r *registers) *instruction {
	var args arguments
	for i := range code.operands {
		args[i] = code.operands[i].in(r)
	}
	for i := range code.operands {
		r[i] = args[i]
	}
	return code.callee.compiled()
}

// narrow returns the one way on from a branching instruction, or the goal that
// follows if there is none. It returns neither if there is a choice.
func (m *machine) narrow(code *instruction, r *registers) (only *instruction, stop Goal) {
	if code.op == opChoose {
		return nil, nil
	}
	known := m.bindings.Deref(code.operands[0].in(r))
	if known == nil {
		return nil, Error(errZeroTerm)
	}
	var fields []node
	if code.op == opList {
		var isCell bool
		switch n := known.(type) {
		case *term.Variable:
			return nil, nil
		case *term.Compound:
			fields = n.Args
		default:
			if fields, isCell = code.clauses[1].shape.Split(n, m.bindings.Scratch()); !isCell {
				return code.bodies[0], nil
			}
		}
		r[code.first], r[code.first+1] = fields[0], fields[1]
		return code.bodies[1], nil
	}
	at, fields, fitting := onlyFit(code.clauses, known, m.bindings.Scratch())
	switch {
	case fitting == 0:
		return nil, failGoal{}
	case fitting > 1:
		return nil, nil
	case fields == nil:
		return code.parts[at], nil
	}
	for i, field := range fields {
		r[code.first+i] = field
	}
	return code.bodies[at], nil
}

// firstPart starts a choice, passing over the first parts if they plainly fail.
func (m *machine) firstPart(code *instruction, r *registers) *instruction {
	at, last := 0, len(code.parts)-1
	for at < last && m.clashes(code.parts[at], code.first, r) {
		at++
	}
	if at < last {
		m.pushChoice(code.closure(r), alternatives, uint64(at+1), uint64(last+1))
	}
	return code.parts[at]
}

// clashes reports whether code starts by unifying one of the filled registers with
// a pattern whose first field it cannot have, as a grammar's rule for another token does.
func (m *machine) clashes(code *instruction, filled int, r *registers) bool {
	for code.op == opFresh {
		code = code.next
	}
	if code.op != opUnify {
		return false
	}
	subject, pattern := code.operands[0].register, &code.operands[1]
	if subject == noRegister || subject >= filled || len(pattern.fields) == 0 || !pattern.fields[0].isPlain() {
		return false
	}
	known := m.bindings.Deref(r[subject])
	if known == nil {
		return false
	}
	fields, fits := (&clause{shape: pattern.shape}).fit(known, m.bindings.Scratch())
	if !fits || fields == nil {
		return !fits
	}
	first := m.bindings.Deref(fields[0])
	if !term.IsPlain(first) {
		return false
	}
	equal, butFor := term.Equal(host{}, pattern.fields[0].constant, first)
	return !equal && butFor == nil
}

func (code *instruction) remade(r *registers) Goal {
	var terms [3]node
	var goals [3]Goal
	for i := range code.operands {
		terms[i] = code.operands[i].in(r)
	}
	for i, part := range code.parts {
		goals[i] = part.goalIn(r)
	}
	return code.remake(terms, goals)
}

// goalIn returns the goal that runs code later.
func (code *instruction) goalIn(r *registers) Goal {
	if code.op == opGoal {
		return code.goal
	}
	return code.closure(r)
}

// nodes is room for terms inside a goal, in sizes that waste little.
type nodes interface {
	[1]node | [2]node | [3]node | [4]node | [5]node | [6]node | [8]node | [12]node | [maxRegisters]node
}

// A closure is an instruction and its live registers. If the instruction
// branches, it is also the disjunction of its parts.
type closure[A nodes] struct {
	code  *instruction
	saved A
}

type anyClosure interface {
	Goal
	disjunction
}

func (code *instruction) closure(r *registers) anyClosure {
	switch bits.OnesCount32(code.live) {
	case 0, 1:
		return save[[1]node](code, r)
	case 2:
		return save[[2]node](code, r)
	case 3:
		return save[[3]node](code, r)
	case 4:
		return save[[4]node](code, r)
	case 5, 6:
		return save[[6]node](code, r)
	case 7, 8:
		return save[[8]node](code, r)
	case 9, 10, 11, 12:
		return save[[12]node](code, r)
	}
	return save[[maxRegisters]node](code, r)
}

func save[A nodes](code *instruction, r *registers) *closure[A] {
	c := &closure[A]{code: code}
	for i, live := 0, code.live; live != 0; i, live = i+1, live&(live-1) {
		c.saved[i] = r[bits.TrailingZeros32(live)]
	}
	return c
}

func (c *closure[A]) load(r *registers) {
	for i, live := 0, c.code.live; live != 0; i, live = i+1, live&(live-1) {
		r[bits.TrailingZeros32(live)] = c.saved[i]
	}
}

func (c *closure[A]) run(m *machine) Goal {
	var r registers
	c.load(&r)
	return m.execute(c.code, &r)
}

func (c *closure[A]) size() uint64 { return uint64(len(c.code.parts)) }

func (c *closure[A]) branch(m *machine, i uint64) Goal {
	var r registers
	c.load(&r)
	if m.tracing { // a replay pauses at its last choice, before any other is made
		return c.code.parts[i].goalIn(&r)
	}
	return m.execute(c.code.parts[i], &r)
}

func (c *closure[A]) String() string      { return format(c) }
func (*closure[A]) describe() description { return call("Conj", elided) }
