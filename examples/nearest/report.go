package main

import (
	"fmt"
	"math"
	"strconv"

	"github.com/ramify/ramify/internal/cli"
	"github.com/ramify/ramify/internal/format/points"
)

type report struct {
	X        float64 `json:"x"`
	Y        float64 `json:"y"`
	Distance float64 `json:"distance"`
	Nodes    int64   `json:"nodes"`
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
	return fmt.Sprintf("nearest   %s,%s\ndistance  %s\nnodes     %d", plain(r.X), plain(r.Y), plain(r.Distance), r.Nodes)
}

// plain avoids the exponent that %v gives to a coordinate in the millions.
func plain(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }
