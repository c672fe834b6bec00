package cases_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/internal/format/bif"
	"github.com/ramify/ramify/internal/format/cases"
	"github.com/ramify/ramify/internal/format/text"
	"github.com/ramify/ramify/internal/oracle/proptest"
)

var network = bif.Network{
	{Name: "A", States: []string{"True", "False"}},
	{Name: "B", States: []string{"0", "1", "none"}},
	{Name: "Odd one", States: []string{"?", "NA", "None", "", "#1", "a # b", `5", or so`, " x", "x", "X ", "A"}},
}

func read(input string) ([]cases.Case, error) {
	table, err := cases.Read("d.csv", strings.NewReader(input), network)
	return lo.FromPtr(table).Cases, err
}

// described has a row of names for each row that the cases stand for.
func described(all []cases.Case) []string {
	return lo.FlatMap(all, func(c cases.Case, _ int) []string {
		values := lo.Map(c.Values, func(v cases.Value, _ int) string {
			return network[v.Variable].Name + "=" + network[v.Variable].States[v.State]
		})
		return slices.Repeat([]string{strings.Join(values, " ")}, c.Count)
	})
}

func TestEqualRowsAreCounted(t *testing.T) {
	all, err := read("B,A\n1,False\n\n?,True\n,\n1,False\n,True\n0,\n")
	require.NoError(t, err)
	assert.Equal(t, []cases.Case{
		{Values: []cases.Value{{Variable: 0, State: 1}, {Variable: 1, State: 1}}, Count: 2, Line: 2},
		{Values: []cases.Value{{Variable: 0, State: 0}}, Count: 2, Line: 4},
		{Values: []cases.Value{{Variable: 1, State: 0}}, Count: 1, Line: 8},
	}, all)
}

func TestSpellingsOfOneTable(t *testing.T) {
	const plain = "A,B\nTrue,1\n,0\nFalse,?\n"
	for name, input := range map[string]string{
		"semicolons":  strings.ReplaceAll(plain, ",", ";"),
		"tabs":        strings.ReplaceAll(plain, ",", "\t"),
		"padded":      strings.ReplaceAll(plain, ",", " , "),
		"blanks":      " A     B\n True  1 \n ?     0\n False ?",
		"windows":     "\ufeffsep=,\r\n" + strings.ReplaceAll(plain, "\n", ",,\r\n"),
		"a title":     "Survey of A and B\n# B,A\n" + plain + "# the end\n",
		"other cases": "a,b\nTRUE,1\n,0\nfalse,?\n",
		"pandas":      ",A,B\n0,True,1.0\n1,,0.0\n2,False,\n",
		"R":           `"","A","B"` + "\n" + `"1","True",1` + "\n" + `"2","",0` + "\n" + `"3","False","?"`,
		"numpy":       "# " + plain,
	} {
		all, err := read(input)
		require.NoError(t, err, name)
		assert.Equal(t, []string{"A=True B=1", "B=0", "A=False"}, described(all), name)
	}
}

func TestStatesThatLookLikeSomethingElse(t *testing.T) {
	all, err := read("Odd one\n\"?\"\n\nNA\nNone\n\"\"\n#1\n\na # b\n\"5\"\", or so\"\n\" x\"\n x\nA\n")
	require.NoError(t, err)
	want := lo.Map(lo.Without(network[2].States, "X "), func(state string, _ int) string { return "Odd one=" + state })
	assert.Equal(t, want, described(all))
}

func TestOtherColumnsBesideEveryVariable(t *testing.T) {
	table, err := cases.Read("d.csv", strings.NewReader("id,B,A,note\n#1,0,True,\"x, y\"\n#2,1,,"), network[:2])
	require.NoError(t, err)
	assert.Equal(t, []string{"id", "note"}, table.Unused)
	assert.Equal(t, []string{"A=True B=0", "B=1"}, described(table.Cases))
}

