package tsplib

import (
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/ramify/ramify/internal/format/text"
)

// A layout is the part of each row that a format lists.
type layout struct{ lower, diagonal, upper bool }

// In a symmetric matrix, one triangle by columns is the other by rows.
var layouts = map[string]layout{
	"FULL_MATRIX":    {lower: true, diagonal: true, upper: true},
	"UPPER_ROW":      {upper: true},
	"LOWER_COL":      {upper: true},
	"LOWER_ROW":      {lower: true},
	"UPPER_COL":      {lower: true},
	"UPPER_DIAG_ROW": {upper: true, diagonal: true},
	"LOWER_DIAG_COL": {upper: true, diagonal: true},
	"LOWER_DIAG_ROW": {lower: true, diagonal: true},
	"UPPER_DIAG_COL": {lower: true, diagonal: true},
}

// listed returns the positions that l lists, in order, each as row*n + column.
func (l layout) listed(n int) (positions []int32) {
	for i := range n {
		for j := range n {
			if j < i && l.lower || j == i && l.diagonal || j > i && l.upper {
				positions = append(positions, int32(i*n+j))
			}
		}
	}
	return positions
}

// matrix returns the weights of an explicit instance.
func (d document) matrix() ([][]int32, error) {
	format, line := d.word("EDGE_WEIGHT_FORMAT")
	l, known := layouts[format]
	if !known {
		return nil, d.Errorf(line, "EXPLICIT weights need an EDGE_WEIGHT_FORMAT of %s; found %s",
			strings.Join(slices.Sorted(maps.Keys(layouts)), ", "), text.Quote(format))
	}
	n, err := d.dimension(MaxCities)
	if err != nil {
		return nil, err
	}
	section, err := d.section(weightSection)
	if err != nil {
		return nil, err
	}
	if n < 0 {
		return nil, d.Errorf(section.line, "EXPLICIT weights need a DIMENSION")
	}
	table, err := d.Table(section.body)
	if err != nil {
		return nil, err
	}
	weights, positions, count, line := newMatrix(n), l.listed(n), 0, section.line
	for row, column := range cells(table) {
		w, err := table.Float(row, column, "weight")
		if line = row.Line; err != nil {
			return nil, err
		}
		if count == len(positions) {
			return nil, d.Errorf(line, "more weights than the %d of a %s with DIMENSION %d", count, format, n)
		}
		i, j := int(positions[count])/n, int(positions[count])%n
		switch count++; {
		case i == j: // no tour uses it, and some files put a huge number there
		case math.Abs(w) > MaxWeight:
			return nil, d.Errorf(line, "weight %s is past the limit of %d", text.Quote(row.Field(column)), MaxWeight)
		case w != math.Trunc(w):
			return nil, d.Errorf(line, "weight %s is not a whole number; scale the weights up", text.Quote(row.Field(column)))
		case l.upper && j < i && weights[j][i] != int32(w):
			return nil, d.Errorf(line, "the matrix is asymmetric: city %d to %d weighs %d, and the way back %d; only symmetric instances are supported",
				j+1, i+1, weights[j][i], int32(w))
		default:
			weights[i][j], weights[j][i] = int32(w), int32(w)
		}
	}
	if count < len(positions) {
		return nil, d.Errorf(line, "the section ends after %d of the %d weights of a %s with DIMENSION %d", count, len(positions), format, n)
	}
	return weights, nil
}
