package conformance

import (
	"errors"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/handlers/internal/harness"
	"github.com/ramify/ramify/internal/oracle/proptest"
	ref "github.com/ramify/ramify/internal/oracle/reference"
	"github.com/ramify/ramify/logic"
)

// scopeByReset is the paper's scope.
func scopeByReset(g logic.Goal) logic.Goal {
	return logic.Reset(g, func(r logic.Result[cut.Effect]) logic.Goal {
		switch r.Kind() {
		case logic.Success:
			return logic.Disj(r.Cont(), scopeByReset(r.Alt()))
		case logic.Shifted:
			return scopeByReset(r.Cont())
		}
		return logic.Fail()
	})
}

func ifByReset(cond, then, otherwise logic.Goal) logic.Goal {
	return logic.Reset(scopeByReset(cond), func(r logic.Result[logic.None]) logic.Goal {
		if r.Kind() == logic.Success {
			return logic.Conj(r.Cont(), then)
		}
		return otherwise
	})
}

func byReset(t *ref.Term) *ref.Term {
	if t.Name != "scope" && t.Name != "if" {
		return nil
	}
	return ref.T(t.Name+"_by_reset", ref.T("args", t.Args...).Rewrite(byReset).Args...)
}

// traceOf runs s as the reference would, and reports false for a run that is
// long or makes a cyclic term.
func traceOf(t *rapid.T, s sample) ([]string, bool) {
	pattern, goal := translate(s)
	o := &observer{t, pattern, []string{}}
	noted := logic.Intercept(logic.Conj(goal, logic.WithCopy(pattern, func(seen term) logic.Goal {
		o.write("answer", seen, nil)
		return logic.Fail()
	})), o.noteEffect)
	if err := harness.Observe(pattern, noted, 20_000).Err; err != nil {
		require.True(t, errors.Is(err, logic.ErrCyclic) || errors.Is(err, logic.ErrStepLimit), "%v in\n%v", err, s)
		return nil, false
	}
	return o.events, true
}

// A cut that passes a Reset spares its alternatives, which Prolog has no word
// for. The meaning is that of the paper's listing, run with Reset.
func TestCutThroughAResetMatchesThePapersListing(t *testing.T) {
	mixed := func(g *generator, at site, size int) *ref.Term {
		switch g.below(4) {
		case 0:
			return ref.T("scope", g.goal(at, size+1))
		case 1:
			return ref.T("if", g.goal(at, size+1), g.leaf(at), g.leaf(at))
		}
		return drawReset(g, at, size)
	}
	seen := newCensus()
	proptest.Check(t, 300, func(t *rapid.T) {
		g := &generator{t: t}
		g.define(site{})
		at := g.query(site{handler: mixed}).with(g.shift(), g.cut())
		s := g.sample(at, ref.T("scope", ref.Or(ref.And(drawReset(g, at, 4), g.goal(at, 4)), g.goal(at, 4))))
		want, ok := traceOf(t, sample{s.program, s.pattern, s.goal.Rewrite(byReset)})
		seen.samples++
		seen.note("several events", len(want) > 1)
		if ok {
			requireEvents(t, s, want)
		}
	})
	seen.assertShares(t, map[string]int{"several events": 40})
}
