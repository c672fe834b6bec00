package prob

import (
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/prob/internal/mdd"
	"github.com/ramify/ramify/logic"
)

// A mixture is the algebra of models that draw both facts and switches.
//
// A call that draws no switch is compiled to the diagram, and its answers, like the
// values of a fact, are tests of the world. Any other call is run on the chart, in a
// round for each of the cases that its tests tell apart, and its answers are summed
// over those. To the caller its facts are then like switches.
//
// That is right unless the caller depends on those facts in some other way too. Such
// facts become global, and the query starts again. It has a pass for each case of the
// global facts, in which they are fixed for every call.
type mixture struct {
	chart    *chart
	diagram  *Diagram
	sets     *worldSets
	query    source
	oneValue bool
	done     func(*memo[score]) logic.Goal

	switching map[subgoal]bool // the calls that are known to draw a switch
	global    *factSet
	entangled *factSet // those that must become global
	passes    cases
	memos     map[subgoal]*memo[mixed]
	pass

	spent, mostNew int // branches: in all, and the most that were new in a pass
}

// A pass is one evaluation of the query.
type pass struct {
	*evaluation[mixed]
	rounds     []*round              // of the running calls, by depth
	residues   map[mdd.Node]mdd.Node // what tests ask of the facts that are not global
	particular map[*memo[mixed]]bool // those that depend on global facts
	new        int                   // branches in the first round of a call
}

// A round is a run of a call in one case.
type round struct {
	cases
	repeats bool
	// The facts that it has tested, and those summed in the answers that it has used.
	// The loose ones are of answers that in some world draw no switch. There they are
	// certain, which is more than a sum can say if proofs overlap or there is a cut.
	tested, summed, loose *factSet
}

type mixed struct {
	score
	facts    *factSet // those that it is summed over
	switched bool     // it draws a switch in every world
}

// A worldTest is an effect that succeeds in a set of worlds.
type worldTest struct{ holds mdd.Node }

func (worldTest) isEffect() {}

func inWorlds(n mdd.Node) logic.Goal { return logic.Shift(worldTest{n}) }

// A mixture may run a branch for so many of its diagram's nodes, and repeat so often
// each branch that it would run if there were no cases.
const nodesPerRepeat, mostRepeats = 8, 64

// mixture hands done the answers of a query that c alone cannot take.
func (c *chart) mixture(d *Diagram, q source, oneValue bool, done func(*memo[score]) logic.Goal) logic.Goal {
	return logic.WithContext(func(ctx context.Context) logic.Goal {
		d.evaluation(ctx)
		m := &mixture{chart: c, diagram: d, sets: newWorldSets(&d.worlds), query: q, oneValue: oneValue, done: done, switching: map[subgoal]bool{}}
		return m.start()
	})
}

func (m *mixture) start() logic.Goal {
	m.chart.err, m.chart.doubt, m.chart.excess = nil, false, nil
	m.global, m.entangled = m.global.union(m.entangled), nil
	m.passes, m.memos = cases{current: mdd.True}, map[subgoal]*memo[mixed]{}
	return m.nextPass()
}

func (m *mixture) nextPass() logic.Goal {
	maps.DeleteFunc(m.memos, func(_ subgoal, found *memo[mixed]) bool { return m.particular[found] })
	e := &evaluation[mixed]{algebra: m, memos: m.memos, sumsBranches: true, oneValue: m.oneValue, compare: m.compareProofs, byCases: m}
	e.unfit, e.done = logic.Delay(m.start), func(found *memo[mixed]) logic.Goal {
		if m.passes.next(m.sets, found.answers) {
			return m.nextPass()
		}
		return m.done(&memo[score]{answers: lo.Map(m.passes.sum.answers, func(a answer[mixed], _ int) answer[score] {
			return answer[score]{term: a.term, key: a.key, at: a.at.score}
		})})
	}
	m.pass = pass{evaluation: e, residues: map[mdd.Node]mdd.Node{}, particular: map[*memo[mixed]]bool{}}
	return e.evaluate(m.query)
}

func (m *mixture) round() *round {
	for len(m.rounds) <= m.top.depth {
		m.rounds = append(m.rounds, &round{cases: cases{current: mdd.True}})
	}
	return m.rounds[m.top.depth]
}

func (m *mixture) again(found *memo[mixed]) bool {
	if slices.ContainsFunc(found.calls, func(called *memo[mixed]) bool { return m.particular[called] }) {
		m.particular[found] = true
	}
	r := m.round()
	if r.next(m.sets, found.answers) {
		*r, found.answers, found.index = round{cases: r.cases, repeats: true}, nil, nil
		return true
	}
	found.answers, found.calls, m.rounds = r.sum.answers, nil, m.rounds[:m.top.depth]
	return false
}

