package main

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/samber/lo"

	"github.com/ramify/ramify/internal/cli"
	"github.com/ramify/ramify/internal/oracle/program"
)

func TestKeepGivesTheCheapestTours(t *testing.T) {
	const n = 6
	for seed, width := range []int{0, 12, 16, 20, 25, 60} {
		random, input := rand.New(rand.NewPCG(uint64(seed), 0)), fmt.Sprintln(n)
		travel := lo.Times(n, func(int) []int { return lo.Times(n, func(int) int { return 1 + random.IntN(5) }) })
		windows := lo.Times(n, func(int) []int { opens := random.IntN(10); return []int{opens, opens + width} })
		windows[0] = []int{0, 100}
		for _, row := range slices.Concat(travel, windows) {
			input += cli.List(row) + "\n"
		}
		costs := map[string]int{}
		var extend func(tour []int, time, cost int)
		extend = func(tour []int, time, cost int) {
			from := travel[tour[len(tour)-1]]
			if len(tour) == n {
				costs[fmt.Sprint(tour)] = cost + from[0]
			}
			for next, window := range windows {
				if !slices.Contains(tour, next) && time+from[next] <= window[1] {
					extend(append(tour, next), max(time+from[next], window[0]), cost+from[next])
				}
			}
		}
		extend([]int{0}, 0, 0)
		program.Main(run).RequireBestFew(t, costs, slices.Sorted(maps.Values(costs)), save(t, input))
	}
}
