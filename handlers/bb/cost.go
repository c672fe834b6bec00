package bb

import (
	"fmt"
	"math"
	"reflect"

	"github.com/ramify/ramify/handlers/bb/internal/number"
)

// Number is any type that a [Search] can use for costs.
type Number interface {
	~int | ~int8 | ~int16 | ~int32 | ~int64 |
		~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64 |
		~float32 | ~float64
}

var (
	errNaNBound = fmt.Errorf("%w: a bound is not a number", ErrNaN)
	errNaNCost  = fmt.Errorf("%w: a solution's cost is not a number", ErrNaN)
)

func isNaN[C any](cost C) bool {
	switch reflect.TypeFor[C]().Kind() {
	case reflect.Float32, reflect.Float64:
		return math.IsNaN(reflect.ValueOf(cost).Float())
	default:
		return false
	}
}

// digestOf is part of the stored format, through the paths.
func digestOf[C Number](p promise[C]) uint64 { return number.Bits(p.cost) }

// A sense is the direction of a search, and the two ends of its cost type.
type sense[C Number] struct {
	maximize     bool
	ideal, worst C
}

func newSense[C Number](maximize bool) sense[C] {
	var lowest, highest C
	if number.IsFloat[C]() {
		lowest, highest = C(math.Inf(-1)), C(math.Inf(1))
	} else {
		for highest*2+1 > highest {
			highest = highest*2 + 1
		}
		lowest = highest + 1
	}
	if maximize {
		return sense[C]{true, highest, lowest}
	}
	return sense[C]{false, lowest, highest}
}

func (s sense[C]) better(a, b C) bool {
	if s.maximize {
		return a > b
	}
	return a < b
}

func (s sense[C]) best(a, b C) C {
	if s.better(b, a) {
		return b
	}
	return a
}

// tighter returns the bound that says more.
func (s sense[C]) tighter(a, b C) C {
	if s.better(a, b) {
		return b
	}
	return a
}

// proves reports whether a bound says more than its type does. For an unsigned
// type, zero is a bound worth giving all the same.
func (s sense[C]) proves(bound C) bool { return bound != s.ideal || bound == 0 }

// distance returns |a-b|, without overflow, and above zero if they differ.
func distance[C Number](a, b C) float64 {
	switch {
	case a == b:
		return 0
	case number.IsFloat[C]():
		return math.Abs(float64(a) - float64(b))
	}
	return float64(uint64(max(a, b)) - uint64(min(a, b)))
}

func relativeGap[C Number](cost, bound C) float64 {
	d := distance(cost, bound)
	if d == 0 || math.IsInf(d, 0) {
		return d
	}
	return d / math.Abs(float64(cost))
}
