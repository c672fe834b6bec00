package bif

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/samber/lo"
)

// fill sets every row of v from the entries of its block.
func (b *builder) fill(v *Variable, block probabilityBlock) error {
	var fallback []float64
	for _, e := range block.entries {
		var err error
		switch {
		case e.start.is("("):
			err = b.setLabelled(v, e)
		case e.start.is("table"):
			err = b.setAll(v, e.values)
		case fallback != nil:
			err = errors.New("a second default")
		default:
			fallback, err = scaled(e.values, len(v.States))
		}
		if err != nil {
			return b.Errorf(e.start.line, "%s: %w", block.name, err)
		}
	}
	for row := range v.Rows {
		if v.Rows[row] != nil {
			continue
		}
		if fallback == nil {
			return b.Errorf(block.name.line, "%s: %s is missing", block.name, b.rowName(v, row))
		}
		v.Rows[row] = fallback
	}
	return nil
}

func (b *builder) setLabelled(v *Variable, e entry) error {
	if len(e.labels) != len(v.Parents) {
		return fmt.Errorf("the row names %d states for %d parents", len(e.labels), len(v.Parents))
	}
	row := 0
	for i, parent := range v.Parents {
		state, err := b.network[parent].State(e.labels[i].text)
		if err != nil {
			return err
		}
		row = row*len(b.network[parent].States) + state
	}
	return b.set(v, row, e.values)
}

func (b *builder) setAll(v *Variable, table []probability) error {
	if size := len(v.Rows) * len(v.States); len(table) != size {
		return fmt.Errorf("the table has %d probabilities, expected %d", len(table), size)
	}
	for row := range v.Rows {
		values := lo.Times(len(v.States), func(state int) probability { return table[state*len(v.Rows)+row] })
		if err := b.set(v, row, values); err != nil {
			if len(v.Parents) > 0 {
				return fmt.Errorf("%w (a table lists the first state's probability in every row, then the second's)", err)
			}
			return err
		}
	}
	return nil
}

func (b *builder) set(v *Variable, row int, values []probability) (err error) {
	if v.Rows[row] != nil {
		return fmt.Errorf("%s is given twice", b.rowName(v, row))
	}
	if v.Rows[row], err = scaled(values, len(v.States)); err != nil {
		return fmt.Errorf("%s: %w", b.rowName(v, row), err)
	}
	return nil
}

func (b *builder) rowName(v *Variable, row int) string {
	if len(v.Parents) == 0 {
		return "the table"
	}
	return "row (" + b.network.labels(*v, row) + ")"
}

// labels returns the states of v's parents that pick a row.
func (n Network) labels(v Variable, row int) string {
	labels := make([]string, len(v.Parents))
	for i, parent := range slices.Backward(v.Parents) {
		states := n[parent].States
		labels[i], row = states[row%len(states)], row/len(states)
	}
	return strings.Join(labels, ", ")
}
