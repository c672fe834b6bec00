package jobshop_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/internal/format/jobshop"
	"github.com/ramify/ramify/internal/format/text"
)

// read takes a slash for a line break.
func read(input string) ([][]jobshop.Operation, error) {
	return jobshop.Read("f", strings.NewReader(strings.ReplaceAll(input, "/", "\n")))
}

const taillardHeader = "Nb of jobs, Nb of Machines, Time seed, Machine seed, Upper bound, Lower bound"

var spellings = map[string]string{
	"plain":          "2 2/0 3 1 0/1 4 0 25",
	"comments":       "# a shop/2 2/0 3  1 0 # the first/ 1 4\t0 25/# end",
	"titles":         "+++++/instance ft02/+++++/Fisher 2x2 instance, table 1/2 2/machine time machine time/0 3 1 0/1 4 0 25",
	"block":          " instance tiny// +++++/ Two jobs, two machines/ 2 2/ 0 3 1 0/ 1 4 0 25/ +++++//+++ EOF +++",
	"Taillard":       taillardHeader + "/ 2 2 840612802 398197754 29 28/Times/ 3 0/ 4 25/Machines/ 0 1/ 1 0",
	"machines first": "2 2/MACHINES:/0 1/1 0/TIMES:/3 0/4 25",
	"bare matrices":  "2\t2/3\t0/4\t25/0\t1/1\t0",
	"commas":         "\ufeff2,2,,\r\n0,3,1,0\r\n\r\n1,4,0,25.0\r\n",
}

func TestSpellingsOfOneInstance(t *testing.T) {
	want := [][]jobshop.Operation{{{Machine: 0, Duration: 3}, {Machine: 1}}, {{Machine: 1, Duration: 4}, {Machine: 0, Duration: 25}}}
	for name, input := range spellings {
		got, err := read(input)
		require.NoError(t, err, name)
		assert.Equal(t, want, got, name)
	}
}

func TestMachinesMayCountFromOneAndBeVisitedTwice(t *testing.T) {
	got, err := read("1 2/2 3 2 4")
	require.NoError(t, err)
	assert.Equal(t, [][]jobshop.Operation{{{Machine: 2, Duration: 3}, {Machine: 2, Duration: 4}}}, got)
}

func TestFaults(t *testing.T) {
	for input, want := range map[string]string{
		"":                                       "f:1: expected a line with the numbers of jobs and machines",
		"0 3 1 2":                                `f:1: expected the numbers of jobs and machines, got "0 3 1 2"`,
		"0 2":                                    "f:1: 0 jobs on 2 machines make 0 operations",
		"200 200":                                "f:1: 200 jobs on 200 machines make 40000 operations",
		"2 1/0 3":                                "f:2: expected 2 jobs, got 1: the file is cut short",
		"1 1/0 3/0 4":                            `f:3: "0 4" follows the last of the 1 jobs`,
		"1 2/0 3 1":                              "f:2: expected 2 pairs of a machine and a duration, got 3 fields",
		"1 2/0 3 3 1":                            `f:2: the machine "3" is past the limit of 2`,
		"2 2/0 3 1 1/2 1 1 1":                    "f:3: both machine 0 and machine 2 are used",
		"1 1/0 -3":                               `f:2: the duration "-3"`,
		"1 1/0 2.5":                              `f:2: the duration "2.5"`,
		"1 1/0 x":                                `f:2: the duration "x"`,
		"1 1/0 1000001":                          `f:2: the duration "1000001" is past the limit`,
		"2 1/0 3/+++++":                          "f:3: expected 2 jobs, got 1: the file is cut short",
		"1 1/0 3/+++++/0 4":                      `f:4: "0 4" follows the last`,
		"2 2 1 1 9 9/Times/1 2/Machines/1 2/2 1": `f:4: expected 2 rows of 2 times, got "Machines"`,
		"1 2 1 1 9 9/Times/1 2/Machines":         "f:4: expected 1 rows of machines, got 0",
		"1 2 1 1 9 9/Times/1 2/Machines/1 3":     `f:5: the machine "3" is past the limit`,
		"1 2 1 9 9/processing times :/1/2":       "as Taillard's flow shops do",
		"1 1/duration machine/1 0":               "f:2: the header",
		"500 1" + strings.Repeat("/0 1", 500):    "f:449: the pairs of operations that share a machine are past the limit",
	} {
		_, err := read(input)
		assert.ErrorContains(t, err, want, input)
	}
}

