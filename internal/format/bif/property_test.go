package bif_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// withRow puts text round a row that a default would stand in for.
func withRow(before, after string) string {
	return `variable A { type discrete [2] { y, n }; } probability (A) { table 0.3, 0.7; }
variable B { type discrete [2] { y, n }; } probability (B | A) { default 0.2, 0.8;
` + before + "(y) 0.9, 0.1;" + after + "\n}"
}

func TestAPropertyEndsWhereItShould(t *testing.T) {
	for _, property := range []string{
		`property "a 5\" pipe";`, `property "say \"a\"; b";`, `property "C:\nets\";`, `property "C:\\";`,
		"property \"a 5\\\" \n pipe\";", `property "was (y) 0.5, 0.5;";`, "property at =\n(1, 0);", "property see table 1;",
	} {
		for _, gap := range []string{"\n", " "} {
			network, err := read(withRow(property+gap, gap+property))
			require.NoError(t, err, property)
			assert.Equal(t, [][]float64{{0.9, 0.1}, {0.2, 0.8}}, network[1].Rows, property)
		}
	}
}

func TestAPropertyCannotSwallowARow(t *testing.T) {
	for _, property := range []string{
		"property checked", `property "checked"`, "property checked // by me\n", `property a 5" pipe;`, `property "open;`, `property "open` + "\n",
	} {
		for _, gap := range []string{"\n", " "} {
			_, err := read(withRow(property+gap, gap+property+";"))
			assert.ErrorContains(t, err, "n.bif:3: the property", property)
		}
	}
}

func TestARowMayBeOffByItsRounding(t *testing.T) {
	for row, sound := range map[string]bool{
		"0.1428 0.8571 0": true, "0.33 0.33 0.33": true, "0.17 0.17 0.67": true, "0.166 0.166 0.666": true,
		"3.333e-1 3.333e-1 3.333e-1": true, "0.988 0.0121 0.000123": true,
		"0.25 0.65 0": false, "0.3 0.6 0": false, "0.5 0.5 0.1": false, "0.1428 0.8561 0": false, "1 0 0.001": false, "0 0 0": false,
	} {
		_, err := read(strings.Replace(whole, "0.5, 0.5, 0;", row+";", 1))
		assert.Equal(t, sound, err == nil, "%s: %v", row, err)
	}
}

// JavaBayes writes the table of Charniak's network so, with the parents in this order.
func TestTheOrderOfATable(t *testing.T) {
	network, err := read(`variable bowel { type discrete [2] { true false }; } probability (bowel) { table 0.01 0.99; }
variable away { type discrete [2] { true false }; } probability (away) { table 0.15 0.85; }
variable out { type discrete [2] { true false }; } probability (out bowel away) { table 0.99 0.97 0.9 0.3 0.01 0.03 0.1 0.7; }`)
	require.NoError(t, err)
	assert.InDelta(t, 0.97, network[2].Rows[1][0], 1e-12, "bowel trouble, and the family is in")
	assert.InDelta(t, 0.9, network[2].Rows[2][0], 1e-12, "no trouble, and the family is away")
}
