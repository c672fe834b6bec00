package costs

import (
	"fmt"
	"math"
	"unsafe"

	"github.com/ramify/ramify/handlers/bb/backend"
	"github.com/ramify/ramify/handlers/bb/internal/number"
	"github.com/ramify/ramify/handlers/bb/internal/rounding"
)

// ScaleOf returns the Scale of costs of type C.
func ScaleOf[C number.Number](d backend.Direction) Scale {
	var lowest, highest C
	if number.IsFloat[C]() {
		lowest, highest = C(math.Inf(-1)), C(math.Inf(1))
	} else {
		if highest--; highest < 0 {
			highest = C(int64(math.MaxInt64) >> (64 - 8*unsafe.Sizeof(highest)))
		}
		lowest = highest + 1
	}
	a, b := backend.CostOf(lowest, d), backend.CostOf(highest, d)
	return Scale{typeOf[C](d), d, min(a, b), max(a, b)}
}

// Distance returns |a-b|, without overflow, and above zero if they differ.
func Distance[C number.Number](a, b C) float64 {
	switch {
	case a == b:
		return 0
	case number.IsFloat[C]():
		return math.Abs(float64(a) - float64(b))
	}
	return float64(uint64(max(a, b)) - uint64(min(a, b)))
}

// Text returns a cost as people read it.
func Text[C number.Number](cost C) string {
	if _, printsItself := any(cost).(fmt.Stringer); number.IsFloat[C]() && !printsItself {
		return fmt.Sprintf("%.8g", float64(cost))
	}
	return fmt.Sprint(cost)
}

type typeOf[C number.Number] backend.Direction

func (t typeOf[C]) number(c Cost) C { return backend.NumberOf[C](c, backend.Direction(t)) }
func (t typeOf[C]) cost(n C) Cost   { return backend.CostOf(n, backend.Direction(t)) }

func (t typeOf[C]) Number(c Cost) any          { return t.number(c) }
func (t typeOf[C]) Text(c Cost) string         { return Text(t.number(c)) }
func (t typeOf[C]) Float(c Cost) float64       { return float64(t.number(c)) }
func (t typeOf[C]) Distance(a, b Cost) float64 { return Distance(t.number(a), t.number(b)) }
func (t typeOf[C]) NewRounding() Rounding      { return &roundingOf[C]{typeOf: t} }
func (typeOf[C]) Kind() string                 { return number.Kind[C]() }
func (t typeOf[C]) Format(c Cost) string       { return number.Format(t.number(c)) }
func (t typeOf[C]) Bits(c Cost) uint64         { return number.Bits(t.number(c)) }

func (t typeOf[C]) Improved(c Cost, by float64) Cost {
	better := t.number(c) - C(by)
	if backend.Direction(t) == backend.Maximize {
		better = t.number(c) + C(by)
	}
	if better != better {
		return c
	}
	return t.cost(better)
}

func (t typeOf[C]) Past(c Cost) Cost {
	if !number.IsFloat[C]() {
		return c + 1
	}
	n := float64(t.number(c))
	if math.IsInf(n, 0) { // the best that there is
		return t.cost(C(math.Copysign(math.MaxFloat32, n)))
	}
	return t.Improved(c, -rounding.Slack[C](n))
}

func (t typeOf[C]) Parse(text string) (Cost, error) {
	n, err := number.Parse[C](text)
	return t.cost(n), err
}

func (t typeOf[C]) FromBits(bits uint64) (Cost, bool) {
	n := number.FromBits[C](bits)
	return t.cost(n), n == n && number.Bits(n) == bits
}

type roundingOf[C number.Number] struct {
	typeOf[C]
	rounding.Scale[C]
}

func (r *roundingOf[C]) See(c Cost)              { r.Scale.See(r.number(c)) }
func (r *roundingOf[C]) Forgives(a, b Cost) bool { return r.Scale.Forgives(r.number(a), r.number(b)) }
