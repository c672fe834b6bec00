package knapsack

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/samber/lo"

	"github.com/ramify/ramify/internal/format/heading"
	"github.com/ramify/ramify/internal/format/text"
)

// A quantity is what a line such as "n=3 c=20" or "z 68" states.
type quantity string

const (
	itemCount quantity = "the number of items"
	room      quantity = "capacity"
	remark    quantity = "remark"
)

var (
	countWords    = []string{"n", "items", "count"}
	capacityWords = []string{"capacity", "cap", "c", "limit", "budget"}

	statement = regexp.MustCompile(`(?i)^[\s,;|"]*(n|items|count|number of items|capacity|cap|c|w|limit|budget|z|time)[\s\pZ,;|":=]+(\d(?:[\d.,]*\d)?)(?:[\s,;|"]+|$)`)
)

func quantityOf(name string) quantity {
	switch name = strings.ToLower(name); {
	case name == "z" || name == "time":
		return remark
	case name == "w" || slices.Contains(capacityWords, name):
		return room
	}
	return itemCount
}

// cutStatements notes what the lines above the data state, and returns the others.
func (p *parser) cutStatements(file *text.File) (others []text.Line, err error) {
	for i, line := range file.Lines {
		if lo.CountBy(text.Tokens(line.Text), text.IsNumber) >= 2 && !statement.MatchString(line.Text) {
			return append(others, file.Lines[i:]...), nil
		}
		var matches [][]string
		rest := line.Text
		for match := statement.FindStringSubmatch(rest); match != nil; match = statement.FindStringSubmatch(rest) {
			matches, rest = append(matches, match), rest[len(match[0]):]
		}
		if rest != "" {
			others = append(others, line)
			continue
		}
		for _, match := range matches {
			what := quantityOf(match[1])
			if earlier, twice := p.stated[what]; twice && what != remark && earlier.Fields[0] != match[2] {
				return nil, file.Errorf(line.Number, "%s was already given on line %d", what, earlier.Line)
			}
			p.stated[what] = text.Row{Line: line.Number, Fields: match[2:]}
		}
	}
	return others, nil
}

// checkStatements refuses a file that gives its size in two ways that differ.
func (p *parser) checkStatements() error {
	for _, read := range []lo.Tuple2[quantity, text.Decimal]{{A: itemCount, B: text.Decimal{Units: int64(p.count)}}, {A: room, B: p.capacity.Decimal}} {
		row, stated := p.stated[read.A]
		if !stated {
			continue
		}
		if number, err := p.Decimal(row, 0, string(read.A)); err != nil || number != read.B {
			return p.Errorf(row.Line, `%s is %s here, and %v by the size on line %d; give one line "n capacity"`, read.A, row.Fields[0], read.B, p.countLine)
		}
	}
	return nil
}

func (p *parser) readSize() error {
	count, hasCount := p.stated[itemCount]
	capacity, hasCapacity := p.stated[room]
	if hasCount && hasCapacity && !p.repeatsSize(count.Fields[0], capacity.Fields[0]) {
		for len(p.rest) > 0 && p.rest[0].Line < max(count.Line, capacity.Line) && isTitle(p.rest[0]) {
			p.titles = append(p.titles, heading.Joined(p.Table, p.take()))
		}
		return p.setSize(count, 0, capacity, 0)
	}
	if p.titles = p.skip(isTitle); len(p.rest) == 0 {
		return p.Errorf(p.LastLine(), `expected a line "n capacity", found no data`)
	}
	header := lo.LastOr(p.titles, lo.LastOrEmpty(heading.InComments(p.Table, p.rest[0].Line)))
	countColumn, capacityColumn := 0, 1
	if heading.Column(header, countWords...) == 1 && heading.Column(header, append(capacityWords, "w", "weight")...) == 0 {
		countColumn, capacityColumn, p.capacityFirst = 1, 0, true
	}
	if len(p.rest) > 1 && len(p.rest[0].Fields) == 1 {
		switch len(p.rest[1].Fields) {
		case 1:
			lines := []text.Row{p.take(), p.take()}
			return p.setSize(lines[countColumn], 0, lines[capacityColumn], 0)
		case 3:
			p.capacityLast = true
			return p.setCount(p.take(), 0)
		}
	}
	row, err := p.next(`"n capacity"`, 2, 2)
	if err != nil {
		return err
	}
	if err := p.setSize(row, countColumn, row, capacityColumn); err != nil {
		return err
	}
	if title, found := lo.Find(p.titles, func(title text.Row) bool { return p.mayBeSize(title, row) }); found {
		return p.Errorf(title.Line, `%s may be a title or the size; write the size as "n capacity", or begin a title with #`, title.Quote())
	}
	return nil
}

