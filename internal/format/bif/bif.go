// Package bif reads and writes Bayesian networks in the Bayesian Interchange
// Format. A network that it returns has no cycle and a whole table for every
// variable; any other file is an error of the form "file:line: cause".
//
// Blocks come in any order, names may be quoted, and commas and bars count as
// blanks. A name with spaces needs quotes; a state that is an interval, like (40_65],
// does not. Comments and properties are skipped. A probability block holds rows
// labelled with the parents' states, a default for the rows left out, or one
// table, in which the variable's own state changes slowest and its last
// parent's fastest. A row whose sum misses 1 by no more than its rounding is scaled.
//
// The format allows any text between blocks. Here that must be a comment, so
// that a misspelt block does not vanish.
//
// A row is taken to be rounded to two decimals or more, so "0.1428, 0.8571" is scaled and
// "0.3, 0.6" is refused. In quotes, \" is a quote. A property that runs on into a row, for
// want of a semicolon or a quote, is refused.
package bif

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/ramify/ramify/internal/format/text"
)

const (
	// MaxStates limits the states of one variable.
	MaxStates = 10_000
	// MaxProbabilities limits the size of all of a network's tables together.
	MaxProbabilities = 1 << 22
)

// A Network is its variables, in the order of the file.
type Network []Variable

// A Variable is a node of a network, with its conditional probability table.
type Variable struct {
	Name    string
	States  []string
	Parents []int // indexes into the Network
	// Rows has the probabilities of States for each combination of the parents'
	// states, the last parent's changing fastest. Rows may share memory.
	Rows [][]float64
}

// Read reads a network from r. The name is used in errors.
func Read(name string, r io.Reader) (Network, error) {
	file, err := text.ReadWithComments(name, r)
	if err != nil {
		return nil, err
	}
	p := parser{scanner: scanner{file: file, lines: file.Lines}}
	if p.blocks(); p.err != nil {
		return nil, p.err
	}
	return build(file, p.variables, p.tables)
}

// Variable returns the index of the named variable, or an error that lists the
// known ones.
func (n Network) Variable(name string) (int, error) {
	names := lo.Map(n, func(v Variable, _ int) string { return v.Name })
	if i := slices.Index(names, name); i >= 0 {
		return i, nil
	}
	return 0, fmt.Errorf("unknown variable %s; the variables are %s", text.Quote(name), strings.Join(names, ", "))
}

// State returns the index of the named state, or an error that lists the known
// ones.
func (v Variable) State(name string) (int, error) {
	if i := slices.Index(v.States, name); i >= 0 {
		return i, nil
	}
	return 0, fmt.Errorf("unknown state %s; the states of %s are %s", text.Quote(name), v.Name, strings.Join(v.States, ", "))
}
