package tsptw_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/internal/format/text"
	"github.com/ramify/ramify/internal/format/tsptw"
)

// read takes a slash for a line break.
func read(input string) (tsptw.Instance, error) {
	return tsptw.Read("f", strings.NewReader(strings.ReplaceAll(input, "/", "\n")))
}

var spellings = map[string]string{
	"plain":          "2/0 1.25/3 0/0 9/2 4.5",
	"diagonal":       "2/-1 1.25/3 9999.12345/0 9/2 4.5",
	"comments":       "# two stops/2/0 1.25 # out/3 0/0     9   /2 4.5/# Sum of service times: 0",
	"headings":       "Round 7 of 2024/2/travel times/0 1.25/3 0/earliest latest/0 9/2 4.5",
	"commas":         "\ufeff2,\r\n0,1.25\r\n3,0\r\n\r\n0,9\r\n2,4.50\r\n",
	"decimal commas": "2;/0;1,25/3;0/0;9/2;4,5",
}

func TestSpellingsOfOneInstance(t *testing.T) {
	want := tsptw.Instance{Travel: [][]int64{{0, 125}, {300, 0}}, Windows: []tsptw.Window{{Latest: 900}, {Earliest: 200, Latest: 450}}, Places: 2}
	for name, input := range spellings {
		got, err := read(input)
		require.NoError(t, err, name)
		assert.Equal(t, want, got, name)
	}
}

func TestFaults(t *testing.T) {
	for input, want := range map[string]string{
		"":                        "f:1: expected the number of stops",
		"0 1/1 0/0 9/0 9":         `f:1: expected the number of stops, alone on a line, got "0 1"`,
		"0":                       "f:1: the number of stops is 0",
		"256":                     `f:1: the number of stops "256" is past the limit of 255`,
		"2/0 1/1/0 9/0 9":         "f:3: expected 2 travel times for stop 1, got 1",
		"2/0 x/1 0/0 9/0 9":       `f:2: travel time "x" is not a number`,
		"2/0 1/-1 0/0 9/0 9":      "f:3: the time -1 is negative",
		"2/0 1/1 0/0 9":           "f:4: expected 2 rows of window times, got 1: the file is cut short",
		"2/0 1/1 0/0 9/1 0 9":     "f:5: expected 2 window times for stop 1, got 3",
		"2/0 1/1 0/0 9/9 8":       "f:5: the window of stop 1 opens at 9, after it closes at 8",
		"2/0 1/1 0/0 9/0 9/0 9":   `f:6: "0 9" follows the last of the 2 windows`,
		"2/0 0.5/1 0/0 1e12/0 9":  "f:4: the time 1000000000000 is past the limit of 100000000000",
		"2/0 1e-9/1 0/0 1e18/0 9": "f:4: the time 1000000000000000000 is past the limit",
	} {
		_, err := read(input)
		assert.ErrorContains(t, err, want, input)
	}
}

func TestAFileCutShortIsRefused(t *testing.T) {
	const whole = "3/0 1 2/3 0 4/5 6 0/0 9/1 8/2 7"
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
		in, err := read(input)
		if err != nil {
			var fault *text.Error
			require.ErrorAs(t, err, &fault)
			require.Positive(t, fault.Line)
			return
		}
		rows := in.Travel
		for _, w := range in.Windows {
			rows = append(rows, []int64{w.Earliest, w.Latest})
		}
		written := fmt.Append(nil, len(in.Windows))
		for _, row := range rows {
			written = append(written, '/')
			for _, units := range row {
				require.True(t, 0 <= units && units <= tsptw.MaxUnits, units)
				written = fmt.Append(written, text.Decimal{Units: units, Places: in.Places}, " ")
			}
		}
		again, err := read(string(written))
		require.NoError(t, err)
		require.Equal(t, in, again)
	})
}
