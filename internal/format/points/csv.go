package points

import (
	"slices"
	"strconv"
	"strings"

	"github.com/samber/lo"

	"github.com/ramify/ramify/internal/format/heading"
	"github.com/ramify/ramify/internal/format/text"
)

func readCSV(file *text.File) ([]Point, error) {
	table, err := file.Table(file.Lines)
	if err != nil {
		return nil, err
	}
	above, rows := cutData(table.Rows)
	if len(rows) == 0 {
		return nil, file.Errorf(file.LastLine(), "expected rows of x and y, found no points")
	}
	header, between := findHeader(table, above, rows[0])
	x, y, width, err := layout(table, header, above, rows)
	if err != nil {
		return nil, err
	}
	if row, found := lo.Find(between, func(r text.Row) bool { return !heading.IsUnit(r.Field(x)) || !heading.IsUnit(r.Field(y)) }); found {
		return nil, file.Errorf(row.Line, "expected a point or units under the header on line %d, found %s; begin a title or a note with #",
			header.Line, row.Quote())
	}
	// A longer row has an unquoted separator in it, which may have moved its columns.
	if row, found := lo.Find(rows, func(r text.Row) bool { return len(r.Fields) > width }); found {
		return nil, file.Errorf(row.Line, "expected %d fields, found %d; quote any that holds a separator", width, len(row.Fields))
	}
	if row, found := lo.Find(rows, isSummary); found {
		return nil, file.Errorf(row.Line, "the row %s is a summary, not a point; delete it", text.Quote(row.Fields[0]))
	}
	for _, row := range table.NumberedComments() {
		if !text.IsNumber(rows[0].Field(0)) && text.IsNumber(row.Field(x)) && text.IsNumber(row.Field(y)) {
			return nil, file.Errorf(row.Line, "%s may be a point or a comment; quote its label, or put a blank after the #", row.Quote())
		}
	}
	return readRows(table, rows, x, y)
}

// layout returns the columns of x and y, and how many there are in all.
func layout(table *text.Table, header text.Row, above, rows []text.Row) (x, y, width int, err error) {
	unclear := func(header text.Row) error {
		return table.Errorf(header.Line, "cannot tell the coordinates' columns from %s; head one column x and one y", header.Quote())
	}
	width = len(rows[0].Fields)
	if x, y, named := namedColumns(header); named {
		// Blanks may have split a heading of two words, and moved those after it.
		fills := func(r text.Row) bool { return len(r.Fields) >= len(header.Fields) }
		if table.Separator == text.Blanks && max(x, y) > 1 && !lo.SomeBy(rows, fills) || mayBePoint(header, width, x, y) {
			return 0, 0, 0, unclear(header)
		}
		return x, y, len(header.Fields), nil
	}
	columns := coordinateColumns(header, rows)
	if len(columns) != 2 {
		return 0, 0, 0, table.Errorf(rows[0].Line, "expected 2 columns of numbers, found %d; head one column x and one y", len(columns))
	}
	x, y = columns[0], columns[1]
	if row, found := lo.Find(above, func(r text.Row) bool {
		return hasDressedNumbers(r) || r.Line == header.Line && mayBePoint(header, width, x, y)
	}); found {
		return 0, 0, 0, table.Errorf(row.Line, "%s may be a point or a heading; write a point as plain numbers, or begin a title with #", row.Quote())
	}
	if contradicts(header, x, y) {
		return 0, 0, 0, unclear(header)
	}
	if note, found := lo.Find(slices.Concat(above, heading.InComments(table, rows[0].Line)), putsYFirst); found {
		return 0, 0, 0, unclear(note)
	}
	if header.IsHeading() { // a title's words are no columns
		width = max(width, len(header.Fields))
	}
	return x, y, max(width, 2), nil
}

func isSummary(row text.Row) bool {
	label := strings.ToLower(strings.TrimSuffix(row.Fields[0], ":"))
	return slices.Contains([]string{"total", "totals", "grand total", "subtotal", "sum", "average", "avg", "mean", "median"}, label)
}

// coordinateColumns returns the columns of numbers, less one of row numbers.
func coordinateColumns(header text.Row, rows []text.Row) []int {
	if len(rows[0].Fields) <= 2 {
		return []int{0, 1}
	}
	// One bad cell should be reported as such, and not hide its column.
	sample := rows[:min(len(rows), 10)]
	columns := lo.Filter(lo.Range(len(rows[0].Fields)), func(column, _ int) bool {
		return 2*lo.CountBy(sample, func(r text.Row) bool { return text.IsNumber(r.Field(column)) }) >= len(sample)
	})
	if len(columns) == 3 && (heading.Column(header, idWords...) == columns[0] || countsRows(rows, columns[0])) {
		return columns[1:]
	}
	return columns
}

// countsRows reports whether a column goes 1, 2, 3 or 0, 1, 2.
func countsRows(rows []text.Row, column int) bool {
	start := lo.Ternary(rows[0].Field(column) == "0", 0, 1)
	for i, row := range rows {
		if row.Field(column) != strconv.Itoa(start+i) {
			return false
		}
	}
	return len(rows) > 1
}
