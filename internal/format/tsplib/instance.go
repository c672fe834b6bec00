// Package tsplib reads symmetric travelling salesman instances
// in the format of Reinelt's TSPLIB 95. Weights are exactly those that the
// format defines, and a file that asks for anything else is refused.
//
// Cities are numbered from 1 or from 0. The types XRAY1, XRAY2 and SPECIAL are refused, and
// so are fixed edges that no tour can use together.
package tsplib

import (
	"io"
	"math"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/ramify/ramify/internal/format/text"
)

const (
	// MaxCities is the most cities in an instance, which is held as a full matrix.
	MaxCities = 2000
	// MaxWeight is the largest magnitude of a weight: the format's have 32 bits.
	MaxWeight = math.MaxInt32
)

// An Instance has at least one city, and a tour that uses all its fixed edges.
type Instance struct {
	// Weights is a symmetric matrix with a zero diagonal.
	Weights [][]int32
	// Fixed holds the edges that a tour must use, as pairs of indexes.
	Fixed [][2]int
	// First is the number in the file of the city with index 0: 1 or 0.
	First int
}

// Read takes the weight types EUC, MAN and MAX in 2D and 3D, CEIL_2D, GEO and
// ATT, and EXPLICIT in all nine formats. It refuses incomplete graphs.
func Read(name string, r io.Reader) (Instance, error) {
	file, err := text.Read(name, r)
	if err != nil {
		return Instance{}, err
	}
	d, err := parse(file)
	if err != nil {
		return Instance{}, err
	}
	if err := d.checkProblem(); err != nil {
		return Instance{}, err
	}
	in, err := d.weights()
	if err != nil {
		return Instance{}, err
	}
	in.Fixed, err = d.fixedEdges(numbering{in.First, len(in.Weights)})
	return in, err
}

func (d document) weights() (Instance, error) {
	const choices = "EUC_2D, EUC_3D, MAN_2D, MAN_3D, MAX_2D, MAX_3D, CEIL_2D, GEO, ATT or EXPLICIT"
	switch kind, line := d.word("EDGE_WEIGHT_TYPE"); {
	case metrics[kind] != nil:
		return d.measure(metrics[kind], lo.Ternary(strings.HasSuffix(kind, "_3D"), space, plane))
	case kind == "EXPLICIT":
		weights, err := d.matrix()
		return Instance{Weights: weights, First: d.firstShown()}, err
	case kind == "":
		return Instance{}, d.Errorf(line, "the file has no EDGE_WEIGHT_TYPE; expected a TSPLIB instance with %s", choices)
	default:
		return Instance{}, d.Errorf(line, "EDGE_WEIGHT_TYPE %s is not supported; use %s", text.Quote(kind), choices)
	}
}

// checkProblem refuses a file whose answer is not the shortest of all tours.
func (d document) checkProblem() error {
	switch kind, line := d.word("TYPE"); kind {
	case "", "TSP":
	case "ATSP":
		return d.Errorf(line, "TYPE ATSP is an asymmetric instance; only symmetric ones (TYPE: TSP) are supported")
	default:
		return d.Errorf(line, "TYPE %s is not supported; expected a symmetric instance (TYPE: TSP)", text.Quote(kind))
	}
	for _, e := range d.entries {
		if isSection(e.keyword) && !slices.Contains([]string{nodeSection, displaySection, weightSection, fixedSection, tourSection}, e.keyword) {
			return d.Errorf(e.line, "%s is not supported; expected a plain instance on a complete graph", text.Quote(e.keyword))
		}
	}
	if e, found := lo.Find(d.unknown, func(e entry) bool { return changesProblem(e.keyword) }); found {
		return d.Errorf(e.line, "%s is not a keyword of TSPLIB; correct it, or delete the line", text.Quote(e.keyword))
	}
	if n, err := d.dimension(MaxCities); n != 0 || err != nil {
		return err
	}
	_, line := d.word("DIMENSION")
	return d.Errorf(line, "DIMENSION is 0; a tour needs a city")
}

func newMatrix(n int) [][]int32 {
	return slices.Collect(slices.Chunk(make([]int32, n*n), n))
}

// changesProblem reports whether a keyword outside the format is a misspelling
// of one that matters, or an extension that asks for another answer.
func changesProblem(keyword string) bool {
	return slices.Contains([]string{"SALESMEN", "VEHICLES", "SCALE"}, keyword) ||
		lo.SomeBy([]string{"DIM", "EDGE_", "NODE_", "FIXED_"}, func(start string) bool { return strings.HasPrefix(keyword, start) })
}
