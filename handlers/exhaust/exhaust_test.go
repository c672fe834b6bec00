package exhaust_test

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/exhaust"
	"github.com/ramify/ramify/handlers/fd"
	"github.com/ramify/ramify/handlers/findall"
	"github.com/ramify/ramify/internal/oracle/proptest"
	"github.com/ramify/ramify/logic"
)

// A graph is a random test. Each state has some later ones to choose from, or else ends a case.
type graph struct {
	next              [][]int
	fails, discarding []bool
}

func drawGraph(t *rapid.T) graph {
	random, states := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0)), rapid.SampledFrom([]int{3, 10, 20, 27}).Draw(t, "states")
	rarity := rapid.SampledFrom([]int{3, 15, 1000}).Draw(t, "rarity")
	return graph{
		lo.Times(states, func(s int) []int {
			return lo.Times(min(states-1-s, 1)*(1+random.IntN(4))*min(random.IntN(25), 1), func(int) int { return s + 1 + random.IntN(min(4, states-1-s)) })
		}),
		lo.Times(states, func(s int) bool { return s > states/2 && random.IntN(rarity) == 0 }),
		lo.Times(states, func(int) bool { return random.IntN(15) == 0 }),
	}
}

type walk struct {
	Choices []int
	Fails   bool
}

func (g graph) walk(t *exhaust.T, seen bool) (w walk) {
	for s := 0; ; s = g.next[s][lo.LastOrEmpty(w.Choices)] {
		if seen && s%3 != 1 {
			t.Seen([]int{s})
		}
		if t.Assume(!g.discarding[s]); g.fails[s] || len(g.next[s]) == 0 {
			w.Fails = g.fails[s]
			return w
		}
		w.Choices = append(w.Choices, t.Int(0, len(g.next[s])-1))
	}
}

// walks is the brute force.
func (g graph) walks(s int, choices []int) []walk {
	switch {
	case g.discarding[s]:
		return nil
	case g.fails[s] || len(g.next[s]) == 0:
		return []walk{{choices, g.fails[s]}}
	}
	return lo.FlatMap(g.next[s], func(next, i int) []walk { return g.walks(next, append(slices.Clip(choices), i)) })
}

func bySize(a, b walk) int {
	return cmp.Or(cmp.Compare(len(a.Choices), len(b.Choices)), slices.Compare(a.Choices, b.Choices))
}

func TestTheCasesAndTheSmallestFailureAreThoseOfTheGoal(t *testing.T) {
	long := 0
	proptest.Check(t, 50, func(t *rapid.T) {
		g, result := drawGraph(t), logic.Var[walk]()
		want, err := findall.All(context.Background(), result, exhaust.Goal(result, func(t *exhaust.T) walk { return g.walk(t, true) }))
		require.NoError(t, err)
		require.Equal(t, fmt.Sprint(g.walks(0, nil)), fmt.Sprint(want))
		slices.SortFunc(want, bySize)
		smallest, fails := lo.Find(want, func(w walk) bool { return w.Fails })
		for _, seen := range []bool{false, true} {
			var got []walk
			report, err := exhaust.Run(context.Background(), func(t *exhaust.T) {
				if got = append(got, g.walk(t, seen)); got[len(got)-1].Fails {
					t.Fail()
				}
			}, exhaust.Options{})
			if len(want) == 0 && (!seen || err != nil) {
				require.ErrorIs(t, err, exhaust.ErrNoCase)
				continue
			}
			require.NoError(t, err)
			require.Equal(t, fails, report.Failed)
			require.Equal(t, fmt.Sprint(smallest.Choices), fmt.Sprint(report.Choices))
			if report.Runs < 4000 && !fails {
				require.True(t, slices.IsSortedFunc(got, bySize))
			}
			if slices.SortFunc(got, bySize); !fails && !seen {
				require.True(t, report.Complete)
				require.Equal(t, fmt.Sprint(want), fmt.Sprint(got))
			}
			long += lo.Ternary(report.Runs > 5000, 1, 0)
		}
	})
	assert.Positive(t, long, "some go past the runs that keep to the order")
}

// Wide first choices use up the runs that are cut, so that the graph is met by those that go on.
func TestALateFailureIsStillTheSmallest(t *testing.T) {
	proptest.Check(t, 150, func(t *rapid.T) {
		g, seen := drawGraph(t), rapid.Bool().Draw(t, "Seen")
		smallest, fails := lo.Find(slices.SortedFunc(slices.Values(g.walks(0, nil)), bySize), func(w walk) bool { return w.Fails })
		report, err := exhaust.Run(context.Background(), func(t *exhaust.T) {
			if t.Int(0, 4200) == 4200 && g.walk(t, seen).Fails {
				t.FailNow()
			}
		}, exhaust.Options{})
		require.NoError(t, err)
		require.Equal(t, lo.Ternary(fails, append([]int{4200}, smallest.Choices...), nil), report.Choices)
		require.True(t, fails || report.Complete)
	})
}

