package main

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/samber/lo"

	"github.com/ramify/ramify/internal/cli"
	"github.com/ramify/ramify/internal/format/points"
)

// A neighbour is a point, with its distance from the target.
type neighbour struct {
	X        float64 `json:"x"`
	Y        float64 `json:"y"`
	Distance float64 `json:"distance"`
}

type report struct {
	neighbour
	Nodes int64 `json:"nodes"`
	// Solutions has all that were kept, nearest first. It is nil unless several were asked for.
	Solutions []neighbour `json:"solutions,omitzero"`
}

func newReport(s search, out outcome) report {
	measure := func(p points.Point, _ int) neighbour { return neighbour{p.X, p.Y, math.Sqrt(s.Cost(p))} }
	r := report{neighbour: measure(out.Solution, 0), Nodes: out.Nodes}
	if s.Keep > 1 {
		r.Solutions = lo.Map(out.Solutions(), measure)
	}
	return r
}

// view gives distances, where the search has their squares.
func view() cli.View[points.Point, float64] {
	return cli.View[points.Point, float64]{
		Cost:     func(squared float64) string { return plain(math.Sqrt(squared)) },
		Solution: func(p points.Point) string { return "nearest  " + plain(p.X) + "," + plain(p.Y) },
	}
}

// String returns the report for a person, one fact a line.
func (r report) String() string {
	lines := lo.Map(lo.CoalesceSliceOrEmpty(r.Solutions, []neighbour{r.neighbour}), func(n neighbour, i int) string {
		return fmt.Sprintf("%-9s %s,%s\ndistance  %s\n", lo.Ternary(i == 0, "nearest", "next"), plain(n.X), plain(n.Y), plain(n.Distance))
	})
	return fmt.Sprintf("%snodes     %d", strings.Join(lines, ""), r.Nodes)
}

// plain avoids the exponent that %v gives to a coordinate in the millions.
func plain(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }
