package fd

import "github.com/ramify/ramify/handlers/fd/internal/distinct"

// Distinct says that no two of xs are equal. When one is fixed it removes that value
// from the others, in O(n). That is as strong as an [Ne] for each pair.
func Distinct(xs ...Var) Constraint { return newConstraint("Distinct", xs, distinct.PostValue) }

// DistinctBounds is [Distinct], and also leaves only bounds that have a solution within
// the bounds of the others. It takes O(n log n) after a change to a bound, and suits
// variables that are also in sums.
//
// Here and in [DistinctDomain], two views of one variable count as two variables.
func DistinctBounds(xs ...Var) Constraint {
	return newConstraint("DistinctBounds", xs, distinct.PostBounds)
}

// DistinctDomain is [Distinct], and leaves only values that have a solution. It suits
// variables with few values to spare, as in a Latin square.
//
// After a change it takes O(n) where all values lie within 64 of each other, and
// otherwise O(n²) however large the domains are; and as much again for each variable
// that has lost the value it was matched with.
func DistinctDomain(xs ...Var) Constraint {
	return newConstraint("DistinctDomain", xs, distinct.PostDomain)
}

// Circuit says that to go from each node i to node next[i] is one cycle through all the
// nodes, which count from 0. A single node is its own next, and with none it holds.
//
// It is a [DistinctDomain] that also keeps each path from closing early, and fails once
// some node cannot reach another. That takes a pass over all values after a change.
func Circuit(next ...Var) Constraint { return newConstraint("Circuit", next, distinct.PostCircuit) }
