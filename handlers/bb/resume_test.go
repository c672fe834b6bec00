package bb_test

import (
	"bufio"
	"context"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/bb/backend"
	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/internal/oracle/heap"
	"github.com/ramify/ramify/internal/oracle/proptest"
	"github.com/ramify/ramify/logic"
)

func expired(t *testing.T) context.Context {
	ctx, cancel := context.WithDeadline(t.Context(), time.Time{})
	t.Cleanup(cancel)
	return ctx
}

// fan is a Tree whose root has bound 0, and whose leaves cost their bounds.
func fan[C bb.Number](x logic.Term[C], leaves ...C) logic.Goal {
	return bb.Tree[int, C]{
		Bound: func(n int) C { return append([]C{0}, leaves...)[n] },
		Branch: func(n int, children []int) []int {
			return append(children, lo.RangeFrom(1, lo.Ternary(n == 0, len(leaves), 0))...)
		},
		Leaf: func(n int) logic.Goal { return logic.Eq(x, logic.Val(leaves[n-1])) },
	}.From(0)
}

func TestAnExpiredResumeReportsWhatIsStored(t *testing.T) {
	for _, hasID := range []bool{false, true} {
		for want, warm := range map[int][]int{9: {20}, 8: {8}} {
			s, x := costs[int]()
			s.Checkpoint, s.WarmStart, s.MaxNodes = bb.Checkpoint{File: scratch(t), ID: "test"}, warm, 3
			g := fan(x, 9, 8, 7)
			first, err := s.Minimize(t.Context(), g)
			require.NoError(t, err)
			require.Equal(t, bb.Outcome[int, int]{Solution: want, Cost: want, Bound: 7, Bounded: true, Status: bb.Feasible, Reason: bb.NodeLimit, Nodes: 3}, first)
			if !hasID {
				withoutID(t, s, g)
				s.Checkpoint.ID = ""
			}
			stored := lo.Must(os.ReadFile(s.Checkpoint.File))

			first.Reason, first.Nodes = bb.Canceled, 0
			for _, s.WarmStart = range [][]int{nil, warm, {want}} {
				got, err := s.Minimize(expired(t), g)
				require.NoError(t, err)
				assert.Equal(t, first, got)
				assert.Equal(t, string(stored), string(lo.Must(os.ReadFile(s.Checkpoint.File))))
			}
		}
	}
}

func TestAContextThatEndsInTheResumeLosesNothing(t *testing.T) {
	s, x := costs[int]()
	s.Checkpoint, s.MaxNodes = bb.Checkpoint{File: scratch(t), ID: "test"}, 2
	atLeaf := func() {}
	g := logic.Each([]int{9, 8, 7}, func(cost int) logic.Goal {
		atLeaf()
		return logic.Conj(bb.Bound(cost-7), is(x, cost))
	})
	first, err := s.Minimize(t.Context(), g)
	require.NoError(t, err)
	require.Equal(t, 9, first.Cost)
	withoutID(t, s, g)
	s.Checkpoint.ID = ""
	for left := range 5 { // three leaves identify the model, one is the best, and one is open
		ctx, cancel := context.WithCancel(t.Context())
		atLeaf = func() {
			if left--; left < 0 {
				cancel()
			}
		}
		got, err := s.Minimize(ctx, g)
		cancel()
		require.NoError(t, err)
		assert.Equal(t, bb.Outcome[int, int]{Solution: 9, Cost: 9, Status: bb.Feasible, Reason: bb.Canceled}, got)
	}
}

func TestAnExpiredResumeGivesUpOnAPathWithNoEnd(t *testing.T) {
	t.Parallel()
	s, x := costs[int]()
	s.Checkpoint = bb.Checkpoint{File: scratch(t), ID: "same"}
	lo.Must(s.Minimize(t.Context(), fan(x, 9)))
	stored := lo.Must(os.ReadFile(s.Checkpoint.File))
	var forever logic.Goal
	forever = logic.Delay(func() logic.Goal { time.Sleep(time.Millisecond); return forever })
	got, err := s.Minimize(expired(t), forever)
	require.NoError(t, err)
	assert.Equal(t, bb.Outcome[int, int]{Reason: bb.Canceled}, got)
	assert.Equal(t, stored, lo.Must(os.ReadFile(s.Checkpoint.File)))
}

func TestAShareRecoversItsSolutionAfterTheDeadline(t *testing.T) {
	s, x := costs[int]()
	var best backend.Place[int]
	s.Share = &backend.Share[int]{Subtrees: []backend.Place[int]{{}}, OnSolution: func(p backend.Place[int]) { best = p }}
	g := fan(x, 9, 7, 8)
	lo.Must(s.Minimize(t.Context(), g))
	assert.Equal(t, 7, lo.Must(s.Model(g).SolutionAt(expired(t), best)))
	assert.Equal(t, lo.Must(s.Model(g).Fingerprint(t.Context())), lo.Must(s.Model(g).Fingerprint(expired(t))))
}

