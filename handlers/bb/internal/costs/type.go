package costs

import (
	"fmt"
	"math"
	"reflect"

	"github.com/ramify/ramify/handlers/bb/backend"
	"github.com/ramify/ramify/handlers/bb/internal/number"
	"github.com/ramify/ramify/handlers/bb/internal/rounding"
)

// ScaleOf returns the Scale of costs of type C.
func ScaleOf[C number.Number](d backend.Direction) Scale { return scaleFor(reflect.TypeFor[C](), d) }

// scaleFor goes by the kind of t, so that a program compiles no Type of its own.
//
//go:noinline
func scaleFor(t reflect.Type, d backend.Direction) Scale {
	s := scales[t.Kind()][d&1]
	s.Go = t
	return s
}

var scales = [...][2]Scale{
	reflect.Int: both[int](), reflect.Int8: both[int8](), reflect.Int16: both[int16](), reflect.Int32: both[int32](), reflect.Int64: both[int64](),
	reflect.Uint: both[uint](), reflect.Uint8: both[uint8](), reflect.Uint16: both[uint16](), reflect.Uint32: both[uint32](), reflect.Uint64: both[uint64](),
	reflect.Float32: both[float32](), reflect.Float64: both[float64](),
}

func both[C number.Number]() [2]Scale {
	return [2]Scale{newScale[C](backend.Minimize), newScale[C](backend.Maximize)}
}

func newScale[C number.Number](d backend.Direction) Scale {
	var lowest, highest C
	if number.IsFloat[C]() {
		lowest, highest = C(math.Inf(-1)), C(math.Inf(1))
	} else {
		for highest*2+1 > highest {
			highest = highest*2 + 1
		}
		lowest = highest + 1
	}
	a, b := backend.CostOf(lowest, d), backend.CostOf(highest, d)
	return Scale{Type: typeOf[C](d), Direction: d, Ideal: min(a, b), Worst: max(a, b)}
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
func Text(cost any) string {
	if _, printsItself := cost.(fmt.Stringer); reflect.ValueOf(cost).CanFloat() && !printsItself {
		return fmt.Sprintf("%.8g", reflect.ValueOf(cost).Float())
	}
	return fmt.Sprint(cost)
}

type typeOf[C number.Number] backend.Direction

func (t typeOf[C]) number(c Cost) C { return backend.NumberOf[C](c, backend.Direction(t)) }
func (t typeOf[C]) cost(n C) Cost   { return backend.CostOf(n, backend.Direction(t)) }

func (t typeOf[C]) value(c Cost) reflect.Value { return reflect.ValueOf(t.number(c)) }
func (t typeOf[C]) Float(c Cost) float64       { return float64(t.number(c)) }
func (t typeOf[C]) Distance(a, b Cost) float64 { return Distance(t.number(a), t.number(b)) }
func (t typeOf[C]) NewRounding() Rounding      { return &roundingOf[C]{of: t} }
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
	of    typeOf[C]
	scale rounding.Scale[C]
}

func (r *roundingOf[C]) See(c Cost)           { r.scale.See(r.of.number(c)) }
func (r *roundingOf[C]) Settled() bool        { return r.scale.Settled() }
func (r *roundingOf[C]) Exact(a, b Cost) bool { return rounding.Exact(r.of.number(a), r.of.number(b)) }

func (r *roundingOf[C]) Explains(a, b Cost, depth int) bool {
	return r.scale.Explains(r.of.number(a), r.of.number(b), depth)
}

func (r *roundingOf[C]) Forgives(a, b Cost) bool {
	return r.scale.Forgives(r.of.number(a), r.of.number(b))
}
