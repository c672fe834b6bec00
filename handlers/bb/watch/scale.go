package watch

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/bb/internal/number"
)

// halfDistance returns |a-b|/2, which cannot overflow, and tells large integers apart.
func halfDistance[C bb.Number](a, b C) float64 {
	if number.IsFloat[C]() {
		return math.Abs(float64(a)/2 - float64(b)/2)
	}
	return float64(uint64(max(a, b))-uint64(min(a, b))) / 2
}

// roundUp returns the least of 1, 2 or 5 times a power of ten that is at least x.
func roundUp(x float64) float64 {
	power := math.Pow10(int(math.Floor(math.Log10(x))))
	for _, digit := range []float64{1, 2, 5} {
		if digit*power >= x {
			return digit * power
		}
	}
	return 10 * power
}

// A scale is the range of costs that a chart shows.
type scale[C bb.Number] struct{ low, high C }

// scaleFor covers the costs that held after the first quarter of the time, and those
// earlier ones that are not so far off that they would flatten the rest.
func scaleFor[C bb.Number](elapsed time.Duration, lines ...series[C]) (s scale[C], ok bool) {
	var late, early []C
	for _, line := range lines {
		for i, step := range line {
			switch {
			case !finite(step.cost):
			case i+1 == len(line) || line[i+1].at > elapsed/4:
				late = append(late, step.cost)
			default:
				early = append(early, step.cost)
			}
		}
	}
	if len(late) == 0 {
		return s, false
	}
	core := scale[C]{slices.Min(late), slices.Max(late)}
	beyond := func(c C) float64 { return halfDistance(c, min(max(c, core.low), core.high)) }
	slices.SortFunc(early, func(a, b C) int { return cmp.Compare(beyond(a), beyond(b)) })
	s, reach := core, 3*halfDistance(core.low, core.high)
	for _, c := range early {
		if reach == 0 {
			reach = 4 * beyond(c)
		}
		if beyond(c) <= reach {
			s = scale[C]{min(s.low, c), max(s.high, c)}
		}
	}
	return s, true
}

// y returns how far down the chart a cost lies, in percent. A cost that is off the
// scale lies just off the chart.
func (s scale[C]) y(c C) float64 {
	const margin, off = 8, 5
	span := halfDistance(s.low, s.high)
	switch {
	case c > s.high:
		return -off
	case c < s.low:
		return 100 + off
	case span == 0:
		return 50
	}
	return margin + halfDistance(c, s.high)/span*(100-2*margin)
}

// marks returns up to nine round costs on the scale.
func (s scale[C]) marks() (marks []C) {
	const most = 8
	least := halfDistance(s.low, s.high) / (most / 2)
	if least < 1e-300 {
		return []C{s.low}
	}
	if number.IsFloat[C]() {
		gap := roundUp(least)
		for i := range most + 1 {
			if c := C((math.Ceil(float64(s.low)/gap) + float64(i)) * gap); c >= s.low && c <= s.high {
				marks = append(marks, c)
			}
		}
		return marks
	}
	gap, low := uint64(roundUp(max(least, 1))), uint64(s.low)
	first := lo.Ternary(s.low < 0, -low%gap, (gap-low%gap)%gap)
	for i := range (uint64(s.high)-low-first)/gap + 1 {
		marks = append(marks, C(low+first+i*gap))
	}
	return marks
}

// A mark is a label on an axis, at a percentage of its length.
type mark struct {
	At   float64
	Text string
}

func timeMarks(elapsed time.Duration) (marks []mark) {
	unit := timeUnits[timeUnit(elapsed/2)]
	span := float64(elapsed) / float64(unit.size)
	gap := roundUp(max(span/5, 1))
	for i := 0.0; i*gap <= span; i++ {
		marks = append(marks, mark{100 * i * gap / span, fmt.Sprintf("%.0f %s", i*gap, unit.name)})
	}
	marks[0].Text = "0"
	return marks
}
