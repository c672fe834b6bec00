package conformance

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/engine"
	"github.com/ramify/ramify/handlers/findall"
	"github.com/ramify/ramify/handlers/prob"
	"github.com/ramify/ramify/internal/oracle/proptest"
	ref "github.com/ramify/ramify/internal/oracle/reference"
	"github.com/ramify/ramify/logic"
)

func (c *census) checkAgainstSearch(t *rapid.T, s sample) {
	if want, err := s.program.Search(s.pattern, s.goal); c.admit(want, err) {
		requireEvents(t, s, lines(want))
	}
}

func TestCutAndFindallMatchTheirDefinitions(t *testing.T) {
	seen := newCensus()
	proptest.Check(t, 300, func(t *rapid.T) {
		g := &generator{t: t}
		g.define(site{})
		at := g.query(site{handler: func(g *generator, at site, size int) *ref.Term {
			return g.layer(at, pick(g, "scope", "scope", "if", "findall"), func(in site) *ref.Term { return g.goal(in, size+1) })
		}}).with(g.shift(), g.cut())
		goal := ref.T("scope", g.goal(at, 8+g.below(12)))
		seen.checkAgainstSearch(t, g.sample(at, goal))
	})
	seen.assertShares(t, map[string]int{"a verdict": 75, "several answers": 25, "cut": 50, "findall": 15, "shift through scope": 40})
}

func TestConjResetMatchesItsDefinition(t *testing.T) {
	seen := newCensus()
	proptest.Check(t, 300, func(t *rapid.T) { seen.checkAgainstSearch(t, drawProgram(t, true, drawConjReset)) })
	seen.assertShares(t, map[string]int{"a verdict": 70, "several answers": 40, "an effect": 30, "nd_reset": 55})
}

func TestEveryHandlerNestsInEveryOther(t *testing.T) {
	seen := newCensus()
	for _, outer := range layers {
		for _, inner := range layers {
			t.Run(outer+"/"+inner, func(t *testing.T) {
				proptest.Check(t, 15, func(t *rapid.T) {
					third := rapid.SliceOfN(rapid.SampledFrom(layers), 0, 1).Draw(t, "third")
					seen.checkAgainstSearch(t, drawNesting(t, append([]string{outer, inner}, third...)))
				})
			})
		}
	}
	seen.assertShares(t, map[string]int{"a verdict": 70, "several answers": 40, "an effect": 40})
	if testing.Short() || t.Failed() {
		return
	}
	// Each effect that may cross a layer has done so at run time.
	homes := map[string][]string{
		"shift": nil, "get": nil, "next": nil, "throw": {"catch"}, "bound": {"best"},
		"return": {"running"}, "fact": {"prob"}, "ask": {"serve"},
		"cut": {"scope", "if", "findall", "best", "catch", "running", "prob"},
	}
	for effect, takenBy := range homes {
		for _, layer := range lo.Without(layers, takenBy...) {
			if !slices.Contains(barred[layer], effect) {
				assert.Positive(t, seen.having[effect+" through "+layer], "%s through %s", effect, layer)
			}
		}
	}
}

func TestAllHandlersNestInAnyOrder(t *testing.T) {
	seen := newCensus()
	proptest.Check(t, 50, func(t *rapid.T) {
		seen.checkAgainstSearch(t, drawNesting(t, rapid.Permutation(layers).Draw(t, "order")))
	})
	seen.assertShares(t, map[string]int{"a verdict": 40, "several answers": 25})
}

// drawModel draws a goal with ground answers that mixes all handlers.
func drawModel(g *generator, effects ...effect) sample {
	g.define(site{})
	at := g.query(site{handler: anyLayer}).with(g.cut()).with(effects...)
	goal := ref.Or(g.goal(at, 4+g.below(6)), g.goal(at, 4))
	s := g.sample(at, goal)
	s.goal = ref.And(s.goal, ref.T("ground", s.pattern))
	return s
}

func texts(values []value) []string {
	return lo.Map(values, func(v value, _ int) string { return v.String() })
}

// handedOver lists what a run returned or answered.
func handedOver(trace ref.Trace) []string {
	return lo.Map(trace.Events, func(e ref.Event, _ int) string { return cmp.Or(e.Effect, e.Pattern).String() })
}

func TestFindallFromGoMatchesSearch(t *testing.T) {
	seen := newCensus()
	proptest.Check(t, 200, func(t *rapid.T) {
		s := drawModel(&generator{t: t})
		if want, err := s.program.Search(s.pattern, ref.T("scope", s.goal)); seen.admit(want, err) {
			pattern, goal := translate(s)
			got, err := findall.All(context.Background(), pattern, goal)
			require.NoError(t, err)
			require.Equal(t, handedOver(want), texts(got), "%v", s)
		}
	})
	seen.assertShares(t, map[string]int{"a verdict": 70, "several answers": 30})
}

