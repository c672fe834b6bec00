package model

import "math/rand/v2"

// RandomEdges joins each pair of n vertices with a chance of percent in a hundred.
// The same seed always gives the same edges.
func RandomEdges(n, percent int, seed uint64) (edges [][2]int) {
	random := rand.NewPCG(seed, 0)
	for u := range n {
		for v := u + 1; v < n; v++ {
			if int(random.Uint64()%100) < percent {
				edges = append(edges, [2]int{u, v})
			}
		}
	}
	return edges
}