func (m *mixture) entangle(facts *factSet) { m.entangled = m.entangled.union(facts) }

func (m *mixture) holds(test mdd.Node) bool {
	if m.sets.facts(test).common(m.global) != nil {
		if _, known := m.residues[test]; !known {
			asks, where := m.sets.residue(test, m.global, m.passes.current)
			m.passes.decide(m.sets.worlds, where)
			m.residues[test] = asks
		}
		test, m.particular[m.top.memo] = m.residues[test], true
	}
	r := m.round()
	r.tested = r.tested.union(m.sets.facts(test))
	m.entangle(r.tested.common(r.summed))
	return r.decide(m.sets.worlds, test)
}

// share answers a call from the diagram if it draws no switch, or else from the chart.
func (m *mixture) share(r logic.Result[effect], c sharedCall) logic.Goal {
	if m.switching[c.subgoal] {
		return m.call(r, c)
	}
	if compiled := m.diagram.memos[c.subgoal]; compiled != nil {
		m.later(r.Resume(eachAnswer(compiled, c.site, inWorlds)), m.top.current.at)
		return m.next()
	}
	e := &evaluation[mdd.Node]{algebra: m.sets.worlds, memos: m.diagram.memos, unfitCalls: m.switching}
	e.done = func(*memo[mdd.Node]) logic.Goal { return m.share(r, c) }
	e.unfit = logic.Delay(func() logic.Goal {
		for f := e.top; f.outer != nil; f = f.outer {
			m.switching[f.memo.subgoal] = true
		}
		return m.call(r, c)
	})
	return e.evaluate(&asked[bool]{unit.x, logic.Shift(sharedCall{c.subgoal, unheard{c.site}})})
}

// unheard is a caller that wants its call worked out, and takes no answer.
type unheard struct{ caller }

func (unheard) unify(any) logic.Goal { return logic.Fail() }

func (m *mixture) one() mixed           { return mixed{score: m.chart.one()} }
func (m *mixture) certain(a mixed) bool { return m.chart.certain(a.score) }

func (m *mixture) times(branch, answer mixed) (mixed, bool) {
	r := m.round()
	if r.summed = r.summed.union(answer.facts); !answer.switched {
		r.loose = r.loose.union(answer.facts)
	}
	m.entangle(answer.facts.common(branch.facts.union(r.tested)))
	return mixed{branch.then(answer.score), branch.facts.union(answer.facts), branch.switched || answer.switched}, true
}

func (m *mixture) unless(a, b mixed) (mixed, bool) {
	if m.chart.unless(a.score, b.score); m.chart.err != nil {
		m.entangle(m.round().loose)
	}
	return a, false
}

func (m *mixture) plus(a, b mixed) (mixed, bool) {
	sum, changed := m.chart.plus(a.score, b.score)
	if m.chart.certain(sum) {
		return m.one(), changed
	}
	return mixed{sum, a.facts.union(b.facts), a.switched && b.switched}, changed
}

func (m *mixture) compareProofs(site source, all []proof, at mixed) {
	last, loose := len(all)-1, m.round().loose
	if m.chart.compare(site, all, at.score); m.chart.err != nil && m.top.outer != nil {
		m.entangle(m.round().tested) // the call may not be made in this case
	}
	if loose == nil || m.chart.bestOnly || all[last].repeat == sureRepeat {
		return
	}
	m.spent += last
	if slices.ContainsFunc(all[:last], func(p proof) bool { return !p.excludes(all[last]) }) {
		m.entangle(loose)
	}
}

func (m *mixture) draw(e *evaluation[mixed], r logic.Result[effect], d *draw, at mixed) bool {
	if d.redrawn {
		drawSwitch(m.chart, e, r, d, at.score, func(s score) mixed { return mixed{s, at.facts, true} })
		return true
	}
	variable := m.sets.levelOf(d, mdd.True)
	possible := m.sets.variables[variable].possible
	e.later(r.Resume(logic.Range(0, len(possible), func(i int) logic.Goal {
		return logic.Conj(d.outcome(possible[i]), inWorlds(m.sets.Is(variable, i)))
	})), at)
	return true
}

func (m *mixture) goesOn() bool {
	if m.spent++; !m.round().repeats {
		m.new++
		m.mostNew = max(m.mostNew, m.new)
	}
	return m.entangled == nil
}

func (m *mixture) failure() error {
	if m.spent > m.diagram.maxNodes()/nodesPerRepeat+mostRepeats*m.mostNew || errors.Is(m.sets.Err, mdd.ErrFull) {
		return errTooManyCases
	}
	return lo.CoalesceOrEmpty(m.sets.Err, m.chart.err)
}
