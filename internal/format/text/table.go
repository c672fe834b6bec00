package text

import (
	"errors"
	"slices"
	"sort"
	"strings"
	"unicode"

	"github.com/samber/lo"
)

// A Table is lines split into fields.
type Table struct {
	*File
	// Rows leaves out empty rows, and empty columns on the left.
	Rows      []Row
	Separator Separator

	quoted map[int]bool // the numbers of the lines that a quoted cell runs on to
	// The first line with a number that only that decimal mark explains, or 0.
	pointLine, commaLine int
}

// A Row is one record of a Table.
type Row struct {
	Line   int
	Fields []string // trimmed and unquoted; the last is never empty
}

// Table splits lines, which are some or all of f's, at the separator that they
// use: commas, semicolons, tabs, bars or blanks. Quotes are read as in CSV.
func (f *File) Table(lines []Line) (*Table, error) {
	t := &Table{File: f, Separator: detectSeparator(lines), quoted: map[int]bool{}}
	for len(lines) > 0 {
		fields, used, err := t.splitRecord(lines)
		if err != nil {
			return nil, f.Errorf(lines[0].Number, "%w", err)
		}
		if len(fields) > 0 {
			t.Rows = append(t.Rows, Row{Line: lines[0].Number, Fields: fields})
		}
		lines = lines[used:]
	}
	t.dropLeftMargin()
	t.findDecimalMarks()
	return t, nil
}

// splitRecord splits the first line, and the next few if a quoted cell runs on.
// Inside the quotes, no line is a comment.
func (t *Table) splitRecord(lines []Line) (fields []string, used int, err error) {
	const longestRecord = 200
	text, used := lines[0].Text, 1
	if fields, err = t.Separator.Fields(text); !errors.Is(err, errOpenQuote) {
		return fields, used, err
	}
	comments := t.Comments[sort.Search(len(t.Comments), func(i int) bool { return t.Comments[i].Number > lines[0].Number }):]
	for n := 1; n < longestRecord && errors.Is(err, errOpenQuote); n++ {
		var next Line
		switch {
		case len(comments) > 0 && (used == len(lines) || comments[0].Number < lines[used].Number):
			next, comments = comments[0], comments[1:]
			t.quoted[next.Number] = true
		case used < len(lines):
			next, used = lines[used], used+1
		default:
			return nil, used, err
		}
		if text += "\n" + next.Text; strings.Contains(next.Text, `"`) {
			fields, err = t.Separator.Fields(text)
		}
	}
	return fields, used, err
}

// NumberedComments returns the comments that could be rows with a label such as "#12".
func (t *Table) NumberedComments() []Row {
	return lo.FilterMap(t.Comments, func(comment Line, _ int) (Row, bool) {
		fields, err := t.Separator.Fields(comment.Text)
		numbered := err == nil && len(fields) > 0 && len(fields[0]) > 1 && fields[0][0] == '#' && isDigits(fields[0][1:2])
		return Row{Line: comment.Number, Fields: fields}, numbered && !t.quoted[comment.Number]
	})
}

func (t *Table) dropLeftMargin() {
	margin := lo.Min(lo.Map(t.Rows, func(r Row, _ int) int {
		return slices.IndexFunc(r.Fields, lo.IsNotEmpty)
	}))
	for i := range t.Rows {
		t.Rows[i].Fields = t.Rows[i].Fields[margin:]
	}
}

// Field returns the text in a column, which is empty past the end of the row.
func (r Row) Field(column int) string {
	if column >= len(r.Fields) {
		return ""
	}
	return r.Fields[column]
}

// Numbers counts the fields that are numbers.
func (r Row) Numbers() int { return lo.CountBy(r.Fields, IsNumber) }

// IsHeading reports whether the row has words and no number, as a title or a
// header has. NaN and its kin are bad numbers, not words.
func (r Row) IsHeading() bool { return r.Numbers() == 0 && lo.SomeBy(r.Fields, IsWord) }

// Quote quotes the row for a message.
func (r Row) Quote() string { return Quote(strings.Join(r.Fields, " ")) }

// IsWord reports whether a field is text, rather than a number good or bad.
func IsWord(field string) bool {
	switch strings.ToLower(strings.TrimLeft(field, "+-")) {
	case "nan", "inf", "infinity", "na", "n/a", "null":
		return false
	}
	return strings.ContainsFunc(field, unicode.IsLetter) && !IsNumber(field) && !isSpreadsheetError(field)
}
