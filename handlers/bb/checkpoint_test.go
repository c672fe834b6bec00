package bb_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/bb/internal/checkpoint"
	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/internal/oracle/proptest"
	"github.com/ramify/ramify/logic"
)

// scratch returns a file name in memory where there is such a place, since the
// properties sync thousands of checkpoints.
func scratch(t *testing.T) string {
	dir, err := os.MkdirTemp("/dev/shm", "ramify")
	if err != nil {
		dir = t.TempDir()
	}
	t.Cleanup(func() { assert.NoError(t, os.RemoveAll(dir)) })
	return filepath.Join(dir, "checkpoint")
}

// drawLeg sets up one leg of a search that is stopped and resumed.
func drawLeg[S any](t *rapid.T, s *bb.Search[S, int], leg int) {
	s.Order = bb.Order(rapid.IntRange(0, 2).Draw(t, "order"))
	s.Workers = rapid.IntRange(1, 4).Draw(t, "workers")
	s.MaxQueue = rapid.SampledFrom([]int{0, 2}).Draw(t, "queue")
	s.MaxNodes = rapid.Int64Range(1, 12+int64(leg)).Draw(t, "nodes")
	s.StopAtFirst = rapid.IntRange(0, 3).Draw(t, "first at 3") == 3
	if s.AbsoluteGap = 0; leg < 6 {
		s.AbsoluteGap = rapid.SampledFrom([]int{0, 0, 2, 30}).Draw(t, "gap")
	}
}

func TestStoppedAndResumedAnywhereFindsTheOptimum(t *testing.T) {
	file := scratch(t)
	proptest.Check(t, 200, func(t *rapid.T) {
		require.NoError(t, os.RemoveAll(file))
		d, m := direction[int]{rapid.Bool().Draw(t, "maximize")}, newModel[int]()
		m.atLeaf = func() logic.Goal { time.Sleep(time.Microsecond); return logic.True() } // lets the others steal
		root := d.drawTree(t, rapid.IntRange(-40, 40), "n", 4)
		want, feasible := d.optimum(root)
		f := rapid.SampledFrom(forms).Draw(t, "form")
		s := bb.Search[solution[int], int]{Solution: m.found, Cost: costOf[int], Checkpoint: bb.Checkpoint{File: file, ID: "test"}}
		s.Checkpoint.Every = rapid.SampledFrom([]time.Duration{0, 50 * time.Microsecond}).Draw(t, "every")
		s.OnProgress = func(p bb.Progress[int]) {
			assert.False(t, feasible && p.Bounded && d.better(want.Cost, p.Bound), "the optimum %v beats %+v", want.Cost, p)
		}
		s.ProgressEvery = s.Checkpoint.Every
		for leg := 0; ; leg++ {
			require.Less(t, leg, 1000, "no progress")
			drawLeg(t, &s, leg)
			got, err := d.run(t.Context(), s, m.goal(f, root))
			require.NoError(t, err)
			if got.Found() {
				require.Contains(t, root.beneath, got.Solution)
			}
			if got.Reason == bb.WithinGap {
				require.LessOrEqual(t, max(got.Cost-got.Bound, got.Bound-got.Cost), s.AbsoluteGap)
			}
			if got.Reason == bb.Finished {
				require.Equal(t, lo.Ternary(feasible, bb.Optimal, bb.Infeasible), got.Status)
				require.Equal(t, want.Cost, got.Cost)
				return
			}
		}
	})
}

func TestDominanceSurvivesResuming(t *testing.T) {
	file := scratch(t)
	proptest.Check(t, 50, func(t *rapid.T) {
		require.NoError(t, os.RemoveAll(file))
		s, x := costs[int]()
		s.Checkpoint = bb.Checkpoint{File: file, ID: "test"}
		tolls := drawTolls(t, 5)
		wrap := rapid.SampledFrom([]func(logic.Goal) logic.Goal{identity[logic.Goal], cut.Scope, transparent}).Draw(t, "wrap")
		for leg := 0; ; leg++ {
			drawLeg(t, &s, leg)
			got, err := s.Minimize(t.Context(), wrap(grid(tolls, x, true)))
			require.NoError(t, err)
			require.False(t, got.Bounded && got.Bound > cheapest(tolls))
			if got.Status == bb.Optimal {
				require.Equal(t, cheapest(tolls), got.Cost)
				return
			}
		}
	})
}

func TestALooseGapLosesNothingForALaterSearch(t *testing.T) {
	inEachOrder(t, func(t *testing.T, s bb.Search[int, int], x logic.Term[int]) {
		s.Checkpoint = bb.Checkpoint{File: filepath.Join(t.TempDir(), "checkpoint"), ID: "test"}
		for _, want := range []struct {
			gap  float64
			cost int
		}{{0.2, 53}, {0.3, 53}, {0, 48}, {0.2, 48}} {
			s.RelativeGap = want.gap
			got, err := s.Minimize(t.Context(), fiftyThree(x))
			require.NoError(t, err)
			assert.Equal(t, want.cost, got.Cost)
		}
	})
}

