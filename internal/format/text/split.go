package text

import (
	"bufio"
	"encoding/csv"
	"errors"
	"slices"
	"strings"
	"sync"
	"unicode"

	"github.com/samber/lo"
)

// A Separator parts the cells of a line.
type Separator string

// The separators that are read.
const (
	Comma     Separator = ","
	Semicolon Separator = ";"
	Tab       Separator = "\t"
	Bar       Separator = "|"
	Blanks    Separator = " " // any run of white space
)

var errOpenQuote = errors.New("a quotation mark is never closed")

// A Cell is a field of a line, as CSV has it.
type Cell struct {
	Text   string // trimmed, unless it is Quoted
	Quoted bool
}

// Split returns the cells of a line or, with an error, those before the fault.
func (s Separator) Split(line string) ([]Cell, error) {
	if s == Blanks {
		line = strings.Join(strings.Fields(line), " ")
	}
	if !strings.Contains(line, `"`) { // most lines, for which a csv.Reader is several times as slow
		return lo.Map(strings.Split(line, string(s)), func(field string, _ int) Cell { return Cell{Text: strings.TrimSpace(field)} }), nil
	}
	line = strings.TrimRight(line, " ")
	cells, err := s.readCSV(line, false)
	if errors.Is(err, csv.ErrBareQuote) { // as in 5" pipe
		return s.readCSV(line, true)
	} else if err == nil {
		return cells, nil
	} else if strings.Count(line, `"`)%2 == 1 {
		return cells, errOpenQuote
	}
	return cells, errors.New("there is text or a blank after a closing quotation mark")
}

// buffers spares each line the 4 kB that a csv.Reader would allocate.
var buffers = sync.Pool{New: func() any { return bufio.NewReader(nil) }}

func (s Separator) readCSV(record string, lazyQuotes bool) ([]Cell, error) {
	buffer := buffers.Get().(*bufio.Reader)
	defer buffers.Put(buffer)
	buffer.Reset(strings.NewReader(record))
	r, lines := csv.NewReader(buffer), strings.Split(record, "\n")
	r.Comma, r.TrimLeadingSpace, r.LazyQuotes = rune(s[0]), s != Tab, lazyQuotes
	fields, err := r.Read()
	return lo.Map(fields, func(field string, i int) Cell {
		line, column := r.FieldPos(i)
		quoted := strings.HasPrefix(lines[line-1][column-1:], `"`)
		return Cell{Text: lo.Ternary(quoted, field, strings.TrimSpace(field)), Quoted: quoted}
	}), err
}

// Fields returns the trimmed cells of a row of numbers, up to any # comment.
func (s Separator) Fields(line string) ([]string, error) {
	cells, err := s.Split(line)
	fields := make([]string, 0, len(cells))
	for i, cell := range cells {
		// Blanks on both sides tell a comment from a label such as "Store #12".
		// "Store # 12" is a label too, if the row's numbers are yet to come.
		const mostLabels = 20
		before, _, found := strings.Cut(cell.Text, " # ")
		isLabel := found && i < mostLabels && IsWord(before) && lo.CountBy(fields, IsNumber) < 2 &&
			lo.SomeBy(cells[i+1:], func(c Cell) bool { return lo.SomeBy(Tokens(c.Text), IsNumber) })
		if !cell.Quoted && (found && !isLabel || s == Blanks && cell.Text == "#") {
			fields, err = append(fields, lo.Ternary(found, strings.TrimSpace(before), "")), nil
			break
		}
		fields = append(fields, strings.TrimSpace(cell.Text))
	}
	return lo.DropRightWhile(fields, lo.IsEmpty), err
}

// detectSeparator returns the separator that finds two numbers on the most
// lines. The comma loses ties, since it may be part of a number: 1,5;2,5.
func detectSeparator(lines []Line) Separator {
	const sampleSize = 100
	sample := lines[:min(len(lines), sampleSize)]
	candidates := []Separator{Semicolon, Tab, Bar, Blanks, Comma}
	scores := lo.Map(candidates, func(s Separator, _ int) int { return lo.CountBy(sample, s.findsNumbers) })
	if slices.Max(scores) > 0 {
		return candidates[slices.Index(scores, slices.Max(scores))]
	}
	// No line is sound, so choose what will give the most telling error.
	return lo.FindOrElse([]Separator{Semicolon, Comma}, Blanks, func(s Separator) bool {
		return lo.SomeBy(sample, func(l Line) bool { return strings.Contains(l.Text, string(s)) })
	})
}

func (s Separator) findsNumbers(line Line) bool {
	fields, err := s.Fields(line.Text)
	sound := err == nil || errors.Is(err, errOpenQuote) // the cell may run on
	return sound && lo.CountBy(fields, IsNumber) >= 2 && (s != Blanks || !slices.Contains(fields, ","))
}

// Tokens splits text at every separator and quote, for a look at a line whose
// separator is not known.
func Tokens(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(`,;|"`, r) })
}
