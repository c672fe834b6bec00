package text

import (
	"errors"
	"slices"
	"strings"
	"unicode"

	"github.com/samber/lo"
)

// A separator is the characters that part fields.
type separator string

const (
	semicolon separator = ";"
	tab       separator = "\t"
	bar       separator = "|"
	blanks    separator = " \t\u00a0" // a run of them counts as one
	comma     separator = ","
)

var (
	errOpenQuote  = errors.New("a quotation mark is never closed")
	errAfterQuote = errors.New("there is text after a closing quotation mark")
)

// detectSeparator returns the separator that finds two numbers on the most
// lines. The comma loses ties, since it may be part of a number: 1,5;2,5.
func detectSeparator(lines []Line) separator {
	const sampleSize = 100
	sample := lines[:min(len(lines), sampleSize)]
	candidates := []separator{semicolon, tab, bar, blanks, comma}
	scores := lo.Map(candidates, func(s separator, _ int) int { return lo.CountBy(sample, s.findsNumbers) })
	if slices.Max(scores) > 0 {
		return candidates[slices.Index(scores, slices.Max(scores))]
	}
	// No line is sound, so choose what will give the most telling error.
	return lo.FindOrElse([]separator{semicolon, comma}, blanks, func(s separator) bool {
		return lo.SomeBy(sample, func(l Line) bool { return strings.Contains(l.Text, string(s)) })
	})
}

func (s separator) findsNumbers(line Line) bool {
	fields, err := s.split(line.Text)
	if errors.Is(err, errOpenQuote) { // the cell may run on
		fields, err = s.split(line.Text + `"`)
	}
	if err != nil || s == blanks && slices.Contains(fields, ",") {
		return false
	}
	return lo.CountBy(fields, IsNumber) >= 2
}

// split returns the trimmed, unquoted fields of text, up to any # comment.
func (s separator) split(text string) ([]string, error) {
	var fields []string
	padding := s.padding()
	for more := true; more; {
		text = strings.TrimLeft(text, padding)
		quoted, rest, err := cutQuoted(text)
		if err != nil {
			return nil, err
		}
		wasQuoted := len(rest) < len(text)
		var plain string
		plain, text, more = s.cutPlain(rest, fields)
		if wasQuoted && plain != "" {
			return nil, errAfterQuote
		}
		fields = append(fields, strings.TrimSpace(quoted)+plain)
	}
	return lo.DropRightWhile(fields, lo.IsEmpty), nil
}

// padding returns the characters that may stand before a field.
func (s separator) padding() string {
	if s == blanks {
		return string(blanks)
	}
	return strings.ReplaceAll(string(blanks), string(s), "")
}

// cut takes text up to the next separator. A run of blanks is left as padding.
func (s separator) cut(text string) (field, rest string, more bool) {
	if s != blanks {
		return strings.Cut(text, string(s))
	}
	if end := strings.IndexAny(text, string(s)); end >= 0 {
		return text[:end], text[end:], true
	}
	return text, "", false
}

// cutPlain takes unquoted text up to the next separator or comment. The row has
// the earlier fields so far.
func (s separator) cutPlain(text string, earlier []string) (field, rest string, more bool) {
	field, rest, more = s.cut(text)
	// Blanks on both sides tell a comment from a label such as "Store #12".
	if field == "#" && s == blanks {
		return "", "", false
	}
	if before, _, found := strings.Cut(field, " # "); found {
		// "Store # 12" is a label too, if the row's numbers are yet to come.
		const mostLabels = 20
		isLabel := len(earlier) < mostLabels && IsWord(before) && lo.CountBy(earlier, IsNumber) < 2 && lo.SomeBy(Tokens(rest), IsNumber)
		if !isLabel {
			return strings.TrimSpace(before), "", false
		}
	}
	return strings.TrimSpace(field), rest, more
}

// Tokens splits text at every separator and quote, for a look at a line whose
// separator is not known.
func Tokens(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(`,;|"`, r) })
}

// cutQuoted takes a leading quoted string, in which "" stands for one quote.
func cutQuoted(text string) (content, rest string, err error) {
	if !strings.HasPrefix(text, `"`) {
		return "", text, nil
	}
	for i := 1; i < len(text); i++ {
		switch {
		case strings.HasPrefix(text[i:], `""`):
			i++
		case text[i] == '"':
			return strings.ReplaceAll(text[1:i], `""`, `"`), text[i+1:], nil
		}
	}
	return "", "", errOpenQuote
}
