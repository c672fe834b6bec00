package bif

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/samber/lo"
)

// A probability is a number, and how finely it was written.
type probability struct {
	value          float64
	places, digits int32 // decimal places, and significant digits
}

func parseProbability(text string) (p probability, ok bool) {
	value, err := strconv.ParseFloat(text, 64)
	p.value = value
	pastPoint := false
	for i := range len(text) {
		c := text[i]
		if c == 'e' || c == 'E' {
			shift, _ := strconv.ParseInt(text[i+1:], 10, 16) // ParseFloat has checked it
			p.places -= int32(shift)
			break
		}
		if pastPoint {
			p.places++
		}
		if c == '.' {
			pastPoint = true
		} else if p.digits > 0 || c != '0' && c != '+' {
			p.digits++
		}
	}
	return p, err == nil && value >= 0 && value <= 1+leastSlack
}

// The sum of a row may always miss 1 by leastSlack, and never by more than mostSlack.
const leastSlack, mostSlack = 1e-6, 0.05

// slack returns how far from 1 rounding can have taken the sum of a row. Its
// numbers are taken to be rounded alike, to so many places or so many digits, and
// to two places at least: 0.3 and 0.6 are a mistake.
func slack(row []probability, short bool) float64 {
	places, digits := int32(2), int32(0)
	for _, p := range row {
		places, digits = max(places, p.places), max(digits, p.digits)
	}
	units := lo.SumBy(row, func(p probability) float64 {
		if p.value == 0 || p.value == 1 {
			return math.Pow10(-int(lo.Ternary(p.places > 0, places, max(places, 4)))) // a bare 0 or 1 is all but exact
		}
		return math.Pow10(-int(max(2, min(places, p.places+digits-p.digits))))
	})
	share := 0.5
	if short && places > 2 { // the digits may have been cut off, not rounded
		share = max(share, 1-1/float64(len(row)))
	}
	return max(leastSlack, min(share*units, mostSlack))
}

// scaled checks a row, and returns it with a sum of 1.
func scaled(row []probability, states int) ([]float64, error) {
	if len(row) != states {
		return nil, fmt.Errorf("%d probabilities for %d states", len(row), states)
	}
	const noise = 1e-12 // lets in 0.1428 and 0.8571, which are on the edge
	const epsilon = 0x1p-52
	sum := lo.SumBy(row, func(p probability) float64 { return p.value })
	switch miss := math.Abs(sum - 1); {
	case miss > leastSlack && miss > slack(row, sum < 1)+noise:
		return nil, fmt.Errorf("the probabilities sum to %.9g, not 1", sum)
	case miss <= float64(len(row))*epsilon && !slices.ContainsFunc(row, func(p probability) bool { return p.value > 1 }):
		sum = 1 // scaling could do no better, and would change a row that was written exactly
	}
	return lo.Map(row, func(p probability, _ int) float64 { return p.value / sum }), nil
}
