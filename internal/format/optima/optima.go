// Package optima reads the list of published answers that goes with a collection of instances.
package optima

import (
	"io"
	"strings"

	"github.com/ramify/ramify/internal/format/text"
)

// An Optimum is the published best of an instance, as it is printed.
type Optimum struct{ Name, Value string }

// Read parses an optima.tsv.
func Read(name string, r io.Reader) ([]Optimum, error) {
	file, err := text.Read(name, r)
	if err != nil {
		return nil, err
	}
	// Not file.Table, which guesses the separator: a column of notes may hold another.
	var optima []Optimum
	for i, line := range file.Lines {
		switch fields := strings.Split(line.Text, "\t"); {
		case len(fields) > 1 && text.IsNumber(fields[1]):
			optima = append(optima, Optimum{Name: fields[0], Value: fields[1]})
		case i > 0: // the first may be a header
			return nil, file.Errorf(line.Number, "expected a name, a tab and a number, got %s", text.Quote(line.Text))
		}
	}
	return optima, nil
}
