// Package optima reads the list of published answers that goes with a collection of instances.
package optima

import (
	"errors"
	"io"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/samber/lo"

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

// Matching returns the optima of a collection in the data directory whose names match a pattern.
func Matching(data, collection, pattern string) ([]Optimum, error) {
	if data == "" {
		return nil, errors.New("set RAMIFY_DATA to the directory of published instances")
	}
	only, err := regexp.Compile(pattern)
	if err != nil {
		return nil, err
	}
	all, err := text.Load(filepath.Join(data, collection, "optima.tsv"), Read)
	return lo.Filter(all, func(o Optimum, _ int) bool { return only.MatchString(o.Name) }), err
}
