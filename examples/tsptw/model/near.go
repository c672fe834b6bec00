package model

import (
	"math/rand/v2"
	"slices"
)

const mostFreed, mostCut = 16, 20

// Near returns a problem whose tours are a few of p's, like best in one of two ways.
func (p *Problem) Near(best Tour, random *rand.Rand) *Problem {
	stops := slices.Concat(best.Stops, []int{p.home})
	if random.IntN(2) == 0 {
		return p.rejoined(stops, random)
	}
	return p.reinserted(stops, random)
}

// reinserted keeps the order of stops, but for a few that may go anywhere.
func (p *Problem) reinserted(stops []int, random *rand.Rand) *Problem {
	var free Set
	for _, at := range somePlaces(p.home, mostFreed, random) {
		free.add(stops[at])
	}
	before, following, previous := slices.Clone(p.before), make([]int, len(stops)), 0
	free = free.without(0)
	for _, stop := range stops[1:] {
		if !free.has(stop) {
			before[stop].add(previous)
			following[previous], previous = stop, stop
		}
	}
	near := p.only(func(from, to int) bool { return free.has(from) || free.has(to) || following[from] == to })
	near.before = before
	return near
}

// rejoined cuts the tour in a few places. The pieces may go in any order, and either way.
func (p *Problem) rejoined(stops []int, random *rand.Rand) *Problem {
	var ends Set
	for _, at := range somePlaces(p.home, mostCut, random) {
		ends.add(stops[at])
		ends.add(stops[at+1])
	}
	place := make([]int, len(stops))
	for at, stop := range stops {
		place[stop] = at
	}
	return p.only(func(from, to int) bool {
		return ends.has(from) && ends.has(to) || place[from]+1 == place[to] || place[to]+1 == place[from]
	})
}

// somePlaces returns a few numbers below n: a run of them, and some others.
func somePlaces(n, most int, random *rand.Rand) []int {
	places := make([]int, 2+random.IntN(most-1))
	start, run := random.IntN(n), random.IntN(len(places)+1)
	for i := range places {
		if places[i] = (start + i) % n; i >= run {
			places[i] = random.IntN(n)
		}
	}
	return places
}

// only returns p with no arcs but those that it keeps.
func (p *Problem) only(keeps func(from, to int) bool) *Problem {
	near := *p
	near.successors = make([]Set, p.home+1)
	for from, successors := range p.successors {
		for to := range successors.all {
			if keeps(from, to) {
				near.successors[from].add(to)
			}
		}
	}
	near.connect()
	return &near
}
