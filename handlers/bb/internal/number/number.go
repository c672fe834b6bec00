// Package number has the stored forms of a cost. They never change.
package number

import (
	"fmt"
	"math"
	"reflect"
	"strconv"
	"strings"
)

// Number is bb.Number.
type Number interface {
	~int | ~int8 | ~int16 | ~int32 | ~int64 |
		~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64 |
		~float32 | ~float64
}

// IsFloat reports whether C is a floating-point type.
func IsFloat[C Number]() bool { return C(1)/2 != 0 }

// Kind names C without the type's own name, which a program may change.
func Kind[C Number]() string { return reflect.TypeFor[C]().Kind().String() }

// Format writes a cost exactly.
func Format[C Number](cost C) string {
	switch {
	case IsFloat[C]():
		return strconv.FormatFloat(float64(cost), 'g', -1, 64)
	case cost < 0:
		return strconv.FormatInt(int64(cost), 10)
	}
	return strconv.FormatUint(uint64(cost), 10)
}

// Parse reads what Format writes, and nothing else.
func Parse[C Number](text string) (C, error) {
	var cost C
	switch {
	case IsFloat[C]():
		f, _ := strconv.ParseFloat(text, 64)
		cost = C(f)
	case strings.HasPrefix(text, "-"):
		n, _ := strconv.ParseInt(text, 10, 64)
		cost = C(n)
	default:
		n, _ := strconv.ParseUint(text, 10, 64)
		cost = C(n)
	}
	if cost != cost || Format(cost) != text {
		return 0, fmt.Errorf("it is malformed: %.40q is not a cost of type %s", text, Kind[C]())
	}
	return cost, nil
}

// Bits returns a cost as one word.
func Bits[C Number](cost C) uint64 {
	if IsFloat[C]() {
		return math.Float64bits(float64(cost))
	}
	return uint64(cost)
}

// FromBits undoes Bits.
func FromBits[C Number](bits uint64) C {
	if IsFloat[C]() {
		return C(math.Float64frombits(bits))
	}
	return C(bits)
}
