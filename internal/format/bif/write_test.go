package bif_test

import (
	"math"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/internal/format/bif"
	"github.com/ramify/ramify/internal/oracle/proptest"
)

func requireReadsBack(t require.TestingT, network bif.Network) {
	data, err := bif.Marshal(network)
	require.NoError(t, err)
	again, err := read(string(data))
	require.NoError(t, err, string(data))
	require.Equal(t, network, again, string(data))
}

func TestTheLayoutThatIsWritten(t *testing.T) {
	data, err := bif.Marshal(bif.Network{
		{Name: "A", States: []string{">=7.5", "no, never"}, Rows: [][]float64{{0.25, 0.75}}},
		{Name: "B", States: []string{"y", "n"}, Parents: []int{0}, Rows: [][]float64{{1, 1e-30}, {1. / 3, 2. / 3}}},
	})
	require.NoError(t, err)
	assert.Equal(t, `network unknown {
}
variable A {
  type discrete [ 2 ] { >=7.5, "no, never" };
}
variable B {
  type discrete [ 2 ] { y, n };
}
probability ( A ) {
  table 0.25, 0.75;
}
probability ( B | A ) {
  (>=7.5) 1, 1e-30;
  ("no, never") 0.3333333333333333, 0.6666666666666666;
}
`, string(data))
}

// awkwardName is any name that quotes can hold, built from what BIF gives a meaning.
var awkwardName = rapid.Custom(func(t *rapid.T) string {
	pieces := rapid.SampledFrom([]string{
		`\`, `\"`, " ", ",", "|", ";", "(", ")", "{", "}", "[", "#", "/", "*", "```", "\t", "\u00a0", "é", "a", "0.5", "table", "property", "default",
	})
	inside := lo.Reduce(rapid.SliceOfN(pieces, 0, 4).Draw(t, "pieces"), func(all, piece string, _ int) string { return all + piece }, "")
	network, err := read(`variable A { type discrete [1] { "` + inside + "\" }; }\nprobability (A) { table 1; }")
	if err != nil {
		t.Skip("not one name")
	}
	return network[0].States[0]
})

func TestAWrittenNetworkReadsBackExactly(t *testing.T) {
	weight := rapid.OneOf(rapid.Float64Range(0, 1), rapid.SampledFrom([]float64{0, 1, 3, 1e-300, math.SmallestNonzeroFloat64}))
	proptest.Check(t, 300, func(t *rapid.T) {
		names := rapid.SliceOfNDistinct(awkwardName, 1, 4, rapid.ID)
		network := lo.Map(names.Draw(t, "variables"), func(name string, _ int) bif.Variable {
			return bif.Variable{Name: name, States: names.Draw(t, "states")}
		})
		order := rapid.Permutation(lo.Range(len(network))).Draw(t, "order")
		for i, index := range order {
			v, rows := &network[index], 1
			for _, parent := range order[:i] {
				if rapid.Bool().Draw(t, "edge") {
					v.Parents, rows = append(v.Parents, parent), rows*len(network[parent].States)
				}
			}
			weights := rapid.SliceOfN(weight, len(v.States), len(v.States)).Filter(func(w []float64) bool { return lo.Sum(w) > 0 })
			v.Rows = lo.Times(rows, func(int) []float64 {
				row := weights.Draw(t, "row")
				return lo.Map(row, func(w float64, _ int) float64 { return w / lo.Sum(row) })
			})
		}
		requireReadsBack(t, network)
	})
}

func TestANameWithNoSpellingIsRefused(t *testing.T) {
	for _, name := range []string{"a\nb", "a\rb", "a\x00", "\xff", `a\"b`} {
		_, err := bif.Marshal(bif.Network{{Name: "A", States: []string{name}, Rows: [][]float64{{1}}}})
		assert.ErrorContains(t, err, "BIF has no way to write the name", name)
	}
}
