// Package backend is for those who extend a bb.Search, and most programs never need it. An
// [Engine] searches a kind of goal in a way of its own. A [Share] divides a search among
// processes, as the cluster module does.
package backend

import "math"

// Number is any type that a search can use for costs.
type Number interface {
	~int | ~int8 | ~int16 | ~int32 | ~int64 |
		~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64 |
		~float32 | ~float64
}

// A Cost stands for a number of any type, in a search of either direction: the lower Cost is
// always the better. Only their order means anything. Using one type lets the scheduler be
// compiled once, whatever the types of cost and solution.
type Cost int64

// A Direction says which numbers are better.
type Direction Cost

// The directions. One is the other's complement, which reverses the order of Costs.
const (
	Minimize Direction = 0
	Maximize Direction = -1
)

// CostOf returns the Cost of a number other than NaN.
func CostOf[C Number](number C, d Direction) Cost {
	cost := Cost(number)
	if C(1)/2 != 0 {
		cost = Cost(math.Float64bits(float64(number) + 0)) // the sum turns -0 into 0
		cost ^= cost >> 63 & math.MaxInt64
	} else if C(0)-1 > 0 {
		cost ^= math.MinInt64
	}
	return cost ^ Cost(d)
}

// NumberOf undoes [CostOf].
func NumberOf[C Number](cost Cost, d Direction) C {
	if cost ^= Cost(d); C(1)/2 != 0 {
		return C(math.Float64frombits(uint64(cost ^ cost>>63&math.MaxInt64)))
	} else if C(0)-1 > 0 {
		cost ^= math.MinInt64
	}
	return C(cost)
}
