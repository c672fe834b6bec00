package chart

import (
	"errors"
	"fmt"
	"maps"

	"github.com/ramify/ramify/handlers/prob/internal/assoc"
	"github.com/ramify/ramify/handlers/prob/internal/effect"
	"github.com/ramify/ramify/handlers/prob/internal/eval"
	"github.com/ramify/ramify/handlers/prob/internal/facts"
	"github.com/ramify/ramify/handlers/prob/internal/mdd"
	"github.com/ramify/ramify/handlers/prob/internal/method"
	"github.com/ramify/ramify/logic"
)

// mixed is what a summation needs if the model draws facts too.
//
// A call that draws no switch is compiled to the diagram, and its answers, like the values
// of a fact, are tests of the world. Any other call is run in a round for each of the cases
// that its tests tell apart, and its answers are summed over those. To the caller its facts
// are then like switches.
//
// That is right unless the caller depends on those facts in some other way too. Such facts
// become global, and the query starts again. It has a pass for each case of the global
// facts, in which they are fixed for every call.
type mixed struct {
	worlds
	used      facts.Memo // all that the diagram has been asked
	global    *factSet
	entangled *factSet              // those that must become global
	passes    cases                 // of the global facts
	residues  map[mdd.Node]mdd.Node // in this pass, what tests ask of the other facts

	// Branches: in all, in first rounds of this pass, and the most such of any pass.
	spent, fresh, mostFresh int
}

// A round is a run of a call in one case.
type round struct {
	cases
	// The facts that it has tested, and those summed in the answers that it has used.
	tested, summed *factSet
}

// A query may run a branch for so many of its diagram's nodes, and repeat so often each
// branch that it would run if there were no cases.
const nodesPerRepeat, mostRepeats = 8, 64

var (
	errManyCases = fmt.Errorf("%w: the switches depend on too many cases of the facts; "+
		"put each condition in a Shared relation that draws no switch, or sample with Estimate", effect.ErrTooLarge)
	errInPlace = fmt.Errorf("%w: calls that draw switches are not shared inside a negation, a cut.Scope or another handler; "+
		"move them out of it, or sample with Estimate", effect.ErrTooLarge)
)

func (s *summation) startMixed() logic.Goal {
	if s.mixed == nil {
		s.mixed = &mixed{worlds: worlds{s.Diagram, map[mdd.Node]*factSet{mdd.False: nil, mdd.True: nil}}}
	}
	m := s.mixed
	m.global, m.entangled, m.passes = m.global.union(m.entangled), nil, cases{}
	return s.nextPass(map[effect.Subgoal]*memo{})
}

func (s *summation) nextPass(memos map[effect.Subgoal]*memo) logic.Goal {
	m := s.mixed
	maps.DeleteFunc(memos, func(_ effect.Subgoal, found *memo) bool { return found.particular })
	m.residues, m.fresh = map[mdd.Node]mdd.Node{}, 0
	return s.run(memos, func(found answers) logic.Goal {
		if m.passes.next(found) {
			return s.nextPass(memos)
		}
		return s.finish(m.passes.sum(m.worlds))
	})
}

// spend counts a branch of f, and returns any reason not to run it.
func (m *mixed) spend(f *frame) error {
	if m == nil {
		return nil
	}
	if m.spent++; len(f.round.over) == 0 {
		m.fresh++
		m.mostFresh = max(m.mostFresh, m.fresh)
	}
	switch {
	case m.spent > m.MaxNodes/nodesPerRepeat+mostRepeats*m.mostFresh || errors.Is(m.Err, mdd.ErrFull):
		return errManyCases
	case m.Err == nil && m.entangled != nil:
		return errEntangled
	}
	return m.Err
}

// again takes the answers of a round. Unless there is to be another, it leaves those of them all.
func (m *mixed) again(f *frame) bool {
	if f.round.next(f.memo.answers) {
		f.round = round{cases: f.round.cases}
		return true
	}
	f.memo.answers = f.round.sum(m.worlds)
	return false
}

func (m *mixed) draw(d *effect.Draw) logic.Goal {
	number, possible := m.Variable(d, mdd.True)
	m.used.Drawn = append(m.used.Drawn, number)
	return facts.EachTested(d, possible, func(i int) mdd.Node { return m.Is(number, i) })
}

// call answers from the diagram if c draws no switch.
func (m *mixed) call(h *handler, r result, c effect.Call) logic.Goal {
	return m.Call(c, func(compiled *facts.Memo) logic.Goal {
		m.used.Calls = append(m.used.Calls, compiled)
		h.later(r.Resume(logic.Each(compiled.Answers.Entries, func(a assoc.Entry[logic.Key, eval.Answer[mdd.Node]]) logic.Goal {
			return logic.Conj(c.Site.Unify(a.Value.Term), logic.Shift(effect.Test[mdd.Node]{Holds: a.Value.At}))
		})), h.top.current)
		return h.next()
	}, func(err error) logic.Goal {
		if errors.Is(err, method.ErrSwitch) {
			return h.callSwitching(r, c)
		}
		return effect.Abort(err)
	})
}

func (m *mixed) holds(f *frame, test mdd.Node) bool {
	if m.facts(test).common(m.global) != nil {
		if _, known := m.residues[test]; !known {
			asks, where := m.residue(test, m.global, m.passes.worlds())
			m.passes.decide(m.worlds, where)
			m.residues[test] = asks
		}
		test, f.memo.particular = m.residues[test], true
	}
	r := &f.round
	r.tested = r.tested.union(m.facts(test))
	m.entangled = m.entangled.union(r.tested.common(r.summed))
	return r.decide(m.worlds, test)
}

// sumOver returns the facts of f's current branch, after an answer that is summed over these.
func (m *mixed) sumOver(f *frame, summed *factSet) *factSet {
	f.round.summed = f.round.summed.union(summed)
	m.entangled = m.entangled.union(summed.common(f.current.facts.union(f.round.tested)))
	return f.current.facts.union(summed)
}
