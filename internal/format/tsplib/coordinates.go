package tsplib

import (
	"strconv"
	"strings"

	"github.com/samber/lo"

	"github.com/ramify/ramify/internal/format/text"
)

// Coordinates returns the rows "node x y" of any kind of TSPLIB file, from 1 to
// limit of them. An explicit instance may give them for display only.
func Coordinates(file *text.File, limit int) (*text.Table, error) {
	d, err := parse(file)
	if err != nil {
		return nil, err
	}
	for _, keyword := range []string{nodeSection, displaySection} {
		if section, found := d.find(keyword); found {
			return d.coordinates(section, plane, limit)
		}
	}
	return nil, d.Errorf(d.LastLine(), "this TSPLIB file has no %s, so no points", nodeSection)
}

// The axes of a file's coordinates.
var plane, space = []string{"x", "y"}, []string{"x", "y", "z"}

func (d document) coordinates(section entry, axes []string, limit int) (*text.Table, error) {
	declared, err := d.dimension(limit)
	if err != nil {
		return nil, err
	}
	table, err := d.Table(section.body)
	if err != nil {
		return nil, err
	}
	rows := table.Rows
	if row, found := lo.Find(rows, func(r text.Row) bool { return len(r.Fields) != 1+len(axes) }); found {
		return nil, d.Errorf(row.Line, `expected the %d fields "node %s", found %d`, 1+len(axes), strings.Join(axes, " "), len(row.Fields))
	}
	switch {
	case len(rows) == 0:
		return nil, d.Errorf(section.line, "the section has no points")
	case declared >= 0 && len(rows) < declared:
		return nil, d.Errorf(rows[len(rows)-1].Line, "the section ends after %d of the %d points that DIMENSION declares", len(rows), declared)
	case declared >= 0 && len(rows) > declared:
		return nil, d.Errorf(rows[declared].Line, "more points than the %d that DIMENSION declares", declared)
	case len(rows) > limit:
		return nil, d.Errorf(rows[limit].Line, "more points than the limit of %d", limit)
	case declared < 0:
		return table, d.checkStrays(len(rows))
	}
	return table, nil
}

// checkStrays looks for a point that was added at the end of another section,
// which no DIMENSION would show up. The file has n points besides.
func (d document) checkStrays(n int) error {
	for _, e := range d.entries {
		closed := false
		for i, line := range e.body {
			tokens := text.Tokens(line.Text)
			if len(tokens) >= 3 && tokens[0] == strconv.Itoa(n+1) && e.keyword != weightSection && (closed || i >= n) {
				return d.Errorf(line.Number, "%s looks like a point, but is in the %s", text.Quote(line.Text), e.keyword)
			}
			closed = closed || lo.LastOrEmpty(tokens) == "-1" && e.keyword != nodeSection
		}
	}
	return nil
}

// firstShown returns the number of an explicit instance's first city, which is 1
// unless coordinates for display are numbered from 0.
func (d document) firstShown() int {
	for _, e := range d.entries {
		if (e.keyword == nodeSection || e.keyword == displaySection) && len(e.body) > 0 && lo.FirstOrEmpty(text.Tokens(e.body[0].Text)) == "0" {
			return 0
		}
	}
	return 1
}

// measure returns the instance of the distances between the cities' coordinates.
func (d document) measure(distance metric, axes []string) (Instance, error) {
	if kind, line := d.word("NODE_COORD_TYPE"); kind == lo.Ternary(len(axes) == 2, "THREED_COORDS", "TWOD_COORDS") {
		return Instance{}, d.Errorf(line, "%s does not go with an EDGE_WEIGHT_TYPE in %d dimensions", kind, len(axes))
	}
	if e, found := d.find(weightSection); found {
		return Instance{}, d.Errorf(e.line, "an %s needs EDGE_WEIGHT_TYPE: EXPLICIT", weightSection)
	}
	section, err := d.section(nodeSection)
	if err != nil {
		return Instance{}, err
	}
	table, err := d.coordinates(section, axes, MaxCities)
	if err != nil {
		return Instance{}, err
	}
	fromZero := lo.SomeBy(table.Rows, func(row text.Row) bool {
		number, err := table.Float(row, 0, "city number")
		return err == nil && number == 0
	})
	in := Instance{Weights: newMatrix(len(table.Rows)), First: lo.Ternary(fromZero, 0, 1)}
	cities, lines, err := readCities(table, axes, in.First)
	if err != nil {
		return Instance{}, err
	}
	for i, a := range cities {
		for j, b := range cities[:i] {
			w := distance(a, b)
			if !(w <= MaxWeight) { // also if it is NaN
				return Instance{}, d.Errorf(lines[i], "the distance between cities %d and %d is past the limit of %d", j+in.First, i+in.First, MaxWeight)
			}
			in.Weights[i][j], in.Weights[j][i] = int32(w), int32(w)
		}
	}
	return in, nil
}

// readCities returns the coordinates in the order of their numbers, and their lines.
func readCities(table *text.Table, axes []string, first int) (cities []point, lines []int, err error) {
	cities, lines = make([]point, len(table.Rows)), make([]int, len(table.Rows))
	for _, row := range table.Rows {
		i, err := numbering{first, len(cities)}.index(table, row, 0)
		if err != nil {
			return nil, nil, err
		}
		if lines[i] != 0 {
			return nil, nil, table.Errorf(row.Line, "city %d was already given on line %d", i+first, lines[i])
		}
		lines[i] = row.Line
		var at [3]float64
		for k, axis := range axes {
			if at[k], err = table.Float(row, 1+k, axis); err != nil {
				return nil, nil, err
			}
		}
		cities[i] = point{at[0], at[1], at[2]}
	}
	return cities, lines, nil
}
