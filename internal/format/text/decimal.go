package text

import (
	"cmp"
	"math"
	"strconv"
	"strings"
)

// maxPlaces is the most decimals for which the number 1 still fits in Units.
const maxPlaces = 18

// A Decimal is exactly Units / 10^Places.
type Decimal struct {
	Units  int64
	Places int
}

// parseDecimal reads a number as strconv writes it, with the fewest places.
// It reports false if that does not fit.
func parseDecimal(plain string) (Decimal, bool) {
	mantissa, exponentText, _ := strings.Cut(strings.ToLower(plain), "e")
	exponent, err := strconv.ParseInt(cmp.Or(exponentText, "0"), 10, 16)
	if err != nil {
		return Decimal{}, false
	}
	whole, fraction, _ := strings.Cut(mantissa, ".")
	digits := strings.TrimRight(whole+fraction, "0")
	if strings.TrimLeft(digits, "+-") == "" {
		return Decimal{}, true
	}
	units, err := strconv.ParseInt(digits, 10, 64)
	places := len(digits) - len(whole) - int(exponent)
	if err != nil || places > maxPlaces {
		return Decimal{}, false
	}
	units, ok := Decimal{Units: units, Places: places}.Scaled(max(places, 0))
	return Decimal{Units: units, Places: max(places, 0)}, ok
}

// Scaled returns d times 10^places, and false if that overflows. places must
// be at least d.Places.
func (d Decimal) Scaled(places int) (int64, bool) {
	units := d.Units
	for range places - d.Places {
		if units > math.MaxInt64/10 || units < math.MinInt64/10 {
			return 0, false
		}
		units *= 10
	}
	return units, true
}

// String returns every digit of d, with no exponent and no trailing zero.
func (d Decimal) String() string {
	digits, negative := strings.CutPrefix(strconv.FormatInt(d.Units, 10), "-")
	digits = strings.Repeat("0", max(0, d.Places+1-len(digits))) + digits
	point := len(digits) - d.Places
	text := strings.TrimSuffix(digits[:point]+"."+strings.TrimRight(digits[point:], "0"), ".")
	if negative {
		return "-" + text
	}
	return text
}

// MarshalJSON writes d as an exact JSON number.
func (d Decimal) MarshalJSON() ([]byte, error) { return []byte(d.String()), nil }
