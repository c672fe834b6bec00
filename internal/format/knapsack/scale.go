package knapsack

import (
	"math"

	"github.com/samber/lo"

	"github.com/ramify/ramify/internal/format/text"
)

// An amount is a number that is not negative, and where it was read.
type amount struct {
	text.Decimal
	line int
}

func (p *parser) amount(row text.Row, column int, what string) (amount, error) {
	number, err := p.Decimal(row, column, what)
	if err == nil && number.Units < 0 {
		err = p.Errorf(row.Line, "%s %v is negative", what, number)
	}
	return amount{Decimal: number, line: row.Line}, err
}

// instance brings all values to one scale, and all weights to another.
func (p *parser) instance() (Instance, error) {
	values, valuePlaces, err := p.scale(p.values, "values")
	if err != nil {
		return Instance{}, err
	}
	weights, weightPlaces, err := p.scale(append([]amount{p.capacity}, p.weights...), "capacity and weights")
	if err != nil {
		return Instance{}, err
	}
	return Instance{
		Items:        lo.ZipBy2(values, weights[1:], func(v, w int64) Item { return Item{Value: v, Weight: w} }),
		Capacity:     weights[0],
		ValuePlaces:  valuePlaces,
		WeightPlaces: weightPlaces,
	}, nil
}

// scale returns amounts as whole numbers of their finest decimal place. Their
// total must fit in an int64, so that no sum in the model can overflow.
func (p *parser) scale(amounts []amount, what string) (scaled []int64, places int, err error) {
	places = lo.Max(lo.Map(amounts, func(a amount, _ int) int { return a.Places }))
	left := int64(math.MaxInt64)
	for _, a := range amounts {
		units, ok := a.Scaled(places)
		if !ok || units > left {
			return nil, 0, p.Errorf(a.line, "the %s add up to more than %v, the most that is exact with %d decimals; round them or use a larger unit",
				what, text.Decimal{Units: math.MaxInt64, Places: places}, places)
		}
		left -= units
		scaled = append(scaled, units)
	}
	return scaled, places, nil
}
