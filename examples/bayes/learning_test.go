package main

import (
	"io"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/prob"
	"github.com/ramify/ramify/internal/cli"
	"github.com/ramify/ramify/internal/format/bif"
	"github.com/ramify/ramify/internal/format/cases"
	"github.com/ramify/ramify/internal/format/output"
	"github.com/ramify/ramify/internal/format/text"
	"github.com/ramify/ramify/internal/oracle/dataset"
	"github.com/ramify/ramify/internal/oracle/proptest"
)

const pair = `variable A { type discrete [3] { a, b, c }; } probability (A) { table 0.5 0.25 0.25; }
variable B { type discrete [2] { on, off }; } probability (B | A) { (a) 1 0; default 0.5 0.5; }`

func writeLearningFiles(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, content := range map[string]string{
		"net.bif":  pair,
		"five.csv": "A\na\na\n\nb\nb\nc\n",
		"both.csv": "B,A\non,a\non,b\noff,b\noff,b\n?,a\n",
		"odd.csv":  "A,B\nb,on\nb,on\n\nc,\na,off\nc,off\na,off\n",
		"typo.csv": "A,B\na,of\n",
	} {
		require.NoError(t, os.WriteFile(name, []byte(content), 0o600))
	}
}

func TestRunLearns(t *testing.T) {
	writeLearningFiles(t)
	for _, c := range []struct {
		args   string
		code   int
		output string
	}{
		{"-learn five.csv", cli.ExitOK, "a    0.400000\n  b    0.400000\n  c    0.200000"},
		{"-learn five.csv", cli.ExitOK, "rows with a value: 5, different: 3; never observed: B\nround 0: log-likelihood -5.545177\nround 1: log-likelihood -5.274601\n"},
		{"-learn five.csv -pseudo-count 1", cli.ExitOK, "a    0.375000\n  b    0.375000\n  c    0.250000"},
		{"-learn five.csv -rounds 0", cli.ExitOK, "stopped at -rounds 0, before the tables had settled\nA\n  a    0.500000"},
		{"-learn both.csv -given B=on", cli.ExitOK, "a    0.666667\n  b    0.333333\n  c    0.000000"},
		{"-learn odd.csv", cli.ExitFailed, "odd.csv:6: this row is impossible"},
		{"-learn odd.csv -pseudo-count 1 -given A=a", cli.ExitOK, "on   0.250000"},
		{"-learn typo.csv", cli.ExitFailed, `typo.csv:2: unknown state "of"`},
		{"-learn absent.csv", cli.ExitFailed, "absent.csv: "},
		{"-learn absent.csv -out absent/x.bif", cli.ExitFailed, "-out: absent/x.bif: "},
		{"-learn both.csv -timeout 1ns", cli.ExitFailed, "no result within the timeout of 1ns"},
		{"-learn both.csv -max-nodes 1", cli.ExitFailed, "-learn: the network is too large"},
		{"-learn both.csv -out ./both.csv", cli.ExitUsage, "-out would overwrite the data"},
		{"-learn both.csv -pseudo-count NaN", cli.ExitUsage, "-pseudo-count must be"},
		{"-learn both.csv -tolerance -1", cli.ExitUsage, "-tolerance must be"},
		{"-learn both.csv -rounds -1", cli.ExitUsage, "-rounds must be"},
		{"-learn=", cli.ExitUsage, "the file name of -learn is empty"},
		{"-out x.bif", cli.ExitUsage, "-out needs -learn"},
	} {
		t.Run(c.args, func(t *testing.T) {
			var output strings.Builder
			assert.Equal(t, c.code, run(strings.Fields(c.args+" net.bif"), &output, &output))
			assert.Contains(t, output.String(), c.output)
		})
	}
}

