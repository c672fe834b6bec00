package model

import (
	"math/rand/v2"

	"github.com/samber/lo"
)

// Random returns a shop like Taillard's: each job visits the machines in a random
// order, for 1 to 99 units each.
func Random(jobs, machines int, seed uint64) [][]Operation {
	random := rand.New(rand.NewPCG(seed, 0))
	return lo.Times(jobs, func(int) []Operation {
		return lo.Map(random.Perm(machines), func(machine, _ int) Operation {
			return Operation{Machine: machine, Duration: 1 + random.IntN(99)}
		})
	})
}
