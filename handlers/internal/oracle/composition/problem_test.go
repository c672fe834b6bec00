package composition

import (
	"fmt"
	"strconv"

	"github.com/samber/lo"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/logic"
)

// A graph has its nodes in layers, and roads that may skip some, so that a node
// is reached at several depths and costs. Node 0 is the source.
type graph []node

type node struct {
	Roads []road
	Goal  bool // with no roads, it is a solution and not a dead end
}

type road struct {
	To, Cost int
	Slack    int // how far its bound falls short of the truth
}

func drawGraph(t *rapid.T) graph {
	widths := append([]int{1}, rapid.SliceOfN(rapid.IntRange(1, 2), 2, 4).Draw(t, "widths")...)
	g := make(graph, lo.Sum(widths))
	first := 0
	for _, width := range widths {
		next := first + width
		for n := first; n < next; n++ {
			g[n].Goal = rapid.IntRange(0, 5).Draw(t, "goal") != 3
			if next == len(g) {
				continue
			}
			for range rapid.SampledFrom([]int{2, 3, 2, 1, 2, 0}).Draw(t, "roads") {
				g[n].Roads = append(g[n].Roads, road{
					To:    rapid.IntRange(next, len(g)-1).Draw(t, "to"),
					Cost:  rapid.SampledFrom([]int{3, 1, 5, 2, 8, 0}).Draw(t, "cost"),
					Slack: rapid.SampledFrom([]int{0, 20, 2, 1, 5}).Draw(t, "slack"),
				})
			}
		}
		first = next
	}
	return g
}

// A trip is a way from the source, and at a goal a solution.
type trip struct {
	Route string // the number of each road taken
	Toll  int    // what handlers have charged
	Cost  int    // of the roads and the toll
	Last  road
}

// onward returns the trips that are one road longer.
func (g graph) onward(from trip) []trip {
	return lo.Map(g[from.Last.To].Roads, func(r road, i int) trip {
		return trip{from.Route + strconv.Itoa(i), from.Toll, from.Cost + r.Cost, r}
	})
}

// solutions is the brute force.
func (g graph) solutions(from trip) []trip {
	if at := g[from.Last.To]; len(at.Roads) == 0 && at.Goal {
		return []trip{from}
	}
	return lo.FlatMap(g.onward(from), func(next trip, _ int) []trip { return g.solutions(next) })
}

// A problem is what a model is asked: to bind answer to each solution beyond start.
type problem struct {
	graph
	start trip
	// horizon is the first node at which a trip is an answer though it could go on.
	horizon int
	// uncounted is the cost of steps that a strategy may not have counted, since
	// those in a findall or an engine are given back.
	uncounted int
	answer    logic.Term[trip]
	// sign is 1 to minimise, and -1 to maximise the negated costs.
	sign int
	// dominance and namedSteps say whether to use bb.Reached and search.StepTo.
	dominance, namedSteps bool
	// visit has the effects that the handlers around want at each node.
	visit logic.Goal
}

func drawProblem(t *rapid.T) problem {
	g := rapid.Custom(drawGraph).Draw(t, "graph")
	return problem{
		graph:      g,
		horizon:    len(g),
		answer:     logic.Var[trip](),
		sign:       rapid.SampledFrom([]int{1, -1}).Draw(t, "sign"),
		dominance:  rapid.SampledFrom([]bool{true, false, true}).Draw(t, "dominance"),
		namedSteps: rapid.Bool().Draw(t, "named steps"),
		visit:      logic.True(),
	}
}

func (p problem) price(t trip) int { return p.sign * t.Cost }

// bound is true of the solutions beyond t. It may be looser than its parent's.
func (p problem) bound(t trip) int {
	least := t.Cost + 4 // anything is true of a dead end
	if beyond := p.solutions(t); len(beyond) > 0 {
		least = cheapest(beyond)
	}
	return p.sign * (least - t.Last.Slack)
}

func cheapest(trips []trip) int {
	return lo.Min(lo.Map(trips, func(t trip, _ int) int { return t.Cost }))
}

func (p problem) children(t trip) []trip {
	if t.Last.To >= p.horizon {
		return nil
	}
	return p.onward(t)
}

// leaf is the goal of a trip with no children.
func (p problem) leaf(t trip) logic.Goal {
	at := p.graph[t.Last.To]
	return logic.Conj(logic.When(at.Goal || len(at.Roads) > 0), logic.Eq(p.answer, logic.Val(t)))
}

func (p problem) visiting(effect logic.Goal) problem {
	if effect != logic.True() {
		p.visit = logic.Conj(p.visit, effect)
	}
	return p
}

func (p problem) charged(toll int) problem {
	p.start.Toll += toll
	p.start.Cost += toll
	return p
}

func (p problem) into(answer logic.Term[trip]) problem {
	p.answer = answer
	return p
}

// A named is a line of a table.
type named[T any] struct {
	name string
	is   T
}

func (n named[T]) GoString() string { return n.name }

func (g graph) GoString() string { return fmt.Sprintf("%+v", []node(g)) }
