package text

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// A notation is one way to write numbers: 1,234.5 or 1.234,5.
type notation struct {
	mark    string
	pattern *regexp.Regexp
	toPlain *strings.Replacer
}

var (
	decimalPoint = newNotation(".", ",", `(%s(\.\d*)?|\.\d+)`)
	// Unlike "1." and ".5", "1," and ",5" most likely hold a stray separator.
	decimalComma = newNotation(",", ".", `%s(,\d+)?`)
)

func newNotation(mark, grouping, mantissa string) notation {
	const neutralGrouping = " '\u2019\u00a0\u2009\u202f"
	pairs := []string{mark, ".", "\u2212", "-"}
	for _, r := range grouping + neutralGrouping {
		pairs = append(pairs, string(r), "")
	}
	whole := fmt.Sprintf(`(\d+|[1-9]\d{0,2}([%s]\d{3})+)`, grouping+neutralGrouping)
	pattern := "^[+\u2212-]?" + fmt.Sprintf(mantissa, whole) + `([eE][+-]?\d+)?$`
	return notation{mark: mark, pattern: regexp.MustCompile(pattern), toPlain: strings.NewReplacer(pairs...)}
}

// read returns field as strconv would write it, or "" if it is not a number in n.
func (n notation) read(field string) string {
	// Nearly every field is digits and at most one mark: spare those the regexp.
	whole, fraction, marked := strings.Cut(strings.TrimPrefix(field, "-"), n.mark)
	if isDigits(whole) && (!marked || isDigits(fraction)) {
		return strings.Replace(field, ",", ".", 1)
	}
	if !n.pattern.MatchString(field) {
		return ""
	}
	return n.toPlain.Replace(field)
}

func isDigits(s string) bool {
	return s != "" && !strings.ContainsFunc(s, func(r rune) bool { return r < '0' || r > '9' })
}

// IsNumber reports whether a field is a number, with either decimal mark.
func IsNumber(field string) bool {
	return decimalPoint.read(field) != "" || decimalComma.read(field) != ""
}

// findDecimalMarks looks for numbers, such as 0.5, that settle what 1.234 means.
func (t *Table) findDecimalMarks() {
	for _, row := range t.Rows {
		if row.Numbers() < 2 {
			continue // "Version 1.5" in a title says nothing of the data
		}
		for _, field := range row.Fields {
			if t.pointLine == 0 && onlyIn(decimalPoint, decimalComma, field) {
				t.pointLine = row.Line
			}
			if t.commaLine == 0 && onlyIn(decimalComma, decimalPoint, field) {
				t.commaLine = row.Line
			}
		}
	}
}

func onlyIn(n, other notation, field string) bool {
	return strings.ContainsAny(field, ".,") && n.read(field) != "" && other.read(field) == ""
}

// plain returns a field as strconv would write it.
func (t *Table) plain(field string) (string, error) {
	asPoint := decimalPoint.read(field)
	if asPoint != "" && !strings.ContainsAny(field, ".,") {
		return asPoint, nil
	}
	if asPoint != "" && t.pointLine != 0 && t.commaLine == 0 {
		return asPoint, nil
	}
	asComma := decimalComma.read(field)
	switch {
	case field == "":
		return "", errors.New("is missing")
	case asPoint == "" && asComma == "":
		return "", fmt.Errorf("%s is not a number", Quote(field))
	case t.pointLine != 0 && t.commaLine != 0:
		return "", fmt.Errorf("%s cannot be read safely: line %d has a decimal point and line %d a decimal comma; use one throughout",
			Quote(field), t.pointLine, t.commaLine)
	case asPoint == "", asComma != "" && t.commaLine != 0:
		return asComma, nil
	case asComma == "":
		return asPoint, nil
	case t.Separator != Semicolon && !strings.Contains(field, ","):
		// Semicolons are the sign of a locale where a point groups thousands.
		return asPoint, nil
	}
	small, large := asPoint, asComma
	if strings.Contains(field, ",") {
		small, large = asComma, asPoint
	}
	return "", fmt.Errorf("%s is ambiguous; write %s, or %s0 if it has decimals", Quote(field), large, small)
}

// Float returns the finite number in a column of row. An error calls it what.
func (t *Table) Float(row Row, column int, what string) (float64, error) {
	return parseField(t, row, column, what, func(plain string) (float64, bool) {
		x, err := strconv.ParseFloat(plain, 64)
		return x, err == nil
	})
}

// Decimal returns the exact number in a column of row. An error calls it what.
func (t *Table) Decimal(row Row, column int, what string) (Decimal, error) {
	return parseField(t, row, column, what, parseDecimal)
}

// Count returns the declared size in a column of row: a whole number from 0 to
// limit. An error calls it what.
func (t *Table) Count(row Row, column int, what string, limit int) (int, error) {
	n, err := t.Float(row, column, what)
	switch {
	case err != nil:
		return 0, err
	case n > float64(limit):
		return 0, t.Errorf(row.Line, "%s %s is past the limit of %d", what, Quote(row.Field(column)), limit)
	case n < 0 || n != float64(int(n)):
		return 0, t.Errorf(row.Line, "%s %s is not a whole number from 0 up", what, Quote(row.Field(column)))
	}
	return int(n), nil
}

func parseField[T any](t *Table, row Row, column int, what string, parse func(string) (T, bool)) (T, error) {
	var none T
	plain, err := t.plain(row.Field(column))
	if err != nil {
		return none, t.Errorf(row.Line, "%s %w", what, err)
	}
	number, ok := parse(plain)
	if !ok {
		return none, t.Errorf(row.Line, "%s %s is too large or has too many digits", what, Quote(row.Field(column)))
	}
	return number, nil
}
