package compile

import (
	"math/bits"

	"github.com/ramify/ramify/logic/internal/term"
	"github.com/ramify/ramify/logic/internal/vm"
)

// An Instruction is a goal of a definition's body, with registers in place of its
// variables. It is immutable, and shared by all calls.
type Instruction struct {
	term.Opaque
	op       opcode
	live     uint32 // the registers that it, and all after it, may read
	operands []operand
	next     *Instruction
	parts    []*Instruction

	first, count int // the registers that it fills

	goal     vm.Goal
	callee   *Definition
	function function
	clauses  []vm.Clause
	bodies   []*Instruction // of clauses, given their fields; parts unify first
	remake   func(terms [3]term.Node, goals [3]vm.Goal) vm.Goal
}

type opcode uint8

// The operations.
const (
	opGoal    opcode = iota // run goal, which holds no variable
	opUnify                 // unify two operands
	opCompute               // unify the first operand with function of the others
	opFresh                 // fill registers with new variables
	opPush                  // run next, and then parts[0]
	opCall                  // run callee on the operands
	opChoose                // run each of parts
	OpMatch                 // run the clauses that the operand fits
	OpList                  // opMatch for the empty list and a cell
	opTest                  // opRemake for an IfFirst whose condition, next, binds nothing
	opRemake                // run the goal that remake builds of the operands and parts
	opBuild                 // run callee's body, which has no code, on the first registers
)

// A function is the Go code of a Guard or an Apply. It gives a plain value, or
// else the goal that ends the run.
type function interface {
	Evaluate(m *vm.Machine, a, b term.Node) (term.Node, vm.Goal)
}

// registers hold the terms of the call in hand. They are on Go's stack, and last
// for one step: what must wait longer is copied into a closure.
type registers [maxRegisters]term.Node

const maxRegisters = 32

// An operand is a term with registers in place of its variables.
type operand struct {
	register int // or noRegister
	constant term.Node
	shape    term.Shape
	fields   []operand
}

const noRegister = -1

func (o *operand) in(r *registers) term.Node {
	if o.register != noRegister {
		return r[o.register]
	}
	return o.build(r)
}

func (o *operand) build(r *registers) term.Node {
	switch len(o.fields) {
	case 0:
		return o.constant
	case 2:
		return term.NewCompound2(o.shape, o.fields[0].in(r), o.fields[1].in(r))
	}
	var fields Arguments
	for i := range o.fields {
		fields[i] = o.fields[i].in(r)
	}
	return term.NewCompound(o.shape, fields[:len(o.fields)]...)
}

// execute runs code as far as it can without the machine's loop. Each call is a step.
func execute(m *vm.Machine, code *Instruction, r *registers) vm.Goal {
	for {
		switch code.op {
		case opGoal:
			if vm.IsTrue(code.goal) {
				return m.Proceed()
			}
			return code.goal
		case opUnify, opCompute:
			if unified, stop := holds(m, code, r); !unified {
				return stop
			}
			if code = code.next; m.Bindings.Woken() {
				return m.Wake(code.goalIn(r))
			}
		case opFresh:
			fill(m, r[code.first:][:code.count])
			code = code.next
		case opPush:
			m.Pending = append(m.Pending, code.parts[0].goalIn(r))
			code = code.next
		case opCall:
			callee := code.callee
			if code = code.enter(r); m.Naming { // code is from a continuation, or began before the trace
				return callee.named(Arguments(r[:maxArguments]))
			}
			if m.Fuel <= 0 || m.PollNow.Load() {
				return code.goalIn(r)
			}
			m.Fuel--
		case opChoose, OpMatch, OpList:
			only, stop := narrow(m, code, r)
			if stop != nil {
				return stop
			}
			if only == nil {
				if m.Records() { // a path numbers every part
					return m.Choose(code.closure(r), 0, uint64(len(code.parts)))
				}
				only = firstPart(m, code, r)
			}
			code = only
		case opTest:
			if m.Records() { // a path records the condition as a choice
				return code.remade(r)
			}
			switch passed, stop := holds(m, code.next, r); {
			case passed:
				code = code.parts[1]
			case vm.IsFail(stop):
				code = code.parts[2]
			default:
				return stop
			}
		case opRemake:
			return code.remade(r)
		case opBuild:
			return code.callee.body(Arguments(r[:maxArguments]))
		}
	}
}

// holds runs an opUnify or an opCompute. If that does not succeed, stop follows it.
func holds(m *vm.Machine, code *Instruction, r *registers) (unified bool, stop vm.Goal) {
	a, b := code.operands[0].in(r), code.operands[1].in(r)
	if code.op == opCompute {
		if b, stop = code.function.Evaluate(m, b, code.operands[2].in(r)); stop != nil {
			return false, stop
		}
	}
	if !m.Bindings.Unify(a, b) {
		return false, m.Failed()
	}
	return true, nil
}

