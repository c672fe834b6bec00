package logic_test

import (
	"context"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/internal/oracle/proptest"
	. "github.com/ramify/ramify/logic"
)

const lawChecks = 1000

// recompose is the right-hand column of the table that defines Reset.
func recompose[E any](r Result[E]) Goal {
	switch r.Kind() {
	case Success:
		return Disj(r.Cont(), r.Alt())
	case Shifted:
		return Disj(r.Resume(Shift(r.Effect())), r.Alt())
	}
	return Conj(Disj(r.Cont(), r.Alt(), r.Answer(), r.Resume(True())), Error(context.Canceled))
}

// drawContext returns a random place to put a goal, among local variables.
func drawContext(t *rapid.T, f features) func(world, program) Goal {
	before, after, beside := drawProgram(t, 1, f), drawProgram(t, 1, f), drawProgram(t, 1, f)
	return func(w world, hole program) Goal {
		return Fresh2(func(a, b Term[tree]) Goal {
			inner := w.with(a).with(b)
			show := Eq(w.vars[0], forkOf.Of(a, b))
			return Disj(Conj(before(inner), hole(inner), after(inner), Disj(True(), show)), beside(inner))
		})
	}
}

func requireSame(t *rapid.T, f features, want, got program) {
	w, in := newWorld(), drawContext(t, f)
	require.Equal(t, observe(t, w, in(w, want)), observe(t, w, in(w, got)))
}

func TestResetSplitsAGoalIntoItsOwnParts(t *testing.T) {
	proptest.Check(t, lawChecks, func(t *rapid.T) {
		g := drawProgram(t, 4, everything)
		wrap := rapid.SampledFrom([]func(Goal) Goal{
			func(g Goal) Goal { return Reset(g, recompose[any]) },
			func(g Goal) Goal { return Reset(g, recompose[ask]) },
			func(g Goal) Goal { return Reset(g, recompose[None]) },
			deeply,
		}).Draw(t, "reset")
		requireSame(t, everything, g, func(w world) Goal { return wrap(g(w)) })
	})
}

// deeply recomposes g at every outcome, and not just the first.
func deeply(g Goal) Goal {
	return Reset(g, func(r Result[ask]) Goal {
		switch r.Kind() {
		case Success:
			return Disj(r.Cont(), deeply(r.Alt()))
		case Shifted:
			return deeply(Disj(r.Resume(Shift(passed(r.Effect()))), r.Alt()))
		}
		return Fail()
	})
}

// passed is an ask that deeply has already seen.
type passed ask

func TestHandlerStartsFromTheBindingsOnEntry(t *testing.T) {
	proptest.Check(t, lawChecks, func(t *rapid.T) {
		g, next := drawProgram(t, 3, everything), drawProgram(t, 2, everything)
		requireSame(t, everything, next, func(w world) Goal {
			return Reset(g(w), func(Result[any]) Goal { return next(w) })
		})
	})
}

func TestContinuationsAddTheirBindingsToThePresentOnes(t *testing.T) {
	proptest.Check(t, lawChecks, func(t *rapid.T) {
		g, extra := drawProgram(t, 4, features{}), drawProgram(t, 2, features{})
		requireSame(t, features{},
			func(w world) Goal { return Conj(extra(w), g(w)) },
			func(w world) Goal {
				return Reset(g(w), func(r Result[None]) Goal { return Conj(extra(w), recompose(r)) })
			})
	})
}

func firstResult[E any](g Goal) (kept Result[E], err error) {
	keep := Reset(g, func(r Result[E]) Goal { kept = r; return Fail() })
	for _, err = range Run(context.Background(), Val(0), keep, MaxSteps(50_000)) { //nolint:revive // drains the run
	}
	return kept, err
}

