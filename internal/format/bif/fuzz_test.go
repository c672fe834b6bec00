package bif_test

import (
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/internal/format/bif"
	"github.com/ramify/ramify/internal/format/text"
)

func FuzzRead(f *testing.F) {
	f.Add(whole)
	f.Add(roots + child + "probability(C|A){table 1 .25 0 .75;}")
	f.Add("network n{property \"a;\";}/*\n# */variable \"A\"{type discrete[1]{a};}// b\nprobability(A){default 1;}")
	f.Add(withRow(`property "a 5\" pipe";`, `property "C:\";`))
	f.Add(withRow("property checked\n", "(n) 0.1428 8.571e-1;"))
	f.Fuzz(func(t *testing.T, input string) {
		network, err := read(input)
		if err != nil {
			var fault *text.Error
			require.ErrorAs(t, err, &fault)
			require.Positive(t, fault.Line)
			return
		}
		require.NotEmpty(t, network)
		require.Empty(t, lo.FindDuplicatesBy(network, func(v bif.Variable) string { return v.Name }))
		for _, v := range network {
			requireWholeTable(t, network, v)
		}
		ordered := map[int]bool{}
		for range network {
			for i, v := range network {
				ordered[i] = lo.EveryBy(v.Parents, func(parent int) bool { return ordered[parent] })
			}
		}
		require.NotContains(t, lo.Values(ordered), false, "the network has a cycle")
		if lo.SumBy(network, func(v bif.Variable) int { return len(v.Rows) }) < 1000 { // a default can stand for more than fits a file
			requireReadsBack(t, network)
		}
	})
}

func requireWholeTable(t *testing.T, network bif.Network, v bif.Variable) {
	t.Helper()
	require.Empty(t, lo.FindDuplicates(v.States))
	require.Empty(t, lo.FindDuplicates(v.Parents))
	combinations := 1
	for _, parent := range v.Parents {
		combinations *= len(network[parent].States)
	}
	require.Len(t, v.Rows, combinations)
	for _, row := range v.Rows {
		require.Len(t, row, len(v.States))
		require.GreaterOrEqual(t, lo.Min(row), 0.0)
		require.InDelta(t, 1, lo.Sum(row), 1e-9)
	}
}
