package compile

import (
	"github.com/ramify/ramify/logic/internal/term"
	"github.com/ramify/ramify/logic/internal/vm"
)

func (c *Compiler) conj(g *vm.ConjGoal) *Instruction {
	first, rest := c.Goal(g.First), c.Goal(g.Rest)
	last := first
	for last.op == opUnify || last.op == opCompute {
		last = last.next
	}
	if !vm.IsTrue(last.goal) {
		return c.finish(&Instruction{op: opPush, next: first, parts: []*Instruction{rest}})
	}
	// first goes straight on to rest, which takes the place of its True.
	for step := first; step != last; step = step.next {
		step.live |= rest.live
	}
	*last = *rest
	return first
}

func (c *Compiler) ifFirst(g *vm.IfFirstGoal) *Instruction {
	code := c.Remake(func(_ [3]term.Node, goals [3]vm.Goal) vm.Goal {
		return &vm.IfFirstGoal{Goal: goals[0], Then: goals[1], Otherwise: goals[2]}
	}, []vm.Goal{g.Goal, g.Then, g.Otherwise})
	test := code.parts[0]
	if _, isCommit := g.Goal.(vm.Committer); isCommit && !c.failed {
		test = test.parts[0]
	}
	if test.op == opCompute && vm.IsTrue(test.next.goal) && test.operands[0].isPlain() {
		code.op, code.next = opTest, test
	}
	return code
}

func (o *operand) isPlain() bool { return term.IsPlain(o.constant) }
