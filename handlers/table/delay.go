package table

import "github.com/ramify/ramify/logic"

// As in SLG resolution, a branch that needs what is not known to be true is delayed:
// it is put aside until its cycle has nothing else to do, and then goes on under a condition. It
// runs alone, so the frame can hold its conditions, and no binding need. The
// answers that it finds are atoms, which are decided when the cycle is exhausted.

// assume is what becomes of a doubtful answer inside a relation.
func assume(a *atom) logic.Goal { return logic.Shift(signal{assumed: a}) }

// assuming delays the branch that has taken a doubtful answer.
func (e *evaluation) assuming(r logic.Result[signal]) logic.Goal {
	f, a := e.top, r.Effect().assumed
	if r.Nested() {
		return undefinedError(a, f.running.table.String()+" takes it through negation, findall or another handler")
	}
	c := &consumer{at: r, owner: f.running, conditions: &condition{atom: a, earlier: f.conditions}}
	if !a.final {
		c.source = f.resumed.source
	}
	f.delayed.add(c)
	return e.run(r.Alt())
}

// resumeDelayed returns the next delayed branch that may still hold, or nil.
func (e *evaluation) resumeDelayed(f *frame) logic.Goal {
	for c := f.delayed.first; c != nil; c = f.delayed.first {
		f.delayed.first = c.next
		switch truth, _ := c.conditions.truth(false); truth {
		case False:
			continue
		case True:
			c.conditions = c.conditions.earlier
		}
		f.resume(c)
		return e.run(c.at.Cont())
	}
	return nil
}

// tooSoon is the error of a resumed branch that goes through something which
// cannot be taken back.
func tooSoon(c *consumer, through string) logic.Goal {
	if c.source == nil {
		return undefinedError(c.conditions.atom, c.owner.table.String()+" takes it through "+through)
	}
	return logic.Error(cycleError(c, through))
}

// A producer is how a relation's goal reaches the evaluation of its table.
type producer struct {
	evaluation *evaluation
	node       *node
}

func (p producer) added() { p.evaluation.announce(p.node) }

// conditions returns those of the running branch.
func (p producer) conditions() *condition { return p.evaluation.top.conditions }

// found notes one more way to an answer. If doubt is nil, the answer is new.
func (p producer) found(doubt *atom) *atom {
	if p.conditions() == nil {
		if doubt != nil {
			doubt.truth, doubt.rules = True, nil
		}
		return doubt
	}
	if doubt == nil {
		doubt = &atom{of: p.node.table, truth: Undefined}
		p.node.atoms = append(p.node.atoms, doubt)
	}
	doubt.rules = append(doubt.rules, &rule{head: doubt, conditions: p.conditions()})
	return doubt
}

// uncertain is the error of a table that can keep no answer on conditions.
func (p producer) uncertain() logic.Goal {
	const through = "Min, Max or Best"
	if a := p.conditions().atom; a != nil && a.final {
		return undefinedError(a, p.node.table.String()+" takes it through "+through)
	}
	return tooSoon(p.evaluation.top.resumed, through)
}
