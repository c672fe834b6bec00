package main

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"sort"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/cluster/embedded"
	"github.com/ramify/ramify/internal/cli"
	"github.com/ramify/ramify/internal/oracle/program"
)

const roleVariable = "RAMIFY_TEST_ROLE"

// TestMain lets the test binary stand in for the program, and for a server.
func TestMain(m *testing.M) {
	switch os.Getenv(roleVariable) {
	case "program":
		main()
	case "server":
		fmt.Println(lo.Must(embedded.Start(embedded.Options{Dir: os.Args[1], Listen: os.Args[2]})).URL())
		time.Sleep(10 * time.Minute)
	default:
		os.Exit(m.Run())
	}
}

// limit is how long a command may take, on however busy a machine.
const limit = 4 * time.Minute

type process struct {
	*exec.Cmd
	stdout, stderr bytes.Buffer
}

func newProcess(t testing.TB, role string, args ...string) *process {
	ctx, cancel := context.WithTimeout(context.Background(), 2*limit)
	t.Cleanup(cancel)
	p := &process{Cmd: exec.CommandContext(ctx, os.Args[0], args...)}
	p.Env, p.Stderr = append(os.Environ(), roleVariable+"="+role, "GOMAXPROCS=1"), &p.stderr
	t.Cleanup(p.kill)
	return p
}

func (p *process) kill() {
	_ = p.Process.Kill() // it may have exited
	_ = p.Wait()
}

// A rig is a server on loopback, and an instance.
type rig struct {
	t              testing.TB
	server         *process
	dir, url, path string
	optimum        int64
}

// newRig's items are worth their weight, so that the bound prunes almost nothing
// and the optimum may be anywhere in the tree.
func newRig(t testing.TB, items int) *rig {
	random := rand.New(rand.NewPCG(uint64(items), 1))
	weights := lo.Times(items, func(int) int64 { return 1e12 + random.Int64N(1e12) })
	capacity := lo.Sum(weights) / 2
	text := fmt.Sprintln(items, capacity) + strings.Join(lo.Map(weights, func(w int64, _ int) string { return fmt.Sprintln(w, w) }), "")
	r := &rig{t: t, dir: t.TempDir(), path: filepath.Join(t.TempDir(), "items"), optimum: meetInTheMiddle(weights, capacity)}
	require.NoError(t, os.WriteFile(r.path, []byte(text), 0o600))
	r.serve("0")
	return r
}

func meetInTheMiddle(weights []int64, capacity int64) (best int64) {
	sums := func(weights []int64) []int64 {
		all := []int64{0}
		for _, w := range weights {
			all = append(all, lo.Map(all, func(sum int64, _ int) int64 { return sum + w })...)
		}
		slices.Sort(all)
		return all
	}
	right := sums(weights[len(weights)/2:])
	for _, left := range sums(weights[:len(weights)/2]) {
		if i := sort.Search(len(right), func(i int) bool { return left+right[i] > capacity }); i > 0 {
			best = max(best, left+right[i-1])
		}
	}
	return best
}

func (r *rig) serve(listen string) {
	r.server = newProcess(r.t, "server", r.dir, listen)
	out := lo.Must(r.server.StdoutPipe())
	require.NoError(r.t, r.server.Start())
	r.url = strings.TrimSpace(lo.Must(bufio.NewReader(out).ReadString('\n')))
}

func (r *rig) start(args ...string) *process {
	p := newProcess(r.t, "program", append(args, "-nats", r.url, "-json", "-dominance=false", "-timeout", limit.String(), r.path)...)
	p.Stdout = &p.stdout
	require.NoError(r.t, p.Start())
	return p
}

// begin starts the job, and leaves it with no process.
func (r *rig) begin() {
	defer r.start().kill()
	r.await("job")
}

// await returns once the job has a key with that prefix, and checks that it is not over.
func (r *rig) await(prefix string) {
	conn := lo.Must(nats.Connect(r.url))
	defer conn.Close()
	var keys []string
	require.Eventually(r.t, func() bool {
		ctx, cancel := context.WithTimeout(r.t.Context(), 5*time.Second)
		defer cancel()
		if bucket, err := lo.Must(jetstream.New(conn)).KeyValue(ctx, "ramify_knapsack"); err == nil {
			keys, _ = bucket.Keys(ctx)
		}
		return lo.SomeBy(keys, func(key string) bool { return strings.HasPrefix(key, prefix) })
	}, limit, 10*time.Millisecond)
	require.NotContains(r.t, keys, "end")
}

