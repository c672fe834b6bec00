package main

import (
	"crypto/sha256"
	"encoding/binary"
	"math"
	"math/rand/v2"

	"github.com/samber/lo"

	"github.com/ramify/ramify/examples/tsp/model"
	"github.com/ramify/ramify/internal/cli"
	"github.com/ramify/ramify/internal/format/text"
	"github.com/ramify/ramify/internal/format/tsplib"
)

const builtInCities, builtInSeed = 60, 4

// load reads the file at path, or returns the built-in instance if path is "".
func load(path string) (tsplib.Instance, error) {
	if path == "" {
		return tsplib.Instance{Weights: scattered(builtInCities, builtInSeed), First: 1}, nil
	}
	return text.Load(path, tsplib.Read)
}

// scattered returns the distances between n random places in a square. The same
// seed always gives the same instance.
func scattered(n int, seed uint64) model.Weights {
	type place struct{ x, y int }
	random := rand.NewPCG(seed, 0)
	places := lo.Times(n, func(int) place { return place{int(random.Uint64() % 1000), int(random.Uint64() % 1000)} })
	return lo.Map(places, func(a place, _ int) []int32 {
		return lo.Map(places, func(b place, _ int) int32 {
			return int32(math.Round(math.Sqrt(float64((a.x-b.x)*(a.x-b.x) + (a.y-b.y)*(a.y-b.y)))))
		})
	})
}

// identify returns a checkpoint's ID. It hashes bytes, as printing millions of
// weights would eat into a timeout.
func identify(in model.Instance) string {
	digest := sha256.New()
	for i, row := range in.Weights {
		_ = binary.Write(digest, binary.LittleEndian, row[:i+1]) // a hash cannot fail
	}
	if len(in.Fixed) > 0 {
		return cli.ID("tsp", digest.Sum(nil), in.Fixed)
	}
	return cli.ID("tsp", digest.Sum(nil))
}
