package bif_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/internal/format/bif"
	"github.com/ramify/ramify/internal/format/text"
)

const (
	roots = `variable A { type discrete [ 2 ] { a, b }; } probability ( A ) { table 0.25, 0.75; }
variable B { type discrete [ 3 ] { <5, x/y, >=7.5 }; } probability ( B ) { table 0.5, 0.5, 0; }
`
	child = "variable C { type discrete [ 2 ] { on, off }; }\n"
	rows  = `probability ( C | A, B ) {
(b, >=7.5) 0, 1; (a, <5) 1, 0; (a, x/y) 0.25, 0.75;
(a, >=7.5) 0.5, 0.5; (b, <5) 0.75, 0.25; (b, x/y) 0.5, 0.5;
}
`
	whole = roots + child + rows
)

func read(input string) (bif.Network, error) { return bif.Read("n.bif", strings.NewReader(input)) }

func ExampleRead() {
	network, err := bif.Read("coin.bif", strings.NewReader(`
		variable Coin { type discrete [ 2 ] { heads, tails }; }
		probability ( Coin ) { table 0.25, 0.75; }`))
	fmt.Println(network, err)
	// Output: [{Coin [heads tails] [] [[0.25 0.75]]}] <nil>
}

func TestSpellingsOfOneNetwork(t *testing.T) {
	want := bif.Network{
		{Name: "A", States: []string{"a", "b"}, Rows: [][]float64{{0.25, 0.75}}},
		{Name: "B", States: []string{"<5", "x/y", ">=7.5"}, Rows: [][]float64{{0.5, 0.5, 0}}},
		{Name: "C", States: []string{"on", "off"}, Parents: []int{0, 1}, Rows: [][]float64{
			{1, 0}, {0.25, 0.75}, {0.5, 0.5}, {0.75, 0.25}, {0.5, 0.5}, {0, 1},
		}},
	}
	for name, input := range map[string]string{
		"rows":       whole,
		"any order":  rows + roots + child + "network late { }",
		"no commas":  strings.NewReplacer(",", "", "|", "").Replace(whole),
		"many lines": strings.ReplaceAll(whole, " ", "\n"),
		"windows":    "\ufeff" + strings.ReplaceAll(whole, "\n", "\r\n"),
		"quoted":     strings.NewReplacer("A", `"A"`, "x/y", `"x/y"`).Replace(whole),
		"comments":   strings.NewReplacer(",", "/* ; \n } */", ";", "; // \" /* }\n").Replace(whole),
		"table":      roots + child + "probability(C|A,B){table 1 .25 .5 .75 5e-1 0  0 .75 .5 .25 .5 1;}",
		"default":    roots + child + "probability(C|A,B){(a <5) 1 0; default .5 .5; (a x/y) .25 .75; (b <5) .75 .25; (b >=7.5) 0 1;}",
		"*/ on //":   "/* old\n// */ " + roots + "/* new */" + child + rows,
		"*/ on #":    roots + "/*\n# */\n" + child + rows,
		"; on #":     strings.ReplaceAll(whole, "type", "property colour =\n#ff0000;\ntype"),
		"quote on #": strings.ReplaceAll(whole, "type", "property \"see\n# 2\"; type"),
		"# and ```":  "```bif\n# /* \"\n" + roots + "  // /*\n" + child + rows + "```\n",
		"properties": `network "my net" { property see http://example.com/{a}; }` + strings.ReplaceAll(whole, ";", "; property \"at = (1;\n2)\" ;"),
	} {
		t.Run(name, func(t *testing.T) {
			network, err := read(input)
			require.NoError(t, err)
			assert.Equal(t, want, network)
		})
	}
}

func TestStatesMayBeIntervals(t *testing.T) {
	for _, states := range [][]string{{"[18_40]", "(40_65]"}, {"(-Inf,0.5)", "[0.5,1e+03)"}, {"(18, 40]", "old"}} {
		network, err := read(fmt.Sprintf(`variable Age { type discrete [2] { %[1]s, %[2]s }; } probability (Age) { table 0.5 0.5; }
			variable Pay { type discrete [2] {%[1]s,%[2]s}; } probability (Pay | Age) { (%[2]s) 0.6 0.4; (%[1]s) 0.8 0.2; }`, states[0], states[1]))
		require.NoError(t, err)
		assert.Equal(t, bif.Variable{Name: "Pay", States: states, Parents: []int{0}, Rows: [][]float64{{0.8, 0.2}, {0.6, 0.4}}}, network[1])
		requireReadsBack(t, network)
	}
}