type result struct {
	Status       string
	Value, Bound int64
}

func (r *rig) requireOptimum(coordinator *process, workers ...*process) {
	for _, p := range append(workers, coordinator) {
		require.NoError(r.t, p.Wait(), p.stderr.String())
	}
	var got result
	require.NoError(r.t, json.Unmarshal(coordinator.stdout.Bytes(), &got))
	require.Equal(r.t, result{"optimal", r.optimum, r.optimum}, got)
}

func TestTheOptimumSurvives(t *testing.T) {
	if testing.Short() {
		t.Skip("runs real processes for some seconds")
	}
	for name, scenario := range map[string]func(r *rig, coordinator, worker *process){
		"a killed worker": func(r *rig, coordinator, worker *process) {
			worker.kill()
			r.requireOptimum(coordinator, r.start("-worker"))
		},
		"a late worker": func(r *rig, coordinator, worker *process) {
			r.requireOptimum(coordinator, worker, r.start("-worker"))
		},
		"a killed coordinator": func(r *rig, coordinator, worker *process) {
			coordinator.kill()
			r.requireOptimum(r.start(), worker)
		},
		"a killed server": func(r *rig, coordinator, worker *process) {
			r.server.kill()
			r.serve(strings.TrimPrefix(r.url, "nats://"))
			r.requireOptimum(coordinator, worker)
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r := newRig(t, 29)
			coordinator, worker := r.start(), r.start("-worker")
			r.await("done.")
			scenario(r, coordinator, worker)
		})
	}
}

// command stops at the limit, unless its arguments have a timeout of their own.
var command = program.Main(func(args []string, stdout, stderr io.Writer) int {
	return run(append([]string{"-timeout", limit.String()}, args...), stdout, stderr)
})

var execute = command.Execute

func TestAnotherInstanceIsRefusedUntilTheJobEnds(t *testing.T) {
	r := newRig(t, 12)
	r.begin()
	for _, args := range [][]string{{"-nats", r.url}, {"-nats", r.url, "-worker"}} {
		code, _, stderr := execute(args...)
		assert.Equal(t, cli.ExitFailed, code)
		assert.Contains(t, stderr, "another model or instance")
	}
	r.requireOptimum(r.start(), r.start("-worker"))

	worked := lo.Async(func() int { return lo.T3(execute("-nats", r.url, "-worker")).A })
	_, stdout, _ := execute("-nats", r.url)
	assert.Contains(t, stdout, "status  optimal")
	assert.Equal(t, cli.ExitOK, <-worked)
}

func TestAloneItResumesFromItsStore(t *testing.T) {
	r, store := newRig(t, 18), t.TempDir()
	_, stdout, _ := execute("-checkpoint", store, "-timeout", "1ns", r.path)
	assert.Contains(t, stdout, "status  unknown")
	for range 2 {
		_, stdout, _ = execute("-checkpoint", store, r.path)
		assert.Contains(t, stdout, fmt.Sprint("status  optimal\nvalue   ", r.optimum))
	}
	for _, bad := range []string{"-worker", "-nats=u -listen=0", "-nats=u -dot=f", "-delete", "-replicas=3", "-nats=u -replicas=0", "-max-bytes=-1", "-nats=u -worker -delete", "-nats=u -worker -watch=0", "-nats=u -worker -report=f", "-nats=u -delete -report=f"} {
		code, _, _ := execute(strings.Fields(bad)...)
		assert.Equal(t, cli.ExitUsage, code, bad)
	}
}

func TestAStoreIsLockedUntilItsProcessDies(t *testing.T) {
	r := newRig(t, 12)
	code, _, stderr := execute("-checkpoint", r.dir, r.path)
	assert.Equal(t, cli.ExitFailed, code)
	assert.Contains(t, stderr, "another server is using the directory")
	r.server.kill()
	_, stdout, _ := execute("-checkpoint", r.dir, r.path)
	assert.Contains(t, stdout, fmt.Sprint("status  optimal\nvalue   ", r.optimum))
}