func all[V any](t *testing.T, f func(*exhaust.T) V) (values []V) {
	t.Helper()
	report := exhaust.Check(t, func(t *exhaust.T) { values = append(values, f(t)) }, exhaust.Options{})
	require.True(t, report.Complete)
	return values
}

func TestEachKindOfChoiceGivesEachValueOnce(t *testing.T) {
	assert.Equal(t, []int{-1, 0, 1}, all(t, func(t *exhaust.T) int { return t.Int(-1, 1) }))
	assert.Equal(t, []string{"b", "a"}, all(t, func(t *exhaust.T) string { return exhaust.OneOf(t, "b", "a") }))
	assert.Equal(t, "[[] [false] [true] [false false] [false true] [true false] [true true]]",
		fmt.Sprint(all(t, func(t *exhaust.T) []bool { return exhaust.SliceOf(t, 0, 2, t.Bool) })))
	assert.Equal(t, lo.RangeFrom(2, 25), all(t, func(t *exhaust.T) int { return len(exhaust.SliceOf(t, 2, 26, func() int { return 0 })) }))
	assert.Equal(t, "[[] [1] [2] [3] [1 2] [1 3] [2 3] [1 2 3]]", fmt.Sprint(all(t, func(t *exhaust.T) []int { return exhaust.SubsetOf(t, []int{1, 2, 3}) })))
	assert.Equal(t, "[[1 2 3] [1 3 2] [2 1 3] [2 3 1] [3 1 2] [3 2 1]]", fmt.Sprint(all(t, func(t *exhaust.T) []int { return exhaust.PermutationOf(t, []int{1, 2, 3}) })))
	orders := all(t, func(t *exhaust.T) (order string) {
		task := func(name string) func(func()) { return func(yield func()) { order += name; yield(); order += name } }
		t.Interleave(task("a"), task("b"), task("c"))
		return order
	})
	assert.Len(t, orders, 90)
	assert.Len(t, lo.Uniq(orders), 90)
}

func TestAnswerGivesEachOfAGoalsInOrder(t *testing.T) {
	for _, n := range []int{1, 2, 3, 4, 16, 17, 100} {
		assert.Equal(t, lo.Range(n), all(t, func(t *exhaust.T) int { x := logic.Var[int](); return exhaust.Answer(t, x, logic.Between(0, n-1, x)) }))
	}
	sums := all(t, func(t *exhaust.T) string {
		total, xs, values := t.Int(0, 7), fd.Ints(2, 0, 2), logic.Var[[]int]()
		pair := exhaust.Answer(t, values, logic.Conj(fd.Eq(fd.Sum(xs...), total), fd.Values(xs, values)))
		require.Equal(t, total, lo.Sum(pair))
		defer clear(pair) // which no later run may see
		return fmt.Sprint(pair, t.Bool())
	})
	assert.Len(t, lo.Uniq(sums), 18)
}

func TestEndlessAnswersLeaveRoomForOtherChoices(t *testing.T) {
	report, err := exhaust.Run(t.Context(), func(t *exhaust.T) {
		x := logic.Var[int]()
		a, b := exhaust.Answer(t, x, logic.Between(0, math.MaxInt-1, x)), exhaust.Answer(t, x, logic.Between(0, math.MaxInt-1, x))
		require.False(t, a >= 40 && b >= 9 && t.Bool())
	}, exhaust.Options{})
	require.NoError(t, err)
	assert.Regexp(t, `(?s)chose 40\n.*chose 9\n.*chose true`, report.Log)
}

func TestAGoalThatSearchesForEverIsGivenUp(t *testing.T) {
	var spin logic.Goal
	spin = logic.Delay(func() logic.Goal { return spin })
	x, tb := logic.Var[int](), new(recorder)
	report := exhaust.Check(tb, func(t *exhaust.T) { exhaust.Answer(t, x, logic.Disj(logic.Between(1, 3, x), spin)) }, exhaust.Options{})
	assert.False(t, report.Complete)
	assert.Contains(t, tb.String(), "passed 3 cases, but a goal")
}

// A recorder is a test that keeps what it is told.
type recorder struct {
	testing.TB
	strings.Builder
	failed   bool
	deadline time.Time
}

