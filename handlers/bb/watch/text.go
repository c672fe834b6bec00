package watch

import (
	"fmt"
	"math"
	"reflect"
	"strconv"
	"strings"
	"time"

	"github.com/ramify/ramify/handlers/bb"
)

func valid(text string) string { return strings.ToValidUTF8(text, "\uFFFD") }

func finite[C bb.Number](c C) bool { return c-c == 0 }

// shortest widens a float without giving a float32 digits that it never had.
func shortest[C bb.Number](c C) float64 {
	wide, _ := strconv.ParseFloat(strconv.FormatFloat(float64(c), 'g', -1, reflect.TypeFor[C]().Bits()), 64) // always parses
	return wide
}

// grouped returns a count in full, as 1,234,567.
func grouped(n int64) string {
	text := strconv.FormatInt(n, 10)
	for i := len(text) - 3; i > 0 && text[i-1] != '-'; i -= 3 {
		text = text[:i] + "," + text[i:]
	}
	return text
}

// compact returns three digits of a count, as 1.23M.
func compact(n float64) string {
	units := []string{"", "k", "M", "G", "T", "P", "E"}
	for n >= 999.5 && len(units) > 1 {
		n, units = n/1000, units[1:]
	}
	return fmt.Sprintf("%.3g%s", n, units[0])
}

// gapText rounds up, so that 0% means that there is no gap.
func gapText(gap float64) string {
	switch {
	case gap == 0:
		return "0%"
	case gap >= 10:
		return compact(gap*100) + "%"
	}
	return fmt.Sprintf("%.2f%%", max(math.Ceil(gap*1e4-1e-9), 1)/100)
}

// shareText rounds down, so that 100% means all.
func shareText(share float64) string {
	switch {
	case share < 0.001:
		return "under 0.1%"
	case share < 0.1:
		return fmt.Sprintf("%.1f%%", math.Floor(share*1000)/10)
	}
	return fmt.Sprintf("%.0f%%", math.Floor(share*100))
}

const (
	day  = 24 * time.Hour
	year = 365 * day
)

var timeUnits = []struct {
	size time.Duration
	name string
}{{day, "d"}, {time.Hour, "h"}, {time.Minute, "min"}, {time.Second, "s"}, {time.Millisecond, "ms"}, {time.Microsecond, "µs"}}

// timeUnit returns the index of the largest unit that d holds.
func timeUnit(d time.Duration) (i int) {
	for i < len(timeUnits)-1 && d < timeUnits[i].size {
		i++
	}
	return i
}

func elapsedText(d time.Duration) string {
	i := timeUnit(d)
	unit := timeUnits[i]
	if d < time.Minute {
		return fmt.Sprintf("%.3g %s", math.Floor(float64(d)/float64(unit.size)*10)/10, unit.name)
	}
	next := timeUnits[i+1]
	return fmt.Sprintf("%d%.1s %02d%.1s", d/unit.size, unit.name, d%unit.size/next.size, next.name)
}

// leftText is as rough as the estimate is.
func leftText(d time.Duration) string {
	switch unit := timeUnits[timeUnit(d/2)]; {
	case d < 2*time.Second:
		return "a second or so"
	case d > 200*year:
		return "centuries"
	case d >= 2*year:
		return fmt.Sprintf("about %d years", d.Round(year)/year)
	default:
		return fmt.Sprintf("about %d %s", d.Round(unit.size)/unit.size, unit.name)
	}
}
