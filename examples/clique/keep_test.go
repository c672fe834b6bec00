package main

import (
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/samber/lo"

	"github.com/ramify/ramify/examples/clique/model"
	"github.com/ramify/ramify/internal/oracle/program"
)

func TestKeepGivesTheLargestMaximalCliques(t *testing.T) {
	const n = 11
	for seed, percent := range []int{0, 30, 50, 70, 85, 100} {
		edges := model.RandomEdges(n, percent, uint64(seed))
		input := fmt.Sprintln("p edge", n, len(edges))
		var joined [n]int
		for _, e := range edges {
			input += fmt.Sprintln("e", e[0]+1, e[1]+1)
			joined[e[0]] |= 1 << e[1]
			joined[e[1]] |= 1 << e[0]
		}
		sizes := map[string]int{}
		for set := range 1 << n {
			// A set is a maximal clique if it is just the vertices that are joined to all its others.
			if lo.EveryBy(lo.Range(n), func(v int) bool { return (set&^(1<<v)&^joined[v] == 0) == (set>>v&1 == 1) }) {
				clique := lo.Filter(lo.RangeFrom(1, n), func(_, v int) bool { return set>>v&1 == 1 })
				sizes[fmt.Sprint(clique)] = len(clique)
			}
		}
		ranked := slices.Sorted(maps.Values(sizes))
		slices.Reverse(ranked)
		program.Main(run).RequireBestFew(t, sizes, ranked, program.Save(t, "graph.clq", input))
	}
}
