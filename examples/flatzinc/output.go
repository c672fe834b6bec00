package main

import (
	"bufio"
	"fmt"
	"io"
	"strconv"
	"time"

	"github.com/samber/lo"

	"github.com/ramify/ramify/examples/flatzinc/internal/model"
	"github.com/ramify/ramify/handlers/fd"
	"github.com/ramify/ramify/internal/format/flatzinc"
)

// A printer writes FlatZinc's output format. It keeps the first error for flush.
type printer struct {
	model   *model.Model
	outputs []fd.Var // the items of all the outputs, in order
	w       *bufio.Writer
}

func newPrinter(m *model.Model, w io.Writer) *printer {
	return &printer{m, m.Outputs(), bufio.NewWriter(w)}
}

func (p *printer) printf(format string, args ...any) { _, _ = fmt.Fprintf(p.w, format, args...) }

func (p *printer) flush() error { return p.w.Flush() }

// solution prints the values of p.outputs, and reports whether it could.
func (p *printer) solution(values []int) bool {
	_, _ = p.w.Write(append(p.appendValues(p.w.AvailableBuffer(), values), "----------\n"...))
	return p.flush() == nil
}

func (p *printer) appendValues(b []byte, values []int) []byte {
	for _, o := range p.model.File.Outputs {
		if b = append(append(b, o.Name...), " = "...); o.Indexes != nil {
			b = fmt.Appendf(b, "array%dd(", len(o.Indexes))
			for _, index := range o.Indexes {
				first, last := index.Bounds()
				b = fmt.Appendf(b, "%d..%d, ", first, last)
			}
			b = append(b, '[')
		}
		for i, item := range o.Items {
			if i > 0 {
				b = append(b, ", "...)
			}
			if item.IsBool() {
				b = strconv.AppendBool(b, values[i] == 1)
			} else {
				b = strconv.AppendInt(b, int64(values[i]), 10)
			}
		}
		b, values = append(b, lo.Ternary(o.Indexes != nil, "]);\n", ";\n")...), values[len(o.Items):]
	}
	return b
}

func (p *printer) status(r result) {
	if r.finished {
		if v, ok := p.model.Unproven(lo.FromPtr(r.best).Cost, r.solutions > 0); ok {
			r.finished = false
			p.printf("%% The search ended, but %s has no bounds and was kept to a default range. For a proof, give it a domain.\n", v.Name)
		}
	}
	switch {
	case r.finished && r.solutions > 0:
		p.printf("==========\n")
	case r.finished:
		p.printf("=====UNSATISFIABLE=====\n")
	case r.solutions == 0:
		p.printf("=====UNKNOWN=====\n")
	}
}

func (p *printer) statistics(r result, reading, solving time.Duration) {
	stat := func(name string, value any) { p.printf("%%%%%%mzn-stat: %s=%v\n", name, value) }
	stat("initTime", fmt.Sprintf("%.6f", reading.Seconds()))
	stat("solveTime", fmt.Sprintf("%.6f", solving.Seconds()))
	stat("solutions", r.solutions)
	stat("variables", len(p.model.File.Vars))
	stat("constraints", len(p.model.File.Constraints))
	if r.best != nil {
		stat("nodes", r.best.Nodes)
	}
	if r.learned != nil {
		stat("failures", r.learned.Failures.Load())
		stat("nogoods", r.learned.Nogoods.Load())
		stat("restarts", r.learned.Restarts.Load())
	}
	if r.best != nil && r.best.Found() && p.model.File.Solve.Method != flatzinc.Satisfy {
		stat("objective", r.best.Cost)
		if _, unproven := p.model.Unproven(r.best.Cost, true); r.best.Bounded && !unproven {
			stat("objectiveBound", r.best.Bound)
		}
	}
	p.printf("%%%%%%mzn-stat-end\n")
}