// withoutID rewrites the checkpoint of s as a release that needed no ID would have written it.
func withoutID(t *testing.T, s bb.Search[int, int], g logic.Goal) []byte {
	saved := lo.Must(checkpoint.Decode(lo.Must(os.ReadFile(s.Checkpoint.File))))
	s.Checkpoint.ID = ""
	saved.ID, saved.Witness = "", strings.TrimPrefix(lo.Must(s.Model(g).Fingerprint(t.Context())), "int costs, ")
	data := lo.Must(saved.Encode())
	require.NoError(t, os.WriteFile(s.Checkpoint.File, data, 0o600))
	return data
}

func TestAStoredCheckpointWithNoIDTakesTheOneItIsResumedWith(t *testing.T) {
	s, x := costs[int]()
	s.Checkpoint, s.MaxNodes = bb.Checkpoint{File: scratch(t), ID: "test"}, 20
	g := wide(8, func(n int) logic.Goal { return is(x, 300-n) })
	_, err := s.Minimize(t.Context(), g)
	require.NoError(t, err)
	withoutID(t, s, g)
	for _, c := range []struct {
		id      string
		refused bool
	}{{"", false}, {"", false}, {"mine", false}, {"other", true}, {"", true}, {"mine", false}} {
		s.Checkpoint.ID = c.id
		_, err = s.Minimize(t.Context(), g)
		assert.Equal(t, c.refused, errors.Is(err, bb.ErrCheckpoint), "%v: %v", c, err)
	}
}

func TestAWrongCheckpointIsRefusedAndLeftAlone(t *testing.T) {
	s, x := costs[int]()
	s.Checkpoint, s.MaxNodes = bb.Checkpoint{File: filepath.Join(t.TempDir(), "checkpoint"), ID: "test"}, 200
	tree := func(offset int) logic.Goal { return wide(8, func(n int) logic.Goal { return is(x, n+offset) }) }
	_, err := s.Minimize(t.Context(), tree(0))
	require.NoError(t, err)
	named, err := os.ReadFile(s.Checkpoint.File)
	require.NoError(t, err)
	good := withoutID(t, s, tree(0))

	refused := func(why string, content []byte, run func() error) {
		t.Helper()
		require.NoError(t, os.WriteFile(s.Checkpoint.File, content, 0o600))
		err := run()
		assert.ErrorIs(t, err, bb.ErrCheckpoint)
		assert.ErrorContains(t, err, why)
		after, err := os.ReadFile(s.Checkpoint.File)
		require.NoError(t, err)
		assert.Equal(t, string(content), string(after))
	}
	minimize := func(s bb.Search[int, int], g logic.Goal) func() error {
		return func() error { return lo.T2(s.Minimize(t.Context(), g)).B }
	}
	for n := range good {
		refused("truncated", good[:n], minimize(s, tree(0)))
	}
	refused("damaged", bytes.Replace(good, []byte(`"bound":"0"`), []byte(`"bound":"9"`), 1), minimize(s, tree(0)))
	refused("version 3", bytes.Replace(good, []byte(" 2 "), []byte(" 3 "), 1), minimize(s, tree(0)))
	refused("not a checkpoint", []byte("my notes\n"), minimize(s, tree(0)))
	refused("another model", good, minimize(s, tree(1)))
	refused("other direction", good, func() error { return lo.T2(s.Maximize(t.Context(), tree(0))).B })
	refused("now costs", good, minimize(s, wide(8, func(n int) logic.Goal { return is(x, n+lo.Ternary(n < 200, 1, 0)) })))
	refused("does not replay", good, minimize(s, wide(8, func(n int) logic.Goal { return logic.Conj(logic.When(n >= 200), is(x, n)) })))
	for _, id := range []string{"other", ""} {
		other := s
		other.Checkpoint.ID = id
		refused(`its ID is "test", not "`+id+`"`, named, minimize(other, tree(0)))
	}
	floats, _ := costs[float64]()
	floats.Checkpoint = s.Checkpoint
	refused("int, not float64", good, func() error { return lo.T2(floats.Minimize(t.Context(), logic.Fail())).B })

	s.Checkpoint.File = filepath.Join(t.TempDir(), "missing", "checkpoint")
	assert.ErrorIs(t, minimize(s, tree(0))(), os.ErrNotExist)
}

func TestAPathThatStraysLaterPutsTheFileBack(t *testing.T) {
	s, x := costs[int]()
	s.Checkpoint = bb.Checkpoint{File: filepath.Join(t.TempDir(), "checkpoint"), ID: "same", Every: time.Microsecond}
	s.Order, s.MaxNodes = bb.BestFirst, 10
	row := func(last int) logic.Goal {
		return logic.Range(0, 10, func(i int) logic.Goal {
			time.Sleep(time.Millisecond)
			return logic.Conj(bb.Bound(lo.Ternary(i == 8, last, i)), is(x, 100-i))
		})
	}
	_, err := s.Minimize(t.Context(), row(8))
	require.NoError(t, err)
	before := lo.Must(os.ReadFile(s.Checkpoint.File))
	_, err = s.Minimize(t.Context(), row(7))
	assert.ErrorIs(t, err, bb.ErrCheckpoint)
	assert.ErrorIs(t, err, logic.ErrReplay)
	assert.Equal(t, before, lo.Must(os.ReadFile(s.Checkpoint.File)))
}

