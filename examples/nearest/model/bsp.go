package model

import (
	"cmp"
	"slices"

	"github.com/ramify/ramify/internal/format/points"
)

// A BSP is a binary space partition: it splits the plane at Point, along Axis.
// Points on the boundary may be in either part. The nil tree is empty.
type BSP struct {
	Point        points.Point
	Axis         Axis
	Below, Above *BSP
}

// An Axis is a direction in the plane.
type Axis int

// The axes.
const (
	X Axis = iota
	Y
)

// Of returns the coordinate of p along a.
func (a Axis) Of(p points.Point) float64 {
	if a == X {
		return p.X
	}
	return p.Y
}

func (a Axis) other() Axis { return Y - a }

// Partition splits set at its median, on each axis in turn. It reorders set.
func Partition(set []points.Point, along Axis) *BSP {
	if len(set) == 0 {
		return nil
	}
	slices.SortFunc(set, func(p, q points.Point) int { return cmp.Compare(along.Of(p), along.Of(q)) })
	median := len(set) / 2
	return &BSP{
		Point: set[median],
		Axis:  along,
		Below: Partition(set[:median], along.other()),
		Above: Partition(set[median+1:], along.other()),
	}
}
