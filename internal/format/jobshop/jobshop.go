// Package jobshop reads job shops. The format of the OR-Library has a line "JOBS
// MACHINES", and for each job a line with "MACHINE DURATION" for each of its operations.
// Taillard's has a matrix of durations and then one of machines. A file of either
// may hold many instances.
//
// A job has as many operations as there are machines, and may visit one twice. Machines are
// numbered from 0 or from 1. A duration is a whole number up to 1,000,000.
//
// Taillard's format has the size, two seeds and two bounds, then a matrix under "Times" and
// one under "Machines", each with a row for a job. The seeds and bounds are not used, and
// may be left out. In a file of many instances, such as jobshop1.txt or tai15_15.txt, each
// starts at a line "instance NAME" or at Taillard's header.
package jobshop

import (
	"io"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/ramify/ramify/internal/format/heading"
	"github.com/ramify/ramify/internal/format/text"
)

// Limits on an instance. MaxPairs counts the pairs of operations that share a machine.
const (
	MaxOperations = 10_000
	MaxPairs      = 100_000
	MaxDuration   = 1_000_000
)

// An Operation needs a machine for a time.
type Operation = struct{ Machine, Duration int }

// Read returns the operations of each job in order, with the machines numbered as in
// the file: from 0 or from 1. The name is used in errors, which are of type [*text.Error].
// A file of several instances is an error that lists some.
func Read(name string, r io.Reader) ([][]Operation, error) { return ReadInstance(name, r, "") }

// ReadInstance is [Read] for the instance with the given name, or number from 1.
// If which is empty, the file must hold only one.
func ReadInstance(name string, r io.Reader, which string) ([][]Operation, error) {
	file, err := text.ReadWithComments(name, r) // a comment may name an instance
	if err != nil {
		return nil, err
	}
	chosen, err := choose(file, which)
	if err != nil {
		return nil, err
	}
	file.Comments, file.Lines = lo.FilterReject(chosen.lines, func(l text.Line, _ int) bool { return l.IsComment() })
	table, err := file.Table(file.Lines)
	if err != nil {
		return nil, err
	}
	p := parser{Table: table, rows: table.Rows, uses: map[int]int{}}
	if err := p.size(); err != nil {
		return nil, err
	}
	jobs, err := lo.Ternary(p.seeded || p.hasMatrices(), p.matrices, p.lists)()
	if err != nil {
		return nil, err
	}
	if rest := lo.DropWhile(p.rows, isText); len(rest) > 0 {
		return nil, p.Errorf(rest[0].Line, "%s follows the last of the %d jobs", rest[0].Quote(), p.jobs)
	}
	return jobs, nil
}

// isText reports whether a row is a heading, or a rule such as "++++".
func isText(r text.Row) bool {
	return r.IsHeading() || !slices.ContainsFunc(r.Fields, func(f string) bool { return strings.Trim(f, "+-=*_~:") != "" })
}

type parser struct {
	*text.Table
	rows           []text.Row // that are left
	jobs, machines int
	seeded         bool        // the size line is Taillard's
	uses           map[int]int // by machine
	pairs          int
}

func (p *parser) size() (err error) {
	// A title may hold numbers. Were it a damaged size, the rows would not fit the next.
	p.rows = lo.DropWhile(p.rows, func(r text.Row) bool { return r.Numbers() == 0 || slices.ContainsFunc(r.Fields, text.IsWord) })
	if len(p.rows) == 0 {
		return p.Errorf(p.LastLine(), "expected a line with the numbers of jobs and machines")
	}
	row := p.rows[0]
	p.rows = p.rows[1:]
	headed := len(p.rows) > 0 && p.rows[0].IsHeading()
	if headed && len(row.Fields) == flowShopFields {
		return p.Errorf(row.Line, "%s has one seed, as Taillard's flow shops do; expected a job shop", row.Quote())
	}
	if p.seeded = headed && len(row.Fields) == taillardFields; !p.seeded && len(row.Fields) != 2 {
		return p.Errorf(row.Line, "expected the numbers of jobs and machines, got %s", row.Quote())
	}
	if p.jobs, err = p.Count(row, 0, "the number of jobs", MaxOperations); err != nil {
		return err
	}
	if p.machines, err = p.Count(row, 1, "the number of machines", MaxOperations); err != nil {
		return err
	}
	if operations := p.jobs * p.machines; operations < 1 || operations > MaxOperations {
		return p.Errorf(row.Line, "%d jobs on %d machines make %d operations; expected from 1 to %d", p.jobs, p.machines, operations, MaxOperations)
	}
	return nil
}

// header skips headings above the jobs, unless they put the columns in another order.
func (p *parser) header() error {
	for ; len(p.rows) > 0 && p.rows[0].IsHeading(); p.rows = p.rows[1:] {
		row := p.rows[0]
		if duration := heading.Column(row, "duration", "time", "length"); duration >= 0 && duration < heading.Column(row, "machine") {
			return p.Errorf(row.Line, "the header %s puts a duration before its machine; expected the machine first", row.Quote())
		}
	}
	return nil
}

// take returns the next rows, one for each job.
func (p *parser) take(what string) (rows []text.Row, err error) {
	if left := len(lo.DropRightWhile(p.rows, isText)); left < p.jobs {
		return nil, p.Errorf(p.LastLine(), "expected %d %s, got %d: the file is cut short, or the number of jobs is wrong", p.jobs, what, left)
	}
	rows, p.rows = p.rows[:p.jobs], p.rows[p.jobs:]
	return rows, nil
}

// lists reads the jobs as the OR-Library has them.
func (p *parser) lists() ([][]Operation, error) {
	if err := p.header(); err != nil {
		return nil, err
	}
	rows, err := p.take("jobs")
	if err != nil {
		return nil, err
	}
	return lo.MapErr(rows, func(row text.Row, _ int) ([]Operation, error) {
		if len(row.Fields) != 2*p.machines {
			return nil, p.Errorf(row.Line, "expected %d pairs of a machine and a duration, got %d fields in %s", p.machines, len(row.Fields), row.Quote())
		}
		return lo.MapErr(lo.Range(p.machines), func(i, _ int) (Operation, error) { return p.operation(row, 2*i, row, 2*i+1) })
	})
}

// operation reads a machine and a duration, each from a column of a row.
func (p *parser) operation(machines text.Row, machine int, durations text.Row, duration int) (op Operation, err error) {
	if op.Machine, err = p.Count(machines, machine, "the machine", p.machines); err != nil {
		return op, err
	}
	if op.Duration, err = p.Count(durations, duration, "the duration", MaxDuration); err != nil {
		return op, err
	}
	p.pairs += p.uses[op.Machine]
	switch p.uses[op.Machine]++; {
	case p.uses[0] > 0 && p.uses[p.machines] > 0:
		return op, p.Errorf(machines.Line, "both machine 0 and machine %d are used, but there are only %[1]d", p.machines)
	case p.pairs > MaxPairs:
		return op, p.Errorf(machines.Line, "the pairs of operations that share a machine are past the limit of %d", MaxPairs)
	}
	return op, nil
}
