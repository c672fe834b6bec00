package cli

import (
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb"
)

// rows is [bb.Log] in the units of the result.
func (v View[S, C]) rows(w io.Writer) func(bb.Progress[C]) {
	if v.Cost == nil {
		return bb.Log[C](w)
	}
	log := bb.Log[float64](w)
	value := func(c C) float64 {
		x, _ := strconv.ParseFloat(v.Cost(c), 64) // it is a number
		return x
	}
	return func(p bb.Progress[C]) {
		log(bb.Progress[float64]{
			Elapsed: p.Elapsed, Nodes: p.Nodes, Rate: p.Rate, Open: p.Open, Gap: p.Gap, Done: p.Done,
			Best: value(p.Best), Found: p.Found, Bound: value(p.Bound), Bounded: p.Bounded,
		})
	}
}

// oneIn passes on every nth report, and the last.
func oneIn[C bb.Number](n int, listen func(bb.Progress[C])) func(bb.Progress[C]) {
	var reports int
	return func(p bb.Progress[C]) {
		if reports++; reports%n == 0 || p.Done {
			listen(p)
		}
	}
}

// parts are those of the line for a search that is still running.
func (v View[S, C]) parts(p bb.Progress[C]) []part {
	const cells = 10
	bar, gap, left := "["+strings.Repeat(" ", cells)+"]  ?%", "-", "no estimate"
	if p.Estimated {
		percent := min(int(p.Searched*100), 99)
		full := percent * cells / 100
		bar = fmt.Sprintf("[%s%s] %2d%%", strings.Repeat("#", full), strings.Repeat(".", cells-full), percent)
		left = lo.Ternary(p.Left == math.MaxInt64, "over ", "about ") + roughly(p.Left) + " left"
	}
	if !math.IsInf(p.Gap, 0) {
		gap = fmt.Sprintf("%.2f%%", math.Ceil(p.Gap*1e4)/100) // up, so that 0.00% means proven
	}
	return []part{
		{bar, 3},
		{"best " + v.cost(p.Best, p.Found), 0},
		{"bound " + v.cost(p.Bound, p.Bounded), 4},
		{"gap " + gap, 1},
		{left, 2},
		{fmt.Sprint(p.Elapsed.Truncate(time.Second), " so far"), 5},
		{fmt.Sprint(p.Nodes, " nodes"), 6},
	}
}

// roughly writes d in the largest unit of which it has two.
func roughly(d time.Duration) string {
	const day = 24 * time.Hour
	for _, unit := range []struct {
		name string
		size time.Duration
	}{{"years", 365*day + day/4}, {"months", 30*day + day/2}, {"days", day}, {"hours", time.Hour}, {"minutes", time.Minute}, {"seconds", time.Second}} {
		if d >= 2*unit.size {
			return fmt.Sprintf("%.0f %s", float64(d)/float64(unit.size), unit.name)
		}
	}
	return "1 second"
}
