// Package sample runs a model in random worlds, and estimates probabilities from them.
package sample

import (
	"context"
	"math/rand/v2"

	"github.com/ramify/ramify/handlers/prob/internal/assoc"
	"github.com/ramify/ramify/handlers/prob/internal/effect"
	"github.com/ramify/ramify/handlers/prob/internal/eval"
	"github.com/ramify/ramify/handlers/prob/internal/method"
	"github.com/ramify/ramify/handlers/prob/internal/weight"
	"github.com/ramify/ramify/logic"
)

// A Found is a value of the query in one world.
type Found = assoc.Entry[logic.Key, eval.Answer[here]]

// Worlds runs q in n worlds, and calls held for each in which the evidence holds. Unless they
// are weighted, to favour the evidence, each has the weight 1.
func Worlds(ctx context.Context, n int, q method.Query, seed uint64, weighted bool, held func(weight.Weight, []Found)) error {
	w := &world{numbers: rand.New(rand.NewPCG(seed, 0)), evidence: len(q.Parts) - 1, chosen: map[effect.Key]effect.Drawn{}}
	if weighted && w.evidence > 0 {
		w.guide = newGuide(w.numbers)
	}
	return method.Run(ctx, logic.Range(0, n, func(int) logic.Goal {
		if clear(w.chosen); w.guide != nil {
			w.guide.begin()
		}
		e := &evaluation{Algebra: w, Memos: map[effect.Subgoal]*eval.Memo[here]{}, OneAnswer: q.OneAnswer()}
		return e.Run(q, func(m *eval.Memo[here]) logic.Goal {
			mass, holds := weight.One, e.Reached == w.evidence
			if w.guide != nil {
				mass = w.guide.end(holds)
			}
			if holds {
				held(mass, m.Answers.Entries)
			}
			return logic.Fail()
		}, logic.Error)
	}), q.Limits)
}

// here is the only set of worlds that a branch can have: the one being drawn.
type here struct{}

type evaluation = eval.Evaluation[here]

// A world is the algebra of a sample. It draws each value when that is first asked for.
type world struct {
	numbers  *rand.Rand
	guide    *guide // of the draws before the evidence has a proof, if any
	evidence int    // the number of Givens
	chosen   map[effect.Key]effect.Drawn
	err      error
}

func (*world) All() here                           { return here{} }
func (*world) IsAll(here) bool                     { return true }
func (*world) And(_, _ here) (here, bool)          { return here{}, true }
func (*world) AndNot(_, _ here) (here, bool)       { return here{}, false }
func (*world) Or(_, _ here) (here, bool)           { return here{}, false }
func (*world) Entered(*evaluation, effect.Subgoal) {}
func (*world) Cycled()                             {}
func (*world) Completed(*eval.Memo[here])          {}
func (w *world) Err() error                        { return w.err }

func (w *world) Draw(e *evaluation, r eval.Result, d *effect.Draw, _ here) {
	take := func(index int) {
		w.chosen[d.Key] = effect.Drawn{Draw: d, Index: index}
		e.Later(r.Resume(d.Outcome(index)), here{})
	}
	switch known, ok := w.chosen[d.Key]; {
	case ok:
		w.err = d.AgreesWith(known.Weights)
		e.Later(r.Resume(d.Outcome(known.Index)), here{})
	case w.guide == nil || e.Reached == w.evidence || !w.guide.hasPatience():
		take(spin(w.numbers, d.Weights))
	default:
		w.guided(e, r, d, take)
	}
}

// guided first runs each value as far as the next effect, to see which fail.
func (w *world) guided(e *evaluation, r eval.Result, d *effect.Draw, take func(index int)) {
	fatal, fails, i := e.IsLastHope(), make([]bool, len(d.Weights)), -1
	var tryNext func(eval.Result) logic.Goal
	tryNext = func(tried eval.Result) logic.Goal {
		if i >= 0 {
			fails[i] = tried.Kind() == logic.Failure
		}
		for i++; i < len(fails); i++ {
			if d.Weights[i] > 0 {
				return logic.Reset(r.Resume(d.Outcome(i)), tryNext)
			}
		}
		take(w.guide.pick(d, fails, fatal, e.MayBeNegated()))
		return logic.Fail()
	}
	e.Later(tryNext(r), here{})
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
