package model_test

import (
	"context"
	"flag"
	"math/rand/v2"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/examples/knapsack/model"
	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/bb/bbtest"
	"github.com/ramify/ramify/internal/oracle/proptest"
	"github.com/ramify/ramify/logic"
)

// bestValue solves the instance, and checks the packing against it.
func bestValue(t *rapid.T, items []model.Item, capacity int64) int64 {
	packing := logic.Var[model.Packing]()
	outcome, err := bb.Search[model.Packing, int64]{
		Solution: packing,
		Cost:     func(p model.Packing) int64 { return p.Value },
		Order:    rapid.SampledFrom([]bb.Order{bb.DepthFirst, bb.BestFirst}).Draw(t, "order"),
	}.Maximize(context.Background(), model.Pack(items, capacity, rapid.Bool().Draw(t, "dominance"), packing))
	require.NoError(t, err)
	require.Equal(t, bb.Optimal, outcome.Status)

	packed := outcome.Solution.Items
	require.IsIncreasing(t, packed)
	require.LessOrEqual(t, lo.SumBy(packed, func(i int) int64 { return items[i].Weight }), capacity)
	require.Equal(t, outcome.Cost, lo.SumBy(packed, func(i int) int64 { return items[i].Value }))
	return outcome.Cost
}

func itemsOf(number *rapid.Generator[int64]) *rapid.Generator[model.Item] {
	return rapid.Custom(func(t *rapid.T) model.Item {
		return model.Item{Value: number.Draw(t, "value"), Weight: number.Draw(t, "weight")}
	})
}

func bruteForce(items []model.Item, room int64) int64 {
	if len(items) == 0 {
		return 0
	}
	best := bruteForce(items[1:], room)
	if items[0].Weight <= room {
		best = max(best, items[0].Value+bruteForce(items[1:], room-items[0].Weight))
	}
	return best
}

func TestPackAgreesWithBruteForce(t *testing.T) {
	small, huge := rapid.Int64Range(0, 9), rapid.Int64Range(1e14-9, 1e14+9)
	for name, number := range map[string]*rapid.Generator[int64]{
		"small, with zeros": small,
		"near 10^14":        huge,
		"mixed":             rapid.OneOf(small, huge, rapid.Int64Range(0, 1e17)),
	} {
		t.Run(name, func(t *testing.T) {
			proptest.Check(t, 100, func(t *rapid.T) {
				items := rapid.SliceOfN(itemsOf(number), 0, 12).Draw(t, "items")
				capacity := lo.Sum(rapid.SliceOfN(number, 0, 6).Draw(t, "capacity"))
				require.Equal(t, bruteForce(items, capacity), bestValue(t, items, capacity))
			})
		})
	}
}

func TestPackAgreesWithDynamicProgrammingOnHundredsOfItems(t *testing.T) {
	proptest.Check(t, 100, func(t *rapid.T) {
		// Uniform numbers, since rapid's many equal items would make the search exponential.
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		items := lo.Times(200, func(int) model.Item {
			return model.Item{Value: random.Int64N(1000), Weight: random.Int64N(50)}
		})
		capacity := random.Int64N(5000)
		best := make([]int64, capacity+1)
		for _, item := range items {
			for room := capacity; room >= item.Weight; room-- {
				best[room] = max(best[room], best[room-item.Weight]+item.Value)
			}
		}
		require.Equal(t, best[capacity], bestValue(t, items, capacity))
	})
}

var long = flag.Bool("long", false, "put many more instances through bbtest, and sample more of the large one")

func throughKit(t bbtest.T, items []model.Item, capacity int64, o bbtest.Options) bbtest.Report[model.Packing, int64] {
	s := bb.Search[model.Packing, int64]{Solution: logic.Var[model.Packing](), Cost: func(p model.Packing) int64 { return p.Value }}
	return bbtest.Maximize(t, s, model.Pack(items, capacity, true, s.Solution), o)
}

func TestSmallInstancesPassTheKit(t *testing.T) {
	proptest.Check(t, lo.Ternary(*long, 1000, 40), func(t *rapid.T) {
		items, capacity := rapid.SliceOfN(itemsOf(rapid.Int64Range(0, 9)), 0, 8).Draw(t, "items"), rapid.Int64Range(0, 30).Draw(t, "capacity")
		require.Equal(t, bruteForce(items, capacity), throughKit(t, items, capacity, bbtest.Options{}).Cost)
	})
}

func TestALargeInstancePassesTheKit(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	items := lo.Times(200, func(int) model.Item { return model.Item{Value: random.Int64N(1000), Weight: random.Int64N(50)} })
	report := throughKit(t, items, 2500, bbtest.Options{Nodes: lo.Ternary[int64](*long, 200_000, 5000)})
	require.True(t, report.Sampled && report.Solutions > 0)
}
