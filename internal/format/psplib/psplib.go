// Package psplib reads the single-mode projects of PSPLIB, whose names end in .sm.
package psplib

import (
	"io"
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

var heading = regexp.MustCompile(`(?i)precedence\W*relations|requests\W*durations|resource\W*availabilities`)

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
	blocks := blocksOf(file)
	if len(blocks) != 3 || len(blocks[0]) != len(blocks[1]) || len(blocks[2]) != 1 {
		return Project{}, file.Errorf(file.LastLine(), "a project has PRECEDENCE RELATIONS and REQUESTS/DURATIONS, with a row for each job, and then one row of RESOURCEAVAILABILITIES")
	}
	p := Project{Capacities: blocks[2][0].numbers}
	for i, before := range blocks[0] {
		after, request := before.numbers, blocks[1][i].numbers
		if len(after) < 3 || after[0] != i+1 || after[1] != 1 || after[2] != len(after)-3 || lo.Min(after[3:]) < min(1, after[2]) || lo.Max(after[3:]) > len(blocks[0]) {
			return Project{}, file.Errorf(before.line, "want job %d, its one mode, a count and so many successors", i+1)
		}
		if len(request) != 3+len(p.Capacities) || request[0] != i+1 {
			return Project{}, file.Errorf(blocks[1][i].line, "want job %d, its mode, its duration and %d needs", i+1, len(p.Capacities))
		}
		p.Jobs = append(p.Jobs, Job{request[2], request[3:], lo.Map(after[3:], func(j, _ int) int { return j - 1 })})
	}
	return p, nil
}

// blocksOf returns the rows of whole numbers beneath each heading.
func blocksOf(file *text.File) (blocks [][]row) {
	for _, line := range file.Lines {
		fields := text.Tokens(line.Text)
		numbers := lo.FilterMap(fields, func(field string, _ int) (int, bool) {
			n, err := strconv.ParseUint(strings.TrimSuffix(field, ".0"), 10, 31)
			return int(n), err == nil
		})
		if heading.MatchString(line.Text) {
			blocks = append(blocks, nil)
		} else if last := len(blocks) - 1; last >= 0 && len(fields) > 0 && len(numbers) == len(fields) {
			blocks[last] = append(blocks[last], row{line.Number, numbers})
		}
	}
	return blocks
}