func fill(m *vm.Machine, fresh []term.Node) {
	if len(fresh) == 1 {
		fresh[0] = m.Bindings.NewVariable()
		return
	}
	variables := m.Bindings.NewVariables(len(fresh))
	for i := range fresh {
		fresh[i] = &variables[i]
	}
}

// enter puts the arguments of an opCall in the first registers, and returns the callee's code.
func (code *Instruction) enter(r *registers) *Instruction {
	var args Arguments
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
func narrow(m *vm.Machine, code *Instruction, r *registers) (only *Instruction, stop vm.Goal) {
	if code.op == opChoose {
		return nil, nil
	}
	known := m.Bindings.Deref(code.operands[0].in(r))
	if known == nil {
		return nil, vm.Error(vm.ErrZeroTerm)
	}
	var fields []term.Node
	if code.op == OpList {
		var isCell bool
		switch n := known.(type) {
		case *term.Variable:
			return nil, nil
		case *term.Compound:
			fields = n.Args
		default:
			if fields, isCell = code.clauses[1].Shape.Split(n, m.Bindings.Scratch()); !isCell {
				return code.bodies[0], nil
			}
		}
		r[code.first], r[code.first+1] = fields[0], fields[1]
		return code.bodies[1], nil
	}
	at, fields, fitting := vm.OnlyFit(code.clauses, known, m.Bindings.Scratch())
	switch {
	case fitting == 0:
		return nil, vm.FailGoal{}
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
func firstPart(m *vm.Machine, code *Instruction, r *registers) *Instruction {
	at, last := 0, len(code.parts)-1
	for at < last && clashes(m, code.parts[at], code.first, r) {
		at++
	}
	if at < last {
		m.PushChoice(code.closure(r), vm.Alternatives, uint64(at+1), uint64(last+1))
	}
	return code.parts[at]
}

// clashes reports whether code starts by unifying one of the filled registers with
// a pattern whose first field it cannot have, as a grammar's rule for another token does.
func clashes(m *vm.Machine, code *Instruction, filled int, r *registers) bool {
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
	known := m.Bindings.Deref(r[subject])
	if known == nil {
		return false
	}
	fields, fits := (&vm.Clause{Shape: pattern.shape}).Fit(known, m.Bindings.Scratch())
	if !fits || fields == nil {
		return !fits
	}
	first := m.Bindings.Deref(fields[0])
	if !term.IsPlain(first) {
		return false
	}
	equal, butFor := term.Equal(vm.Host{}, pattern.fields[0].constant, first)
	return !equal && butFor == nil
}

func (code *Instruction) remade(r *registers) vm.Goal {
	var terms [3]term.Node
	var goals [3]vm.Goal
	for i := range code.operands {
		terms[i] = code.operands[i].in(r)
	}
	for i, part := range code.parts {
		goals[i] = part.goalIn(r)
	}
	return code.remake(terms, goals)
}

// goalIn returns the goal that runs code later.
func (code *Instruction) goalIn(r *registers) vm.Goal {
	if code.op == opGoal {
		return code.goal
	}
	return code.closure(r)
}

// nodes is room for terms inside a goal, in sizes that waste little.
type nodes interface {
	[1]term.Node | [2]term.Node | [3]term.Node | [4]term.Node | [5]term.Node | [6]term.Node | [8]term.Node | [12]term.Node | [maxRegisters]term.Node
}

// A closure is an instruction and its live registers. If the instruction
// branches, it is also the disjunction of its parts.
type closure[A nodes] struct {
	code  *Instruction
	saved A
}

type anyClosure interface {
	vm.Goal
	vm.Disjunction
}

func (code *Instruction) closure(r *registers) anyClosure {
	switch bits.OnesCount32(code.live) {
	case 0, 1:
		return save[[1]term.Node](code, r)
	case 2:
		return save[[2]term.Node](code, r)
	case 3:
		return save[[3]term.Node](code, r)
	case 4:
		return save[[4]term.Node](code, r)
	case 5, 6:
		return save[[6]term.Node](code, r)
	case 7, 8:
		return save[[8]term.Node](code, r)
	case 9, 10, 11, 12:
		return save[[12]term.Node](code, r)
	}
	return save[[maxRegisters]term.Node](code, r)
}

func save[A nodes](code *Instruction, r *registers) *closure[A] {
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

func (c *closure[A]) Step(m *vm.Machine) vm.Goal {
	var r registers
	c.load(&r)
	return execute(m, c.code, &r)
}

func (c *closure[A]) Size() uint64 { return uint64(len(c.code.parts)) }

func (c *closure[A]) Branch(m *vm.Machine, i uint64) vm.Goal {
	var r registers
	c.load(&r)
	if m.Records() { // a replay pauses at its last choice, before any other is made
		return c.code.parts[i].goalIn(&r)
	}
	return execute(m, c.code.parts[i], &r)
}

func (c *closure[A]) String() string    { return vm.Format(c) }
func (*closure[A]) Describe() term.Call { return vm.Call("Conj", term.Elided) }
