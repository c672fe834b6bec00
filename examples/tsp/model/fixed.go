package model

import "slices"

// An Instance is weights, and edges that a tour must use.
type Instance struct {
	Weights Weights
	// Fixed holds pairs of cities, none twice. Some tour must use them all.
	Fixed [][2]int
}

// rules returns the decisions that hold at the root.
func (in Instance) rules() (rules *rule) {
	for _, e := range in.Fixed {
		rules = rules.require(edge{int32(e[0]), int32(e[1])})
	}
	return rules
}

// partners returns the cities to which each city has a fixed edge.
func (in Instance) partners() [][]int {
	partners := make([][]int, len(in.Weights))
	for _, e := range in.Fixed {
		partners[e[0]], partners[e[1]] = append(partners[e[0]], e[1]), append(partners[e[1]], e[0])
	}
	return partners
}

// rebate is more than any two tours differ by. The local search takes it off the
// weight of a fixed edge, so that to drop one is never a saving.
const rebate = 1 << 46

func (s *localSearch) weight(a, b int) int64 {
	if s.anyFixed && slices.Contains(s.partners[a], b) {
		return int64(s.weights[a][b]) - rebate
	}
	return int64(s.weights[a][b])
}
