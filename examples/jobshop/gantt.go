package main

import (
	"encoding/xml"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/samber/lo"

	"github.com/ramify/ramify/examples/jobshop/model"
)

// The layout, in pixels.
const (
	left, right, top, bottom = 100, 40, 56, 52
	plotWidth                = 1060
	rowHeight, barHeight     = 32, 24
	digitWidth               = 7
)

// A gantt is a chart with a row for each machine, and a colour for each job.
type gantt struct {
	strings.Builder
	machines []int
	span     int // of the time axis
}

// drawGantt returns the schedule of r as SVG. With none, the rows are empty.
func drawGantt(path string, jobs shop, r report) []byte {
	machines := lo.UniqMap(lo.Flatten(jobs), func(op model.Operation, _ int) int { return op.Machine })
	g := gantt{machines: slices.Sorted(slices.Values(machines)), span: int(max(lo.FromPtr(r.Value).Units, lo.FromPtr(r.Bound).Units, 1))}
	g.printf(`<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" font-family="sans-serif" font-size="12">`,
		left+plotWidth+right, g.y(len(machines))+bottom)
	g.printf(`<rect width="100%%" height="100%%" fill="white"/>`)
	g.printf(`<text x="%d" y="32" font-size="17">%s</text>`, left, escaped(title(path, r)))
	g.axes()
	for j, starts := range r.Solution {
		for i, start := range starts {
			g.bar(j, jobs[j][i], start)
		}
	}
	g.printf("</svg>")
	return []byte(g.String())
}

func title(path string, r report) string {
	name := lo.Ternary(path == "", "Built-in shop", filepath.Base(path))
	switch {
	case r.Value == nil:
		return name + ": no schedule was found"
	case r.Value.Units > lo.FromPtr(r.Bound).Units:
		return fmt.Sprintf("%s: makespan %v, and none is below %v", name, r.Value, lo.FromPtr(r.Bound))
	}
	return fmt.Sprintf("%s: makespan %v, optimal", name, r.Value)
}

func escaped(text string) string {
	var b strings.Builder
	_ = xml.EscapeText(&b, []byte(text)) // a Builder cannot fail
	return b.String()
}

func (g *gantt) printf(format string, args ...any) { _, _ = fmt.Fprintf(g, format+"\n", args...) }

func (g *gantt) x(time int) float64 { return left + plotWidth*float64(time)/float64(g.span) }
func (g *gantt) y(row int) int      { return top + row*rowHeight }

func (g *gantt) axes() {
	foot := g.y(len(g.machines))
	for time, step := 0, tickStep(g.span); time <= g.span; time += step {
		g.printf(`<path d="M%.1f %dV%d" stroke="#ddd"/>`, g.x(time), top, foot+4)
		g.printf(`<text x="%.1f" y="%d" text-anchor="middle" fill="#555">%d</text>`, g.x(time), foot+18, time)
	}
	g.printf(`<text x="%d" y="%d" text-anchor="middle" fill="#555">Time. A bar has the number of its job.</text>`, left+plotWidth/2, foot+40)
	for row, machine := range g.machines {
		g.printf(`<text x="%d" y="%d" text-anchor="end">Machine %d</text>`, left-10, g.y(row)+rowHeight/2+4, machine)
	}
}

// tickStep returns the least round number that divides span into at most twelve.
func tickStep(span int) int {
	for power := 1; ; power *= 10 {
		for _, step := range [...]int{power, 2 * power, 5 * power} {
			if span/step <= 12 {
				return step
			}
		}
	}
}

// bar draws an operation, as a line if it has no duration.
func (g *gantt) bar(job int, op model.Operation, start int) {
	const goldenAngle = 137.508 // between hues, so that no two jobs have the same
	row, _ := slices.BinarySearch(g.machines, op.Machine)
	x, y, end, label := g.x(start), g.y(row)+(rowHeight-barHeight)/2, start+op.Duration, strconv.Itoa(job+1)
	width := max(g.x(end)-x, 1)
	g.printf(`<rect x="%.1f" y="%d" width="%.1f" height="%d" fill="hsl(%d,65%%,%d%%)" stroke="#444" stroke-width="0.5"><title>Job %s: %d to %d</title></rect>`,
		x, y, width, barHeight, int(float64(job)*goldenAngle)%360, 70+job%3*7, label, start, end)
	if width >= float64(digitWidth*len(label)+2) {
		g.printf(`<text x="%.1f" y="%d" text-anchor="middle" pointer-events="none">%s</text>`, x+width/2, y+barHeight/2+4, label)
	}
}