func TestAFileOfManyInstances(t *testing.T) {
	const introduction = `Some instances, from "A paper/with a long title", pages/391-401./+++++/`
	var library, comments, taillard string
	for i := 1; i <= 8; i++ {
		library += fmt.Sprintf(" instance la%02d// +++++/ A 1x2 instance (Table 3, instance %[1]d)/ 1 2/ 1 %[1]d 2 7/ +++++//", i)
		comments += fmt.Sprintf("#+++++/# instance la%02d/#+++++/1 2/1 %[1]d 2 7/", i)
		taillard += fmt.Sprintf("%s/1 2 11 22 9 9/Times/%d 7/Machines/1 2/", taillardHeader, i)
	}
	const names = " or a name: la01, la02, la03, la04, la05, ..., la08"
	for input, listed := range map[string]string{introduction + library + "+++ EOF +++": names, comments: names, taillard: ""} {
		choose := func(which string) ([][]jobshop.Operation, error) {
			return jobshop.ReadInstance("f", strings.NewReader(strings.ReplaceAll(input, "/", "\n")), which)
		}
		for i := 1; i <= 8; i++ {
			for _, which := range []string{fmt.Sprint(i), fmt.Sprintf("LA%02d", i)}[:1+min(1, len(listed))] {
				got, err := choose(which)
				require.NoError(t, err, which)
				assert.Equal(t, [][]jobshop.Operation{{{Machine: 1, Duration: i}, {Machine: 2, Duration: 7}}}, got)
			}
		}
		_, err := read(input)
		assert.ErrorContains(t, err, "holds 8 instances; choose one with -instance, which takes a number from 1 to 8"+listed)
		for _, which := range []string{"0", "9", "-1", "la09"} {
			_, err = choose(which)
			assert.ErrorContains(t, err, fmt.Sprintf("has no instance %q", which))
		}
	}
}

func TestNoInstanceIsPassedOver(t *testing.T) {
	_, err := read("1 1/0 3/instance b/1 1/0 4")
	assert.ErrorContains(t, err, "holds 2 instances")
	_, err = jobshop.ReadInstance("f", strings.NewReader("instance a\n1 1\n0 3\ninstance A\n1 1\n0 4"), "a")
	assert.ErrorContains(t, err, "f:4: a second instance is named")
}

func TestAFileCutShortIsRefused(t *testing.T) {
	const whole = "2 2/0 3 1 2/1 4 0 5"
	for end := range len(whole) {
		_, err := read(whole[:end])
		assert.Error(t, err, whole[:end])
	}
}

func FuzzRead(f *testing.F) {
	for _, input := range spellings {
		f.Add(input)
	}
	f.Fuzz(func(t *testing.T, input string) {
		jobs, err := read(input)
		if err != nil {
			var fault *text.Error
			require.ErrorAs(t, err, &fault)
			require.Positive(t, fault.Line)
			return
		}
		written := fmt.Append(nil, len(jobs), len(jobs[0]))
		for _, job := range jobs {
			written = append(written, '/')
			for _, op := range job {
				require.True(t, 0 <= op.Duration && op.Duration <= jobshop.MaxDuration, op)
				written = fmt.Append(written, op.Machine, op.Duration, " ")
			}
		}
		again, err := read(string(written))
		require.NoError(t, err)
		require.Equal(t, jobs, again)
	})
}
