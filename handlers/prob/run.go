package prob

import (
	"math/rand/v2"

	"github.com/samber/lo"

	"github.com/ramify/ramify/logic"
)

// A run is the algebra of a sample, in which each draw has one outcome. A branch
// has only whether a switch led there.
//
// In a free run each draw of a switch is new. A tied run repeats one with the first
// value that was drawn in each place, so that all its proofs hold together.
type run struct {
	numbers *rand.Rand
	guide   *guide // of the draws before the evidence has a proof, if any
	chosen  map[Variable]pick
	places  map[place]int
	isTied  bool
	// disagrees says that a free run has drawn two values in one place.
	disagrees bool
	// A search that draws until it succeeds never ends when tied, so a tied run may
	// make only so many draws in known places.
	draws, patience int
	endless         bool

	// What follows each proof of the evidence is given the same draws, in order.
	drawnAfter map[*path]uint64
	replayed   map[uint64]int

	random   map[any]bool // the shared relations that have drawn a switch
	parts    int          // of the evidence
	evidence proofs
	answers  []answer[bool]
	err      error
}

func newRun(numbers *rand.Rand, parts int) *run {
	r := &run{numbers: numbers, chosen: map[Variable]pick{}, parts: parts}
	if parts == 0 {
		r.evidence.add(proof{})
	}
	return r
}

func (w *run) tied(numbers *rand.Rand) *run {
	const leastPatience = 1 << 12
	t := newRun(numbers, w.parts)
	t.chosen, t.places, t.isTied, t.patience = w.chosen, w.places, true, leastPatience+2*w.draws
	return t
}

func (w *run) evaluate(site source, oneValue bool, done func() logic.Goal) logic.Goal {
	e := &evaluation[bool]{
		algebra: w, memos: map[subgoal]*memo[bool]{}, oneValue: oneValue, sampled: w,
		compare: func(source, []proof, bool) {}, unfit: logic.Delay(done),
	}
	e.done = func(m *memo[bool]) logic.Goal {
		w.answers = m.answers
		return done()
	}
	return e.evaluate(site)
}

func (w *run) proofCount() int {
	return lo.SumBy(w.answers, func(a answer[bool]) int { return len(a.proofs.all) })
}

func (*run) one() bool                     { return false }
func (*run) certain(switched bool) bool    { return !switched }
func (*run) times(a, b bool) (bool, bool)  { return a || b, true }
func (*run) plus(a, b bool) (bool, bool)   { return a && b, a && !b }
func (*run) unless(a, _ bool) (bool, bool) { return a, false }
func (w *run) failure() error              { return w.err }

func (w *run) draw(e *evaluation[bool], r logic.Result[effect], d *draw, at bool) bool {
	if d.redrawn {
		w.drawSwitch(e, r, d)
		return !w.endless
	}
	if known, ok := w.chosen[d.variable]; ok {
		w.err = d.agreesWith(known.weights)
		e.later(r.Resume(d.outcome(known.index)), at)
		return true
	}
	w.pick(e, r, d, false, func(index int) {
		w.chosen[d.variable] = pick{d.weights, index}
		e.later(r.Resume(d.outcome(index)), at)
	})
	return true
}

func (w *run) drawSwitch(e *evaluation[bool], r logic.Result[effect], d *draw) {
	if w.random == nil {
		w.random, w.drawnAfter, w.replayed = map[any]bool{}, map[*path]uint64{}, map[uint64]int{}
	}
	if w.places == nil {
		w.places = map[place]int{}
	}
	e.makePrivate()
	step := e.top.current.path.drawing(d, r, r.Nested(), true)
	w.drawnAfter[step.given]++
	step.id = mix(step.id, w.drawnAfter[step.given])
	first, known := w.places[step.place]
	take := func(index int) {
		if !known {
			w.places[step.place] = index
		}
		if step.given != nil {
			w.replayed[step.id] = index
		}
		w.draws, w.disagrees, w.endless = w.draws+1, w.disagrees || known && index != first, w.patience < 0
		taken, outcome := step.taking(index)
		e.laterOn(taken, r.Resume(outcome), true)
	}
	switch index, replayed := w.replayed[step.id]; {
	case replayed:
		take(index)
	case w.isTied && known:
		w.patience--
		take(first)
	default:
		w.pick(e, r, d, known, take)
	}
}

// pick hands take a new value for d. For a guide, it first runs each value as far
// as the next effect, to see which fail.
func (w *run) pick(e *evaluation[bool], r logic.Result[effect], d *draw, knownPlace bool, take func(index int)) {
	if w.guide == nil || len(w.evidence.all) > 0 || !w.guide.hasPatience() {
		take(spin(w.numbers, d.weights))
		return
	}
	// Once a place has two values, the tied run may succeed where this one fails.
	fatal := !knownPlace && !w.disagrees && e.top.isLastHope()
	fails, i := make([]bool, len(d.weights)), -1
	var tryNext func(logic.Result[effect]) logic.Goal
	tryNext = func(tried logic.Result[effect]) logic.Goal {
		if i >= 0 {
			fails[i] = tried.Kind() == logic.Failure
		}
		for i++; i < len(fails); i++ {
			if d.weights[i] > 0 {
				return logic.Reset(r.Resume(d.outcome(i)), tryNext)
			}
		}
		take(w.guide.pick(d, fails, fatal, e.top.mayBeNegated))
		return logic.Fail()
	}
	e.later(tryNext(r), e.top.current.at)
}

// isLastHope reports whether nothing more can be proved if f's current branch fails:
// neither it nor any caller has another branch, an answer, or a cycle to run again,
// and no handler, such as a negation, is around a call.
func (f *frame[W]) isLastHope() bool {
	return !f.dispensable && len(f.agenda) == 0 && len(f.memo.answers) == 0 && f.oldest > f.memo.position
}

// spin never picks a weight of zero, however the others round.
func spin(numbers *rand.Rand, weights []float64) (index int) {
	left := numbers.Float64()
	for i, p := range weights {
		if p > 0 && left >= 0 {
			index, left = i, left-p
		}
	}
	return index
}
