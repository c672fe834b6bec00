package knapsack

import (
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/ramify/ramify/internal/format/heading"
	"github.com/ramify/ramify/internal/format/text"
)

// A layout is where the columns of the items are.
type layout struct {
	value, weight, width int
	copies               []int // the columns that say how many there are of an item

	numbered    bool // the first column counts the items, and no header says so
	firstNumber int
}

var (
	valueWords  = strings.Fields("value values val vals profit profits benefit utility worth gain reward v p")
	weightWords = strings.Fields("weight weights wt wts wgt mass w")
	// A cost is the weight beside a value, and the value beside a weight.
	eitherWords  = strings.Fields("cost costs price prices")
	sizeWords    = strings.Fields("size sizes volume")
	copiesWords  = strings.Fields("quantity qty copies count stock")
	captionWords = strings.Fields("the of item items object objects list data follow")
)

// findLayout reads the headings under the size, or else a title or a comment
// that names the columns. What it cannot follow is an error, never passed over.
func (p *parser) findLayout(headings []text.Row) (layout, error) {
	if len(p.rest) == 0 {
		return layout{width: 2}, nil
	}
	first := p.rest[0]
	for _, header := range slices.Backward(headings) {
		if l, ok := namedLayout(header, first); ok {
			return l, nil
		}
		isUnits := header.Line != headings[0].Line && lo.EveryBy(header.Fields, func(field string) bool {
			return field == "" || field == "-" || heading.IsUnit(field)
		})
		if !isUnits && !isCaption(header) {
			return layout{}, p.notUnderstood(header)
		}
	}
	for _, title := range slices.Backward(p.titles) {
		if l, ok := namedLayout(title, first); ok && (l.value < l.weight || l.width > 2 || heading.Alike(title, l.value, l.weight)) {
			return l, nil
		}
		if putsWeightFirst(title) || p.isOtherHeader(title) {
			return layout{}, p.notUnderstood(title)
		}
	}
	for _, comment := range slices.Backward(heading.InComments(p.Table, first.Line)) {
		if l, ok := namedLayout(comment, first); ok && l.width == len(first.Fields) &&
			text.IsNumber(first.Field(l.value)) && text.IsNumber(first.Field(l.weight)) {
			if l.weight < l.value && !heading.Alike(comment, l.value, l.weight) {
				return layout{}, p.notUnderstood(comment)
			}
			return l, nil
		}
		if putsWeightFirst(comment) {
			return layout{}, p.notUnderstood(comment)
		}
	}
	return p.usualLayout(first)
}

// usualLayout is that of a file with no header, which its size tells.
func (p *parser) usualLayout(first text.Row) (layout, error) {
	numbered := layout{value: 1, weight: 2, width: 3, numbered: true, firstNumber: lo.Ternary(first.Fields[0] == "0", 0, 1)}
	switch {
	case p.capacityFirst && p.count > 0:
		return layout{}, p.Errorf(p.capacity.line, `the capacity comes before n, so the items' columns may be swapped too; head them "value" and "weight"`)
	case p.capacityLast:
		return numbered, nil
	case len(first.Fields) == 4 && len(p.stated) == 3, first.Numbers() == 4 && len(p.stated) == 2:
		numbered.width = 4
		return numbered, nil
	}
	return layout{value: 0, weight: 1, width: 2}, nil
}

// namedLayout succeeds if header names one column of values and one of weights,
// and the first item has both.
func namedLayout(header, first text.Row) (layout, bool) {
	values, weights := heading.Columns(header, valueWords...), heading.Columns(header, weightWords...)
	if weights == nil {
		weights = heading.Columns(header, sizeWords...)
	}
	if values == nil {
		values = heading.Columns(header, eitherWords...)
	} else if weights == nil {
		weights = heading.Columns(header, eitherWords...)
	}
	if len(values) != 1 || len(weights) != 1 || values[0] == weights[0] || max(values[0], weights[0]) >= len(first.Fields) {
		return layout{}, false
	}
	copies := lo.Without(heading.Columns(header, copiesWords...), values[0], weights[0])
	return layout{value: values[0], weight: weights[0], width: len(header.Fields), copies: copies}, true
}

func words(row text.Row) []string { return heading.Words(strings.Join(row.Fields, " ")) }

func isCaption(row text.Row) bool {
	return len(words(row)) > 0 && lo.Every(captionWords, words(row))
}

// putsWeightFirst spots a note such as "each line is weight, value".
func putsWeightFirst(row text.Row) bool {
	said := slices.DeleteFunc(words(row), heading.IsUnit)
	for i := 1; i < len(said); i++ {
		if slices.Contains(weightWords, said[i-1]) && slices.Contains(valueWords, said[i]) {
			// In "n W value weight", W is the capacity.
			return i < 2 || !slices.Contains(countWords, said[i-2])
		}
	}
	return false
}

// isOtherHeader reports whether a title has the shape of a header, and is not
// that of the size.
func (p *parser) isOtherHeader(title text.Row) bool {
	if len(title.Fields) != 2 || !title.IsHeading() || isPlaceholder(title) ||
		lo.Some(words(title), slices.Concat(countWords, capacityWords)) {
		return false
	}
	return heading.Column(title, weightWords...) == 0 || heading.Column(title, valueWords...) == 1 ||
		p.Separator != text.Blanks && lo.EveryBy(title.Fields, func(field string) bool { return len(heading.Words(field)) == 1 })
}

func (p *parser) notUnderstood(header text.Row) error {
	return p.Errorf(header.Line, `cannot tell the items' columns from %s; right above the items, head one column "value" and one "weight"`, header.Quote())
}
