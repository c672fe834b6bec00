package handlertest_test

import (
	"context"
	"maps"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/handlers/findall"
	. "github.com/ramify/ramify/handlers/handlertest"
	"github.com/ramify/ramify/internal/oracle/skip"
	. "github.com/ramify/ramify/logic"
)

// gatherer is findall, from a new start in each run.
func gatherer[A any](reset func(Goal, func(Result[None]) Goal) Goal, start func() A, add func(A, int) A) func(Goal) Goal {
	return Into(func(x Term[int], g Goal, out Term[A]) Goal {
		var from func(A, Goal) Goal
		from = func(sofar A, g Goal) Goal {
			return reset(g, func(r Result[None]) Goal {
				if r.Kind() == Failure {
					return Eq(out, Val(sofar))
				}
				return from(add(sofar, lo.Must(x.Value(r))), r.Alt())
			})
		}
		return Delay(func() Goal { return from(start(), g) })
	})
}

func noCounts() map[int]int { return map[int]int{} }

// small rejects the branches with a large note.
func small(reject func(Result[note]) Goal, wrapsAlt bool) (self func(Goal) Goal) {
	self = func(g Goal) Goal {
		return Reset(g, func(r Result[note]) Goal {
			switch {
			case r.Kind() == Failure:
				return Fail()
			case r.Kind() == Success && !wrapsAlt:
				return Disj(r.Cont(), r.Alt())
			case r.Kind() == Success:
				return Disj(r.Cont(), self(r.Alt()))
			case r.Effect() > 2:
				return self(Disj(reject(r), r.Alt()))
			}
			return self(Disj(r.Cont(), r.Alt()))
		})
	}
	return self
}

func resumeFail(r Result[note]) Goal { return r.Resume(Fail()) }

func TestPlantedFaultsAreCaught(t *testing.T) {
	skip.IfShort(t)
	for name, c := range map[string]struct {
		handler Handler
		says    []string
	}{
		"appends answers to a shared slice": {
			Handler{Wrap: gatherer(cut.Reset[None], lo.Empty[[]int], func(all []int, n int) []int { return append(all, n) })},
			[]string{"rule 5: it can be resumed twice", "a, b := r.Resume(", "from a alone", "append to a shared slice"},
		},
		"appends effects to a shared slice": {
			Handler{Wrap: writer(func(log []note, n note) []note { return append(log, n) }), Effects: notes},
			[]string{"rule 5: it can be resumed twice", "use a linked list"},
		},
		"writes to a map": {
			Handler{Wrap: gatherer(cut.Reset[None], noCounts, func(counts map[int]int, n int) map[int]int { counts[n]++; return counts })},
			[]string{"rule 5: it can be resumed twice", "g := Shift(Ping{})\n", "got: result=map[0:2]", "want: result=map[0:1]", "a write to a map"},
		},
		"counts in a variable": {
			Handler{Wrap: func(g Goal) Goal {
				n := 0
				return Intercept(g, func(note) Goal { n++; return When(n < 2) })
			}, Effects: notes},
			[]string{"rule 5: its goal can be run twice", "got: no answer", "want: true"},
		},
		"drops another handler's alternatives": {
			Handler{Wrap: small(func(Result[note]) Goal { return Fail() }, true), Effects: notes},
			[]string{"rule 4", "g := Disj(Shift(note(", "got: no answer", "from Wrap(cut.Scope(g))", "want: true", "r.Resume(logic.Fail())"},
		},
		"binds another handler's alternatives": {
			Handler{Wrap: small(func(r Result[note]) Goal { return Conj(Eq(Y, Val(1)), r.Cont()) }, true), Effects: notes},
			[]string{"rule 4", "got: Y=1; Y=1", "want: Y=1; true", "r.Resume(Eq(x, y))"},
		},
		"takes the effects of our handlers": {
			Handler{Wrap: func(g Goal) Goal {
				return Intercept(g, func(e interface{ Hint() string }) Goal { return lo.Ternary(e == cut.Effect{}, cut.Cut(), Fail()) })
			}},
			[]string{"it works inside another handler", "g := Shift(Ping{})\n", "around Wrap(g)", "an effect that is not its own"},
		},
		"swallows other effects": {
			Handler{Wrap: func(g Goal) Goal { return Intercept(g, func(any) Goal { return True() }) }, Effects: notes},
			[]string{"rule 1", "g := Shift(Ping{})\n", "too wide, such as any"},
		},
		"runs its goal by itself": {
			Handler{Wrap: Into(func(_ Term[int], g Goal, n Term[int]) Goal {
				return WithContext(func(ctx context.Context) Goal {
					count, _ := findall.Count(ctx, g)
					return Eq(n, Val(count))
				})
			})},
			[]string{"rule 1", "g := Shift(Ping{})\n", "calls logic.Run inside a goal"},
		},
		"does not wrap itself around Alt": {
			Handler{Wrap: small(resumeFail, false), Effects: notes},
			[]string{"rule 2", "g := Disj(True(), Shift(", "unhandled shift", "want: no error", "Wrap the handler around whatever runs next"},
		},
		"lets a cut out": {
			Handler{LocalCut: true, Wrap: gatherer(Reset[None], noCounts, func(counts map[int]int, n int) map[int]int {
				counts = maps.Clone(counts)
				counts[n]++
				return counts
			})},
			[]string{"rule 6", "g := cut.Cut()\n", "needs cut.Reset"},
		},
		"ignores a cut": {
			Handler{Wrap: func(g Goal) Goal { return Intercept(g, func(cut.Effect) Goal { return True() }) }},
			[]string{"rule 6", "g := Disj(cut.Cut(), True())\n"},
		},
		"means something else": {
			Handler{Wrap: small(resumeFail, true), Effects: notes, Means: ignoreNotes},
			[]string{"Handler.Means", "got: no answer", "want: true"},
		},
		"panics": {
			Handler{Wrap: func(g Goal) Goal { return Intercept(g, func(note) Goal { panic("no such note") }) }, Effects: notes},
			[]string{"the handler panics", "g := Shift(note(", "panic: no such note", "planted_test.go"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			message := failure(t, func(t rapid.TB) { Check(t, c.handler) })
			t.Log(message)
			for _, want := range c.says {
				assert.Contains(t, message, want)
			}
			for c.handler.Seed = 1; *long && c.handler.Seed <= 20; c.handler.Seed++ {
				assert.Contains(t, failure(t, func(t rapid.TB) { Check(t, c.handler) }), c.says[0], "seed %d", c.handler.Seed)
			}
		})
	}
}
