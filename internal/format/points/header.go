package points

import (
	"regexp"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/ramify/ramify/internal/format/heading"
	"github.com/ramify/ramify/internal/format/text"
)

// cutData returns the titles, header and units, and the data under them.
func cutData(rows []text.Row) (above, data []text.Row) {
	first := slices.IndexFunc(rows, func(r text.Row) bool { return r.Numbers() >= 2 })
	if first < 0 {
		first = len(rows)
	}
	// A row above that is no heading but has the data's shape is a damaged point.
	for first > 0 && isDamagedPoint(rows[first-1], rows[first:]) {
		first--
	}
	return rows[:first], rows[first:]
}

// findHeader returns the header, if any, and the rows between it and the first point.
func findHeader(table *text.Table, above []text.Row, first text.Row) (header text.Row, between []text.Row) {
	above = lo.Map(above, func(r text.Row, _ int) text.Row { return heading.Joined(table, r) })
	for _, names := range []func(text.Row) bool{namesAxes, namesMapAxes} {
		if header, i, found := lo.FindLastIndexOf(above, names); found {
			return header, above[i+1:]
		}
	}
	width := len(first.Fields)
	for _, comment := range slices.Backward(heading.InComments(table, first.Line)) {
		if len(comment.Fields) == width+1 && strings.HasSuffix(comment.Fields[0], ":") {
			comment.Fields = comment.Fields[1:] // as in "# columns: y x"
		}
		if x, y, named := namedColumns(comment); named && len(comment.Fields) == width && heading.Alike(comment, x, y) &&
			text.IsNumber(first.Field(x)) && text.IsNumber(first.Field(y)) {
			return comment, lo.Filter(above, func(r text.Row, _ int) bool { return r.Line > comment.Line })
		}
	}
	if len(above) == 0 {
		return text.Row{}, nil
	}
	// Of adjacent rows with the data's shape, only the first can be trusted to be no point.
	i := len(above) - 1
	for i > 0 && len(above[i-1].Fields) == width && above[i-1].IsHeading() && above[i-1].Line+1 == above[i].Line {
		i--
	}
	return above[i], above[i+1:]
}

func isDamagedPoint(row text.Row, below []text.Row) bool {
	if row.IsHeading() {
		return false
	}
	return len(below) == 0 || len(row.Fields) <= len(below[0].Fields)
}

var (
	// dressedNumber is a number with a unit, a sign or a name: 3m, $3, x=3.
	dressedNumber = regexp.MustCompile(`^[^\pL\d]*(\pL+[=:][^\pL\d]*)?\d[\d.]*\D*$`)
	// brokenNumber begins as a number does, or holds a fraction: 3O0, N45.2.
	brokenNumber = regexp.MustCompile(`^[^\pL\d]*\d|^\pL ?\d+[.,°]\d|^\pL+ ?[=:] ?-?\d`)
)

// hasDressedNumbers reports whether a title is mostly such numbers.
func hasDressedNumbers(row text.Row) bool {
	tokens := text.Tokens(strings.Join(row.Fields, " "))
	n := lo.CountBy(tokens, dressedNumber.MatchString)
	return n >= 2 && 2*n >= len(tokens)
}

// mayBePoint reports whether a header could be a point that is badly written, in
// data of the given width and columns.
func mayBePoint(row text.Row, width, x, y int) bool {
	return len(row.Fields) == width && lo.SomeBy([]string{row.Field(x), row.Field(y)}, func(field string) bool {
		return field != "" && !text.IsWord(field) || brokenNumber.MatchString(field)
	})
}

// namedColumns finds the one column headed x and the one headed y or, failing
// that, the one pair of headings that differ in that letter, as "px" and "py" do.
func namedColumns(header text.Row) (x, y int, ok bool) {
	if xs, ys := heading.Columns(header, "x"), heading.Columns(header, "y"); xs != nil || ys != nil {
		x, y = lo.FirstOr(xs, -1), lo.FirstOr(ys, -1)
		return x, y, len(xs) == 1 && len(ys) == 1 && x != y
	}
	columns := map[string]int{}
	for column, heading := range header.Fields {
		columns[strings.ToLower(heading)] = column
	}
	pairs := 0
	for heading, column := range columns {
		if other, found := columns[strings.ReplaceAll(heading, "x", "y")]; found && other != column {
			x, y, pairs = column, other, pairs+1
		}
	}
	return x, y, pairs == 1
}

func namesAxes(header text.Row) bool {
	_, _, named := namedColumns(header)
	return named
}

func namesMapAxes(header text.Row) bool {
	north, east := heading.Column(header, "lat", "latitude", "northing"), heading.Column(header, "lon", "lng", "long", "longitude", "easting")
	return north >= 0 && east >= 0 && north != east
}

var idWords = []string{"id", "index", "no", "node"}

// contradicts reports whether a header says that x and y are not in those columns.
func contradicts(header text.Row, x, y int) bool {
	isID := func(column int) bool { return slices.Contains(idWords, strings.ToLower(header.Field(column))) }
	isRepeated := header.Field(x) != "" && header.Field(x) == header.Field(y)
	return isRepeated || isID(x) || isID(y) || slices.Contains(heading.Columns(header, "y"), x) || slices.Contains(heading.Columns(header, "x"), y)
}

// putsYFirst spots a note such as "each line is y, x".
func putsYFirst(note text.Row) bool {
	words := heading.Words(strings.NewReplacer("(", " ", ")", " ").Replace(strings.Join(note.Fields, " ")))
	x, y := slices.Index(words, "x"), slices.Index(words, "y")
	return y >= 0 && x > y && (x == y+1 || len(note.Fields) == 2)
}
