package knapsack

import (
	"errors"
	"io"
	"strconv"
	"strings"

	"github.com/samber/lo"

	"github.com/ramify/ramify/internal/format/heading"
	"github.com/ramify/ramify/internal/format/text"
)

// MaxItems is the most items that a file may declare.
const MaxItems = 1_000_000

// ErrSeveral is the cause when a file holds several instances and none is chosen.
var ErrSeveral = errors.New("save one in a file of its own")

// Read parses an instance in any of these forms, where / is a line break:
//
//	n capacity / value weight / ...
//	n / capacity / value weight / ...                          (kplib)
//	n / id value weight / ... / capacity                       (Jooken)
//	name / n N / c C / z Z / id,value,weight,x / ... / -----   (Pisinger)
//
// Titles may come first. A header above the items says where their columns are,
// and may add others. A last line of n zeros and ones is a known solution.
func Read(name string, r io.Reader) (Instance, error) { return readNth(name, r, 0) }

// readNth reads the nth instance, from 1, of those that lines of dashes part, or
// with 0 the only one.
func readNth(name string, r io.Reader, nth int) (Instance, error) {
	file, err := text.Read(name, r)
	if err != nil {
		return Instance{}, err
	}
	switch parts := splitInstances(file.Lines); {
	case nth > len(parts):
		return Instance{}, file.Errorf(file.LastLine(), "there is no instance %d: the file holds %d", nth, len(parts))
	case nth == 0 && len(parts) > 1:
		return Instance{}, file.Errorf(parts[1][0].Number, "the file holds %d instances; %w", len(parts), ErrSeveral)
	default:
		file.Lines = parts[max(nth-1, 0)]
	}
	p := parser{stated: map[quantity]text.Row{}}
	lines, err := p.cutStatements(file)
	if err != nil {
		return Instance{}, err
	}
	if p.Table, err = file.Table(lines); err != nil {
		return Instance{}, err
	}
	p.rest = p.Rows
	for _, read := range []func() error{p.readSize, p.readItems, p.readEnd} {
		if err := read(); err != nil {
			return Instance{}, err
		}
	}
	return p.instance()
}

// splitInstances cuts at each line of dashes that is under a row of numbers.
// Elsewhere such a line underlines a heading.
func splitInstances(lines []text.Line) (parts [][]text.Line) {
	var part []text.Line
	for _, line := range lines {
		switch {
		case !strings.Contains(line.Text, "---") || strings.Trim(line.Text, "-,;\" \t") != "":
			part = append(part, line)
		case len(part) > 1 && isNumbers(part[len(part)-1].Text):
			parts, part = append(parts, part), nil
		}
	}
	// One last line is no instance, but a fault of the one before.
	if n := len(parts); n > 0 && lo.CountBy(part, func(l text.Line) bool { return len(text.Tokens(l.Text)) > 0 }) < 2 {
		return append(parts[:n-1], append(parts[n-1], part...))
	}
	return append(parts, part)
}

func isNumbers(line string) bool {
	tokens := text.Tokens(line)
	return len(tokens) > 0 && lo.EveryBy(tokens, text.IsNumber)
}

type parser struct {
	*text.Table
	rest []text.Row

	stated map[quantity]text.Row // each with its number as its one field
	titles []text.Row            // above the size
	layout layout

	capacityFirst, capacityLast bool

	count, countLine int
	capacity         amount
	values, weights  []amount
}

func (p *parser) readItems() (err error) {
	if p.layout, err = p.findLayout(p.skip(text.Row.IsHeading)); err != nil {
		return err
	}
	for len(p.values) < p.count {
		if len(p.rest) == 0 || len(p.rest) == 1 && p.count > p.layout.width && p.isSelection(p.rest[0]) {
			return p.Errorf(p.LastLine(), "the file ends after %d of the %d items that line %d declares",
				len(p.values), p.count, p.countLine)
		}
		if err := p.readItem(); err != nil {
			return err
		}
	}
	return nil
}

func (p *parser) readItem() error {
	row, err := p.next("of an item", lo.Ternary(p.layout.numbered, p.layout.width, 2), p.layout.width)
	if err != nil {
		return err
	}
	if p.layout.numbered {
		if want := strconv.Itoa(p.layout.firstNumber + len(p.values)); row.Fields[0] != want {
			return p.Errorf(row.Line, `expected item number %s, found %s; if the rows are not "id value weight", head their columns`,
				want, text.Quote(row.Fields[0]))
		}
	}
	for _, column := range p.layout.copies {
		if copies := row.Field(column); copies != "1" && text.IsNumber(copies) {
			return p.Errorf(row.Line, "the item has %s copies, and each is packed once or not at all; give each copy a row", copies)
		}
	}
	value, err := p.amount(row, p.layout.value, "value")
	if err != nil {
		return err
	}
	weight, err := p.amount(row, p.layout.weight, "weight")
	p.values, p.weights = append(p.values, value), append(p.weights, weight)
	return err
}

func (p *parser) readEnd() (err error) {
	if p.capacityLast {
		if len(p.rest) == 0 || len(p.rest[0].Fields) != 1 {
			return p.Errorf(lo.FirstOr(p.rest, text.Row{Line: p.LastLine()}).Line,
				"expected the capacity on a line of its own, after the %d items that line %d declares", p.count, p.countLine)
		}
		if p.capacity, err = p.amount(p.take(), 0, "capacity"); err != nil {
			return err
		}
	}
	if len(p.rest) > 0 && p.isSelection(p.rest[0]) && (p.count != 2 || p.solvesPair(p.rest[0])) {
		p.take()
	}
	if len(p.rest) > 0 {
		return p.Errorf(p.rest[0].Line, "more lines follow the %d items that line %d declares", p.count, p.countLine)
	}
	return p.checkStatements()
}

func (p *parser) take() text.Row {
	row := p.rest[0]
	p.rest = p.rest[1:]
	return row
}

func (p *parser) skip(isHeading func(text.Row) bool) (headings []text.Row) {
	for len(p.rest) > 0 && isHeading(p.rest[0]) {
		headings = append(headings, heading.Joined(p.Table, p.take()))
	}
	return headings
}

// next takes a row of from least to width fields, which remarks in words may follow.
func (p *parser) next(form string, least, width int) (text.Row, error) {
	row := p.take()
	if len(row.Fields) < least || !lo.EveryBy(lo.Drop(row.Fields, width), isRemark) {
		return row, p.Errorf(row.Line, "expected the %d fields %s, found %d: %s", width, form, len(row.Fields), row.Quote())
	}
	return row, nil
}

func (p *parser) isSelection(row text.Row) bool {
	return len(row.Fields) == p.count && lo.Every([]string{"0", "1"}, row.Fields)
}

// solvesPair tells the known solution of two items from a third item, "1 1".
func (p *parser) solvesPair(selection text.Row) bool {
	in, err := p.instance()
	if err != nil {
		return false
	}
	worth := func(a, b int64) int64 {
		fits := a*in.Items[0].Weight+b*in.Items[1].Weight <= in.Capacity
		return lo.Ternary(fits, a*in.Items[0].Value+b*in.Items[1].Value, -1)
	}
	bit := func(i int) int64 { return int64(selection.Fields[i][0] - '0') }
	return worth(bit(0), bit(1)) == max(0, worth(1, 0), worth(0, 1), worth(1, 1))
}
