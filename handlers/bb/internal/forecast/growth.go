// Package forecast estimates the nodes that a search has left, from the subtrees
// that it has finished. It knows nothing of goals, and calls no model.
//
// The weight of a tree (Knuth, 1975) takes siblings to be equally large, which is
// far out on a lopsided one. Here a [Growth] learns how later siblings compare with
// earlier ones. A [Trail] applies that to the path of a depth-first search, and a
// [Family] to tasks that queue other tasks. Where a queue is ordered by bounds and
// finishes no large subtree, a [Decay] learns how fast the bounds worsen instead.
package forecast

import "math"

// Most caps an estimate, which keeps sums of them finite.
const Most = 1e100

// A Growth learns only from the first ranks children of a node, and looks up to horizon siblings
// ahead of each.
const ranks, horizon = 8, 8

// A Growth learns the factor by which a subtree grows between the end of one child
// and the end of a later one. It is a geometric mean, since such factors multiply.
type Growth struct {
	// All is of every subtree, and Seen of those in which the later child, or one after
	// it, was large enough to be seen. The rest had small ones there, or none.
	All  [ranks][horizon]mean `json:"all"`
	Seen [ranks][horizon]mean `json:"seen"`
}

// A mean is a sum of weights, and of weighted logarithms.
type mean [2]float64

func (m *mean) add(other mean) { m[0], m[1] = m[0]+other[0], m[1]+other[1] }

// or returns the mean, smoothed towards prior while there is little data.
func (m mean) or(prior float64) float64 {
	const doubt = 4
	return (m[1] + doubt*prior) / (m[0] + doubt)
}

// A child is one that is finished, with its place among its siblings.
type child struct {
	rank  int64
	nodes float64
}

// learn takes the children of a finished subtree, in order. Small ones may be missing.
func (g *Growth) learn(children []child, total float64) {
	var through [ranks + horizon]float64
	for _, c := range children {
		if c.rank >= 0 && c.rank < ranks+horizon {
			through[c.rank] += c.nodes
		}
	}
	sum, log, scale := 0.0, 0.0, 1/math.Sqrt(total)
	var logs [ranks + horizon]float64
	for i, nodes := range through {
		if sum += nodes; nodes > 0 {
			log = math.Log(sum)
		}
		logs[i] = log
	}
	for rank, nodes := range through[:ranks] {
		if nodes == 0 {
			continue
		}
		// Weight a child by its share of the subtree's nodes, times the square root of the
		// subtree's size: large subtrees are more like the ones that are left.
		weight := nodes * scale
		for ahead := range horizon {
			growth := mean{weight, weight * (logs[rank+ahead+1] - logs[rank])}
			if g.All[rank][ahead].add(growth); int64(rank+ahead) < children[len(children)-1].rank {
				g.Seen[rank][ahead].add(growth)
			}
		}
	}
}

// Add takes in what other has learned.
func (g *Growth) Add(other *Growth) {
	for rank := range ranks {
		for ahead := range horizon {
			g.All[rank][ahead].add(other.All[rank][ahead])
			g.Seen[rank][ahead].add(other.Seen[rank][ahead])
		}
	}
}

// regular reports whether nearly every first child has been followed by one about as large.
func (g *Growth) regular() bool {
	all := g.All[0][0]
	return g.Seen[0][0][0] > 0.9*all[0] && all.or(0) > 0.5
}

// factor returns how many times larger a subtree will finally be than it is when the child of that
// rank ends, given that left siblings follow.
func (g *Growth) factor(rank, left int64) float64 {
	if rank = max(rank, 0); left <= 0 {
		return 1
	}
	even := 1 + float64(left)/float64(rank+1)
	if rank >= ranks {
		return even
	}
	ahead := min(left, horizon) - 1
	log := g.All[rank][ahead].or(math.Log(even))
	log = (log + g.Seen[rank][ahead].or(log)) / 2 // this one has siblings, but they may be small
	if left > horizon {                           // this node is unlike those that were learned from, or most of its children will be pruned
		log = (log + math.Log(even)) / 2
	}
	return math.Exp(max(log, 0))
}
