package tsplib

import (
	"iter"
	"slices"
	"strings"
	"unicode"

	"github.com/samber/lo"

	"github.com/ramify/ramify/internal/format/text"
)

const (
	nodeSection    = "NODE_COORD_SECTION"
	displaySection = "DISPLAY_DATA_SECTION"
	weightSection  = "EDGE_WEIGHT_SECTION"
	fixedSection   = "FIXED_EDGES_SECTION"
	tourSection    = "TOUR_SECTION"
)

// specification lists the keywords that take one value.
var specification = []string{
	"NAME", "TYPE", "COMMENT", "DIMENSION", "CAPACITY", "EDGE_WEIGHT_TYPE",
	"EDGE_WEIGHT_FORMAT", "EDGE_DATA_FORMAT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE",
}

// A document is a file cut up at its keywords.
type document struct {
	*text.File
	entries []entry
	unknown []entry // the lines "KEYWORD : value" that the format lacks
	ended   bool    // by EOF
}

// An entry is a keyword with its value or, for a section, its lines.
type entry struct {
	line           int
	keyword, value string
	body           []text.Line
}

// Detect reports whether file is in the TSPLIB format.
func Detect(file *text.File) bool {
	return slices.ContainsFunc(file.Lines, func(line text.Line) bool {
		keyword, _ := cutKeyword(line.Text)
		return slices.Contains([]string{nodeSection, displaySection, weightSection, tourSection, "EDGE_WEIGHT_TYPE"}, keyword)
	})
}

// parse reads up to EOF. It skips words outside the sections, but never numbers:
// a section that a keyword interrupts goes on after it.
func parse(file *text.File) (document, error) {
	d := document{File: file}
	open, interrupted := -1, true // the last section, and whether a keyword has followed it
	for i, line := range file.Lines {
		keyword, value := cutKeyword(line.Text)
		switch {
		case keyword == "EOF":
			d.ended = true
			return d, d.checkTrailer(append([]text.Line{{Number: line.Number, Text: value}}, file.Lines[i+1:]...))
		case isSection(keyword) || slices.Contains(specification, keyword):
			if err := d.add(entry{line: line.Number, keyword: keyword, value: value}); err != nil {
				return d, err
			}
			if interrupted = !isSection(keyword); !interrupted {
				open = len(d.entries) - 1
			}
		case !interrupted || open >= 0 && mayBeData(line):
			d.entries[open].body = append(d.entries[open].body, line)
		case isData(line):
			return d, d.Errorf(line.Number, "the numbers %s are in no section", text.Quote(line.Text))
		case strings.ContainsAny(line.Text, ":=") || strings.Contains(keyword, "_"):
			d.unknown = append(d.unknown, entry{line: line.Number, keyword: keyword})
		}
	}
	return d, nil
}

func (d *document) add(e entry) error {
	const maxEntries = 100
	if first, found := d.find(e.keyword); found {
		if e.keyword != "COMMENT" && (isSection(e.keyword) || first.value != e.value) {
			return d.Errorf(e.line, "%s was already given on line %d", e.keyword, first.line)
		}
		return nil
	}
	if isSection(e.keyword) && e.value != "" && !strings.HasPrefix(e.value, "#") {
		e.body = []text.Line{{Number: e.line, Text: e.value}}
	}
	if d.entries = append(d.entries, e); len(d.entries) > maxEntries {
		return d.Errorf(e.line, "more than %d keywords", maxEntries)
	}
	return nil
}

// checkTrailer refuses a section after EOF, and rows that no DIMENSION rules out.
func (d document) checkTrailer(lines []text.Line) error {
	_, counted := d.find("DIMENSION")
	for _, line := range lines {
		if keyword, _ := cutKeyword(line.Text); isSection(keyword) || !counted && isData(line) {
			return d.Errorf(line.Number, "%s comes after EOF; move it up, or delete it", text.Quote(line.Text))
		}
	}
	return nil
}

// isData reports whether a line is nothing but several numbers, and any comment.
func isData(line text.Line) bool {
	content, _, _ := strings.Cut(line.Text, "#")
	tokens := text.Tokens(content)
	return len(tokens) > 1 && lo.EveryBy(tokens, text.IsNumber)
}

// mayBeData allows for damage: it asks that a line begin with a number, or be mostly numbers.
func mayBeData(line text.Line) bool {
	tokens := text.Tokens(line.Text)
	return len(tokens) > 0 && text.IsNumber(tokens[0]) || 2*lo.CountBy(tokens, text.IsNumber) > len(tokens)
}

func isSection(keyword string) bool { return strings.HasSuffix(keyword, "_SECTION") }

// cutKeyword splits "KEYWORD : value", also as a spreadsheet saves it.
func cutKeyword(content string) (keyword, value string) {
	isPadding := func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(`:=,;|"`, r) }
	content = strings.TrimFunc(content, isPadding)
	end := strings.IndexFunc(content, isPadding)
	if end < 0 {
		end = len(content)
	}
	if keyword = strings.ToUpper(content[:end]); keyword == "FIXED_EDGES" { // as some files have it
		keyword = fixedSection
	}
	return keyword, strings.TrimFunc(content[end:], isPadding)
}

func (d document) find(keyword string) (entry, bool) {
	return lo.Find(d.entries, func(e entry) bool { return e.keyword == keyword })
}

// word returns the first word of a keyword's value, in capitals, and its line.
// For a keyword that is missing they are "" and the last line.
func (d document) word(keyword string) (word string, line int) {
	e, found := d.find(keyword)
	if !found {
		return "", d.LastLine()
	}
	word, _ = cutKeyword(e.value)
	return word, e.line
}

func (d document) section(keyword string) (entry, error) {
	e, found := d.find(keyword)
	if !found {
		return e, d.Errorf(d.LastLine(), "the file has no %s", keyword)
	}
	return e, nil
}

// dimension returns the declared number of nodes, or -1 if there is none.
func (d document) dimension(limit int) (int, error) {
	e, found := d.find("DIMENSION")
	if !found {
		return -1, nil
	}
	value, _, _ := strings.Cut(e.value, "#")
	row := text.Row{Line: e.line, Fields: []string{strings.TrimSpace(value)}}
	return (&text.Table{File: d.File}).Count(row, 0, "DIMENSION", limit)
}

// cells yields the place of each field, for sections whose line breaks mean nothing.
func cells(table *text.Table) iter.Seq2[text.Row, int] {
	return func(yield func(text.Row, int) bool) {
		for _, row := range table.Rows {
			for column, field := range row.Fields {
				if field != "" && !yield(row, column) {
					return
				}
			}
		}
	}
}
