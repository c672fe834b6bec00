package cut_test

import (
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/internal/oracle/proptest"
	"github.com/ramify/ramify/logic"
)

// paperScope is scope/1 of "Disjunctive Delimited Control".
func paperScope(g logic.Goal) logic.Goal {
	return logic.Reset(g, func(r logic.Result[cut.Effect]) logic.Goal {
		switch r.Kind() {
		case logic.Success:
			return or(r.Cont(), paperScope(r.Alt()))
		case logic.Shifted:
			return paperScope(r.Cont())
		default:
			return no
		}
	})
}

func paperIf(cond, then, otherwise logic.Goal) logic.Goal {
	return logic.Reset(paperScope(cond), func(r logic.Result[logic.None]) logic.Goal {
		if r.Kind() == logic.Failure {
			return otherwise
		}
		return and(r.Cont(), then)
	})
}

// paperNot is the paper's not/1, with a cut kept local.
func paperNot(g logic.Goal) logic.Goal {
	return logic.Reset(paperScope(g), func(r logic.Result[logic.None]) logic.Goal {
		return logic.When(r.Kind() == logic.Failure)
	})
}

// twins are one goal, built with this package and with the paper's handlers.
type twins struct{ ours, papers logic.Goal }

func drawTwins(t *rapid.T, depth int) twins {
	if depth == 0 {
		g := rapid.SampledFrom([]logic.Goal{
			in(x, 1, 2), in(y, 1, 2), cut.Cut(), yes, no, in(x, 2, 3), logic.Eq(x, y), logic.Shift(ping{}),
		}).Draw(t, "leaf")
		return twins{g, g}
	}
	a := drawTwins(t, depth-1)
	another := func() twins { return drawTwins(t, rapid.IntRange(0, depth-1).Draw(t, "depth")) }
	switch rapid.SampledFrom([]string{"and", "or", "scope", "if", "once", "not"}).Draw(t, "form") {
	case "and":
		b := another()
		return twins{and(a.ours, b.ours), and(a.papers, b.papers)}
	case "or":
		b := another()
		return twins{or(a.ours, b.ours), or(a.papers, b.papers)}
	case "scope":
		return twins{cut.Scope(a.ours), paperScope(a.papers)}
	case "if":
		b, c := another(), another()
		return twins{cut.If(b.ours, a.ours, c.ours), paperIf(b.papers, a.papers, c.papers)}
	case "once":
		return twins{cut.Once(a.ours), paperIf(a.papers, yes, no)}
	default:
		return twins{cut.Not(a.ours), paperNot(a.papers)}
	}
}

func resumeTwice(g logic.Goal) logic.Goal {
	return logic.Reset(g, func(r logic.Result[ping]) logic.Goal {
		switch r.Kind() {
		case logic.Success:
			return or(r.Cont(), resumeTwice(r.Alt()))
		case logic.Shifted:
			return resumeTwice(or(r.Cont(), r.Resume(no), r.Alt()))
		default:
			return no
		}
	})
}

func TestRandomGoalsAgreeWithThePapersHandlers(t *testing.T) {
	for name, handle := range map[string]func(logic.Goal) logic.Goal{
		"effects captured": resumeTwice,
		"effects answered in place": func(g logic.Goal) logic.Goal {
			return logic.Intercept(g, func(ping) logic.Goal { return in(y, 2, 3) })
		},
	} {
		t.Run(name, func(t *testing.T) {
			proptest.Check(t, 3000, func(t *rapid.T) {
				g := drawTwins(t, 4)
				want, err := answers(t.Context(), handle(paperScope(g.papers)))
				require.NoError(t, err)
				got, err := answers(t.Context(), handle(cut.Scope(g.ours)))
				require.NoError(t, err)
				require.Equal(t, want, got, "%v", g.ours)
			})
		})
	}
}
