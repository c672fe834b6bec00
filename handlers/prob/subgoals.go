package prob

import (
	"fmt"
	"hash/maphash"
	"slices"
	"strings"

	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/logic"
)

func (e *evaluation[W]) call(r logic.Result[effect], c sharedCall) logic.Goal {
	f := e.top
	if r.Nested() && (e.sumsBranches || e.sampled != nil && e.sampled.random[c.subgoal.relation]) {
		if e.unfitted = e.isPlainChart() && e.comesBack(c.subgoal); e.unfitted {
			return logic.True()
		}
		return e.inPlace(r, c.site)
	}
	if e.unfitted = e.unfitCalls != nil && e.unfitCalls[c.subgoal]; e.unfitted {
		return logic.True()
	}
	m := e.memos[c.subgoal]
	if m == nil {
		m = e.open[c.subgoal]
	}
	if m == nil {
		m = &memo[W]{subgoal: c.subgoal, position: stale}
		e.open[c.subgoal] = m
	}
	if m.position == stale {
		called := &frame[W]{memo: m, site: c.site, depth: f.depth + 1, outer: f, waiting: r}
		called.dispensable, called.mayBeNegated = r.Nested() || !f.isLastHope(), f.mayBeNegated != r.Nested()
		if p := f.current.path; e.sampled != nil && p != nil {
			called.start = p.settled(p.lastOwn(r))
		}
		return e.enter(called)
	}
	if m.position != complete {
		f.oldest = min(f.oldest, m.position)
	}
	return e.resume(r, m)
}

// isPlainChart reports whether a cycle makes e unfit: a mixture can take one that
// draws no switch.
func (e *evaluation[W]) isPlainChart() bool { return e.sumsBranches && e.byCases == nil }

// comesBack reports whether nothing has been drawn since a call last ran in place,
// as when it is in a cycle.
func (e *evaluation[W]) comesBack(called subgoal) bool {
	last, ran := e.ranInPlace[called]
	e.ranInPlace[called] = e.top.current.path
	return ran && last == e.top.current.path
}

// inPlace runs a call as if it were not shared, for a handler that must see its draws.
func (e *evaluation[W]) inPlace(r logic.Result[effect], site caller) logic.Goal {
	e.later(r.Resume(cut.Scope(site.inPlace())), e.top.current.at)
	return e.next()
}

// resume gives a call the answers of its subgoal.
func (e *evaluation[W]) resume(r logic.Result[effect], m *memo[W]) logic.Goal {
	f, site := e.top, r.Effect().(sharedCall).site
	f.memo.calls = append(f.memo.calls, m)
	if m.position != complete {
		if e.unfitted = e.isPlainChart(); e.unfitted {
			return logic.True()
		}
		if e.sumsBranches || r.Nested() {
			return logic.Error(e.cycleError(site))
		}
		if f.current.tentative = true; e.onCycle != nil {
			e.onCycle()
			if e.algebra.failure() != nil {
				return e.next()
			}
		}
		e.settle(m)
	}
	if r.Nested() && m.private {
		return e.inPlace(r, site)
	}
	if r.Nested() {
		e.later(r.Resume(eachAnswer(m, site, func(at W) logic.Goal { return logic.Shift(test[W]{at}) })), f.current.at)
		return e.next()
	}
	for i := range slices.Backward(m.answers) {
		a := &m.answers[i]
		both, ok := e.algebra.times(f.current.at, a.at)
		switch next := r.Resume(site.unify(a.term)); {
		case !ok:
		case e.compare == nil || e.algebra.certain(a.at):
			e.later(next, both)
		case e.sampled == nil:
			e.laterOn(f.current.path.answered(r, maphash.Comparable(trieSeed, a)), next, both)
		default:
			for _, p := range slices.Backward(a.proofs.all) {
				if p.repeat == fresh {
					e.laterOn(p.path.settled(p.own), next, both)
				}
			}
		}
	}
	return e.next()
}

// eachAnswer gives a call the answers of m that pass a test.
func eachAnswer[W any](m *memo[W], site caller, holds func(W) logic.Goal) logic.Goal {
	return logic.Each(m.answers, func(a answer[W]) logic.Goal { return logic.Conj(site.unify(a.term), holds(a.at)) })
}

// leave is reached when f has no branch left.
func (e *evaluation[W]) leave(f *frame[W]) logic.Goal {
	position := f.memo.position
	if f.oldest < position {
		// An older subgoal is in the same cycle, and will run this one again.
		e.top, f.outer.oldest = f.outer, min(f.outer.oldest, f.oldest)
		return e.resume(f.waiting, f.memo)
	}
	cycle, again := e.stack[position:], f.oldest == position && e.changes != f.changes
	again = again || e.byCases != nil && e.byCases.again(f.memo)
	e.stack = e.stack[:position]
	for _, m := range cycle {
		if m.position = stale; !again {
			e.finish(m)
		}
	}
	switch {
	case again:
		return e.enter(f)
	case f.outer == nil:
		return logic.True()
	}
	e.top = f.outer
	return e.resume(f.waiting, f.memo)
}

func (e *evaluation[W]) finish(m *memo[W]) {
	m.position, m.index = complete, nil
	if !m.private && m.subgoal.relation != nil {
		for i := range m.answers {
			m.answers[i].proofs = proofs{}
		}
		if e.onFinish != nil {
			e.onFinish(m)
		}
		delete(e.open, m.subgoal)
		e.memos[m.subgoal] = m
	}
}

// makePrivate keeps what the running subgoals find from any other caller.
func (e *evaluation[W]) makePrivate() {
	for f := e.top; f != nil && !f.memo.private; f = f.outer {
		f.memo.private, e.sampled.random[f.memo.subgoal.relation] = true, true
		delete(e.open, f.memo.subgoal)
	}
}

func (e *evaluation[W]) cycleError(called caller) error {
	const mostListed = 20
	way := []string{called.String()}
	for f := e.top; f.outer != nil && f.memo.position >= e.top.oldest; f = f.outer {
		if len(way) == mostListed {
			way = append(way, "...")
			break
		}
		way = append(way, f.site.String())
	}
	slices.Reverse(way)
	through := "through negation or another handler"
	if e.sumsBranches {
		through = "in a call with switches"
	}
	return fmt.Errorf("%w: %s leads back to itself %s", ErrCycle, strings.Join(way, " -> "), through)
}