func TestErrors(t *testing.T) {
	for input, want := range map[string]string{
		"":                       "1: the file is empty",
		"A,B\n":                  "1: no row under the header has a value",
		"A\n\n?\n\n":             "3: no row under the header has a value",
		"True,1\nFalse,0":        `1: expected a header that names variables, such as "A", but found "True,1"`,
		"A,C\nTrue,1":            `1: column 2: unknown variable "C"; the variables are A, B, Odd one`,
		"A,B,Odd one,_weight\n":  `1: column 4: "_weight" is no variable, and may count the rows`,
		"A,B,a\nTrue,1,True":     `1: columns 1 and 3 are both "A"`,
		"True,1\nA,B\nTrue,1":    "1: this looks like a row, but the header is on line 2",
		"A,B\n\nTrue,2":          `3: unknown state "2"; the states of B are 0, 1, none`,
		"A,B\nNA,1":              `2: unknown state "NA"; the states of A are True, False; write a blank or ? for a missing value`,
		"A,B\nTrue,None":         `2: unknown state "None"`,
		"A,B\n#N/A,1":            `2: unknown state "#N/A"`,
		"A,B\nTr\xfce,1":         "2: unknown state \"Tr\ufffde\"; the states of A are True, False; this line is in another encoding, so save the file as UTF-8",
		"A,B\nTrue":              "2: the row has 1 of the header's 2 cells",
		"A,B\nTrue,1,0":          `2: "0" is in column 3, which has no heading`,
		",B\nTrue,1":             `2: "True" is in column 1, which has no heading`,
		"A,B\n\"True,1\nFalse,0": "2: a quotation mark is never closed",
		"Odd one\n?":             `2: Odd one has a state called ?; write "?" in quotes`,
		"Odd one\n#2":            `2: unknown state "#2"`,
		"Odd one\nX":             `2: unknown state "X"`,
	} {
		_, err := read(input)
		assert.ErrorContains(t, err, "d.csv:"+want, input)
	}
	_, err := read("A\n" + strings.Repeat(",", cases.MaxCells))
	assert.ErrorContains(t, err, "d.csv:2: the line has more than 1048576 cells")
}

func TestAWrittenTableReadsBack(t *testing.T) {
	quote := func(name string) string { return `"` + strings.ReplaceAll(name, `"`, `""`) + `"` }
	proptest.Check(t, 200, func(t *rapid.T) {
		columns := rapid.SliceOfNDistinct(rapid.IntRange(0, len(network)-1), 1, -1, rapid.ID).Draw(t, "columns")
		separator := rapid.SampledFrom([]string{",", ";", "\t", "|", ", "}).Draw(t, "separator")
		lines := []string{strings.Join(lo.Map(columns, func(v, _ int) string { return network[v].Name }), separator)}
		var want []cases.Case
		for range rapid.IntRange(1, 8).Draw(t, "rows") {
			cells, row := make([]string, len(columns)), cases.Case{Count: 1}
			for v := range network {
				state := rapid.IntRange(-1, len(network[v].States)-1).Draw(t, "state")
				if i := slices.Index(columns, v); i >= 0 && state >= 0 {
					cells[i], row.Values = quote(network[v].States[state]), append(row.Values, cases.Value{Variable: v, State: state})
				}
			}
			if lines = append(lines, strings.Join(cells, separator)); row.Values != nil {
				want = append(want, row)
			}
		}
		got, err := read(strings.Join(lines, "\n"))
		require.Equal(t, want == nil, err != nil, err)
		require.ElementsMatch(t, described(want), described(got))
	})
}

func FuzzRead(f *testing.F) {
	f.Add("A,B\nTrue,1\n,0\nFalse,?\n")
	f.Add("title\n;B;\"Odd one\"\n1;0.0;\"?\"\n# note\n2;;#1")
	f.Add("# A B\nTRUE none\n? 1")
	f.Fuzz(func(t *testing.T, input string) {
		all, err := read(input)
		if err != nil {
			var fault *text.Error
			require.ErrorAs(t, err, &fault)
			require.Positive(t, fault.Line)
			return
		}
		require.NotEmpty(t, all)
		require.IsIncreasing(t, lo.Map(all, func(c cases.Case, _ int) int { return c.Line }))
		require.Len(t, lo.Uniq(described(all)), len(all))
		for _, c := range all {
			require.NotEmpty(t, c.Values)
			require.IsIncreasing(t, lo.Map(c.Values, func(v cases.Value, _ int) int { return v.Variable }))
		}
	})
}
