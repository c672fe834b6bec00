package mdd_test

import (
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/prob/internal/mdd"
	"github.com/ramify/ramify/internal/oracle/proptest"
)

// The 48 assignments to these variables are the bits of a number.
var arities = []int{2, 3, 1, 4, 2}

const assignments = 48

func valueIn(assignment int, variable int32) int {
	for _, arity := range arities[:variable] {
		assignment /= arity
	}
	return assignment % arities[variable]
}

func bitsOf(d *mdd.Diagram, root mdd.Node) (set uint64) {
	for a := range assignments {
		n := root
		for n != mdd.True && n != mdd.False {
			variable, children := d.Split(n)
			n = children[valueIn(a, variable-1)]
		}
		if n == mdd.True {
			set |= 1 << a
		}
	}
	return set
}

func TestOperationsAreThoseOfSetsAndEqualSetsAreOneNode(t *testing.T) {
	proptest.Check(t, 50, func(t *rapid.T) {
		d, nodes := mdd.New(1<<20), []mdd.Node{mdd.False, mdd.True}
		for _, arity := range arities {
			variable := d.AddVariable(arity, rapid.SampledFrom(nodes).Draw(t, "needed"))
			for value := range arity {
				nodes = append(nodes, d.Is(variable, value))
			}
		}
		bySet := map[uint64]mdd.Node{}
		for range 200 {
			a, b := rapid.SampledFrom(nodes).Draw(t, "a"), nodes[len(nodes)-1-rapid.IntRange(0, 9).Draw(t, "b")]
			x, y := bitsOf(d, a), bitsOf(d, b)
			for i, n := range []mdd.Node{d.And(a, b), d.Or(a, b), d.AndNot(a, b)} {
				set := []uint64{x & y, x | y, x &^ y}[i]
				require.Equal(t, set, bitsOf(d, n))
				if _, known := bySet[set]; !known {
					bySet[set], nodes = n, append(nodes, n)
				}
				require.Equal(t, bySet[set], n)
			}
		}
		require.NoError(t, d.Err)
	})
}