func TestAWarmStartIsStoredOrAskedFor(t *testing.T) {
	s, x := costs[int]()
	s.Checkpoint, s.WarmStart = bb.Checkpoint{File: filepath.Join(t.TempDir(), "plain"), ID: "test"}, []int{48}
	for range 2 {
		got, err := s.Minimize(t.Context(), fiftyThree(x))
		require.NoError(t, err)
		assert.Equal(t, 48, got.Solution)
		s.WarmStart = nil
	}

	type private struct{ cost int }
	hidden := bb.Search[private, int]{Solution: logic.Var[private](), Cost: func(p private) int { return p.cost }}
	hidden.Checkpoint = bb.Checkpoint{File: filepath.Join(t.TempDir(), "private"), ID: "test"}
	for _, hidden.WarmStart = range [][]private{{{5}}, {{5}}, nil} {
		_, err := hidden.Minimize(t.Context(), logic.Conj(bb.Bound(5), logic.Fail()))
		assert.Equal(t, hidden.WarmStart == nil, err != nil, err)
	}
}

func TestCancelledAtOnceLeavesAUsableCheckpoint(t *testing.T) {
	s, x := costs[int]()
	s.Checkpoint = bb.Checkpoint{File: filepath.Join(t.TempDir(), "checkpoint"), ID: "test"}
	over, cancel := context.WithCancel(t.Context())
	cancel()
	for _, ctx := range []context.Context{over, over, t.Context()} {
		got, err := s.Minimize(ctx, fiftyThree(x))
		require.NoError(t, err)
		assert.Equal(t, lo.Ternary(ctx == over, bb.Unknown, bb.Optimal), got.Status)
		assert.FileExists(t, s.Checkpoint.File)
	}
}

func TestResumingRepeatsNoWorkPastThePath(t *testing.T) {
	s, x := costs[int]()
	s.Checkpoint = bb.Checkpoint{File: filepath.Join(t.TempDir(), "checkpoint"), ID: "test"}
	ctx, cancel := context.WithCancel(t.Context())
	visits := 0
	unbounded := logic.Conj(logic.Range(0, 70, func(int) logic.Goal { return bb.Bound(0) }), logic.Range(0, 100, func(i int) logic.Goal {
		if visits++; visits == 6450 {
			cancel()
		}
		return logic.Conj(logic.When(i == 100), is(x, 1))
	}))
	for _, ctx := range []context.Context{ctx, t.Context()} {
		_, err := s.Minimize(ctx, unbounded)
		require.NoError(t, err)
	}
	assert.InDelta(t, 7000, visits, 20)
}

// TestKilledAtRandomMoments runs itself as the process to kill.
func TestKilledAtRandomMoments(t *testing.T) {
	const variable, needle = "RAMIFY_TEST_CHECKPOINT", 1234
	if file := os.Getenv(variable); file != "" {
		s, x := costs[int]()
		s.Workers, s.Order = 1+rand.IntN(3), bb.Order(rand.IntN(3))
		s.Checkpoint = bb.Checkpoint{File: file, Every: 2 * time.Millisecond, ID: "haystack"}
		got, err := s.Minimize(t.Context(), wide(11, func(n int) logic.Goal {
			time.Sleep(200 * time.Microsecond)
			return is(x, 7+max(n-needle, needle-n))
		}))
		fmt.Println("result:", got.Status, got.Cost, got.Nodes < 1<<12-1, err)
		return
	}
	file, random := filepath.Join(t.TempDir(), "checkpoint"), rand.New(rand.NewPCG(1, 2))
	for kills := 0; ; kills++ {
		var out bytes.Buffer
		child := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
		child.Env, child.Stdout = append(os.Environ(), variable+"="+file), &out
		before, _ := os.ReadFile(file)
		require.NoError(t, child.Start())
		if kills == 12 {
			require.NoError(t, child.Wait())
			assert.Contains(t, out.String(), "result: optimal 7 true <nil>")
			return
		}
		// However slow the machine, let it get going before it dies.
		for range 500 {
			if now, _ := os.ReadFile(file); !bytes.Equal(now, before) {
				break
			}
			time.Sleep(time.Millisecond)
		}
		time.Sleep(time.Duration(random.IntN(20_000)) * time.Microsecond)
		_ = child.Process.Kill() // it may have finished
		_ = child.Wait()
		if result := bytes.Index(out.Bytes(), []byte("result:")); result >= 0 {
			assert.Contains(t, out.String(), "result: optimal 7 ")
		}
	}
}
