package psplib_test

import (
	"os"
	"strings"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/internal/format/psplib"
	"github.com/ramify/ramify/internal/format/text"
)

func kitchen() string { return string(lo.Must(os.ReadFile("testdata/kitchen.sm"))) }

func TestAProjectIsReadHoweverItWasSaved(t *testing.T) {
	want := psplib.Project{Capacities: []int{3, 10}, Jobs: []psplib.Job{
		{Duration: 0, Needs: []int{0, 0}, Successors: []int{1, 2}},
		{Duration: 3, Needs: []int{2, 0}, Successors: []int{3, 4}},
		{Duration: 5, Needs: []int{1, 4}, Successors: []int{4}},
		{Duration: 4, Needs: []int{0, 7}, Successors: []int{5}},
		{Duration: 1200, Needs: []int{3, 1}, Successors: []int{5}},
		{Duration: 0, Needs: []int{0, 0}, Successors: []int{}},
	}}
	for name, saved := range map[string]string{
		"as published":  kitchen(),
		"on Windows":    "\ufeff" + strings.ReplaceAll(kitchen(), "\n", "\r\n"),
		"with tabs":     strings.ReplaceAll(kitchen(), "  ", "\t"),
		"as a sheet":    strings.ReplaceAll(kitchen(), "  ", ";"),
		"in lower case": strings.ToLower(kitchen()),
		"with a point":  strings.ReplaceAll(kitchen(), "1200", "1200.0"),
	} {
		got, err := psplib.Read("kitchen.sm", strings.NewReader(saved))
		require.NoError(t, err, name)
		assert.Equal(t, want, got, name)
	}
}

func TestAFaultIsNamedWithItsLine(t *testing.T) {
	for _, c := range []struct{ old, replacement, want string }{
		{"1200", "-5", `:33: "-5" is not a whole number`},
		{"1200", "1.5", `:33: "1.5" is not a whole number`},
		{"1200", "9999999999", `:33: "9999999999" is not a whole number`},
		{"1200", "1,200", ":33: want job 5, its one mode, its duration and 2 needs"},
		{"5      1  1200", "5      2  1200", ":33: want job 5, its one mode"},
		{"R 2", "N 1", ":27: the resource N 1 is not renewable"},
		{"3        1          1", "3        2          1", ":21: want job 3, its one mode"},
		{"4   5", "4", ":20: want job 2"},
		{"4   5", "4   7", ":20: want job 2"},
		{"4   5", "4   0", ":20: want job 2"},
		{"3   10", "", "one row of RESOURCEAVAILABILITIES"},
		{kitchen(), "", ":1: a project has"},
		{kitchen(), "PRECEDENCE RELATIONS\nREQUESTS/DURATIONS\nRESOURCEAVAILABILITIES\n1", "a row for each job"},
	} {
		_, err := psplib.Read("kitchen.sm", strings.NewReader(strings.ReplaceAll(kitchen(), c.old, c.replacement)))
		require.ErrorAs(t, err, new(*text.Error), c.replacement)
		assert.ErrorContains(t, err, c.want)
	}
}

func FuzzRead(f *testing.F) {
	f.Add(kitchen())
	f.Fuzz(func(t *testing.T, input string) {
		p, err := psplib.Read("input", strings.NewReader(input))
		if err != nil {
			require.ErrorAs(t, err, new(*text.Error))
		}
		for _, job := range p.Jobs {
			require.Len(t, job.Needs, len(p.Capacities))
			require.Subset(t, lo.Range(len(p.Jobs)), job.Successors)
		}
	})
}
