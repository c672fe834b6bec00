// Package tsptw reads travelling salesman problems with time windows, in the format
// of López-Ibáñez and Blum's collection: the number of stops, a square matrix of
// travel times, and a line "EARLIEST LATEST" for each stop.
//
// The number of stops counts the depot. The diagonal is not used, and the matrix need not
// be symmetric or keep the triangle inequality. A time may be up to 10^12 units of the
// file's last decimal place. A negative time is refused, and so is a window that closes
// before it opens.
package tsptw

import (
	"io"
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/internal/format/text"
)

// Limits on an instance. MaxUnits is of any time, counted in the file's last decimal place.
const (
	MaxStops = 255
	MaxUnits = 1_000_000_000_000
)

// An Instance has exact times, in units of 10^-Places. Stop 0 is the depot.
type Instance struct {
	Travel  [][]int64 // [from][to], with 0 on the diagonal whatever the file has there
	Windows []Window
	Places  int
}

// A Window is when a stop may be reached.
type Window = struct{ Earliest, Latest int64 }

// Read parses an instance. Lines of words may head each of its three parts. The name
// is used in errors, which are of type [*text.Error].
func Read(name string, r io.Reader) (Instance, error) {
	file, err := text.Read(name, r)
	if err != nil {
		return Instance{}, err
	}
	table, err := file.Table(file.Lines)
	if err != nil {
		return Instance{}, err
	}
	p := parser{Table: table, rows: table.Rows}
	n, err := p.size()
	if err != nil {
		return Instance{}, err
	}
	if err := p.block(n, n, "travel time"); err != nil {
		return Instance{}, err
	}
	for stop := range n {
		p.times[stop][stop] = text.Decimal{}
	}
	if err := p.block(n, 2, "window time"); err != nil {
		return Instance{}, err
	}
	if p.skipHeadings(); len(p.rows) > 0 {
		return Instance{}, p.Errorf(p.rows[0].Line, "%s follows the last of the %d windows", p.rows[0].Quote(), n)
	}
	return p.instance(n)
}

type parser struct {
	*text.Table
	rows  []text.Row       // that are left
	times [][]text.Decimal // the rows of the matrix, and then the windows
	lines []int            // of those
}

func (p *parser) skipHeadings() {
	p.rows = lo.DropWhile(p.rows, func(r text.Row) bool { return r.Numbers() == 0 && slices.ContainsFunc(r.Fields, text.IsWord) })
}

func (p *parser) size() (int, error) {
	// A title may hold numbers. Were it a damaged size, the next row would not pass for one.
	p.rows = lo.DropWhile(p.rows, func(r text.Row) bool { return slices.ContainsFunc(r.Fields, text.IsWord) })
	if len(p.rows) == 0 {
		return 0, p.Errorf(p.LastLine(), "expected the number of stops, alone on a line")
	}
	row := p.rows[0]
	if p.rows = p.rows[1:]; len(row.Fields) != 1 {
		return 0, p.Errorf(row.Line, "expected the number of stops, alone on a line, got %s", row.Quote())
	}
	n, err := p.Count(row, 0, "the number of stops", MaxStops)
	if err == nil && n == 0 {
		err = p.Errorf(row.Line, "the number of stops is 0, but it counts the depot")
	}
	return n, err
}

func (p *parser) block(height, width int, what string) error {
	p.skipHeadings()
	if len(p.rows) < height {
		return p.Errorf(p.LastLine(), "expected %d rows of %ss, got %d: the file is cut short, or the number of stops is wrong", height, what, len(p.rows))
	}
	for stop, row := range p.rows[:height] {
		if len(row.Fields) != width {
			return p.Errorf(row.Line, "expected %d %ss for stop %d, got %d in %s", width, what, stop, len(row.Fields), row.Quote())
		}
		times := make([]text.Decimal, width)
		for column := range times {
			var err error
			if times[column], err = p.Decimal(row, column, what); err != nil {
				return err
			}
		}
		p.times, p.lines = append(p.times, times), append(p.lines, row.Line)
	}
	p.rows = p.rows[height:]
	return nil
}

func (p *parser) instance(n int) (Instance, error) {
	in := Instance{Places: lo.Max(lo.Map(lo.Flatten(p.times), func(d text.Decimal, _ int) int { return d.Places }))}
	for i, times := range p.times {
		units := make([]int64, len(times))
		for column, time := range times {
			var fits bool
			switch units[column], fits = time.Scaled(in.Places); {
			case time.Units < 0:
				return Instance{}, p.Errorf(p.lines[i], "the time %v is negative", time)
			case !fits || units[column] > MaxUnits:
				return Instance{}, p.Errorf(p.lines[i], "the time %v is past the limit of %v for a file with %d decimals",
					time, text.Decimal{Units: MaxUnits, Places: in.Places}, in.Places)
			}
		}
		switch {
		case i < n:
			in.Travel = append(in.Travel, units)
		case units[0] > units[1]:
			return Instance{}, p.Errorf(p.lines[i], "the window of stop %d opens at %v, after it closes at %v", i-n, times[0], times[1])
		default:
			in.Windows = append(in.Windows, Window{units[0], units[1]})
		}
	}
	return in, nil
}
