// Package jobshop reads job shops in the format of the OR-Library: a line "JOBS
// MACHINES", and for each job a line with "MACHINE DURATION" for each of its operations.
package jobshop

import (
	"io"
	"slices"

	"github.com/samber/lo"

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
func Read(name string, r io.Reader) ([][]Operation, error) {
	file, err := text.Read(name, r)
	if err != nil {
		return nil, err
	}
	table, err := file.Table(file.Lines)
	if err != nil {
		return nil, err
	}
	p := parser{Table: table, rows: table.Rows, uses: map[int]int{}}
	if err := p.size(); err != nil {
		return nil, err
	}
	if err := p.header(); err != nil {
		return nil, err
	}
	if len(p.rows) < p.jobs {
		return nil, p.Errorf(p.LastLine(), "expected %d jobs, got %d: the file is cut short, or the number of jobs is wrong", p.jobs, len(p.rows))
	}
	jobs := make([][]Operation, p.jobs)
	for i := range jobs {
		if jobs[i], err = p.job(p.rows[i]); err != nil {
			return nil, err
		}
	}
	if rest := p.rows[p.jobs:]; len(rest) > 0 {
		return nil, p.Errorf(rest[0].Line, "%s follows the last of the %d jobs", rest[0].Quote(), p.jobs)
	}
	return jobs, nil
}

type parser struct {
	*text.Table
	rows           []text.Row // that are left
	jobs, machines int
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
	if p.rows = p.rows[1:]; len(row.Fields) != 2 {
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
		if duration := row.Column("duration", "time", "length"); duration >= 0 && duration < row.Column("machine") {
			return p.Errorf(row.Line, "the header %s puts a duration before its machine; expected the machine first", row.Quote())
		}
	}
	return nil
}

func (p *parser) job(row text.Row) (job []Operation, err error) {
	if len(row.Fields) != 2*p.machines {
		return nil, p.Errorf(row.Line, "expected %d pairs of a machine and a duration, got %d fields in %s", p.machines, len(row.Fields), row.Quote())
	}
	job = make([]Operation, p.machines)
	for i := range job {
		op := &job[i]
		if op.Machine, err = p.Count(row, 2*i, "the machine", p.machines); err != nil {
			return nil, err
		}
		if op.Duration, err = p.Count(row, 2*i+1, "the duration", MaxDuration); err != nil {
			return nil, err
		}
		p.pairs += p.uses[op.Machine]
		switch p.uses[op.Machine]++; {
		case p.uses[0] > 0 && p.uses[p.machines] > 0:
			return nil, p.Errorf(row.Line, "both machine 0 and machine %d are used, but there are only %[1]d", p.machines)
		case p.pairs > MaxPairs:
			return nil, p.Errorf(row.Line, "the pairs of operations that share a machine are past the limit of %d", MaxPairs)
		}
	}
	return job, nil
}
