package workload_test

import (
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/internal/bench/workload"
	"github.com/ramify/ramify/internal/format/dimacs"
	"github.com/ramify/ramify/internal/format/text"
	"github.com/ramify/ramify/internal/oracle/dataset"
)

type cliqueSearch = bb.Search[[]int, int]

func TestACliqueWalkVisitsTheNodesOfPlainGo(t *testing.T) {
	for _, percent := range []int{30, 60, 90} {
		c := workload.RandomClique(90, percent)
		got, err := c.Walk(t.Context(), cliqueSearch{})
		require.NoError(t, err)
		require.Equal(t, c.Plain(), got)
	}
}

func BenchmarkClique(b *testing.B) {
	published := func(b *testing.B, name string) workload.Clique {
		g, err := text.Load(dataset.Path(b, "clique", name+".clq"), dimacs.Read)
		require.NoError(b, err)
		return workload.NewClique(g.Vertices, g.Edges)
	}
	nodes := func(c workload.Clique, s cliqueSearch) func() int64 {
		return func() int64 { return lo.Must(c.Walk(b.Context(), s)).Nodes }
	}
	for _, name := range []string{"p_hat300-3", "brock200_1"} {
		b.Run("AgainstPlainGo/"+name, func(b *testing.B) {
			c := published(b, name)
			require.Equal(b, c.Plain().Nodes, nodes(c, cliqueSearch{})())
			ratio(b, "node", nodes(c, cliqueSearch{}), func() int64 { return c.Plain().Nodes })
		})
		b.Run("DiveAgainstDepthFirst/"+name, func(b *testing.B) {
			c := published(b, name)
			ratio(b, "node", nodes(c, cliqueSearch{Order: bb.BestFirstDive}), nodes(c, cliqueSearch{}))
		})
	}
	b.Run("OneWorkerAgainstTwo/sanr200_0.9", func(b *testing.B) {
		c := published(b, "sanr200_0.9")
		ratio(b, "node", nodes(c, cliqueSearch{}), nodes(c, cliqueSearch{Workers: 2}))
	})
}
