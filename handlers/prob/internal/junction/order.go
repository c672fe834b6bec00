package junction

import (
	"cmp"
	"container/heap"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/samber/lo"
)

const (
	// With so few assignments, any order will do.
	fewAssignments = 128
	// A variable with more neighbours is in a table too large to count.
	mostNeighbours = 62
	mostAttempts   = 32
	// effortWorth is the work of summing that one look at an edge must save.
	effortWorth = 32
)

// An ordering is the variables in the order in which they are summed out.
type ordering struct {
	variables []int32
	Size
}

// bestOrdering tries min-fill, weighted and plain, and then with noise for as long
// as that costs little beside the sum itself.
func bestOrdering(sizes []int, factors []Factor, poll func() error) (ordering, error) {
	if all := lo.ProductBy(sizes, func(n int) float64 { return float64(n) }); all <= fewAssignments {
		return ordering{lo.RangeFrom(int32(0), len(sizes)), Size{all, all}}, nil
	}
	const mostEffort = 1 << 24
	var best ordering
	noise := rand.New(rand.NewPCG(0, 0))
	for attempt, effort := 0, 0; attempt == 0 || attempt < mostAttempts && effort < mostEffort && float64(effort*effortWorth) < best.Work; attempt++ {
		g := newGraph(sizes, factors)
		if g.weighted = attempt%2 == 0; attempt > 1 {
			g.noise = noise
		}
		o, err := g.eliminate(poll)
		if err != nil {
			return ordering{}, err
		}
		if effort += g.effort; attempt == 0 || o.Work < best.Work {
			best = o
		}
	}
	return best, nil
}

// A graph joins the variables that share a table.
type graph struct {
	sizes  []int
	around [][]int32 // may still list variables that are gone
	degree []int
	edges  map[[2]int32]struct{}
	gone   []bool

	weighted bool
	noise    *rand.Rand
	effort   int
	queue    queue
	latest   []candidate
}

func newGraph(sizes []int, factors []Factor) *graph {
	n := len(sizes)
	g := &graph{
		sizes: sizes, around: make([][]int32, n), degree: make([]int, n), edges: map[[2]int32]struct{}{},
		gone: make([]bool, n), latest: make([]candidate, n),
	}
	for _, f := range factors {
		for i, a := range f.Variables {
			for _, b := range f.Variables[:i] {
				g.join(a, b)
			}
		}
	}
	return g
}

func (g *graph) joined(a, b int32) bool {
	g.effort++
	_, ok := g.edges[[2]int32{min(a, b), max(a, b)}]
	return ok
}

// join reports whether the edge is new.
func (g *graph) join(a, b int32) bool {
	if g.joined(a, b) {
		return false
	}
	g.edges[[2]int32{min(a, b), max(a, b)}] = struct{}{}
	g.around[a], g.around[b] = append(g.around[a], b), append(g.around[b], a)
	g.degree[a]++
	g.degree[b]++
	return true
}

func (g *graph) neighbours(v int32) []int32 {
	if len(g.around[v]) > g.degree[v] {
		g.around[v] = slices.DeleteFunc(g.around[v], func(w int32) bool { return g.gone[w] })
	}
	return g.around[v]
}

// rate queues v with the edges that summing it out would add.
func (g *graph) rate(v int32) {
	c := candidate{variable: v, fill: math.Inf(1), entries: math.Inf(1)}
	if g.degree[v] <= mostNeighbours {
		c.fill, c.entries = 0, 1
		around := g.neighbours(v)
		for i, a := range around {
			c.entries *= float64(g.sizes[a])
			for _, b := range around[:i] {
				if !g.joined(a, b) {
					c.fill += lo.Ternary(g.weighted, float64(g.sizes[a])*float64(g.sizes[b]), 1)
				}
			}
		}
		if g.noise != nil {
			c.fill *= 1 + g.noise.Float64()/2
		}
	}
	if c != g.latest[v] {
		g.latest[v] = c
		heap.Push(&g.queue, c)
	}
}

// eliminate stops early, with a size that is too low, at a table beyond all hope.
func (g *graph) eliminate(poll func() error) (o ordering, _ error) {
	const pollEvery, hopeless = 256, 1 << mostNeighbours
	for v := range g.sizes {
		g.rate(int32(v))
	}
	for len(o.variables) < len(g.sizes) && o.Entries < hopeless {
		c := heap.Pop(&g.queue).(candidate)
		if g.gone[c.variable] || c != g.latest[c.variable] {
			continue
		}
		entries := min(c.entries, hopeless)
		o.variables, o.Entries, o.Work = append(o.variables, c.variable), o.Entries+entries, o.Work+entries*float64(g.sizes[c.variable])
		if len(o.variables)%pollEvery == 0 {
			if err := poll(); err != nil {
				return o, err
			}
		}
		if entries < hopeless {
			g.remove(c.variable)
		}
	}
	return o, nil
}

func (g *graph) remove(v int32) {
	around := g.neighbours(v)
	g.gone[v] = true
	changed := slices.Clone(around)
	for _, a := range around {
		g.degree[a]--
	}
	for i, a := range around {
		for _, b := range around[:i] {
			if g.join(a, b) {
				changed = g.appendCommon(changed, a, b)
			}
		}
	}
	slices.Sort(changed)
	for _, w := range slices.Compact(changed) {
		g.rate(w)
	}
}

func (g *graph) appendCommon(to []int32, a, b int32) []int32 {
	if g.degree[a] > g.degree[b] {
		a, b = b, a
	}
	for _, w := range g.neighbours(a) {
		if w != b && g.joined(w, b) {
			to = append(to, w)
		}
	}
	return to
}

type candidate struct {
	variable      int32
	fill, entries float64
}

type queue []candidate

func (q queue) Len() int      { return len(q) }
func (q queue) Swap(i, j int) { q[i], q[j] = q[j], q[i] }
func (q *queue) Push(c any)   { *q = append(*q, c.(candidate)) }

func (q queue) Less(i, j int) bool {
	a, b := q[i], q[j]
	return cmp.Or(cmp.Compare(a.fill, b.fill), cmp.Compare(a.entries, b.entries), cmp.Compare(a.variable, b.variable)) < 0
}

func (q *queue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
