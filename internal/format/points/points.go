// Package points reads sets of points in the plane, from CSV and TSPLIB files.
//
// The coordinates are the columns headed x and y, or else the two columns of numbers, in
// order, that are not ids. Other columns are not used, not even z.
package points

import (
	"io"
	"math"

	"github.com/ramify/ramify/internal/format/text"
	"github.com/ramify/ramify/internal/format/tsplib"
)

const (
	// MaxPoints is the most points that a file may declare or hold.
	MaxPoints = 1_000_000
	// MaxCoordinate is the largest magnitude, chosen so that squared distances are finite.
	MaxCoordinate = 1e150
)

// A Point is a place in the plane.
type Point struct{ X, Y float64 }

// Read parses a TSPLIB file with two coordinates a node, or else a table with
// a point in each row. The table's coordinates are the columns headed x and y
// or, failing that, its two columns of numbers in order, not counting row
// numbers. There is at least one point.
func Read(name string, r io.Reader) ([]Point, error) {
	file, err := text.Read(name, r)
	if err != nil {
		return nil, err
	}
	if !tsplib.Detect(file) {
		return readCSV(file)
	}
	// The coordinates are taken as written, whatever distance the file defines.
	table, err := tsplib.Coordinates(file, MaxPoints)
	if err != nil {
		return nil, err
	}
	return readRows(table, table.Rows, 1, 2)
}

// readRows takes a point from the given columns of each row.
func readRows(table *text.Table, rows []text.Row, xColumn, yColumn int) ([]Point, error) {
	if len(rows) > MaxPoints {
		return nil, table.Errorf(rows[MaxPoints].Line, "more points than the limit of %d", MaxPoints)
	}
	points := make([]Point, len(rows))
	for i, row := range rows {
		var err error
		if points[i].X, err = coordinate(table, row, xColumn, "x"); err != nil {
			return nil, err
		}
		if points[i].Y, err = coordinate(table, row, yColumn, "y"); err != nil {
			return nil, err
		}
	}
	return points, nil
}

func coordinate(table *text.Table, row text.Row, column int, axis string) (float64, error) {
	c, err := table.Float(row, column, axis)
	if err == nil && math.Abs(c) > MaxCoordinate {
		err = table.Errorf(row.Line, "%s %g is past the limit of %g", axis, c, MaxCoordinate)
	}
	return c, err
}