func (*recorder) Helper()                          {}
func (r *recorder) Failed() bool                   { return r.failed }
func (r *recorder) Deadline() (time.Time, bool)    { return r.deadline, !r.deadline.IsZero() }
func (r *recorder) Logf(format string, a ...any)   { _, _ = fmt.Fprintf(r, format, a...) }
func (r *recorder) Errorf(format string, a ...any) { r.failed = true; r.Logf(format, a...) }
func (r *recorder) Error(a ...any)                 { r.Errorf("%s", fmt.Sprint(a...)) }

func TestAFailureIsToldAtTheUsersLinesAndReplays(t *testing.T) {
	_, _, line, _ := runtime.Caller(0)
	test := func(t *exhaust.T) {
		list := exhaust.SliceOf(t.Label("list"), 0, 3, func() int { return t.Int(5, 7) })
		t.Logf("the sum is %d", lo.Sum(list))
		require.Less(t, lo.Sum(list), 12)
	}
	tb, again := new(recorder), new(recorder)
	report := exhaust.Check(tb, test, exhaust.Options{})
	require.True(t, tb.failed)
	assert.Regexp(t, fmt.Sprintf(`(?s)smallest case that fails has size 3:\nexhaust_test.go:%d: list = \[5 7\]\nexhaust_test.go:%d: the sum is 12\n`+
		`exhaust_test.go:%d: .*"12" is not less.*\nReplay it with exhaust.Options\{Replay: \[\]int\{2, 0, 2\}\}$`, line+2, line+3, line+4), tb.String())
	replayed := exhaust.Check(again, test, exhaust.Options{Replay: report.Choices})
	assert.True(t, again.failed)
	assert.Equal(t, report.Choices, replayed.Choices)
	assert.EqualValues(t, 1, replayed.Runs)
	for _, other := range [][]int{{9}, {-1}, {0, 0}} {
		_, err := exhaust.Run(t.Context(), test, exhaust.Options{Replay: other})
		assert.ErrorIs(t, err, logic.ErrMisuse)
	}
}

func TestAReportHasWhatTheUserNeedsAndNoMore(t *testing.T) {
	tb := new(recorder)
	_, _, line, _ := runtime.Caller(0)
	helper := func(t *exhaust.T) { t.Helper(); assert.Fail(t, "no") }
	for want, test := range map[string]func(*exhaust.T){
		fmt.Sprintf(`\nexhaust_test.go:%d: \s+Error Trace:(\s+.*exhaust_test.go:\d+){2}\s+Error: `, line+4): func(t *exhaust.T) {
			helper(t)
		},
		`chose \["a b" ""\]`:                     func(t *exhaust.T) { exhaust.PermutationOf(t, []string{"a b", ""}); t.Fail() },
		`after choosing \[0\]`:                   func(t *exhaust.T) { exhaust.SliceOf(t, 0, 2, func() int { return 1 / t.Int(0, 1) }) },
		`^exhaust_test.go:\d+: .*no alternative`: func(t *exhaust.T) { exhaust.OneOf[int](t) },
		`the outer test has failed`:              func(t *exhaust.T) { assert.False(tb, t.Bool()) },
	} {
		*tb = recorder{TB: t}
		exhaust.Check(tb, test, exhaust.Options{})
		assert.Regexp(t, want, tb.String())
	}
}

func TestAPanicIsAFailureAndNoTaskOutlivesItsRun(t *testing.T) {
	_, _, line, _ := runtime.Caller(0)
	goroutines, open := runtime.NumGoroutine(), 0
	report, err := exhaust.Run(t.Context(), func(t *exhaust.T) {
		var box []int
		open++
		defer func() { open-- }()
		t.Interleave(
			func(yield func()) { box = []int{1}; yield(); _ = box[0] },
			func(yield func()) { open++; defer func() { open-- }(); yield(); box = nil; yield() },
		)
	}, exhaust.Options{})
	require.NoError(t, err)
	assert.Contains(t, report.Log, fmt.Sprintf("exhaust_test.go:%d: task 1: panic: runtime error: index out of range", line+7))
	assert.Zero(t, open)
	assert.LessOrEqual(t, runtime.NumGoroutine(), goroutines)
}

func TestCodeThatRecoversDoesNotFailACutRun(t *testing.T) {
	assert.Len(t, lo.Compact(all(t, func(t *exhaust.T) (n int) {
		func() {
			defer func() { _ = recover() }()
			n = t.Int(1, 3)
		}()
		assert.NotZero(t, n)
		return n
	})), 3)
}