func TestAStoppedTreeIsBoundedByTheNodesThatWait(t *testing.T) {
	for _, wrap := range []func(logic.Goal) logic.Goal{identity[logic.Goal], cut.Scope} {
		inEachOrder(t, func(t *testing.T, s bb.Search[int, int], x logic.Term[int]) {
			var last bb.Progress[int]
			s.MaxNodes, s.OnProgress = 2, func(p bb.Progress[int]) { last = p }
			g := wrap(fan(x, 100, 99, 101, 102, 98))
			got := lo.Must(s.Minimize(t.Context(), g))
			assert.Equal(t, []int{98, 98, 2}, []int{got.Bound, last.Bound, int(got.Nodes)})

			s.Checkpoint = bb.Checkpoint{File: scratch(t), ID: "test"}
			for _, s.MaxNodes = range []int64{2, 1, 1} {
				assert.Equal(t, 98, lo.Must(s.Minimize(t.Context(), g)).Bound)
			}
		})
	}
}

func TestStolenAndResumedNodesGiveTheirBounds(t *testing.T) {
	s, x := costs[int]()
	g, requests := fan(x, 100, 99, 98, 97, 96), make(chan int, 1)
	var accounts []backend.Account[int]
	s.Share = &backend.Share[int]{Subtrees: []backend.Place[int]{{}}, Requests: requests, OnAccount: func(a backend.Account[int]) bool {
		accounts = append(accounts, a)
		return true
	}}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	requested := sync.OnceFunc(func() { requests <- 1 })
	var untilAccounted logic.Goal
	untilAccounted = logic.Delay(func() logic.Goal {
		if requested(); len(accounts) > 0 {
			cancel()
		}
		return untilAccounted
	})
	lo.Must(s.Minimize(ctx, logic.Conj(g, untilAccounted)))
	given, kept := accounts[0].Given, accounts[0].Kept
	require.Equal(t, []int{96, 98}, []int{given[0].Cost, kept[0].Cost})

	// A place with no bound is as one from an earlier release.
	s.Share, s.MaxNodes = &backend.Share[int]{Subtrees: []backend.Place[int]{{Path: given[0].Path}}}, 1
	assert.Equal(t, 96, lo.Must(s.Minimize(t.Context(), g)).Bound)
}

func TestAWaitingBoundThatTheSearchWillNotHearProvesNothing(t *testing.T) {
	s, x := costs[float64]()
	s.MaxNodes = 2
	got := lo.Must(s.Minimize(t.Context(), fan(x, 5, 7, math.NaN(), 8)))
	assert.Equal(t, 0.0, got.Bound)

	// The inner handler takes the bounds, which are of another cost than the search's.
	inner := logic.Var[float64]()
	muted := logic.Intercept(fan(inner, 5, 7, 8), func(any) logic.Goal { return logic.True() })
	s.MaxNodes, s.StopAtFirst = 0, true
	got = lo.Must(s.Minimize(t.Context(), logic.Conj(bb.Bound(-9.0), muted, logic.With(inner, func(c float64) logic.Goal { return is(x, -c) }))))
	assert.Equal(t, -9.0, got.Bound)
}

func TestResumingNeverWeakensTheBound(t *testing.T) {
	file := scratch(t)
	proptest.Check(t, 300, func(t *rapid.T) {
		require.NoError(t, os.RemoveAll(file))
		d, m := direction[int]{rapid.Bool().Draw(t, "maximize")}, newModel[int]()
		root := d.drawTree(t, rapid.IntRange(-40, 40), "n", 4)
		want, feasible := d.optimum(root)
		g := m.goal(rapid.SampledFrom(forms).Draw(t, "form"), root)
		s := bb.Search[solution[int], int]{Solution: m.found, Cost: costOf[int], Checkpoint: bb.Checkpoint{File: file, ID: "test"}}
		over, cancel := context.WithCancel(t.Context())
		cancel()
		var before bb.Outcome[solution[int], int]
		for leg := 0; before.Reason != bb.Finished && leg < 30; leg++ {
			drawLeg(t, &s, leg)
			stopped := rapid.IntRange(0, 2).Draw(t, "expired at 2") == 2
			got, err := d.run(lo.Ternary(stopped, over, t.Context()), s, g)
			require.NoError(t, err)
			require.False(t, feasible && got.Bounded && d.better(want.Cost, got.Bound), "%+v", got)
			if before.Bounded && got.Status != bb.Infeasible {
				require.True(t, got.Bounded && !d.better(got.Bound, before.Bound), "%+v after %+v", got, before)
			}
			if stopped {
				require.Equal(t, before.Solution, got.Solution)
			}
			before = got
		}
	})
}

// spine leaves a node beside each of its own, with a worse bound, and has no end.
func spine(x logic.Term[int]) logic.Goal {
	const aside = 1 << 30
	return bb.Tree[int, int]{
		Bound: identity[int],
		Branch: func(n int, children []int) []int {
			if n >= aside {
				return children
			}
			return append(children, aside+n, n+1)
		},
		Leaf: func(n int) logic.Goal { return is(x, aside+n) },
	}.From(0)
}

