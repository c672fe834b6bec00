package trace_test

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/handlers"
	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/handlers/engine"
	"github.com/ramify/ramify/handlers/findall"
	"github.com/ramify/ramify/handlers/prob"
	"github.com/ramify/ramify/handlers/search"
	"github.com/ramify/ramify/handlers/table"
	"github.com/ramify/ramify/handlers/trace"
	"github.com/ramify/ramify/logic"
	"github.com/ramify/ramify/logic/explore"
)

var bit = logic.Define1("bit", func(x logic.Term[int]) logic.Goal { return logic.Member(x, logic.List(logic.Val(0), logic.Val(1))) })

// traced returns the trace of all the answers of g, on one line.
func traced(t *testing.T, g logic.Goal) string {
	var out strings.Builder
	_, err := findall.Count(t.Context(), trace.To(&out, g))
	require.NoError(t, err)
	return oneLine(&out)
}

func oneLine(out *strings.Builder) string { return strings.Join(linesOf(out.String()), "; ") }

func TestWhatIsShown(t *testing.T) {
	x, y, list := logic.Var[int](), logic.Var[int](), logic.Var[[]int]()
	tabled := logic.Define1("tabled", table.Relation("tabled", bit))
	get := func(h engine.Handle[int], into logic.Term[int]) logic.Goal {
		return logic.Named("get", h.Get(into), into)
	}
	for name, c := range map[string]struct {
		goal logic.Goal
		want string
	}{
		"no redo with no alternative": {logic.Conj(logic.Named("p", logic.True()), logic.Fail()), "call 1 p; exit 1 p"},
		"a redo that finds nothing":   {bit(logic.Val(0)), "call 1 bit(0); exit 1 bit(0); redo 1 bit(0); fail 1 bit(0)"},
		"a cut":                       {cut.Once(bit(x)), "call 1 bit(_0); exit 1 bit(0)"},
		"a throw": {
			handlers.Catch(logic.Named("p", handlers.Throw(logic.Val(1))), bit),
			"call 1 p; call 1 bit(1); exit 1 bit(1)",
		},
		"shared variables": {logic.Named("p", logic.Eq(x, y), x, y, x), "call 1 p(_0, _1, _0); exit 1 p(_0, _0, _0)"},
		"a cyclic term":    {logic.Named("p", logic.Eq(list, logic.Cons(x, list)), list), "call 1 p(_0); exit 1 p(<cycle>)"},
		"a zero Term":      {logic.Named("p", logic.True(), logic.Term[int]{}), "call 1 p(<zero Term>); exit 1 p(<zero Term>)"},
		"a woken goal": {
			logic.Conj(logic.WhenBound(x, bit(x)), logic.Named("p", logic.Eq(x, logic.Val(1)), x)),
			"call 1 p(_0); call 2 bit(1); exit 2 bit(1); exit 1 p(1)",
		},
		"a table": {
			table.Scope(logic.Conj(cut.Once(tabled(x)), cut.Once(tabled(y)))),
			"call 1 tabled(_0); call 2 bit(_0); exit 2 bit(0); redo 2 bit(0); exit 2 bit(1); exit 1 tabled(0); call 1 tabled(_0); exit 1 tabled(0)",
		},
		"an engine": {
			logic.Fresh(func(v logic.Term[int]) logic.Goal {
				return engine.With(v, bit(v), func(h engine.Handle[int]) logic.Goal { return logic.Conj(get(h, x), get(h, y)) })
			}),
			"call 1 get(_0); call 2 bit(_0); exit 2 bit(0); exit 1 get(0); call 1 get(_0); redo 2 bit(0); exit 2 bit(1); exit 1 get(1)",
		},
		"breadth first": {
			search.BreadthFirst(logic.Disj(logic.Named("far", search.Step()), logic.Named("near", logic.True()))),
			"call 1 far; call 1 near; exit 1 near; exit 1 far",
		},
	} {
		t.Run(name, func(t *testing.T) { assert.Equal(t, c.want, traced(t, c.goal)) })
	}
}

func TestATraceSeesOnlyWhatIsInsideIt(t *testing.T) {
	var inner strings.Builder
	p := logic.Named("p", logic.True())
	outer := traced(t, logic.Named("q", logic.Conj(trace.To(&inner, p), logic.Named("r", logic.True()))))
	assert.Equal(t, "call 1 q; call 2 p; exit 2 p; call 2 r; exit 2 r; exit 1 q", outer)
	assert.Equal(t, "call 1 p; exit 1 p", oneLine(&inner))
}

