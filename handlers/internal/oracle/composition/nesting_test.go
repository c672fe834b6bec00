package composition

import (
	"slices"

	"github.com/samber/lo"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/internal/harness"
	"github.com/ramify/ramify/logic"
)

// A nesting lists handlers, outermost first.
type nesting []layer

func (n nesting) has(t trait) bool { return lo.SomeBy(n, func(l layer) bool { return l.has(t) }) }

func (n nesting) hasInside(outer trait, inner func(layer) bool) bool {
	at := slices.IndexFunc(n, func(l layer) bool { return l.has(outer) })
	return at >= 0 && lo.SomeBy(n[at+1:], inner)
}

// draw returns what puts the handlers around a model. The model's first choice,
// or its last ones, may stand outside some of them.
func (n nesting) draw(t *rapid.T, p problem) func(model body) logic.Goal {
	wrappers := lo.Map(n, func(l layer, _ int) wrapper { return l.draw(t) })
	outside := rapid.SampledFrom([]string{"nothing", "the first choice", "the last choices"}).Draw(t, "outside")
	at := rapid.IntRange(0, len(n)-1).Draw(t, "of handler")
	horizon := rapid.IntRange(min(2, len(p.graph)), len(p.graph)).Draw(t, "horizon")
	return func(model body) logic.Goal {
		switch {
		case outside == "the first choice":
			return nest(p, slices.Insert(slices.Clone(wrappers), at, firstChoice), model)
		case outside == "the last choices" && !n[at:].has(harness.Selects): // half a trip has no cost to select by
			return nest(p, slices.Insert(slices.Clone(wrappers), at, lastChoices(horizon, model)), model)
		}
		return nest(p, wrappers, model)
	}
}

func nest(p problem, wrappers []wrapper, model body) logic.Goal {
	if len(wrappers) == 0 {
		return model(p)
	}
	return wrappers[0](p, func(p problem) logic.Goal { return nest(p, wrappers[1:], model) })
}

// firstChoice takes each road from the start, so that one search meets the
// handlers inside it several times.
func firstChoice(p problem, inside body) logic.Goal {
	if len(p.children(p.start)) == 0 {
		return p.leaf(p.start)
	}
	return logic.Each(p.children(p.start), func(t trip) logic.Goal {
		beyond := p
		beyond.start = t
		return inside(beyond)
	})
}

// lastChoices goes on from each answer that the handlers inside give at the horizon.
func lastChoices(horizon int, model body) wrapper {
	return func(p problem, inside body) logic.Goal {
		return logic.Fresh(func(halfway logic.Term[trip]) logic.Goal {
			near := p.into(halfway)
			near.horizon = horizon
			return logic.Conj(inside(near), logic.With(halfway, func(t trip) logic.Goal {
				far := p
				far.start, far.uncounted = t, t.Cost
				return firstChoice(far, model)
			}))
		})
	}
}
