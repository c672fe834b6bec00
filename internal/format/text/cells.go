package text

import (
	"fmt"
	"strings"
)

// MaxCells limits the cells of one line.
const MaxCells = 1 << 20

// A Cell is a field of a table of words, in which an empty field counts and any
// character may be part of a word.
type Cell struct {
	Text   string // trimmed, unless it is Quoted
	Quoted bool
}

// A Splitter parts a line into cells at one kind of separator. Quotes are read
// as in CSV, and end on their line.
type Splitter struct{ separator separator }

// Splitters returns one for each separator, the commonest first. Words do not show
// which a file uses, as numbers do, so the caller tries them on a header it knows.
func Splitters() []Splitter { return []Splitter{{comma}, {semicolon}, {tab}, {bar}, {blanks}} }

// Split returns the cells of a line.
func (s Splitter) Split(line string) ([]Cell, error) {
	var cells []Cell
	padding := s.separator.padding()
	line = strings.TrimRight(line, padding)
	for more := true; more; {
		if len(cells) == MaxCells {
			return nil, fmt.Errorf("the line has more than %d cells", MaxCells)
		}
		line = strings.TrimLeft(line, padding)
		quoted, rest, err := cutQuoted(line)
		if err != nil {
			return nil, err
		}
		cell := Cell{Text: quoted, Quoted: len(rest) < len(line)}
		var plain string
		plain, line, more = s.separator.cut(rest)
		if plain = strings.TrimSpace(plain); !cell.Quoted {
			cell.Text = plain
		} else if plain != "" {
			return nil, errAfterQuote
		}
		cells = append(cells, cell)
	}
	return cells, nil
}
