package cases

import (
	"fmt"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/ramify/ramify/internal/format/bif"
	"github.com/ramify/ramify/internal/format/heading"
	"github.com/ramify/ramify/internal/format/text"
)

// A header says how to read the rows under it.
type header struct {
	separator      text.Separator
	columns        []*column // nil where there is no heading, which the last has
	unused         []string
	allowsComments bool // false if a row could begin as a comment does
}

// A candidate is one way to read a line as the header.
type candidate struct {
	separator      text.Separator
	at             int // in the file's Lines
	cells          []text.Cell
	known, unknown int // headings
}

// findHeader returns the header and the lines under it.
func findHeader(file *text.File, network bif.Network) (header, []text.Line, error) {
	variables := newNames(lo.Map(network, func(v bif.Variable, _ int) string { return v.Name }))
	best := likeliestHeader(file.Lines, variables)
	if best.known == 0 {
		first, ok := lo.Find(file.Lines, func(l text.Line) bool { return !l.IsComment() })
		if !ok {
			return header{}, nil, file.Errorf(file.LastLine(), "the file is empty; expected a header that names variables")
		}
		return header{}, nil, file.Errorf(first.Number, "expected a header that names variables, such as %s, but found %s",
			text.Quote(network[0].Name), text.Quote(first.Text))
	}
	h, err := best.header(network, variables)
	if err != nil {
		return header{}, nil, file.Errorf(file.Lines[best.at].Number, "%w", err)
	}
	if row, ok := lo.Find(file.Lines[:best.at], h.couldBeRow); ok {
		return header{}, nil, file.Errorf(row.Number, "this looks like a row, but the header is on line %d; if it is a title, begin it with #",
			file.Lines[best.at].Number)
	}
	return h, file.Lines[best.at+1:], nil
}

// likeliestHeader returns the first of the opening lines that names variables and
// nothing else. Failing that it is such a comment, as numpy writes, or for the
// sake of a telling error the line that names the most.
func likeliestHeader(lines []text.Line, variables names) (best candidate) {
	const mostTitles = 20
	var comment candidate
	for at, titles := 0, 0; at < len(lines) && titles <= mostTitles && !best.isSound(); at++ {
		line := lines[at]
		c := bestSplit(at, line.Text, variables)
		if line.IsComment() && !c.isSound() {
			if c = bestSplit(at, strings.TrimLeft(line.Text, "#/ "), variables); c.isSound() && titles == 0 {
				comment = c
			}
			continue
		}
		if titles++; c.beats(best) {
			best = c
		}
	}
	return lo.Ternary(comment.beats(best), comment, best)
}

func bestSplit(at int, line string, variables names) (best candidate) {
	for _, separator := range []text.Separator{text.Comma, text.Semicolon, text.Tab, text.Bar, text.Blanks} {
		cells, _ := split(line, separator) // a line that does not split names nothing
		c := candidate{separator: separator, at: at, cells: lo.DropRightWhile(cells, isUnheaded)}
		for _, cell := range lo.Reject(c.cells, func(cell text.Cell, _ int) bool { return isUnheaded(cell) }) {
			if _, ok := variables.find(cell.Text); ok {
				c.known++
			} else {
				c.unknown++
			}
		}
		if c.beats(best) {
			best = c
		}
	}
	return best
}

func (c candidate) beats(other candidate) bool {
	return !other.isSound() && (c.isSound() || c.known > other.known)
}

func (c candidate) isSound() bool { return c.known > 0 && c.unknown == 0 }

func isUnheaded(cell text.Cell) bool { return cell.Text == "" }

var countWords = strings.Fields("n count counts freq frequency times weight weights wt")

func (c candidate) header(network bif.Network, variables names) (header, error) {
	h := header{separator: c.separator, columns: make([]*column, len(c.cells))}
	places := map[int]int{}
	for i, cell := range c.cells {
		if isUnheaded(cell) {
			continue
		}
		v, ok := variables.find(cell.Text)
		switch {
		case !ok && c.known < len(network):
			_, err := network.Variable(cell.Text)
			return h, fmt.Errorf("column %d: %w", i+1, err)
		case !ok && lo.Some(heading.Words(cell.Text), countWords):
			return h, fmt.Errorf("column %d: %s is no variable, and may count the rows; write a row for each time it was seen, or drop the column",
				i+1, text.Quote(cell.Text))
		case !ok:
			h.columns[i], h.unused = &column{index: unused}, append(h.unused, cell.Text)
			continue
		}
		if first, twice := places[v]; twice {
			return h, fmt.Errorf("columns %d and %d are both %s", first+1, i+1, text.Quote(network[v].Name))
		}
		places[v] = i
		h.columns[i] = &column{Variable: network[v], index: v, states: newNames(network[v].States)}
	}
	h.allowsComments = h.columns[0] == nil || h.columns[0].index != unused &&
		!slices.ContainsFunc(h.columns[0].States, func(state string) bool { return text.Line{Text: state}.IsComment() })
	return h, nil
}

// couldBeRow reports whether a line has a state in its variable's column.
func (h header) couldBeRow(line text.Line) bool {
	if line.IsComment() && h.allowsComments {
		return false
	}
	cells, _ := split(line.Text, h.separator) // a title need not split
	for i, cell := range cells[:min(len(cells), len(h.columns))] {
		if h.columns[i] != nil && !isBlank(cell) {
			if _, ok := h.columns[i].states.find(cell.Text); ok {
				return true
			}
		}
	}
	return false
}