func TestATraceTravelsInAContinuation(t *testing.T) {
	var out strings.Builder
	var rest logic.Goal
	g := trace.To(&out, logic.Conj(logic.Shift(0), logic.Named("p", logic.True())))
	_, err := findall.Count(t.Context(), logic.Reset(g, func(r logic.Result[int]) logic.Goal {
		rest = r.Cont()
		return logic.True()
	}))
	require.NoError(t, err)
	_, err = findall.Count(t.Context(), rest)
	require.NoError(t, err)
	assert.Equal(t, "call 1 p; exit 1 p", oneLine(&out))
}

func TestLeftRecursionInATable(t *testing.T) {
	var reach func(logic.Term[int]) logic.Goal
	reach = logic.Define1("reach", table.Relation("reach", func(to logic.Term[int]) logic.Goal {
		return logic.Disj(logic.Fresh(func(via logic.Term[int]) logic.Goal {
			return logic.Conj(reach(via), logic.Apply(func(n int) int { return (n + 1) % 3 }, via, to))
		}), logic.Eq(to, logic.Val(0)))
	}))
	var out strings.Builder
	x := logic.Var[int]()
	answers, err := findall.All(t.Context(), x, table.Scope(trace.To(&out, reach(x))))
	require.NoError(t, err)
	assert.Equal(t, lo.Must(findall.All(t.Context(), x, table.Scope(reach(x)))), answers)
	exits := lo.Filter(linesOf(out.String()), func(line string, _ int) bool { return strings.HasPrefix(line, "exit") })
	assert.Equal(t, []string{
		"exit 2 reach(0)", "exit 2 reach(1)", "exit 2 reach(2)", "exit 1 reach(0)", "exit 1 reach(1)", "exit 1 reach(2)",
	}, exits)
}

func TestProbabilitiesStayTheSame(t *testing.T) {
	coin, rain := prob.NewSwitch("coin", []int{0, 1}, []float64{0.25, 0.75}), prob.NewFact("rain", 0.2)
	toss := logic.Define1("toss", coin.Draw)
	wet := logic.Named("wet", logic.Disj(rain.Holds(), prob.NewFact("hose", 0.5).Holds()))
	for name, c := range map[string]struct {
		goal    logic.Goal
		options []prob.Option
		want    float64
		shows   string
	}{
		"switches": {logic.Conj(toss(logic.Var[int]()), toss(logic.Val(1))), nil, 0.75, "exit 1 toss(0)"},
		"shared":   {logic.Define1("shared", prob.Shared("toss", toss))(logic.Val(1)), nil, 0.75, "exit 1 shared(1)"},
		"facts":    {wet, nil, 0.6, "exit 1 wet"},
		"compiled": {wet, []prob.Option{prob.Compiled(new(prob.Diagram))}, 0.6, "exit 1 wet"},
	} {
		t.Run(name, func(t *testing.T) {
			var out strings.Builder
			p, err := prob.Probability(t.Context(), trace.To(&out, c.goal), c.options...)
			require.NoError(t, err)
			assert.InDelta(t, c.want, p, 1e-12)
			assert.Contains(t, out.String(), c.shows)
			assert.Contains(t, traced(t, prob.ProbabilityInto(c.goal, logic.Var[float64](), c.options...)), c.shows)

			plain, estimated := lo.Must(prob.Estimate(t.Context(), 50, c.goal, prob.Seed(1))),
				lo.Must(prob.Estimate(t.Context(), 50, trace.To(io.Discard, c.goal), prob.Seed(1)))
			assert.Equal(t, plain, estimated)
		})
	}
}

// number picks so many bits. Its bound prunes nothing, and the best comes last.
func number(name func(string, logic.Goal, ...logic.AnyTerm) logic.Goal, bits, sofar int, result logic.Term[int]) logic.Goal {
	if bits == 0 {
		return name("leaf", logic.Eq(result, logic.Val(sofar)), result)
	}
	return name("node", logic.Conj(bb.Bound(-1), logic.Range(0, 2, func(b int) logic.Goal {
		return number(name, bits-1, 2*sofar+1-b, result)
	})), logic.Val(sofar))
}

func unnamed(_ string, g logic.Goal, _ ...logic.AnyTerm) logic.Goal { return g }

