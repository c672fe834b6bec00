// Package psplib reads the single-mode projects of PSPLIB, whose names end in .sm.
package psplib

import (
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/samber/lo"

	"github.com/ramify/ramify/internal/format/text"
)

// A Project is jobs that share renewable resources.
type Project struct {
	Jobs       []Job
	Capacities []int
}

// A Job needs so much of each resource while it runs, and ends before its successors start.
type Job struct {
	Duration   int
	Needs      []int
	Successors []int // from 0
}

var (
	heading = regexp.MustCompile(`(?i)precedence\W*relations|requests\W*durations|resource\W*availabilities`)
	// The columns of a nonrenewable or doubly constrained resource are headed as "N 1" or "D 1".
	consumable = regexp.MustCompile(`\b[ND] ?\d+\b`)
)

type row struct {
	line    int
	numbers []int
}

// Read parses a project. The name is used in errors, which are of type [*text.Error].
func Read(name string, r io.Reader) (Project, error) {
	file, err := text.Read(name, r)
	if err != nil {
		return Project{}, err
	}
	blocks, err := blocksOf(file)
	if err != nil {
		return Project{}, err
	}
	if len(blocks) != 3 || len(blocks[0]) == 0 || len(blocks[0]) != len(blocks[1]) || len(blocks[2]) != 1 {
		return Project{}, file.Errorf(file.LastLine(), "a project has PRECEDENCE RELATIONS and REQUESTS/DURATIONS, with a row for each job, and then one row of RESOURCEAVAILABILITIES")
	}
	p := Project{Capacities: blocks[2][0].numbers}
	for i, before := range blocks[0] {
		after, request := before.numbers, blocks[1][i].numbers
		if len(after) < 3 || after[0] != i+1 || after[1] != 1 || after[2] != len(after)-3 || lo.Min(after[3:]) < min(1, after[2]) || lo.Max(after[3:]) > len(blocks[0]) {
			return Project{}, file.Errorf(before.line, "want job %d, its one mode, a count and so many successors", i+1)
		}
		if len(request) != 3+len(p.Capacities) || request[0] != i+1 || request[1] != 1 {
			return Project{}, file.Errorf(blocks[1][i].line, "want job %d, its one mode, its duration and %d needs", i+1, len(p.Capacities))
		}
		p.Jobs = append(p.Jobs, Job{request[2], request[3:], lo.Map(after[3:], func(j, _ int) int { return j - 1 })})
	}
	return p, nil
}

// blocksOf returns the rows of whole numbers beneath each heading.
func blocksOf(file *text.File) (blocks [][]row, _ error) {
	for _, line := range file.Lines {
		fields, last := text.Tokens(line.Text), len(blocks)-1
		switch {
		case heading.MatchString(line.Text):
			blocks = append(blocks, nil)
		case last < 0 || len(fields) == 0:
		case text.IsNumber(fields[0]):
			r := row{line: line.Number}
			for _, field := range fields {
				n, err := strconv.ParseUint(strings.TrimSuffix(field, ".0"), 10, 31)
				if err != nil {
					return nil, file.Errorf(line.Number, "%s is not a whole number from 0 to %d", text.Quote(field), math.MaxInt32)
				}
				r.numbers = append(r.numbers, int(n))
			}
			blocks[last] = append(blocks[last], r)
		case len(blocks[last]) == 0 && consumable.MatchString(line.Text):
			return nil, file.Errorf(line.Number, "the resource %s is not renewable, and only those are read", consumable.FindString(line.Text))
		}
	}
	return blocks, nil
}
