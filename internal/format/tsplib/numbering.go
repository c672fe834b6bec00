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