func TestEngineAndItsForksMatchSearch(t *testing.T) {
	seen := newCensus()
	proptest.Check(t, 200, func(t *rapid.T) {
		g := &generator{t: t}
		s := drawModel(g, effect{"return", func(at site) *ref.Term {
			x := g.term(at.vars, 1)
			return ref.And(ref.T("ground", x), ref.T("return", x))
		}})
		trace, err := s.program.Search(s.pattern, ref.T("scope", s.goal))
		if !seen.admit(trace, err) {
			return
		}
		want := handedOver(trace)
		pattern, goal := translate(s)
		e, forkAt := engine.New(pattern, goal, limit), g.below(len(want)+1)
		for _, answer := range want[:forkAt] {
			got, _, err := e.Next(context.Background())
			require.NoError(t, err)
			require.Equal(t, answer, got.String(), "%v", s)
		}
		for _, each := range []*engine.Engine[value]{e, e.Fork()} {
			var rest []value
			for got, err := range each.All(context.Background()) {
				require.NoError(t, err)
				rest = append(rest, got)
			}
			require.Equal(t, want[forkAt:], texts(rest), "%v", s)
		}
	})
	seen.assertShares(t, map[string]int{"a verdict": 70, "several answers": 40, "an effect": 35})
}

// replacing returns goal with each subgoal of the given name replaced.
func replacing(goal *ref.Term, name string, by func(*ref.Term) *ref.Term) *ref.Term {
	return goal.Rewrite(func(t *ref.Term) *ref.Term {
		switch t.Name {
		case name:
			return by(t)
		case "prob":
			return t // its facts are its own
		}
		return nil
	})
}

func TestProbMatchesASumOverAllWorlds(t *testing.T) {
	seen := newCensus()
	proptest.Check(t, 200, func(t *rapid.T) {
		g := &generator{t: t}
		s := drawModel(g, g.fact(), g.fact(), g.fact())
		want, wantAny := map[string]float64{}, 0.0
		for world, weight := range ref.Worlds() {
			settled := replacing(s.goal, "fact", func(f *ref.Term) *ref.Term {
				return ref.T(lo.Ternary(world[f.Args[0].Name], "true", "fail"))
			})
			trace, err := s.program.Search(s.pattern, ref.T("scope", settled))
			if err != nil {
				seen.admit(trace, err)
				return
			}
			for _, answer := range lo.Uniq(handedOver(trace)) {
				want[answer] += weight
			}
			wantAny += lo.Ternary(len(trace.Events) > 0, weight, 0)
		}
		seen.admit(ref.Trace{}, nil)
		seen.note("an uncertain answer", lo.SomeBy(lo.Values(want), func(p float64) bool { return p < 1 }))

		pattern, goal := translate(s)
		outcomes, err := prob.Distribution(context.Background(), pattern, goal, prob.Limits(limit))
		require.NoError(t, err)
		require.Len(t, outcomes, len(want), "%v", s)
		for _, o := range outcomes {
			require.InDelta(t, want[o.Value.String()], o.Probability, 1e-12, "%v in\n%v", o.Value, s)
		}
		p, err := prob.Probability(context.Background(), goal, prob.Limits(limit))
		require.NoError(t, err)
		require.InDelta(t, wantAny, p, 1e-12, "%v", s)
	})
	seen.assertShares(t, map[string]int{"a verdict": 70, "an uncertain answer": 40})
}

// A branch that promises a bound also marks the solution with it, and a solution
// costs at least its highest mark. So every bound is true.
func TestBranchAndBoundMatchesExhaustiveSearch(t *testing.T) {
	const marks = 6
	cost := func(text string) int {
		highest := 0
		for n := range marks {
			if strings.Contains(text, ref.Number(float64(n)).Name) {
				highest = n
			}
		}
		return highest + ref.Cost(text)/2
	}
	price := func(v value) int { return cost(v.String()) }
	seen := newCensus()
	proptest.Check(t, 300, func(t *rapid.T) {
		g := &generator{t: t}
		g.define(site{})
		at := g.query(site{}).with(effect{"bound", func(site) *ref.Term {
			n := g.number(marks)
			return ref.And(ref.T("bound", n), ref.Eq(g.output(), n))
		}})
		model := ref.And(ref.Or(g.goal(at, 4), g.goal(at, 4)), ref.Or(g.goal(at, 3), g.someEffect(at)))
		s := g.sample(at, model)
		s.goal = ref.And(model, ref.T("ground", s.pattern))
		trace, err := s.program.Search(s.pattern, replacing(s.goal, "bound", func(*ref.Term) *ref.Term { return ref.T("true") }))
		if !seen.admit(trace, err) {
			return
		}
		all := handedOver(trace)
		first := lo.MinBy(all, func(a, b string) bool { return cost(a) < cost(b) })
		seen.note("a best that is not the first", len(all) > 0 && first != all[0])

		pattern, goal := translate(s)
		best := logic.Var[value]()
		got, err := findall.All(context.Background(), best, bb.Best(pattern, goal, price, cmp.Compare[int], best))
		require.NoError(t, err)
		require.Equal(t, lo.Compact([]string{first}), texts(got), "%v", s)

		for _, order := range []bb.Order{bb.DepthFirst, bb.BestFirst} {
			search := bb.Search[value, int]{Solution: pattern, Cost: price, Order: order, Workers: 1 + g.below(2)}
			outcome, err := search.Minimize(context.Background(), goal)
			require.NoError(t, err)
			require.Equal(t, lo.Ternary(len(all) > 0, bb.Optimal, bb.Infeasible), outcome.Status, "%v", s)
			if outcome.Found() {
				require.Equal(t, cost(first), outcome.Cost, "%v", s)
				require.Contains(t, all, outcome.Solution.String(), "%v", s)
			}
		}
	})
	seen.assertShares(t, map[string]int{"a verdict": 70, "several answers": 60, "a best that is not the first": 30})
}