func TestTheLearnedNetworkIsSaved(t *testing.T) {
	writeLearningFiles(t)
	answer := func(code int, args string) string {
		var stdout strings.Builder
		require.Equal(t, code, run(strings.Fields(args), &stdout, io.Discard), args)
		return stdout.String()
	}
	learned := answer(cli.ExitOK, "-json -learn both.csv -out new.bif.gz net.bif")
	assert.Equal(t, learned, answer(cli.ExitOK, "-json new.bif.gz"))

	answer(cli.ExitFailed, "-learn both.csv -given A=c -out kept.bif net.bif")
	assert.Equal(t, learned, answer(cli.ExitOK, "-json kept.bif"), "a query that fails")

	for _, failing := range []string{"odd.csv", "both.csv -given A=c", "both.csv -timeout 1ns"} {
		answer(cli.ExitFailed, "net.bif -out net.bif -learn "+failing)
		assert.Equal(t, pair, string(lo.Must(os.ReadFile("net.bif"))))
	}
	answer(cli.ExitOK, "net.bif -out net.bif -learn both.csv")
	assert.Equal(t, learned, answer(cli.ExitOK, "-json net.bif"))
}

func TestAHiddenVariableIsLearnedFromUniformTables(t *testing.T) {
	t.Chdir(t.TempDir())
	network := "variable H { type discrete [2] { a, b }; } probability (H) { table 0.5 0.5; }"
	for _, name := range []string{"X", "Y", "Z"} {
		network += " variable " + name + " { type discrete [2] { y, n }; } probability (" + name + " | H) { default 0.5 0.5; }"
	}
	require.NoError(t, output.Save("net.bif", []byte(network)))
	require.NoError(t, output.Save("data.csv", []byte("X,Y,Z\ny,y,y\ny,y,y\ny,y,y\nn,n,n\n")))
	outputs := lo.Map([]string{"0", "1", "2"}, func(seed string, _ int) string {
		var output strings.Builder
		require.Equal(t, cli.ExitOK, run(strings.Fields("-learn data.csv -given X=n net.bif -seed "+seed), &output, &output))
		assert.Contains(t, output.String(), "log-likelihood -2.249341") // 3 ln ¾ + ln ¼
		assert.Regexp(t, `Y\n +y .*\n +n +1.000000`, output.String())
		return output.String()
	})
	assert.Len(t, lo.Uniq(outputs), 3)
}

func rowOf(network bif.Network, v int, world []int) (row int) {
	for _, parent := range network[v].Parents {
		row = row*len(network[parent].States) + world[parent]
	}
	return row
}

// ancestry returns the given variables and their ancestors, parents first.
func ancestry(network bif.Network, variables []int) (order []int) {
	var visit func(v, _ int)
	visit = func(v, _ int) {
		if !slices.Contains(order, v) {
			lo.ForEach(network[v].Parents, visit)
			order = append(order, v)
		}
	}
	lo.ForEach(variables, visit)
	return order
}

// sampleCases leaves out each value with the probability blank.
func sampleCases(network bif.Network, n int, blank float64, random *rand.Rand) []cases.Case {
	order := ancestry(network, lo.Range(len(network)))
	return lo.Times(n, func(int) cases.Case {
		world, c := make([]int, len(network)), cases.Case{Count: 1}
		for _, v := range order {
			left := random.Float64()
			for state, p := range network[v].Rows[rowOf(network, v, world)] {
				if p > 0 && left >= 0 {
					world[v], left = state, left-p
				}
			}
			if random.Float64() >= blank {
				c.Values = append(c.Values, cases.Value{Variable: v, State: world[v]})
			}
		}
		return c
	})
}

// reestimated divides each row of counts by its sum, and keeps the rows that have none.
func reestimated(network bif.Network, count func(add func(v int, world []int, times float64))) bif.Network {
	next := lo.Map(network, func(v bif.Variable, _ int) bif.Variable {
		v.Rows = lo.Times(len(v.Rows), func(int) []float64 { return make([]float64, len(v.States)) })
		return v
	})
	count(func(v int, world []int, times float64) { next[v].Rows[rowOf(network, v, world)][world[v]] += times })
	for v, variable := range next {
		for row, counts := range variable.Rows {
			variable.Rows[row] = lo.Ternary(lo.Sum(counts) > 0, divided(counts, lo.Sum(counts)), network[v].Rows[row])
		}
	}
	return next
}

func requireSameTables(t require.TestingT, want, got bif.Network) {
	for v := range want {
		require.InDeltaSlice(t, lo.Flatten(want[v].Rows), lo.Flatten(got[v].Rows), 1e-9, "variable %d", v)
	}
}

