package model

import (
	"slices"

	"github.com/samber/lo"
)

// A relaxation is Held and Karp's: a path through some stops is a tree that spans
// them. Each arc is cheaper by a toll for leaving its tail and one for entering its
// head, and a path pays each toll once. Any tolls give a bound; good ones make the
// least tree look like a path. They are integers, so every machine has the same.
type relaxation struct {
	leave, enter []int64
	edges        [][]int64 // the cheaper of the two arcs, less its tolls
	adjacent     []Set     // where that is not never
	rootBound    int64
}

const (
	// fine is how many units of a toll make one of cost.
	fine = 64
	// mostToll keeps every sum far from overflow.
	mostToll = 8 * fine * MaxTime
)

func (p *Problem) arc(from, to int) int64 {
	if !p.successors[from].has(to) {
		return never
	}
	return fine*p.travel[from][to] - p.leave[from] - p.enter[to]
}

// span returns the weight of the least tree on stops that has home for a leaf, with
// all their tolls. It is Prim's algorithm, and tells onEdge, if set, of each edge.
func (p *Problem) span(stops Set, onEdge func(a, b int)) (weight int64, connected bool) {
	stops.remove(p.home)
	size, homeward := 0, rank(never, 0)
	for stop := range stops.all {
		size, weight = size+1, weight+p.leave[stop]+p.enter[stop]
		homeward = min(homeward, rank(p.edges[p.home][stop], stop))
	}
	if weight += p.enter[p.home]; homeward.weight() == never {
		return weight, size == 0
	}
	joined := homeward.index()
	if onEdge != nil {
		onEdge(joined, p.home)
	}
	// The fringe is the stops next to the tree. Narrow windows keep it short.
	var fringe [MaxStops]uint8
	var distances [MaxStops]int64
	var inside Set
	unseen, n := stops.without(joined), 0
	for range size - 1 {
		if unseen.meets(&p.adjacent[joined]) {
			for stop := range unseen.and(p.adjacent[joined]).all {
				fringe[n], distances[n], n = uint8(stop), never, n+1
				unseen.remove(stop)
			}
		}
		closest := approach(fringe[:n], distances[:n], p.edges[joined])
		if closest.weight() == never {
			return 0, false
		}
		at := closest.index()
		if onEdge != nil {
			inside.add(joined)
			onEdge(p.neighbour(int(fringe[at]), inside, closest.weight()), int(fringe[at]))
		}
		joined, weight, n = int(fringe[at]), weight+closest.weight(), n-1
		fringe[at], distances[at] = fringe[n], distances[n]
	}
	return weight + homeward.weight(), true
}

// approach shortens the distance of each stop to its edge, and returns the least.
func approach(stops []uint8, distances, edges []int64) ranked {
	closest := rank(never, 0)
	for i, stop := range stops {
		distances[i] = min(distances[i], edges[stop])
		closest = min(closest, rank(distances[i], i))
	}
	return closest
}

// neighbour returns one of among whose edge to stop has that weight.
func (p *Problem) neighbour(stop int, among Set, weight int64) int {
	for other := range among.all {
		if p.edges[stop][other] == weight {
			return other
		}
	}
	return stop
}

// pathBound bounds a path that begins at first, given the span of its stops.
func (p *Problem) pathBound(span int64, first int) int64 {
	return max(0, (span-p.enter[first]+fine-1)/fine)
}

// relax sets the tolls, by subgradient ascent on the bound of a whole tour.
func (p *Problem) relax() {
	const steps, stepsToHalve = 600, 60
	n := p.home + 1
	tolls, drift := make([]int64, 2*n), make([]int64, 2*n)
	best := slices.Clone(tolls)
	p.leave, p.enter = tolls[:n], tolls[n:]
	p.connect()
	arcs := lo.Without(lo.Flatten(p.travel), never)
	stride, highest := fine*lo.Mean(arcs)/8, int64(0)
	for step := range steps {
		p.weigh()
		bound, unpaid := p.wholeTour()
		if bound > highest {
			highest = bound
			copy(best, tolls)
		}
		for i := range unpaid {
			drift[i] = (2*drift[i] + (stride>>(step/stepsToHalve))*unpaid[i]) / 3
			tolls[i] = lo.Clamp(tolls[i]+drift[i], -mostToll, mostToll)
		}
	}
	copy(tolls, best)
	p.weigh()
	p.rootBound = (highest + fine - 1) / fine
}

// connect makes the edges of the arcs in successors.
func (p *Problem) connect() {
	n := p.home + 1
	p.edges, p.adjacent = slices.Collect(slices.Chunk(slices.Repeat([]int64{never}, n*n), n)), make([]Set, n)
	for a, successors := range p.successors {
		for b := range successors.all {
			p.adjacent[a].add(b)
			p.adjacent[b].add(a)
		}
	}
	p.weigh()
}

func (p *Problem) weigh() {
	for a, successors := range p.successors {
		for b := range successors.all {
			edge := min(p.arc(a, b), p.arc(b, a))
			p.edges[a][b], p.edges[b][a] = edge, edge
		}
	}
}

// wholeTour returns the bound on a tour, and how many times too few its tree pays each toll.
func (p *Problem) wholeTour() (bound int64, unpaid []int64) {
	n := p.home + 1
	unpaid = slices.Repeat([]int64{1}, 2*n)
	unpaid[p.home], unpaid[n] = 0, 0 // no tour leaves home, or enters the start
	pay := func(from, to int) {
		if p.arc(to, from) < p.arc(from, to) {
			from, to = to, from
		}
		unpaid[from]--
		unpaid[n+to]--
	}
	first := slices.Index(p.edges[0], slices.Min(p.edges[0]))
	rest, connected := p.span(p.stops(), pay)
	if !connected || p.edges[0][first] == never {
		return 0, nil
	}
	pay(0, first)
	return p.leave[0] + p.edges[0][first] + rest, unpaid
}
