package tsplib_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/internal/format/optima"
	"github.com/ramify/ramify/internal/format/text"
	"github.com/ramify/ramify/internal/format/tsplib"
	"github.com/ramify/ramify/internal/oracle/dataset"
)

func read(input string) ([][]int32, error) {
	instance, err := tsplib.Read("f", strings.NewReader(input))
	return instance.Weights, err
}

func explicit(n int, format, weights string) string {
	return fmt.Sprintf("DIMENSION: %d\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: %s\nEDGE_WEIGHT_SECTION\n%s\n", n, format, weights)
}

func located(kind, rows string) string {
	return fmt.Sprintf("EDGE_WEIGHT_TYPE: %s\nNODE_COORD_SECTION\n%s\n", kind, rows)
}

func fixed(edges string) string {
	return located("EUC_2D", "1 0 0\n2 1 0\n3 1 1\n4 0 1") + "FIXED_EDGES_SECTION\n" + edges
}

func TestFixedEdges(t *testing.T) {
	for input, want := range map[string][][2]int{
		fixed("4 2\n1 3\n3 1\n-1"):                                  {{0, 2}, {1, 3}},
		fixed("1 2 3 4 2 3 4 1\nEOF"):                               {{0, 1}, {0, 3}, {1, 2}, {2, 3}},
		"FIXED_EDGES :\n0 1\n-1\n" + located("ATT", "0 0 0\n1 1 1"): {{0, 1}},
	} {
		got, err := tsplib.Read("f", strings.NewReader(input))
		require.NoError(t, err, input)
		assert.Equal(t, want, got.Fixed, input)
	}
}

func TestEveryMatrixFormat(t *testing.T) {
	want := [][]int32{{0, 12, 13, -14}, {12, 0, 23, 24}, {13, 23, 0, 34}, {-14, 24, 34, 0}}
	for format, weights := range map[string]string{
		"FULL_MATRIX":    "1e12 12 13 -14\n12 9 23 24\n13 23 9 34\n-14 24 34 9",
		"UPPER_ROW":      "12 13 -14\n23 24\n34",
		"LOWER_ROW":      "12\n13 23\n-14 24 34",
		"UPPER_DIAG_ROW": "0 12 13 -14\n0 23 24\n0 34\n0",
		"LOWER_DIAG_ROW": "0\n12 0\n13 23 0\n-14 24 34 0",
		"UPPER_COL":      "12\n13 23\n-14 24 34",
		"LOWER_COL":      "12 13 -14\n23 24\n34",
		"UPPER_DIAG_COL": "0\n12 0\n13 23 0\n-14 24 34 0",
		"LOWER_DIAG_COL": "0 12 13 -14\n0 23 24\n0 34\n0",
	} {
		for _, spelled := range []string{weights, strings.ReplaceAll(weights, "\n", " "), strings.ReplaceAll(weights, " ", "\n")} {
			got, err := read(explicit(4, format, spelled))
			require.NoError(t, err, format)
			assert.Equal(t, want, got, format)
		}
	}
}

func TestEveryMetric(t *testing.T) {
	for _, c := range []struct {
		kind, a, b string
		want       int32
	}{
		{"EUC_2D", "0 0", "1 1", 1},
		{"EUC_2D", "0 0", "1.5 2", 3}, // a half goes up
		{"CEIL_2D", "0 0", "1 1", 2},
		{"CEIL_2D", "0 0", "3 4", 5},
		{"MAN_2D", "0 0", "-1.3 2.3", 4}, // the sum is rounded, not its terms
		{"MAX_2D", "0 0", "-7.5 2.3", 8},
		{"EUC_3D", "0 0 0", "2 3 -6", 7},
		{"MAN_3D", "0 0 0", "1.3 -2.3 4", 8},
		{"MAX_3D", "0 0 0", "1 2 -7.5", 8},
		{"ATT", "0 0", "30 10", 10},
		{"ATT", "0 0", "30 11", 11},
		{"GEO", "0 0", "0 1", 112},           // a degree of the equator is 111.3 km
		{"GEO", "0 -0.30", "0 0.30", 112},    // minutes, on either side of zero
		{"GEO", "48.23 9.5", "48.23 9.5", 1}, // the formula adds one
	} {
		got, err := read(located(c.kind, "1 "+c.a+"\n2 "+c.b))
		require.NoError(t, err, c)
		assert.Equal(t, [][]int32{{0, c.want}, {c.want, 0}}, got, c)
	}
}