func TestAPassSaysHowFarItHasCome(t *testing.T) {
	for want, test := range map[string]func(*exhaust.T){
		"passed every case, 6 in all":                      func(t *exhaust.T) { t.Bool(); t.Int(1, 3) },
		"passed 9000 cases, with every one up to size 0;":  func(t *exhaust.T) { t.Int(math.MinInt, math.MaxInt) },
		"passed 9000 cases, with every one up to size 13;": func(t *exhaust.T) { lo.Times(100, func(int) bool { return t.Bool() }) },
		"passed 500 cases, with every one up to size 500;": func(t *exhaust.T) {
			for !t.Bool() {
				continue
			}
		},
	} {
		tb := new(recorder)
		exhaust.Check(tb, test, exhaust.Options{MaxCases: 9000, MaxSize: 500})
		assert.False(t, tb.failed)
		assert.Contains(t, tb.String(), want)
	}
}

func TestCheckStopsBeforeTheDeadline(t *testing.T) {
	tb := &recorder{deadline: time.Now().Add(time.Hour)}
	exhaust.Check(tb, func(run *exhaust.T) {
		deadline, _ := run.Context().Deadline()
		assert.True(t, deadline.Before(tb.deadline) && !deadline.IsZero())
	}, exhaust.Options{})

	ctx, cancel := context.WithCancel(t.Context())
	report, err := exhaust.Run(ctx, func(t *exhaust.T) { t.Int(0, 9); cancel() }, exhaust.Options{})
	require.NoError(t, err)
	assert.False(t, report.Complete)
	assert.EqualValues(t, 1, report.Cases)
}

func TestATestThatProvesNothingIsAnError(t *testing.T) {
	runs, boom := 0, errors.New("boom")
	for name, c := range map[string]lo.Tuple2[error, func(*exhaust.T)]{
		"all discarded":   {A: exhaust.ErrNoCase, B: func(t *exhaust.T) { t.Assume(t.Int(0, 5) > 5) }},
		"no answers":      {A: exhaust.ErrNoCase, B: func(t *exhaust.T) { exhaust.Answer(t, logic.Var[int](), logic.Fail()) }},
		"no end":          {A: exhaust.ErrNoCase, B: func(t *exhaust.T) { lo.Times(math.MaxInt16, func(int) int { return t.Int(0, 0) }) }},
		"a growing range": {A: exhaust.ErrUnrepeatable, B: func(t *exhaust.T) { runs++; t.Int(0, runs) }},
		"an early end":    {A: exhaust.ErrUnrepeatable, B: func(t *exhaust.T) { runs++; _ = runs < 3 && t.Bool() }},
		"a rare failure":  {A: exhaust.ErrUnrepeatable, B: func(t *exhaust.T) { runs++; t.Bool(); assert.NotEqual(t, 2, runs) }},
		"an empty range":  {A: logic.ErrMisuse, B: func(t *exhaust.T) { t.Int(1, 0) }},
		"a pointer seen":  {A: logic.ErrMisuse, B: func(t *exhaust.T) { t.Seen(&runs) }},
		"a lone Await":    {A: logic.ErrMisuse, B: func(t *exhaust.T) { t.Await(func() bool { return true }) }},
		"a goal's error":  {A: boom, B: func(t *exhaust.T) { exhaust.Answer(t, logic.Var[int](), logic.Error(boom)) }},
	} {
		runs = 0
		_, err := exhaust.Run(t.Context(), c.B, exhaust.Options{MaxSize: 100})
		assert.ErrorIs(t, err, c.A, name)
	}
}

func TestAGoalEndsAtAFailure(t *testing.T) {
	n := logic.Var[int]()
	_, err := findall.All(t.Context(), n, exhaust.Goal(n, func(t *exhaust.T) int { return 6 / t.Label("divisor").Int(-1, 1) }))
	require.ErrorIs(t, err, exhaust.ErrFailed)
	assert.ErrorContains(t, err, "divisor = 0")
}

func TestTheMethodsOfTestingWorkAlike(t *testing.T) {
	for name, c := range map[string]struct {
		fail   func(*exhaust.T)
		goesOn bool
	}{
		"Error":  {func(t *exhaust.T) { t.Error("over", 2) }, true},
		"Fatal":  {func(t *exhaust.T) { t.Fatal("over", 2) }, false},
		"Fatalf": {func(t *exhaust.T) { t.Fatalf("over %d", 2) }, false},
	} {
		wentOn := false
		report, err := exhaust.Run(t.Context(), func(t *exhaust.T) {
			n := t.Int(0, 5)
			t.Log("tried", n)
			if n > 2 {
				c.fail(t)
			}
			wentOn = wentOn || t.Failed()
		}, exhaust.Options{})
		require.NoError(t, err, name)
		assert.Equal(t, []int{3}, report.Choices, name)
		assert.Regexp(t, `(?s)tried 3.*over 2`, report.Log, name)
		assert.Equal(t, c.goesOn, wentOn, name)
	}
}
