package main

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/internal/cli"
	"github.com/ramify/ramify/internal/oracle/program"
)

func TestRun(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.WriteFile("good.csv", []byte("x,y\n-300,400\n900,0\n"), 0o600))
	require.NoError(t, os.WriteFile("bad.csv", []byte("x,y\n1,2\n3,four\n"), 0o600))
	require.NoError(t, os.WriteFile("units.csv", []byte("3m,4m\n60,80\n"), 0o600))
	for _, c := range []struct {
		args   string
		code   int
		output string
	}{
		{"", cli.ExitOK, "nearest   0.5,0.5\ndistance  0.6403"},
		{"-json -at 0,0 good.csv", cli.ExitOK, `{"x":-300,"y":400,"distance":500,"nodes":2}`},
		{"good.csv -at -300,-1e6", cli.ExitOK, "nearest   900,0\n"},
		{"bad.csv", cli.ExitFailed, `bad.csv:3: y "four" is not a number`},
		{"-at 0,0 units.csv", cli.ExitFailed, `units.csv:1: "3m 4m" may be a point`},
		{"absent.csv", cli.ExitFailed, "absent.csv: "},
		{"-at 1", cli.ExitUsage, "expected two numbers"},
		{"-at 1,2,3", cli.ExitUsage, "expected two numbers"},
		{"-at NaN,0", cli.ExitUsage, "expected two numbers"},
		{"-at 0,1e200", cli.ExitUsage, "expected two numbers"},
	} {
		t.Run(c.args, func(t *testing.T) {
			var output strings.Builder
			assert.Equal(t, c.code, run(strings.Fields(c.args), &output, &output))
			assert.Contains(t, output.String(), c.output)
		})
	}
}

func TestThePageReadsAsTheResultDoes(t *testing.T) {
	page := program.Main(run).Report(t, "-at", "3.5,4.5")
	for _, want := range []string{"nearest: the built-in instance · optimal", "Best 5 ", "nearest 0.5,0.5 "} {
		assert.Contains(t, page, want)
	}
}