func TestWorkersShareAWriter(t *testing.T) {
	const bits = 9
	for _, order := range []bb.Order{bb.DepthFirst, bb.BestFirst} {
		var out strings.Builder
		x := logic.Var[int]()
		s := bb.Search[int, int]{Solution: x, Cost: func(n int) int { return n }, Workers: 4, Order: order}
		best, err := s.Minimize(t.Context(), trace.To(&out, number(logic.Named, bits, 0, x)))
		require.NoError(t, err)
		assert.Equal(t, bb.Optimal, best.Status)
		assert.Zero(t, best.Cost)
		assert.Equal(t, 1<<bits, strings.Count(out.String(), "call 10 leaf(_0)\n"))
		assert.Equal(t, 1<<bits, strings.Count(out.String(), "exit 1 node(0)\n"))
		assert.Zero(t, strings.Count(out.String(), "fail"), order)
	}
}

func TestStoredPathsStayTheSame(t *testing.T) {
	x := logic.Var[int]()
	pathAfter := func(answers int, g logic.Goal, options ...logic.Option) explore.Path {
		explorer := explore.NewExplorer(t.Context(), explore.Policy[int]{
			Visit:  func(_, label int) (int, bool) { return label, true },
			Digest: func(int) uint64 { return 0 },
			Reply:  func(any) logic.Goal { return logic.True() },
		}, options...)
		explorer.Start(explore.NewBranch(g, 0, nil))
		for range answers {
			require.Equal(t, explore.Answered, lo.Must(explorer.Next()))
		}
		rest, _ := explorer.MarkRest(logic.True(), 0)
		return rest.Path()
	}
	for answers := range 9 {
		want, g := pathAfter(answers, number(unnamed, 3, 0, x)), number(logic.Named, 3, 0, x)
		assert.Equal(t, want, pathAfter(answers, g))
		assert.Equal(t, want, pathAfter(answers, trace.To(io.Discard, g)))
		assert.Equal(t, want, pathAfter(answers, g, logic.Backtrace()))
	}
}

var errFull = errors.New("the disk is full")

// A disk takes so many writes.
type disk struct{ room, refused int }

func (d *disk) Write(p []byte) (int, error) {
	if d.room == 0 {
		d.refused++
		return 0, errFull
	}
	d.room--
	return len(p), nil
}

func TestAnErrorAtAnyPortEndsTheRun(t *testing.T) {
	x := logic.Var[int]()
	g := logic.Disj(logic.Named("p", logic.Conj(bit(x), logic.Fail())), bit(x), logic.Named("q", logic.Fail()))
	ports := strings.Count(traced(t, g), ";") + 1
	for room := range ports {
		d := &disk{room: room}
		_, err := findall.All(t.Context(), x, trace.To(d, g))
		require.ErrorIs(t, err, errFull)
		assert.Equal(t, 1, d.refused)
		_, err = findall.All(t.Context(), x, trace.Log(slog.New(slog.NewTextHandler(&disk{room: room}, nil)), slog.LevelInfo, g))
		require.ErrorIs(t, err, errFull)
	}
	assert.Equal(t, []int{0, 1}, lo.Must(findall.All(t.Context(), x, trace.To(&disk{room: ports}, g))))
}

func TestASearchThatAWriteStoppedResumesUntraced(t *testing.T) {
	x := logic.Var[int]()
	s := bb.Search[int, int]{Solution: x, Cost: func(n int) int { return n }}
	s.Checkpoint = bb.Checkpoint{File: filepath.Join(t.TempDir(), "checkpoint"), ID: "test"}
	g := number(logic.Named, 2, 0, x)
	for room := 0; room < 20; room += 3 {
		_, err := s.Minimize(t.Context(), trace.To(&disk{room: room}, g))
		require.ErrorIs(t, err, errFull)
		best, err := s.Minimize(t.Context(), g)
		require.NoError(t, err)
		assert.Equal(t, bb.Optimal, best.Status)
		assert.Zero(t, best.Cost)
		require.NoError(t, os.RemoveAll(s.Checkpoint.File))
	}
}

func TestALevelThatIsOffCostsNoMemory(t *testing.T) {
	var down func(logic.Term[int]) logic.Goal
	down = logic.Define1("down", func(n logic.Term[int]) logic.Goal {
		return cut.Scope(logic.With(n, func(n int) logic.Goal { return lo.Ternary(n == 0, logic.True(), down(logic.Val(n-1))) }))
	})
	d := &disk{}
	g := trace.Log(slog.New(slog.NewTextHandler(d, nil)), slog.LevelDebug, down(logic.Val(20_000)))
	for _, err := range logic.Solve(t.Context(), g, logic.MaxPending(10)) {
		require.NoError(t, err)
	}
	assert.Zero(t, d.refused)
}