// repeatsSize reports whether a line "n capacity" follows the statement of both.
func (p *parser) repeatsSize(count, capacity string) bool {
	data := lo.DropWhile(p.rest, isTitle)
	n, _ := strconv.Atoi(count) // a bad count is reported when it is read
	return len(data) > n && slices.Equal(data[0].Fields, []string{count, capacity})
}

func (p *parser) setCount(row text.Row, column int) (err error) {
	p.countLine = row.Line
	p.count, err = p.Count(row, column, string(itemCount), MaxItems)
	return err
}

func (p *parser) setSize(count text.Row, countColumn int, capacity text.Row, capacityColumn int) (err error) {
	if err = p.setCount(count, countColumn); err == nil {
		p.capacity, err = p.amount(capacity, capacityColumn, string(room))
	}
	return err
}

// isTitle allows numbers, as in "Instance 7" or "50 random items", but takes
// "4 2O" for a mistyped size.
func isTitle(row text.Row) bool {
	return row.IsHeading() || lo.CountBy(row.Fields, text.IsWord) >= 2 || isRemark(row.Fields[0])
}

// isRemark tells a word from a number with a unit or a slip in it.
func isRemark(field string) bool { return text.IsWord(field) && !unicode.IsDigit(rune(field[0])) }

var (
	// freeNumber leaves out the digits of a name or a date.
	freeNumber = regexp.MustCompile(`(?:^|[^\w./-])(\d+)`)
	datedTitle = regexp.MustCompile(`^\p{Lu}\pL{2,} (19|20)\d\d$`)
	// numberedWords are those that a title's number follows.
	numberedWords = strings.Fields("instance problem knapsack test case example sample set dataset data no nr version run seed table sheet exercise report export")
)

// mayBeSize reports whether a title could be a damaged size, which would make
// the row that was read as the size the first item.
func (p *parser) mayBeSize(title, size text.Row) bool {
	whole := strings.Join(title.Fields, " ")
	numbers := lo.Map(freeNumber.FindAllStringSubmatch(whole, -1), func(match []string, _ int) string { return match[1] })
	if slices.Contains(numbers, strconv.Itoa(p.count+1)) && (len(numbers) > 1 || lo.Some(heading.Words(whole), countWords)) {
		return true
	}
	if len(title.Fields) != 2 || lo.Some(heading.Words(title.Fields[0]), numberedWords) || datedTitle.MatchString(whole) {
		return false
	}
	hasDigit := func(field string) bool { return strings.ContainsFunc(field, unicode.IsDigit) }
	if hasDigit(title.Fields[0]) {
		return hasDigit(title.Fields[1]) && !isPlaceholder(title)
	}
	return text.IsNumber(title.Fields[1]) && title.Line+1 == size.Line
}

// isPlaceholder reports whether a header only counts its columns, as "V1,V2" does.
func isPlaceholder(header text.Row) bool {
	stem, counts := strings.CutSuffix(header.Fields[0], "1")
	return counts && stem != "" && header.Field(1) == stem+"2"
}