func TestCompleteDataIsCounted(t *testing.T) {
	ctx := t.Context()
	proptest.Check(t, 100, func(t *rapid.T) {
		network := randomNetwork(t)
		data := sampleCases(network, 20, 0, rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0)))
		got, _, err := fit(ctx, network, data, prob.MaxRounds(1))
		require.NoError(t, err)
		requireSameTables(t, reestimated(network, func(add func(int, []int, float64)) {
			for _, c := range data {
				world := make([]int, len(network))
				for _, v := range c.Values {
					world[v.Variable] = v.State
				}
				for v := range network {
					add(v, world, 1)
				}
			}
		}), got)
	})
}

// bruteForceRound is a round of expectation-maximisation that lists every world.
func bruteForceRound(network bif.Network, data []cases.Case) (next bif.Network, logLikelihood float64) {
	next = reestimated(network, func(add func(int, []int, float64)) {
		for _, c := range data {
			var worlds [][]int
			var weights []float64
			for code := range lo.ProductBy(network, func(v bif.Variable) int { return len(v.States) }) {
				world := make([]int, len(network))
				for v, variable := range network {
					world[v], code = code%len(variable.States), code/len(variable.States)
				}
				if lo.EveryBy(c.Values, func(v cases.Value) bool { return world[v.Variable] == v.State }) {
					worlds = append(worlds, world)
					weights = append(weights, lo.ProductBy(lo.Range(len(network)), func(v int) float64 {
						return network[v].Rows[rowOf(network, v, world)][world[v]]
					}))
				}
			}
			total := lo.Sum(weights)
			logLikelihood += float64(c.Count) * math.Log(total)
			for _, v := range ancestry(network, lo.Map(c.Values, func(v cases.Value, _ int) int { return v.Variable })) {
				for i, world := range worlds {
					add(v, world, float64(c.Count)*weights[i]/total)
				}
			}
		}
	})
	return next, logLikelihood
}

func TestLearningMatchesBruteForce(t *testing.T) {
	ctx := t.Context()
	proptest.Check(t, 100, func(t *rapid.T) {
		want := randomNetwork(t)
		data := sampleCases(want, 8, 0.4, rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0)))
		data[0].Count = 3
		got, learned, err := fit(ctx, want, data, prob.MaxRounds(3))
		require.NoError(t, err)
		for _, round := range learned.Rounds[:len(learned.Rounds)-1] {
			var logLikelihood float64
			want, logLikelihood = bruteForceRound(want, data)
			require.InDelta(t, logLikelihood, round.LogLikelihood, 1e-9)
		}
		requireSameTables(t, want, got)
	})
}

// BenchmarkLearnAlarm runs the whole command on 10,000 rows with a fifth of the cells blank.
func BenchmarkLearnAlarm(b *testing.B) {
	network, err := text.Load(dataset.Path(b, "bif", "alarm.bif"), bif.Read)
	require.NoError(b, err)
	random := rand.New(rand.NewPCG(1, 0))
	lines := []string{strings.Join(lo.Map(network, func(v bif.Variable, _ int) string { return v.Name }), ",")}
	for _, c := range sampleCases(network, 10_000, 0.2, random) {
		cells := make([]string, len(network))
		for _, v := range c.Values {
			cells[v.Variable] = network[v.Variable].States[v.State]
		}
		lines = append(lines, strings.Join(cells, ","))
	}
	b.Chdir(b.TempDir())
	require.NoError(b, output.Save("data.csv", []byte(strings.Join(lines, "\n"))))
	require.NoError(b, output.Save("own.bif", lo.Must(bif.Marshal(network))))
	for _, v := range network {
		for i, row := range v.Rows {
			noisy := lo.Map(row, func(p float64, _ int) float64 { return p + random.Float64() })
			v.Rows[i] = divided(noisy, lo.Sum(noisy))
		}
	}
	require.NoError(b, output.Save("perturbed.bif", lo.Must(bif.Marshal(network))))
	for _, start := range []string{"own", "perturbed"} {
		b.Run(start, func(b *testing.B) {
			for b.Loop() {
				var notes strings.Builder
				require.Equal(b, cli.ExitOK, run([]string{"-learn", "data.csv", start + ".bif"}, io.Discard, &notes), notes.String())
				b.ReportMetric(float64(strings.Count(notes.String(), "log-likelihood")-1), "rounds")
			}
		})
	}
}
