package model

import (
	"math"
	"slices"

	"github.com/samber/lo"
)

// A graph lists the arcs out of each city. An edge is an arc each way.
type graph [][]arc

type arc struct{ to, weight int32 }

func completeGraph(weights Weights) graph {
	g := make(graph, len(weights))
	for a, row := range weights {
		g[a] = make([]arc, 0, len(row)-1)
		for b, weight := range row {
			if a != b {
				g[a] = append(g[a], arc{int32(b), weight})
			}
		}
	}
	return g
}

// work estimates the steps that one 1-tree of g takes.
func (g graph) work() int {
	return lo.SumBy(g, func(arcs []arc) int { return len(arcs) }) + len(g)*len(g)/4
}

// eliminate returns the graph without each edge whose reduced cost takes the
// bound to the target. Forcing an edge into the shortest 1-tree puts out the
// dearest edge on the cycle that it closes, or the dearer of city 0's two. If
// that edge is fixed a cheaper one must go, so the estimate errs on the safe side.
func (p *Problem) eliminate(t *oneTree, penalties []int64) graph {
	bound, _ := t.span(penalties)
	cost := func(a, b int32) int64 { return scale*int64(p.weights[a][b]) + penalties[a] + penalties[b] }
	dearerAtZero := max(cost(0, t.ends[0]), cost(0, t.ends[1]))
	kept := make(graph, len(p.graph))
	dearest := make([]int64, len(p.graph)) // on the tree's path from a to each city
	for a := range int32(len(p.graph)) {
		if a != 0 {
			t.dearestFrom(a, cost, dearest)
		}
		kept[a] = slices.Clone(lo.Filter(p.graph[a], func(e arc, _ int) bool {
			displaced := dearest[e.to]
			if a == 0 || e.to == 0 {
				displaced = dearerAtZero
			}
			return roundUp(bound+cost(a, e.to)-displaced) < p.target
		}))
	}
	return kept
}

// dearestFrom finds the greatest cost on the path from a to each city but 0.
func (t *oneTree) dearestFrom(a int32, cost func(a, b int32) int64, dearest []int64) {
	const unknown = math.MaxInt64
	for i := range dearest {
		dearest[i] = unknown
	}
	dearest[a] = math.MinInt64
	for ; a != t.order[0]; a = t.parent[a] {
		dearest[t.parent[a]] = max(dearest[a], cost(a, t.parent[a]))
	}
	for _, b := range t.order {
		if dearest[b] == unknown {
			dearest[b] = max(dearest[t.parent[b]], cost(b, t.parent[b]))
		}
	}
}
