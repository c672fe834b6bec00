package watch

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/samber/lo"
)

// A chart is drawn in percent of its width and height, so it fits any screen.
type chart struct {
	Summary string // for a reader who cannot see it
	X, Y    []mark
	Paths   []path
	Dots    []dot
	Bars    []bar
	Note    string
}

type path struct{ Class, Data string }

type dot struct {
	Class string
	X, Y  float64
	Tip   string
}

// A bar has its top at Top, and is pruned from Split down.
type bar struct {
	X, Width, Top, Split float64
	Tip                  string
}

// Gutter is the room for the labels of the Y axis, in em.
func (c chart) Gutter() float64 {
	longest := lo.Max(lo.Map(c.Y, func(m mark, _ int) int { return utf8.RuneCountInString(m.Text) }))
	return 0.65*float64(min(longest, 24)) + 0.8
}

func (r reading[C]) costChart() *chart {
	elapsed := max(r.Elapsed, time.Microsecond)
	s, ok := scaleFor(elapsed, r.bests, r.bounds)
	if !ok {
		return nil
	}
	c := &chart{Summary: "The best cost and the bound against time", X: timeMarks(elapsed)}
	c.Y = lo.Map(s.marks(), func(cost C, _ int) mark { return mark{s.y(cost), r.text(cost)} })
	c.Y = lo.UniqBy(c.Y, func(m mark) string { return m.Text })
	x := func(at time.Duration) float64 { return 100 * float64(at) / float64(elapsed) }
	var off []string
	for _, line := range []struct {
		class, name string
		steps       series[C]
	}{{"bound", "bound", r.bounds}, {"best", "solution", r.bests}} {
		if len(line.steps) == 0 {
			continue
		}
		var data strings.Builder
		first := line.steps[0]
		fmt.Fprintf(&data, "M%.2f %.2f", x(first.at), s.y(first.cost))
		for i, step := range line.steps {
			fmt.Fprintf(&data, "H%.2fV%.2f", x(step.at), s.y(step.cost))
			const mostDots = 40
			if after := len(line.steps) - 1 - i; step.cost >= s.low && step.cost <= s.high && (after == 0 || line.class == "best" && after < mostDots) {
				c.Dots = append(c.Dots, dot{line.class, x(step.at), s.y(step.cost), fmt.Sprintf("%s %s at %s", line.name, r.text(step.cost), elapsedText(step.at))})
			}
		}
		c.Paths = append(c.Paths, path{line.class, data.String() + "H100"})
		if first.cost < s.low || first.cost > s.high {
			off = append(off, fmt.Sprintf("The first %s, %s, is off the chart.", line.name, r.text(first.cost)))
		}
	}
	c.Note = strings.Join(off, " ")
	return c
}

func (r reading[C]) depthChart() *chart {
	d := r.Depths
	if d == nil || lo.Max(d.Nodes) <= 0 {
		return nil
	}
	counts := lo.DropRightWhile(d.Nodes, func(n int64) bool { return n <= 0 })
	most, depths := float64(slices.Max(counts)), len(counts)*d.Step
	gap := roundUp(max(most/5, 1))
	top := math.Ceil(most/gap) * gap
	y := func(n float64) float64 { return 100 - 100*n/top }
	c := &chart{}
	for i := 0.0; i*gap <= top; i++ {
		c.Y = append(c.Y, mark{y(i * gap), compact(i * gap)})
	}
	for depth := 0; depth < depths; depth += int(roundUp(max(float64(depths)/6, 1))) {
		c.X = append(c.X, mark{100 * (float64(depth) + 0.5) / float64(depths), fmt.Sprint(depth)})
	}
	place := func(i int) string {
		if d.Step > 1 {
			return fmt.Sprintf("depths %d to %d", i*d.Step, (i+1)*d.Step-1)
		}
		return fmt.Sprint("depth ", i)
	}
	width := 100 / float64(len(counts))
	space := lo.Ternary(len(counts) <= 64, width/12, 0)
	for i, nodes := range counts {
		if nodes <= 0 {
			continue
		}
		var pruned int64
		if i < len(d.Pruned) {
			pruned = min(max(d.Pruned[i], 0), nodes)
		}
		height := max(100-y(float64(nodes)), 0.6) // a few nodes are not none
		c.Bars = append(c.Bars, bar{
			X: float64(i)*width + space, Width: width - 2*space, Top: 100 - height, Split: 100 - height*float64(pruned)/float64(nodes),
			Tip: fmt.Sprintf("%s: %s nodes, %s pruned", place(i), grouped(nodes), grouped(pruned)),
		})
	}
	c.Summary = "Nodes and prunings by depth. Most nodes are at " + place(slices.Index(counts, slices.Max(counts)))
	return c
}