func TestContinuationsRunLaterAndOnManyGoroutines(t *testing.T) {
	proptest.Check(t, lawChecks/4, func(t *rapid.T) {
		w := newWorld()
		g := drawProgram(t, 4, everything)(w)
		want := observe(t, w, g)
		r, err := firstResult[any](g)
		require.NoError(t, err)
		var wg sync.WaitGroup
		got := make([][]string, 3)
		for i := range got {
			wg.Add(1)
			go func() {
				defer wg.Done()
				_, _ = w.vars[i].Copy(r)
				got[i], _ = trace(w, recompose(r))
			}()
		}
		wg.Wait()
		require.Equal(t, [][]string{want, want, want}, got)
	})
}

func TestResultReadsWhatItsAnswerBinds(t *testing.T) {
	proptest.Check(t, lawChecks, func(t *rapid.T) {
		w := newWorld()
		g := drawProgram(t, 4, features{shifts: true, cuts: true})(w)
		var atOnce Term[[]tree]
		var kept Result[any]
		answers := observe(t, w, Reset(g, func(r Result[any]) Goal {
			kept = r
			atOnce, _ = List(w.vars...).Copy(r)
			return r.Answer()
		}))
		if kept.Kind() == Failure {
			require.Empty(t, answers)
			return
		}
		later, err := List(w.vars...).Copy(kept)
		require.NoError(t, err)
		require.Equal(t, []string{"answer" + later.String()}, answers)
		require.Equal(t, later.String(), atOnce.String())
	})
}

func TestInterceptReplacesEachShift(t *testing.T) {
	proptest.Check(t, lawChecks, func(t *rapid.T) {
		// A goal that an inner Reset resumes with runs as part of the reply that it
		// caught, which a textual replacement cannot mimic. So only one may tell.
		tells := rapid.Bool().Draw(t, "tells")
		g := drawProgram(t, 4, features{shifts: true, resets: !tells, cuts: true})
		reply := drawProgram(t, 2, features{shifts: tells, cuts: true})
		answer := func(w world) func(ask) Goal {
			return func(e ask) Goal { return Conj(reply(w.with(e.term)), Shift(e)) }
		}
		requireSame(t, everything,
			func(w world) Goal {
				replaced := w
				replaced.onAsk = answer(w)
				return Commit[snip](g(replaced))
			},
			func(w world) Goal { return Commit[snip](Intercept(g(w), answer(w))) })
	})
}

func TestRejectingByResumeIsFailingInPlace(t *testing.T) {
	var reject func(g Goal) Goal
	reject = func(g Goal) Goal {
		return Reset(g, func(r Result[ask]) Goal {
			switch {
			case r.Kind() == Success:
				return Disj(r.Cont(), reject(r.Alt()))
			case r.Kind() == Failure:
				return Fail()
			case r.Nested():
				return reject(Disj(r.Resume(Fail()), r.Alt()))
			}
			return reject(r.Alt())
		})
	}
	proptest.Check(t, lawChecks, func(t *rapid.T) {
		g := drawProgram(t, 4, everything)
		requireSame(t, everything,
			func(w world) Goal { return Intercept(g(w), func(ask) Goal { return Fail() }) },
			func(w world) Goal { return reject(g(w)) })
	})
}

func TestApartNeitherSeesNorLeavesBindings(t *testing.T) {
	proptest.Check(t, lawChecks, func(t *rapid.T) {
		g, pattern, into := drawProgram(t, 3, features{}), drawTerm(t, 1), drawTerm(t, 0)
		requireSame(t, everything,
			func(w world) Goal {
				strangers := world{}
				for range w.vars {
					strangers = strangers.with(Var[tree]())
				}
				var each []Goal
				for in, err := range Solve(context.Background(), g(strangers)) {
					require.NoError(t, err)
					answer, err := pattern(strangers).Copy(in)
					if err != nil {
						t.Skip(err)
					}
					each = append(each, Delay(func() Goal {
						renamed, _ := answer.Copy(nil)
						return Eq(into(w), renamed)
					}))
				}
				return Disj(each...)
			},
			func(w world) Goal { return Apart(pattern(w), into(w), g(w)) })
	})
}
