package handlertest_test

import (
	"cmp"
	"flag"
	"fmt"
	"io"
	"math"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers"
	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/handlers/engine"
	"github.com/ramify/ramify/handlers/findall"
	. "github.com/ramify/ramify/handlers/handlertest"
	"github.com/ramify/ramify/handlers/prob"
	"github.com/ramify/ramify/handlers/search"
	"github.com/ramify/ramify/handlers/state"
	"github.com/ramify/ramify/handlers/table"
	"github.com/ramify/ramify/handlers/trace"
	. "github.com/ramify/ramify/logic"
)

var long = flag.Bool("long", false, "try many more goals and seeds")

// A recorder keeps what would have failed a test.
type recorder struct {
	rapid.TB
	message string
}

func (r *recorder) Errorf(format string, args ...any) { r.message += fmt.Sprintf(format, args...) }

func failure(t *testing.T, test func(rapid.TB)) string {
	r := &recorder{TB: t}
	test(r)
	return r.message
}

type note int

var notes = rapid.Map(rapid.IntRange(1, 4), func(n int) Goal { return Shift(note(n)) })

func oneOf(goals ...Goal) *rapid.Generator[Goal] { return rapid.SampledFrom(goals) }

func ignoreNotes(g Goal) Goal { return Intercept(g, func(note) Goal { return True() }) }

// writer gives each answer with all the notes of the search so far.
func writer(add func([]note, note) []note) func(Goal) Goal {
	var from func([]note, Goal, Term[[]note]) Goal
	from = func(log []note, g Goal, out Term[[]note]) Goal {
		return Reset(g, func(r Result[note]) Goal {
			switch r.Kind() {
			case Success:
				return Disj(r.Resume(Eq(out, Val(log))), from(log, r.Alt(), out))
			case Shifted:
				return from(add(log, r.Effect()), Disj(r.Cont(), r.Alt()), out)
			}
			return Fail()
		})
	}
	return Into(func(_ Term[int], g Goal, out Term[[]note]) Goal { return from(nil, g, out) })
}

// either resumes each note twice.
func either(g Goal) Goal {
	return Reset(g, func(r Result[note]) Goal {
		switch r.Kind() {
		case Success:
			return Disj(r.Cont(), either(r.Alt()))
		case Shifted:
			return either(Disj(r.Resume(Eq(Y, Val(1))), r.Resume(Eq(Y, Val(2))), r.Alt()))
		}
		return Fail()
	})
}

func rightHandlers() map[string]Handler {
	cell, coin := state.NewCell[int](), prob.NewFact("coin", 0.5)
	accesses := oneOf(cell.Update(func(n int) int { return n%4 + 1 }), cell.Get(Y), cell.Put(Val(2)))
	itself := func(g Goal) Goal { return g }
	strategy := func(wrap func(Goal) Goal) Handler {
		return Handler{Wrap: wrap, Effects: oneOf(search.Step(), search.StepCost(2, 0)), Means: itself, Reorders: true, LocalCut: true}
	}
	return map[string]Handler{
		"a logger":  {Wrap: ignoreNotes, Effects: notes},
		"a writer":  {Wrap: writer(func(log []note, n note) []note { return append(log[:len(log):len(log)], n) }), Effects: notes},
		"either":    {Wrap: either, Effects: notes, Reorders: true},
		"Scope":     {Wrap: cut.Scope, Means: itself, LocalCut: true},
		"Once":      {Wrap: cut.Once, LocalCut: true},
		"Not":       {Wrap: cut.Not, LocalCut: true},
		"Commit":    {Wrap: Commit[note], Effects: notes, NestingMatters: true},
		"findall":   {Wrap: Into(findall.Into[int]), LocalCut: true},
		"CountInto": {Wrap: Into(func(_ Term[int], g Goal, n Term[int]) Goal { return findall.CountInto(g, n) }), LocalCut: true},
		"Catch": {
			Wrap:    func(g Goal) Goal { return handlers.Catch(g, func(ball Term[int]) Goal { return Eq(X, ball) }) },
			Effects: oneOf(True(), handlers.Throw(Val(7)), handlers.Throw(Y)), LocalCut: true,
		},
		"Keep":          {Wrap: func(g Goal) Goal { return cell.Keep(1, g) }, Effects: accesses},
		"Undo":          {Wrap: func(g Goal) Goal { return cell.Undo(1, g) }, Effects: accesses},
		"BreadthFirst":  strategy(search.BreadthFirst),
		"Interleave":    strategy(search.Interleave),
		"Deepening":     strategy(search.Deepening),
		"CheapestFirst": strategy(search.CheapestFirst),
		"Discrepancy":   strategy(func(g Goal) Goal { return search.Discrepancy(math.MaxInt, g) }),
		"DepthLimit": {
			Wrap:    func(g Goal) Goal { return search.DepthLimit(2, g) },
			Effects: oneOf(search.Step()), NestingMatters: true, Errors: []error{search.ErrCutOff},
		},
		"Best": {
			Wrap: Into(func(x Term[int], g Goal, best Term[int]) Goal {
				return bb.Best(x, g, func(n int) int { return -n }, cmp.Compare[int], best)
			}),
			Effects: oneOf(Conj(bb.Bound(-2), Eq(X, Val(2))), Conj(bb.Bound(-4), Eq(X, Val(1)))), LocalCut: true,
		},
		"engine": {
			Wrap: Into(func(x Term[int], g Goal, second Term[int]) Goal {
				return engine.With(x, g, func(h engine.Handle[int]) Goal { return Conj(Fresh(h.Get), h.Get(second)) })
			}),
			LocalCut: true,
		},
		"a tabled relation": {
			Wrap: Into(func(x Term[int], g Goal, out Term[int]) Goal {
				return table.Scope(table.Relation("r", func(v Term[int]) Goal { return Conj(g, Eq(v, x)) })(out))
			}),
			LocalCut: true, Errors: []error{table.ErrEffect},
		},
		"table.Scope": {Wrap: table.Scope, Means: itself},
		"ProbabilityInto": {
			Wrap:    Into(func(_ Term[int], g Goal, p Term[float64]) Goal { return prob.ProbabilityInto(g, p) }),
			Effects: oneOf(coin.Holds()), LocalCut: true,
		},
		"trace": {Wrap: func(g Goal) Goal { return trace.To(io.Discard, Named("g", g)) }, Means: itself},
	}
}

func TestRightHandlersPass(t *testing.T) {
	for name, h := range rightHandlers() {
		t.Run(name, func(t *testing.T) {
			// There are 21 handlers to nest with.
			if h.Cases = lo.Ternary(testing.Short(), 21, 42); *long {
				h.Cases = 1000
			}
			Check(t, h)
		})
	}
}

func TestABadDescriptionIsRefused(t *testing.T) {
	for want, h := range map[string]Handler{
		"needs a Wrap":           {Wrap: Into[int](nil)},
		"not negative":           {Wrap: cut.Once, Cases: -1},
		"drew a nil goal":        {Wrap: cut.Once, Effects: oneOf(nil)},
		"nothing can be checked": {Wrap: func(Goal) Goal { return Error(io.EOF) }, Errors: []error{io.EOF}},
		"logic: misuse":          {Wrap: func(Goal) Goal { return nil }},
	} {
		assert.Contains(t, failure(t, func(t rapid.TB) { Check(t, h) }), want)
	}
}
