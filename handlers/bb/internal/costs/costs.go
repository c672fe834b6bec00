// Package costs gives the scheduler what it must know of the type behind a backend.Cost.
package costs

import (
	"math"
	"reflect"

	"github.com/ramify/ramify/handlers/bb/backend"
)

// Cost is a number of any type, in either direction. Lower is better.
type Cost = backend.Cost

// A Scale is a type of cost, and a direction.
type Scale struct {
	Type
	Go        reflect.Type // as the model names it
	Direction backend.Direction
	// Ideal and Worst are the two ends of the type.
	Ideal, Worst Cost
}

// A Type turns Costs into numbers and back.
type Type interface {
	value(Cost) reflect.Value
	Float(Cost) float64
	// Distance returns |a-b|, without overflow, and above zero if they differ.
	Distance(a, b Cost) float64
	// Improved returns a cost made better by a number, which may wrap around.
	Improved(c Cost, by float64) Cost
	// Past returns the best cost that is worse than one other than the worst, by more than rounding.
	Past(Cost) Cost
	NewRounding() Rounding

	// The stored forms, as in package number.
	Kind() string
	Format(Cost) string
	Parse(string) (Cost, error)
	Bits(Cost) uint64
	FromBits(uint64) (_ Cost, valid bool)
}

// A Rounding learns the size of a model's numbers, to tell a fault from a rounding error.
type Rounding interface {
	See(Cost)
	// Settled reports whether it has seen enough.
	Settled() bool
	// These are as in package rounding.
	Exact(a, b Cost) bool
	Explains(a, b Cost, depth int) bool
	Forgives(a, b Cost) bool
}

// Number returns a cost as the model gave it.
func (s Scale) Number(c Cost) any { return s.value(c).Convert(s.Go).Interface() }

// Text returns a cost as people read it.
func (s Scale) Text(c Cost) string { return Text(s.Number(c)) }

// CostOf undoes Number.
func (s Scale) CostOf(number any) Cost {
	switch v := reflect.ValueOf(number); {
	case v.CanFloat():
		return backend.CostOf(v.Float(), s.Direction)
	case v.CanInt():
		return backend.CostOf(v.Int(), s.Direction)
	default:
		return backend.CostOf(v.Uint(), s.Direction)
	}
}

// Proves reports whether a bound says more than its type does. For an unsigned type, zero is
// a bound worth giving all the same.
func (s Scale) Proves(bound Cost) bool { return bound != s.Ideal || s.Float(bound) == 0 }

// A Gap is by how much a solution must beat the best to be worth finding.
type Gap struct{ Absolute, Relative float64 }

// IsSet reports whether the gap prunes anything.
func (g Gap) IsSet() bool { return g.Absolute > 0 || g.Relative > 0 }

// Within reports whether a bound that beats best does so by too little.
func (s Scale) Within(g Gap, best, bound Cost) bool {
	if !g.IsSet() {
		return false
	}
	d := s.Distance(best, bound)
	return d <= g.Absolute || Relative(d, s.Float(best)) <= g.Relative
}

// Slack returns the gap as a number.
func (s Scale) Slack(g Gap, best Cost) float64 {
	return max(g.Absolute, g.Relative*math.Abs(s.Float(best)))
}

// Edge returns the best cost that is within the gap of best, or best itself if the type
// cannot hold that.
func (s Scale) Edge(g Gap, best Cost) Cost {
	slack := s.Slack(g, best)
	for _, slack := range [...]float64{slack, slack * 0.999} { // the first may be rounded out of the gap
		if edge := s.Improved(best, slack); edge < best && s.Within(g, best, edge) {
			return edge
		}
	}
	return best
}

// Relative returns a distance as a share of a cost.
func Relative(distance, cost float64) float64 {
	if distance == 0 || math.IsInf(distance, 0) {
		return distance
	}
	return distance / math.Abs(cost)
}