func TestACheckpointGrowsWithTheNodes(t *testing.T) {
	measure := func(depth int) (work []float64) {
		s, x := costs[int]()
		s.Order, s.Checkpoint, s.MaxNodes = bb.BestFirst, bb.Checkpoint{File: scratch(t), ID: "test"}, int64(2*depth)
		g := spine(x)
		for _, ctx := range []context.Context{t.Context(), expired(t), t.Context()} {
			work = append(work, heap.Allocated(func() { lo.Must(s.Minimize(ctx, g)) }), float64(lo.Must(os.Stat(s.Checkpoint.File)).Size()))
		}
		return work
	}
	small, large := measure(600), measure(6000)
	t.Log(small, large)
	for i := range small {
		assert.Less(t, large[i], 20*small[i], "figure %d", i)
	}
}

func TestEachImprovementCostsLittleAtAnyDepth(t *testing.T) {
	measure := func(depth int) float64 {
		s, x := costs[int]()
		s.Checkpoint = bb.Checkpoint{File: scratch(t), ID: "test"}
		var from func(n int) logic.Goal
		from = func(n int) logic.Goal {
			return logic.Conj(logic.When(n > 0), logic.Disj(is(x, n), logic.Delay(func() logic.Goal { return from(n - 1) })))
		}
		return heap.Allocated(func() { assert.Equal(t, 1, lo.Must(s.Minimize(t.Context(), from(depth))).Cost) })
	}
	assert.Less(t, measure(3000), 20*measure(300))
}

func TestASecondSearchOnOneFileIsRefused(t *testing.T) {
	s, x := costs[int]()
	dir := t.TempDir()
	s.Checkpoint = bb.Checkpoint{File: filepath.Join(dir, "checkpoint"), ID: "test"}
	second, names := s, []string{s.Checkpoint.File}
	if link := filepath.Join(t.TempDir(), "link"); os.Symlink(s.Checkpoint.File, link) == nil {
		names = append(names, link)
	}
	s.OnSolution = func(int, int) {
		for _, second.Checkpoint.File = range names {
			_, err := second.Minimize(t.Context(), fan(x, 9, 8))
			assert.ErrorIs(t, err, bb.ErrCheckpoint)
			assert.ErrorContains(t, err, "another search")
		}
	}
	assert.Equal(t, 8, lo.Must(s.Minimize(t.Context(), fan(x, 9, 8))).Cost)
	assert.Equal(t, bb.Optimal, lo.Must(second.Minimize(t.Context(), fan(x, 9, 8))).Status)
	assert.Len(t, lo.Must(os.ReadDir(dir)), 1)
}

func TestRacingSearchesNeverHoldOneFileTogether(t *testing.T) {
	s, x := costs[int]()
	var inside atomic.Int32
	s.Checkpoint = bb.Checkpoint{File: scratch(t), ID: "test"}
	s.OnProgress = func(bb.Progress[int]) {
		assert.EqualValues(t, 1, inside.Add(1))
		time.Sleep(20 * time.Microsecond)
		inside.Add(-1)
	}
	var racers sync.WaitGroup
	for range 4 {
		racers.Add(1)
		go func() {
			defer racers.Done()
			for range 500 {
				if _, err := s.Minimize(t.Context(), is(x, 1)); err != nil {
					assert.ErrorContains(t, err, "another search")
				}
			}
		}()
	}
	racers.Wait()
}

// TestAnotherProcessHoldsTheFileUntilItIsKilled runs itself as that process.
func TestAnotherProcessHoldsTheFileUntilItIsKilled(t *testing.T) {
	const variable = "RAMIFY_TEST_CHECKPOINT"
	s, x := costs[int]()
	if s.Checkpoint = (bb.Checkpoint{File: os.Getenv(variable), ID: "test"}); s.Checkpoint.File != "" {
		s.OnSolution = func(int, int) { fmt.Println("holding"); time.Sleep(time.Minute) }
		lo.Must(s.Minimize(t.Context(), fan(x, 9, 8)))
		return
	}
	s.Checkpoint = bb.Checkpoint{File: filepath.Join(t.TempDir(), "checkpoint"), ID: "test"}
	child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
	child.Env = append(os.Environ(), variable+"="+s.Checkpoint.File)
	out := bufio.NewReader(lo.Must(child.StdoutPipe()))
	require.NoError(t, child.Start())
	require.Equal(t, "holding\n", lo.Must(out.ReadString('\n')))
	_, err := s.Minimize(t.Context(), fan(x, 9, 8))
	assert.ErrorIs(t, err, bb.ErrCheckpoint)

	require.NoError(t, child.Process.Kill())
	require.Error(t, child.Wait())
	assert.Equal(t, 8, lo.Must(s.Minimize(t.Context(), fan(x, 9, 8))).Cost)
}