func TestEveryFormOfOneInstance(t *testing.T) {
	const rows = "1 0 0\n2 3 0\n3 0 4"
	for name, input := range map[string]string{
		"bare":           located("EUC_2D", rows),
		"from 0":         located("EUC_2D", "1 3 0\n0 0 0\n2 0 4"),
		"interrupted":    located("EUC_2D", "1 0 0\nCOMMENT: a\nand more words\n2 3 0\nNAME: b\n3 0 4"),
		"own keywords":   "AUTHOR: me\n" + located("EUC_2D", rows),
		"out of order":   located("EUC_2D", "3 0 4\n1 0 0\n2 3.0e0 0"),
		"lower case":     strings.ToLower("TYPE : TSP (a note)\r\n" + located("EUC_2D", rows) + " EOF\nmore"),
		"keyword last":   "NODE_COORD_SECTION:\n" + rows + "\nDIMENSION 3\nEDGE_WEIGHT_TYPE:EUC_2D",
		"no fixed edges": "COMMENT: a\nCOMMENT: b\nFIXED_EDGES_SECTION\n-1\n" + located("EUC_2D", rows),
		"with a display": explicit(3, "UPPER_ROW", "3 4 5") + "DISPLAY_DATA_SECTION\n1 9 9\n2 8 8\n3 7 7",
		"on one line":    strings.Replace(explicit(3, "UPPER_ROW", "3 4 5"), "SECTION\n", "SECTION ", 1),
		"spreadsheet":    explicit(3, "UPPER_ROW", ",3,4\n,,5"),
	} {
		got, err := read(input)
		require.NoError(t, err, name)
		assert.Equal(t, [][]int32{{0, 3, 4}, {3, 0, 5}, {4, 5, 0}}, got, name)
	}
}

func TestReadNamesTheLineAndTheCause(t *testing.T) {
	for input, want := range map[string]string{
		"":                                 "f:1: the file has no EDGE_WEIGHT_TYPE",
		"TYPE: ATSP":                       "f:1: TYPE ATSP is an asymmetric instance",
		"TYPE: CVRP":                       `f:1: TYPE "CVRP" is not supported`,
		"DIMENSION: 2001":                  `f:1: DIMENSION "2001" is past the limit of 2000`,
		"DIMENSION: 1e18":                  "is past the limit of 2000",
		"DIMENSION: 0":                     "f:1: DIMENSION is 0",
		"DIMENSION: 2\nDIMENSION: 3":       "f:2: DIMENSION was already given on line 1",
		"EDGE_DATA_SECTION\n1 2\n-1":       `f:1: "EDGE_DATA_SECTION" is not supported`,
		"EDGE_WEIGHT_TYPE: GEO":            "f:1: the file has no NODE_COORD_SECTION",
		located("EUC_3D", "1 0 0"):         `f:3: expected the 4 fields "node x y z", found 3`,
		located("XRAY1", "1 0 0 0"):        `f:1: EDGE_WEIGHT_TYPE "XRAY1" is not supported`,
		located("SPECIAL", "1 0 0"):        `f:1: EDGE_WEIGHT_TYPE "SPECIAL" is not supported`,
		located("ATT", "1 0 0 0"):          `f:3: expected the 3 fields "node x y", found 4`,
		located("ATT", "1 0 NaN"):          `f:3: y "NaN" is not a number`,
		located("ATT", "0 0 0\n2 1 1"):     `f:4: city number "2" is not a whole number from 0 to 1`,
		located("ATT", "1 0 0\n1 1 1"):     "f:4: city 1 was already given on line 3",
		located("ATT", "1 0 0\n2 1 1e200"): "f:4: the distance between cities 1 and 2 is past the limit",
		located("GEO", "1 0 0\n2 1 1e308"): "f:4: the distance between cities 1 and 2 is past the limit",

		located("ATT", strings.Repeat("1 0 0\n", 2001)): "f:2003: more points than the limit of 2000",

		"3 0 4\n" + located("ATT", "1 0 0"):       "f:1: the numbers \"3 0 4\" are in no section",
		located("ATT", "1 0 0\nEOF\n2 0 4"):       "f:5: \"2 0 4\" comes after EOF",
		located("ATT", "1 0 0\nNAME: a\nZ 0 4"):   "f:5: city number \"Z\" is not a number",
		"DIMENSON: 2\n" + located("ATT", "1 0 0"): "f:1: \"DIMENSON\" is not a keyword",

		fixed("1 2"):               "f:8: the file ends before the -1",
		fixed("1 2 3 -1"):          "f:8: the last fixed edge has only one city",
		fixed("1 5 -1"):            "is not a whole number from 1 to 4",
		fixed("1 2 -1\n3 4"):       "f:9: \"3 4\" follows the -1",
		fixed("2 2 -1"):            "the fixed edge 2 2 joins a city to itself",
		fixed("1 2\n1 3\n4 1\n-1"): "f:10: no tour is possible: the fixed edge 4 1 is the third",
		fixed("1 2 3 1 2 3 -1"):    "the fixed edge 2 3 closes a loop",

		explicit(2, "FULL_MATRIX", "0 1\n2 0"): "f:6: the matrix is asymmetric: city 1 to 2 weighs 1, and the way back 2",
		explicit(2, "FUNCTION", "1"):           "f:3: EXPLICIT weights need an EDGE_WEIGHT_FORMAT",
		explicit(3, "UPPER_ROW", "1 2"):        "f:5: the section ends after 2 of the 3 weights",
		explicit(2, "UPPER_ROW", "1\n2"):       "f:6: more weights than the 1",
		explicit(2, "UPPER_ROW", "1.5"):        `f:5: weight "1.5" is not a whole number`,
		explicit(2, "UPPER_ROW", "-3e9"):       `f:5: weight "-3e9" is past the limit`,
	} {
		_, err := read(input)
		assert.ErrorContains(t, err, want)
	}
}

