package dimacs_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/internal/format/dimacs"
	"github.com/ramify/ramify/internal/format/text"
)

// read takes a slash for a line break.
func read(input string) (dimacs.Graph, error) {
	return dimacs.Read("f", strings.NewReader(strings.ReplaceAll(input, "/", "\n")))
}

var spellings = map[string]string{
	"plain":               "p edge 4 2/e 1 2/e 2 3/",
	"comments":            "c a graph/c/cFILE: 1 2/p edge 4 2/c e 1 4/e 1 2 # first/% more/e 2 3",
	"title":               "My graph, 2024/p edge 4 2/e 1 2/e 2 3",
	"col":                 "p col 4 2/e 3 2/e 2 1",
	"twice, counted once": "p edge 4 2/e 1 2/e 2 1/e 2 3/e 3 2",
	"twice, both counted": "p edge 4 4/e 1 2/e 2 1/e 2 3/e 3 2",
	"loop, counted":       "p edge 4 3/e 1 2/e 2 1/e 4 4/e 2 3",
	"loop, not counted":   "p edge 4 2/e 1 2/e 4 4/e 2 3",
	"weights":             "p edges 4 2/n 1 7/e 1 2 0.5/e 2 3 9",
	"geometry":            "p edge 4 2/d 2 L2/x seed 3/v 1.5 2/e 1 2/e 2 3",
	"from Windows":        "\ufeffP  EDGE\t4\t2 \r\n\r\n E 1 2\r\ne,2,3,\r\n",
}

func TestSpellingsOfOneGraph(t *testing.T) {
	for name, input := range spellings {
		got, err := read(input)
		require.NoError(t, err, name)
		assert.Equal(t, dimacs.Graph{Vertices: 4, Edges: [][2]int{{0, 1}, {1, 2}}, First: 1}, got, name)
	}
}

func TestVerticesMayCountFromZero(t *testing.T) {
	got, err := read("p edge 3 2/e 1 2/e 0 1")
	require.NoError(t, err)
	assert.Equal(t, dimacs.Graph{Vertices: 3, Edges: [][2]int{{0, 1}, {1, 2}}}, got)
}

func TestFaults(t *testing.T) {
	for input, want := range map[string]string{
		"":                                "f:1: this is not a DIMACS graph",
		"1 2/2 3":                         "f:2: this is not a DIMACS graph",
		"e 1 2/p edge 2 1":                "f:1: an edge comes before",
		"p cnf 3 1":                       `f:1: expected "p edge VERTICES EDGES"`,
		"p edge 3":                        `f:1: expected "p edge VERTICES EDGES"`,
		"p edge 10001 0":                  `f:1: the number of vertices "10001" is past the limit of 10000`,
		"p edge 3 99999999999999999999":   "is past the limit of 2000000",
		"p edge 3 0/p edge 3 0":           "f:2: a second p line",
		"p edge 3 1/e 1 4":                `f:2: vertex "4" is past the limit of 3`,
		"p edge 3 1/e 1 -2":               `f:2: vertex "-2" is not a whole number`,
		"p edge 3 2/e 0 1/e 1 3":          "f:3: both 0 and 3 are used",
		"p edge 3 1/a 1 2":                `f:2: expected "e U V" or a comment`,
		"p edge 999 2/e 1 2/e 1,200 7":    "f:3: \"e 1,200 7\" has 3 numbers",
		"p edge 3 2/e 1 2":                "f:2: line 1 declares 2 edges, but there are 1: the file is cut short or",
		"p edge 4 4/e 1 2/e 2 1/e 1 3":    "f:4: line 1 declares 4 edges, but there are 2, on 3 lines",
		"p edge 3 1/e 1 2/e 2 3":          "f:3: line 1 declares only 1 edges",
		"29/p edge 3 1/\x00\x80\x40\x01a": "f:3: this is not text",
	} {
		_, err := read(input)
		assert.ErrorContains(t, err, want, input)
	}
}

func TestAFileCutShortIsRefused(t *testing.T) {
	const whole = "c four edges/p edge 4 4/e 1 2/e 2 3/e 3 4/e 1 4"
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
		g, err := read(input)
		if err != nil {
			var fault *text.Error
			require.ErrorAs(t, err, &fault)
			require.Positive(t, fault.Line)
			return
		}
		written := fmt.Appendf(nil, "p edge %d %d", g.Vertices, len(g.Edges))
		for _, e := range g.Edges {
			require.True(t, 0 <= e[0] && e[0] < e[1] && e[1] < g.Vertices, e)
			written = fmt.Appendf(written, "/e %d %d", e[0]+1, e[1]+1)
		}
		again, err := read(string(written))
		require.NoError(t, err)
		require.Equal(t, g.Edges, again.Edges)
	})
}