func TestDeleteMakesRoomForAnotherInstance(t *testing.T) {
	r := newRig(t, 12)
	r.begin()
	store := t.TempDir()
	require.Equal(t, cli.ExitOK, lo.T3(execute("-checkpoint", store, r.path)).A)
	for _, server := range [][]string{{"-nats", r.url}, {"-checkpoint", store}} {
		try := func(args ...string) (int, string, string) { return execute(append(args, server...)...) }
		_, _, stderr := try()
		assert.Contains(t, stderr, "with -delete")
		assert.Equal(t, lo.T3(cli.ExitOK, "", ""), lo.T3(try("-delete")))
		code, _, stderr := try("-timeout", "100ms")
		assert.Equal(t, cli.ExitOK, code, stderr)
	}
}

func TestReplicasAndSizeReachTheServer(t *testing.T) {
	r := newRig(t, 12)
	_, _, stderr := execute("-nats", r.url, "-replicas", "3")
	assert.Contains(t, stderr, "replicas > 1 not supported in non-clustered mode")
	_, _, stderr = execute("-max-bytes", "400", r.path)
	assert.Contains(t, stderr, "raise the coordinator's -max-bytes")
}

// BenchmarkTwoWorkers reports how many times as fast two one-core processes are
// as one, on a search of about half a minute.
func BenchmarkTwoWorkers(b *testing.B) {
	var took [3]time.Duration
	for b.Loop() {
		for workers := 1; workers <= 2; workers++ {
			r := newRig(b, 32)
			start := time.Now()
			crew := lo.Times(workers, func(int) *process { return r.start("-worker") })
			r.requireOptimum(r.start(), crew...)
			elapsed := time.Since(start)
			took[workers] += elapsed
			busy := lo.SumBy(crew, func(p *process) time.Duration { return p.ProcessState.UserTime() })
			b.ReportMetric(busy.Seconds()/elapsed.Seconds(), fmt.Sprint("cores/", workers))
		}
	}
	b.ReportMetric(took[1].Seconds()/float64(b.N), "s/one")
	b.ReportMetric(took[1].Seconds()/took[2].Seconds(), "speedup")
}

func TestThePageReadsAsTheResultDoes(t *testing.T) {
	page := command.Report(t, "-watch", "0", program.Save(t, "items.txt", "3 5\n4 3\n1.5 1.5\n3 4"))
	for _, want := range []string{"knapsack: items.txt · optimal", "Best 5.5 ", "Bound 5.5 ", "weight 4.5 of 5 items 1 2 "} {
		assert.Contains(t, page, want)
	}
}

func TestThePageOfAJobWithNoWorkerClaimsNothing(t *testing.T) {
	r := newRig(t, 12)
	for _, timeout := range []string{"1ns", "200ms"} {
		page := command.Report(t, "-nats", r.url, "-timeout", timeout, r.path)
		assert.Contains(t, page, "items · stopped")
		assert.Contains(t, page, "No estimate")
	}
}

func TestKeepGivesTheBestSetsOfItems(t *testing.T) {
	const capacity = 7
	worth, weights := []int{4, 3, 3, 2, 5, 1}, []int{3, 2, 2, 1, 4, 1}
	input, values := fmt.Sprintln(len(worth), capacity), map[string]int{}
	for i := range worth {
		input += fmt.Sprintln(worth[i], weights[i])
	}
	for set := range 1 << len(worth) {
		items := lo.Filter(lo.RangeFrom(1, len(worth)), func(_, i int) bool { return set>>i&1 == 1 })
		if lo.SumBy(items, func(item int) int { return weights[item-1] }) <= capacity {
			values[fmt.Sprint(items)] = lo.SumBy(items, func(item int) int { return worth[item-1] })
		}
	}
	path := filepath.Join(t.TempDir(), "items")
	require.NoError(t, os.WriteFile(path, []byte(input), 0o600))
	ranked := lo.Values(values)
	sort.Sort(sort.Reverse(sort.IntSlice(ranked)))
	type solution struct{ Solution []int }
	got := program.JSON[struct {
		Status    string
		Solutions []solution
	}](t, command, "-keep", "9", path)
	require.Equal(t, "optimal", got.Status)
	sets := lo.Map(got.Solutions, func(s solution, _ int) string { return fmt.Sprint(s.Solution) })
	assert.Equal(t, ranked[:9], lo.Map(sets, func(set string, _ int) int { return values[set] }))
	assert.Empty(t, lo.FindDuplicates(sets))
}
