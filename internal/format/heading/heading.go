// Package heading finds out from the headings of a table which column is which.
package heading

import (
	"regexp"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/ramify/ramify/internal/format/text"
)

// Columns returns the columns whose whole heading, less any unit in brackets, is
// one of the given lower-case words. Failing that it returns those that have one
// of the words, as "item_weight" and "netWeight" have "weight".
func Columns(r text.Row, words ...string) []int {
	var whole, partial []int
	for column, heading := range r.Fields {
		switch {
		case slices.Contains(words, strings.Join(Words(heading), "")):
			whole = append(whole, column)
		case lo.Some(lo.Words(strings.ToLower(heading)), words), lo.Some(Words(heading), words):
			partial = append(partial, column)
		}
	}
	return lo.Ternary(whole != nil, whole, partial)
}

// Column returns the first of [Columns], or -1.
func Column(r text.Row, words ...string) int { return lo.FirstOr(Columns(r, words...), -1) }

// Alike reports whether two fields have as many words, as headings mostly do
// and the halves of a sentence such as "sorted by y, then x" mostly do not.
func Alike(r text.Row, a, b int) bool { return len(Words(r.Field(a))) == len(Words(r.Field(b))) }

var bracketed = regexp.MustCompile(`\([^()]*\)|\[[^\[\]]*\]`)

// Words returns the words of a heading in lower case, less any in brackets.
func Words(heading string) []string {
	return lo.Map(lo.Words(bracketed.ReplaceAllString(heading, " ")), func(word string, _ int) string { return strings.ToLower(word) })
}

// Joined returns row with a field for each column: where blanks part the
// fields, "x (m)" is two of them and one heading.
func Joined(t *text.Table, row text.Row) text.Row {
	if t.Separator != text.Blanks {
		return row
	}
	header := text.Row{Line: row.Line}
	for i, field := range row.Fields {
		if i > 0 && field != "" && bracketed.FindString(field) == field {
			header.Fields[len(header.Fields)-1] += " " + field
		} else {
			header.Fields = append(header.Fields, field)
		}
	}
	return header
}

// InComments returns the comments before a line as headers, since many
// programs write one so. In "#,x,y" the mark heads a column of its own.
func InComments(t *text.Table, line int) []text.Row {
	var rows []text.Row
	for _, comment := range t.Comments {
		if comment.Number >= line {
			break
		}
		words := strings.TrimLeft(comment.Text, "#/ ")
		fields, err := t.Separator.Fields(words)
		if err != nil || len(fields) < 2 || t.Separator == text.Blanks && strings.Contains(words, ",") {
			fields = text.Tokens(words)
		}
		if len(fields) > 0 {
			rows = append(rows, Joined(t, text.Row{Line: comment.Number, Fields: fields}))
		}
	}
	return rows
}

// units are listed, since nothing else tells a row of them from a row of bad values.
var units = strings.Fields(`nm um µm μm mm cm dm m km in ft yd mi nmi px pt ° deg rad unit
	micron millimetre millimeter centimetre centimeter metre meter kilometre kilometer
	inch inches foot feet yard mile pixel degree radian
	mg g kg t lb oz gram kilogram ton tonne pound ounce $ € £ ¥ usd eur gbp dollar euro cent point`)

// IsUnit reports whether a field names a unit, as a row under a header may.
func IsUnit(field string) bool {
	name := strings.ToLower(strings.Trim(field, "()[]. "))
	return slices.Contains(units, name) || slices.Contains(units, strings.TrimSuffix(name, "s"))
}