func TestMisuse(t *testing.T) {
	g := logic.True()
	for _, bad := range []logic.Goal{
		trace.To(nil, g), trace.To(io.Discard, nil), trace.Log(nil, 0, g), trace.Log(slog.Default(), 0, nil),
		logic.Named("p", nil), logic.Named("p", g, nil), logic.WatchPorts(g, nil),
		logic.WatchPorts(nil, func(context.Context, logic.Passage) error { return nil }),
	} {
		_, err := findall.Count(t.Context(), bad)
		require.ErrorIs(t, err, logic.ErrMisuse)
		assert.ErrorContains(t, err, "trace_test.go:")
	}
}

func TestArgumentsKeepTheirOrder(t *testing.T) {
	type n = logic.Term[int]
	v := logic.Val[int]
	three := logic.Define3("three", func(a, b, c n) logic.Goal { return logic.Named("body", logic.Fail(), a, b, c) })
	four := logic.Define4("four", func(a, b, c, d n) logic.Goal { return logic.Named("body", three(a, b, c), a, b, c, d) })
	assert.Contains(t, traced(t, four(v(1), v(2), v(3), v(4))),
		"call 1 four(1, 2, 3, 4); call 2 body(1, 2, 3, 4); call 3 three(1, 2, 3); call 4 body(1, 2, 3);")
}

func TestADefinedRelationIsSeenInAContinuation(t *testing.T) {
	p := logic.Define1("p", func(x logic.Term[int]) logic.Goal { return logic.Conj(logic.Shift(0), bit(x)) })
	paused := func(g logic.Goal) (rest logic.Goal) {
		lo.Must(findall.Count(t.Context(), logic.Reset(g, func(r logic.Result[int]) logic.Goal {
			rest = r.Cont()
			return logic.True()
		})))
		return rest
	}
	one := p(logic.Val(1))
	assert.Equal(t, "call 1 bit(1); exit 1 bit(1)", traced(t, paused(one)), "captured with no trace")

	var out strings.Builder
	lo.Must(findall.Count(t.Context(), paused(trace.To(&out, one))))
	assert.Equal(t, "call 1 p(1); call 2 bit(1); exit 2 bit(1); exit 1 p(1)", oneLine(&out), "resumed in another run")
}

func TestABacktraceNamesDefinedRelations(t *testing.T) {
	odd := logic.Define1("odd", func(n logic.Term[int]) logic.Goal { return logic.Guard(n, func(n int) bool { return n%2 == 1 }) })
	both := logic.Define2("both", func(a, b logic.Term[int]) logic.Goal { return logic.Conj(odd(a), odd(b)) })
	var err error
	for _, ended := range logic.Solve(t.Context(), both(logic.Val(1), logic.Var[int]()), logic.Backtrace()) {
		err = ended
	}
	require.ErrorIs(t, err, logic.ErrUnbound)
	assert.ErrorContains(t, err, "\n\tin odd(_0)\n\tin both(1, _0)")
}

func TestNegationOfATracedTable(t *testing.T) {
	var win func(logic.Term[int]) logic.Goal
	win = table.Relation("win", logic.Define1("win", func(left logic.Term[int]) logic.Goal {
		return logic.With(left, func(n int) logic.Goal { return logic.Conj(logic.When(n > 0), table.Not(win(logic.Val(n-1)))) })
	}))
	assert.Contains(t, traced(t, table.Scope(win(logic.Val(1)))), "call 1 win(1); call 1 win(0); fail 1 win(0); exit 1 win(1)")

	_, err := findall.Count(t.Context(), table.Scope(table.Not(logic.Define1("win", win)(logic.Val(1)))))
	require.ErrorIs(t, err, logic.ErrMisuse)
	assert.ErrorContains(t, err, "not even a name")
}

func BenchmarkCall(b *testing.B) {
	type relation = func(logic.Term[int]) logic.Goal
	loop := func(name func(string, relation) relation) logic.Goal {
		var down relation
		down = name("down", func(n logic.Term[int]) logic.Goal {
			return logic.With(n, func(n int) logic.Goal {
				if n == 0 {
					return logic.True()
				}
				return down(logic.Val(n - 1))
			})
		})
		return down(logic.Val(1000))
	}
	run := func(name string, g func() logic.Goal, options ...logic.Option) {
		b.Run(name, func(b *testing.B) {
			for g := g(); b.Loop(); {
				for _, err := range logic.Solve(b.Context(), g, options...) {
					require.NoError(b, err)
				}
			}
		})
	}
	unnamed := func() logic.Goal { return loop(func(_ string, r relation) relation { return r }) }
	run("unnamed", unnamed)
	run("named", func() logic.Goal { return loop(logic.Define1) })
	run("backtrace", unnamed, logic.Backtrace())
	run("traced", func() logic.Goal { return trace.To(io.Discard, loop(logic.Define1)) })
}
