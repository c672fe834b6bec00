package text

import (
	"math"
	"math/big"
	"strconv"
)

// A Decimal is exactly Units / 10^Places.
type Decimal struct {
	Units  int64
	Places int // at most 18, so that the number 1 fits in Units
}

// parseDecimal reads a number as strconv writes it, with the fewest places.
// It reports false if that does not fit.
func parseDecimal(plain string) (Decimal, bool) {
	const longest, mostPlaces = 1000, 18
	if whole, err := strconv.ParseInt(plain, 10, 64); err == nil || len(plain) > longest {
		return Decimal{Units: whole}, err == nil
	}
	number, ok := new(big.Rat).SetString(plain)
	for places := 0; ok && places <= mostPlaces; places++ {
		if scale, denominator := pow10(places), number.Denom(); denominator.IsInt64() && scale%denominator.Int64() == 0 {
			units := new(big.Int).Mul(number.Num(), big.NewInt(scale/denominator.Int64()))
			return Decimal{Units: units.Int64(), Places: places}, units.IsInt64()
		}
	}
	return Decimal{}, false
}

func pow10(n int) int64 { return int64(math.Pow10(n)) }

// Scaled returns d times 10^places, and false if that overflows. places must
// be at least d.Places.
func (d Decimal) Scaled(places int) (int64, bool) {
	scale := pow10(places - d.Places)
	return d.Units * scale, d.Units*scale/scale == d.Units
}

// String returns every digit of d, with no exponent and no trailing zero.
func (d Decimal) String() string {
	number := big.NewRat(d.Units, pow10(d.Places))
	places, _ := number.FloatPrec()
	return number.FloatString(places)
}

// MarshalJSON writes d as an exact JSON number.
func (d Decimal) MarshalJSON() ([]byte, error) { return []byte(d.String()), nil }
