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
	rootBound    int64
}

const (
	// fine is how many units of a toll make one of cost.
	fine = 64
	// mostToll keeps every sum far from overflow.
	mostToll = 8 * fine * MaxTime
)

func (p *Problem) arc(from, to int) int64 {
	if p.travel[from][to] == never {
		return never
	}
	return fine*p.travel[from][to] - p.leave[from] - p.enter[to]
}

// span returns the weight of the least tree on stops that has home for a leaf, with
// all their tolls. It is Prim's algorithm, and tells onEdge, if set, of each edge.
func (p *Problem) span(stops Set, onEdge func(a, b int)) (weight int64, connected bool) {
	var space [MaxStops]uint8
	var distances [MaxStops]int64
	outside, homeward, lastStop := space[:0], int64(never), 0
	weight = p.enter[p.home]
	for stop := range stops.without(p.home).all {
		distances[len(outside)], outside = never, append(outside, uint8(stop))
		weight += p.leave[stop] + p.enter[stop]
		if edge := p.edges[p.home][stop]; edge < homeward {
			homeward, lastStop = edge, stop
		}
	}
	if len(outside) == 0 || homeward == never {
		return weight, len(outside) == 0
	}
	if onEdge != nil {
		onEdge(lastStop, p.home)
	}
	var inside Set
	for nearest, size := 0, len(outside)-1; size > 0; size-- {
		joined := outside[nearest]
		outside[nearest], distances[nearest] = outside[size], distances[size]
		closest := approach(outside[:size], distances[:size], p.edges[joined])
		least := closest.weight()
		nearest = closest.index()
		if weight += least; least == never {
			return 0, false
		}
		if onEdge != nil {
			inside.add(int(joined))
			onEdge(p.neighbour(int(outside[nearest]), inside, least), int(outside[nearest]))
		}
	}
	return weight + homeward, true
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
	p.edges = matrix(n, func(int, int) int64 { return never })
	arcs := lo.Without(lo.Flatten(p.travel), never)
	stride, highest := fine*lo.Mean(arcs)/8, int64(0)
	for step := range steps {
		p.setTolls(tolls)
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
	p.setTolls(best)
	p.rootBound = (highest + fine - 1) / fine
}

func (p *Problem) setTolls(tolls []int64) {
	p.leave, p.enter = tolls[:p.home+1], tolls[p.home+1:]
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
