package main

import (
	"encoding/json"
	"flag"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/handlers/prob"
	"github.com/ramify/ramify/internal/cli"
	"github.com/ramify/ramify/internal/format/bif"
	"github.com/ramify/ramify/internal/oracle/dataset"
)

func TestRun(t *testing.T) {
	t.Chdir(t.TempDir())
	const good = `variable Z { type discrete [2] { y, x=1 }; } probability (Z) { table 0.5 0.5; }
variable A { type discrete [2] { on, off }; } probability (A | Z) { (y) 1 0; (x=1) 0.5 0.5; }`
	require.NoError(t, os.WriteFile("good.bif", []byte(good), 0o600))
	require.NoError(t, os.WriteFile("bad.bif", []byte(strings.Replace(good, "1 0", "1 1", 1)), 0o600))
	const pipes = `variable A { type discrete [2] { y, "n,o" }; } probability (A) { table 0.3, 0.7; }
variable B { type discrete [2] { y, n }; } probability (B | A) { default 0.2, 0.8;
property "a 5\" pipe";
(y) 0.9, 0.1;
property "a 3\" pipe"; }`
	for name, text := range map[string]string{
		"pipes.bif":   pipes,
		"open.bif":    strings.Replace(pipes, `"a 5\" pipe";`, "checked", 1),
		"rounded.bif": strings.Replace(pipes, "0.3, 0.7", "0.1428, 0.8571", 1),
	} {
		require.NoError(t, os.WriteFile(name, []byte(text), 0o600))
	}
	for _, c := range []struct {
		args   string
		code   int
		output string
	}{
		{"", cli.ExitOK, "Foam\n  yes    0.812500\n  no     0.187500\n"},
		{"-given Foam=no", cli.ExitOK, "Yeast\n  fresh  0.200000\n  old    0.533333\n  dead   0.266667\n"},
		{"-json good.bif", cli.ExitOK, `{"Z":{"y":0.5,"x=1":0.5},"A":{"on":0.75,"off":0.25}}`},
		{"good.bif -json -given Z=x=1", cli.ExitOK, `{"Z":{"y":0,"x=1":1},"A":{"on":0.5,"off":0.5}}`},
		{"-given Yeast=dead,Foam=yes", cli.ExitFailed, "the evidence Yeast=dead,Foam=yes is impossible"},
		{"-given Foam=no -given Foam=yes", cli.ExitFailed, "is impossible"},
		{"-given B=on good.bif", cli.ExitFailed, `unknown variable "B"; the variables are Z, A`},
		{"-given A=up good.bif", cli.ExitFailed, `unknown state "up"; the states of A are on, off`},
		{"-given Foam", cli.ExitUsage, "expected VARIABLE=STATE"},
		{"-timeout 1ns", cli.ExitFailed, "no result within the timeout of 1ns"},
		{"bad.bif", cli.ExitFailed, `bad.bif:2: "A": row (y): the probabilities sum to 2, not 1`},
		{"pipes.bif", cli.ExitOK, "B\n  y    0.410000"},
		{`pipes.bif -given A="n,o"`, cli.ExitOK, "B\n  y    0.200000"},
		{"open.bif", cli.ExitFailed, "open.bif:3: the property runs on"},
		{"rounded.bif", cli.ExitOK, "A\n  y    0.142814"},
		{"-max-nodes 5", cli.ExitFailed, "too large for a diagram of 5 nodes; raise -max-nodes"},
		{"-max-nodes 0", cli.ExitUsage, "-max-nodes must be from 1"},
		{"absent.bif", cli.ExitFailed, "absent.bif: "},
	} {
		t.Run(c.args, func(t *testing.T) {
			var output strings.Builder
			assert.Equal(t, c.code, run(strings.Fields(c.args), &output, &output))
			assert.Contains(t, output.String(), c.output)
		})
	}
}

