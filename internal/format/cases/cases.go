// Package cases reads observations of a Bayesian network from a CSV. Any file
// that it cannot follow is an error of the form "file:line: cause".
//
// The header names some or all of the network's variables, in any order. Each
// later line has a state of each, or a blank or ? where the value is missing. A
// state that is itself called ? is written in quotes. NA, None and the like are
// states if the variable has them, and otherwise errors.
//
// Other columns are allowed only if every variable has its own, since a heading
// could otherwise be a misspelt one.
//
// The finer rules are these:
//
//   - A column headed count, weight or the like is refused, unless it is a variable. A
//     first column with no heading may number the rows.
//   - TRUE stands for True, and 2.0 for 2, if only one name fits.
//   - Where a state is called ?, a bare ? is refused.
//   - A row with too few cells is refused, unless it has no value at all.
//   - A line that begins with # is a comment, unless a row could begin so.
//   - A quoted cell ends on its line.
//   - Equal rows are kept once, and the different rows may hold 8,388,608 values in all.
package cases

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/ramify/ramify/internal/format/bif"
	"github.com/ramify/ramify/internal/format/text"
)

// MaxValues limits the values of all the different rows together.
const MaxValues = 1 << 23

// MaxCells limits the cells of one line.
const MaxCells = 1 << 20

// A Value says that a variable is in a state. Both are indexes.
type Value struct{ Variable, State int }

// A Case is what one or more rows have observed.
type Case struct {
	Values []Value // at least one, in the order of the network
	Count  int     // of the rows that have just these values
	Line   int     // of the first of them
}

// A Table is what a file has observed.
type Table struct {
	// Cases has the different rows, less those with no value, which say nothing.
	// There is at least one.
	Cases []Case
	// Unused has the headings that are no variables.
	Unused []string
}

// Read reads observations of the network from r. The name is used in errors.
func Read(name string, r io.Reader, network bif.Network) (*Table, error) {
	file, err := text.ReadWithComments(name, r)
	if err != nil {
		return nil, err
	}
	h, rows, err := findHeader(file, network)
	if err != nil {
		return nil, err
	}
	var all []Case
	index, size := map[string]int{}, 0
	for _, line := range rows {
		if line.IsComment() && h.allowsComments {
			continue
		}
		values, err := h.values(line.Text)
		if err != nil {
			return nil, file.Errorf(line.Number, "%w", err)
		}
		key := keyOf(values)
		if i, seen := index[key]; seen {
			all[i].Count++
		} else if len(values) > 0 {
			index[key], all = len(all), append(all, Case{Values: values, Count: 1, Line: line.Number})
			size += len(values)
		}
		if size > MaxValues {
			return nil, file.Errorf(line.Number, "the different rows have more than the limit of %d values", MaxValues)
		}
	}
	if len(all) == 0 {
		return nil, file.Errorf(file.LastLine(), "no row under the header has a value")
	}
	return &Table{Cases: all, Unused: h.unused}, nil
}

func keyOf(values []Value) string {
	var key []byte
	for _, v := range values {
		key = binary.AppendUvarint(binary.AppendUvarint(key, uint64(v.Variable)), uint64(v.State))
	}
	return string(key)
}

func split(line string, separator text.Separator) ([]text.Cell, error) {
	if strings.Count(line, string(separator)) >= MaxCells {
		return nil, fmt.Errorf("the line has more than %d cells", MaxCells)
	}
	return separator.Split(line)
}

func (h header) values(line string) ([]Value, error) {
	cells, err := split(line, h.separator)
	if err != nil {
		return nil, err
	}
	var values []Value
	for i, cell := range cells {
		if i >= len(h.columns) || h.columns[i] == nil {
			// R and pandas number the rows in a first column with no heading.
			if isRowNumber := i == 0 && isWhole(cell.Text); !isRowNumber && !isBlank(cell) {
				return nil, fmt.Errorf("%s is in column %d, which has no heading", text.Quote(cell.Text), i+1)
			}
			continue
		}
		if h.columns[i].index == unused {
			continue
		}
		state, err := h.columns[i].state(cell)
		if err != nil {
			return nil, err
		}
		if state != missing {
			values = append(values, Value{h.columns[i].index, state})
		}
	}
	// A cell that was left out would move the later ones to other variables.
	if len(cells) < len(h.columns) && len(values) > 0 {
		return nil, fmt.Errorf("the row has %d of the header's %d cells; write a blank or ? for a missing value", len(cells), len(h.columns))
	}
	slices.SortFunc(values, func(a, b Value) int { return cmp.Compare(a.Variable, b.Variable) })
	return values, nil
}

const (
	missing = -1 // as a state
	unused  = -1 // as the index of a column
)

// A column is the variable that a heading names.
type column struct {
	bif.Variable
	index  int
	states names
}

func (c *column) state(cell text.Cell) (int, error) {
	state, known := c.states.find(cell.Text)
	switch word := strings.TrimSpace(cell.Text); {
	case known && (cell.Quoted || word != "" && word != "?"):
		return state, nil
	case known && word == "?":
		return 0, errors.New(c.Name + ` has a state called ?; write "?" in quotes for that, and a blank for a missing value`)
	case word == "" || word == "?":
		return missing, nil
	}
	_, err := c.State(cell.Text)
	if meansMissing(cell.Text) {
		err = fmt.Errorf("%w; write a blank or ? for a missing value", err)
	}
	return 0, err
}

func isBlank(cell text.Cell) bool { return strings.TrimSpace(cell.Text) == "" }

func isWhole(word string) bool { return word != "" && strings.Trim(word, "0123456789") == "" }
