package composition

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/exhaust"
	"github.com/ramify/ramify/internal/oracle/proptest"
	"github.com/ramify/ramify/logic"
)

// chosenWhole makes all the choices of a trip in one function.
func chosenWhole(p problem) logic.Goal {
	return logic.Fresh(func(end logic.Term[trip]) logic.Goal {
		return logic.Conj(p.visit, exhaust.Goal(end, func(t *exhaust.T) trip {
			at := p.start
			for len(p.children(at)) > 0 {
				at = exhaust.OneOf(t, p.children(at)...)
			}
			t.Assume(p.graph[at.Last.To].Goal || len(p.graph[at.Last.To].Roads) > 0)
			return at
		}), logic.With(end, func(t trip) logic.Goal { return logic.Conj(bound(p, t), p.leaf(t)) }))
	})
}

// chosenByRoad has a function for each choice, so that bounds and steps come between them.
func chosenByRoad(p problem) logic.Goal {
	var from func(trip) logic.Goal
	from = func(at trip) logic.Goal {
		arrive, children := p.arrive(at, []mark{bound, reached, step}), p.children(at)
		if len(children) == 0 {
			return logic.Conj(arrive, p.leaf(at))
		}
		return logic.Fresh(func(child logic.Term[trip]) logic.Goal {
			choose := exhaust.Goal(child, func(t *exhaust.T) trip { return exhaust.OneOf(t, children...) })
			return logic.Conj(arrive, choose, logic.With(child, from))
		})
	}
	return from(p.start)
}

// answered gives the answers of its body by exhaust.Answer. That runs the body by itself, where no
// effect reaches a handler outside, so this layer is the outermost, and its models have no bounds.
var answered = layer{"exhaust.Answer", always(func(p problem, inside body) logic.Goal {
	return exhaust.Goal(p.answer, func(t *exhaust.T) trip {
		x := logic.Var[trip]()
		return exhaust.Answer(t, x, inside(p.into(x)))
	})
}), 0}

var unbounded = []named[model]{
	{"steps", model{goal: combinators(step)}},
	{"no steps", model{goal: combinators(), stepless: true}},
}

func TestEveryHandlerInsideAnAnswerAgreesWithBruteForce(t *testing.T) {
	var total tally
	file := checkpointFile(t)
	for i, inner := range layers {
		t.Run(inner.name, func(t *testing.T) {
			proptest.Check(t, casesPerPair, func(t *rapid.T) {
				skipDraws(t, i)
				tryAmong(unbounded, &trial{t: t, file: file, tally: &total}, nesting{answered, inner})
			})
		})
	}
	t.Logf("%+v", total)
}
