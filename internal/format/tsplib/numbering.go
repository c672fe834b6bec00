package tsplib

import (
	"math"

	"github.com/ramify/ramify/internal/format/text"
)

// A numbering is how a file numbers its cities: from 1 as the format says, or from 0.
type numbering struct{ first, count int }

// index returns that of the city whose number is in a column of row.
func (n numbering) index(table *text.Table, row text.Row, column int) (int, error) {
	number, err := table.Float(row, column, "city number")
	if err != nil {
		return 0, err
	}
	if last := n.first + n.count - 1; number < float64(n.first) || number > float64(last) || number != math.Trunc(number) {
		return 0, table.Errorf(row.Line, "city number %s is not a whole number from %d to %d", text.Quote(row.Field(column)), n.first, last)
	}
	return int(number) - n.first, nil
}

// newIndex is index for a list that has each city once. It notes in seen the
// line that the city is on.
func (n numbering) newIndex(table *text.Table, row text.Row, column int, seen []int) (int, error) {
	i, err := n.index(table, row, column)
	if err != nil {
		return 0, err
	}
	if seen[i] != 0 {
		return 0, table.Errorf(row.Line, "city %d was already given on line %d", i+n.first, seen[i])
	}
	seen[i] = row.Line
	return i, nil
}

func isZero(table *text.Table, row text.Row, column int) bool {
	number, err := table.Float(row, column, "city number")
	return err == nil && number == 0
}