// publishedTour returns the cities of an .opt.tour file, as indexes.
func publishedTour(path string) []int {
	_, section, _ := strings.Cut(string(lo.Must(os.ReadFile(path))), "TOUR_SECTION")
	cities, _, _ := strings.Cut(section, "-1")
	return lo.Map(strings.Fields(cities), func(city string, _ int) int { return lo.Must(strconv.Atoi(city)) - 1 })
}

func lengthIn(t *testing.T, instance string, tour []int) (length int) {
	t.Helper()
	file, err := text.Load(dataset.Path(t, "tsplib", instance+".tsp"), tsplib.Read)
	require.NoError(t, err)
	weights := file.Weights
	require.Len(t, tour, len(weights))
	for i, city := range tour {
		length += int(weights[city][tour[(i+1)%len(tour)]])
	}
	return length
}

func TestPublishedToursHaveTheirPublishedLengths(t *testing.T) {
	optima := lo.KeyBy(dataset.Optima(t, "tsplib"), func(o optima.Optimum) string { return o.Name })
	paths, err := filepath.Glob(filepath.Join(filepath.Dir(dataset.Path(t, "tsplib", "optima.tsv")), "*.opt.tour"))
	require.NoError(t, err)
	require.NotEmpty(t, paths)
	for _, path := range paths {
		name := strings.TrimSuffix(filepath.Base(path), ".opt.tour")
		assert.Equal(t, optima[name].Value, fmt.Sprint(lengthIn(t, name, publishedTour(path))), name)
	}
}

func TestTheSpecificationsCheckSums(t *testing.T) {
	assert.Equal(t, 221440, lengthIn(t, "pcb442", lo.Range(442)))
	assert.Equal(t, 423710, lengthIn(t, "gr666", lo.Range(666)))
}

func FuzzRead(f *testing.F) {
	f.Add(explicit(2, "FULL_MATRIX", "0 1\n1 0"))
	f.Add(located("GEO", "2 1.5 2\n1 -3 4"))
	f.Add("DIMENSION: 3\nTOUR_SECTION\n2 3\n1 -1\nEOF\n")
	f.Add(located("MAN_3D", "0 1 2 3\nCOMMENT: a\n1 4 5 6"))
	f.Add(fixed("1 3\n2 4\n-1\nEOF\n"))
	f.Fuzz(func(t *testing.T, input string) {
		weights, err := read(input)
		if err != nil {
			var fault *text.Error
			require.ErrorAs(t, err, &fault)
			require.Positive(t, fault.Line)
			return
		}
		require.NotEmpty(t, weights)
		for i, row := range weights {
			require.Zero(t, row[i])
			require.Equal(t, row, lo.Map(weights, func(other []int32, _ int) int32 { return other[i] }))
		}
	})
}