func TestBars(t *testing.T) {
	r := report{
		network:       bif.Network{{Name: "A", States: []string{"très", "b", "c"}}},
		probabilities: [][]float64{{0.9, 0.1, 1e-9}},
		bars:          true,
	}
	assert.Equal(t, `A
  très  0.900000  ███████████████████████████···
  b     0.100000  ███···························
  c     1.00e-09  ······························`, r.String())
}

func TestTheAdviceOnSizeLeadsToAnAnswer(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.WriteFile("grid.bif", lo.Must(bif.Marshal(grid(10))), 0o600))
	advice := regexp.MustCompile(`tables of at least .* entries \(.*B\), so raise -max-nodes to (\d+) or more, or estimate with -samples`)
	for nodes, refusals := "2000", 0; ; refusals++ {
		var output strings.Builder
		if run([]string{"-max-nodes", nodes, "grid.bif"}, &output, &output) == cli.ExitOK {
			require.Positive(t, refusals)
			break
		}
		require.Regexp(t, advice, output.String())
		require.Less(t, refusals, 10)
		nodes = advice.FindStringSubmatch(output.String())[1]
	}

	beyond := tooLarge(&prob.SizeError{Entries: 1e12, Limit: 800}, 100, "sample")
	assert.EqualError(t, beyond, "the network is too large for any -max-nodes; it needs tables of at least 1e+12 entries (16 TB), so sample")
}

// grid has the parents of each variable above it and to its left.
func grid(side int) bif.Network {
	return lo.Times(side*side, func(i int) bif.Variable {
		parents := lo.Filter([]int{i - side, lo.Ternary(i%side > 0, i-1, -1)}, func(parent, _ int) bool { return parent >= 0 })
		rows := [][]float64{{0.25, 0.75}, {0.5, 0.5}, {0.875, 0.125}, {0.625, 0.375}}
		return bif.Variable{Name: "V" + strconv.Itoa(i), States: []string{"y", "n"}, Parents: parents, Rows: rows[:1<<len(parents)]}
	})
}

var long = flag.Bool("long", false, "check the published networks that take half a second or more")

func TestPublishedNetworks(t *testing.T) { checkMarginals(t, "bif", ".bif", 8) }

func TestLargePublishedNetworks(t *testing.T) { checkMarginals(t, "bif/large", ".bif.gz", 13) }

func checkMarginals(t *testing.T, dir, extension string, networks int) {
	table, err := os.ReadFile(dataset.Path(t, dir, "marginals.tsv"))
	require.NoError(t, err)
	rows := lo.Map(strings.Split(strings.TrimSpace(string(table)), "\n")[1:], func(line string, _ int) []string {
		return strings.Split(line, "\t")
	})
	queries := lo.PartitionBy(rows, func(row []string) [2]string { return [2]string(row) })
	require.Len(t, queries, 2*networks, "each with and without evidence")
	slow := []string{"barley", "diabetes", "link", "mildew", "munin", "munin1", "pathfinder"}
	for _, want := range queries {
		name, given := want[0][0], strings.TrimPrefix(want[0][1], "-")
		t.Run(name+"/"+lo.Ternary(given == "", "prior", "given"), func(t *testing.T) {
			if slices.Contains(slow, name) && !*long {
				t.Skip("run with -long")
			}
			var stdout, stderr strings.Builder
			args := []string{"-json", "-given", given, dataset.Path(t, dir, name+extension)}
			require.Equal(t, cli.ExitOK, run(args, &stdout, &stderr), stderr.String())
			var got map[string]map[string]float64
			require.NoError(t, json.Unmarshal([]byte(stdout.String()), &got))
			for _, row := range want {
				p, err := strconv.ParseFloat(row[4], 64)
				require.NoError(t, err)
				require.Contains(t, got[row[2]], row[3])
				assert.InDelta(t, p, got[row[2]][row[3]], 1e-6, "%s=%s", row[2], row[3])
			}
		})
	}
}
