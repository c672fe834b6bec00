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

var spellings = map[string]string{
	"plain":    "2 2/0 3 1 0/1 4 0 25",
	"comments": "# a shop/2 2/0 3  1 0 # the first/ 1 4\t0 25/# end",
	"titles":   "+++++/instance ft02/+++++/Fisher 2x2 instance, table 1/2 2/machine time machine time/0 3 1 0/1 4 0 25",
	"commas":   "\ufeff2,2,,\r\n0,3,1,0\r\n\r\n1,4,0,25.0\r\n",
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
		"":                                    "f:1: expected a line with the numbers of jobs and machines",
		"0 3 1 2":                             `f:1: expected the numbers of jobs and machines, got "0 3 1 2"`,
		"0 2":                                 "f:1: 0 jobs on 2 machines make 0 operations",
		"200 200":                             "f:1: 200 jobs on 200 machines make 40000 operations",
		"2 1/0 3":                             "f:2: expected 2 jobs, got 1: the file is cut short",
		"1 1/0 3/0 4":                         `f:3: "0 4" follows the last of the 1 jobs`,
		"1 2/0 3 1":                           "f:2: expected 2 pairs of a machine and a duration, got 3 fields",
		"1 2/0 3 3 1":                         `f:2: the machine "3" is past the limit of 2`,
		"2 2/0 3 1 1/2 1 1 1":                 "f:3: both machine 0 and machine 2 are used",
		"1 1/0 -3":                            `f:2: the duration "-3"`,
		"1 1/0 2.5":                           `f:2: the duration "2.5"`,
		"1 1/0 x":                             `f:2: the duration "x"`,
		"1 1/0 1000001":                       `f:2: the duration "1000001" is past the limit`,
		"1 1/duration machine/1 0":            "f:2: the header",
		"500 1" + strings.Repeat("/0 1", 500): "f:449: the pairs of operations that share a machine are past the limit",
	} {
		_, err := read(input)
		assert.ErrorContains(t, err, want, input)
	}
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