func TestRowsNearOneAreScaled(t *testing.T) {
	network, err := read(strings.Replace(whole, "0.5, 0.5, 0;", "0.333333 0.333333 0.333333;", 1))
	require.NoError(t, err)
	assert.InDeltaSlice(t, []float64{1. / 3, 1. / 3, 1. / 3}, network[1].Rows[0], 1e-15)
}

func TestErrors(t *testing.T) {
	for _, c := range []struct{ from, to, want string }{
		{whole, "", "1: the file declares no variable"},
		{"variable C", "node C", `3: expected a BIF block: network, variable or probability but found "node"`},
		{"variable C", "variable A", `3: "A" is already declared on line 1`},
		{"variable C", `variable "C`, "3: the quote is not closed"},
		{"variable C", "/* variable C", "3: /* has no closing */"},
		{"type discrete [ 2 ] { on, off };", "", `3: "C" has no type`},
		{"off };", "off }; type", `3: "C" has a second type`},
		{"discrete [ 3 ]", "continuous", "2: expected discrete"},
		{"[ 3 ]", "[ 4 ]", `2: "B" declares 4 states but lists 3`},
		{"[ 3 ]", "[ 4000000000 ]", "2: expected a number of states from 1 to 10000"},
		{"on, off", "on, switched off", `3: "C" declares 2 states but lists 3; put a name that has spaces in quotes`},
		{"variable C", "variable C major", `3: expected { but found "major"; put a name that has spaces in quotes`},
		{"on, off", "on, (1_2", `3: expected a name or } but found "("`},
		{whole, `<?xml version="1.0"?><BIF VERSION="0.3">`, "1: this looks like XMLBIF, which is another format"},
		{"on, off", "on, on", `3: "C" has the state "on" twice`},
		{rows, "", `3: "C" has no probability block`},
		{rows, rows + rows, `8: "C" already has a probability block on line 4`},
		{"C | A, B", "C | A, D", `4: unknown variable "D"; the variables are A, B, C`},
		{"C | A, B", "C | A, A", `4: "C" has the parent "A" twice`},
		{"(a, <5)", "(c, <5)", `5: "C": unknown state "c"; the states of A are a, b`},
		{"(a, <5)", "(a)", `5: "C": the row names 1 states for 2 parents`},
		{"(b, <5)", "(a, <5)", `6: "C": row (a, <5) is given twice`},
		{"(b, <5) 0.75, 0.25;", "", `4: "C": row (b, <5) is missing`},
		{"(b, <5)", "default 1 0; default", `6: "C": a second default`},
		{"1, 0;", "1;", `5: "C": row (a, <5): 1 probabilities for 2 states`},
		{"1, 0;", "1, 0.000002;", `5: "C": row (a, <5): the probabilities sum to 1.000002, not 1`},
		{"1, 0;", "NaN, 0;", "5: expected a probability"},
		{"1, 0;", "1, -0.5;", "5: expected a probability"},
		{"table 0.25, 0.75", "table 0,25 0,75", "1: expected a probability"},
		{"table 0.25, 0.75", "table 1", `1: "A": the table has 1 probabilities, expected 2`},
		{"( A ) { table", "( A | C ) { default", "1: the network has a cycle: A <- C <- A"},
		{"( A ) { table", "( A | A ) { default", "1: the network has a cycle: A <- A"},
	} {
		t.Run(c.want, func(t *testing.T) {
			_, err := read(strings.Replace(whole, c.from, c.to, 1))
			assert.ErrorContains(t, err, "n.bif:"+c.want)
		})
	}
}

func TestEveryTruncationIsAnError(t *testing.T) {
	input := "network n { property x; }\n" + rows + child + strings.TrimSpace(roots)
	for length := range len(input) {
		_, err := read(input[:length])
		var fault *text.Error
		require.ErrorAs(t, err, &fault, input[:length])
	}
}

func TestHugeTableIsRefused(t *testing.T) {
	var variables, names string
	for i := range 80 {
		variables += fmt.Sprintf("variable V%d { type discrete [2] { a b }; }\n", i)
		names += fmt.Sprintf(" V%d", i)
	}
	_, err := read(variables + "probability (" + names + ") { default 1 0; }")
	assert.EqualError(t, err, `n.bif:81: the table of "V0" takes the network past 4194304 probabilities`)
}

func TestANameInAnotherEncodingIsRefused(t *testing.T) {
	const network = "// caf\xe9\nvariable City { type discrete [1] { Bern }; }\nprobability (City) { table 1; }"
	_, err := bif.Read("f", strings.NewReader(network))
	require.NoError(t, err)
	for _, name := range []string{"City", "Bern"} {
		_, err = bif.Read("f", strings.NewReader(strings.ReplaceAll(network, name, "Z\xfcrich")))
		require.ErrorContains(t, err, "f:2: the name")
		require.ErrorContains(t, err, "save the file as UTF-8")
	}
}
