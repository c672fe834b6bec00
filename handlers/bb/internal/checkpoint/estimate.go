package checkpoint

import (
	"slices"

	"github.com/ramify/ramify/handlers/bb/internal/forecast"
)

// An Estimate is the stored progress of a search. No result depends on it, so an invalid one is
// ignored.
type Estimate struct {
	Nodes  int64            `json:"nodes"`          // of all calls so far
	Left   float64          `json:"left,omitempty"` // zero if there was no estimate
	Growth *forecast.Growth `json:"growth,omitempty"`
}

// Sound reports whether there is an Estimate that a search could have written.
func (e *Estimate) Sound() bool {
	return e != nil && e.Nodes >= 0 && e.Nodes < 1<<62 && e.Left >= 0 && e.Left <= forecast.Most
}

// A SubtreeEstimate is a worker's progress in a Subtree: the estimate of its nodes left, and the
// sampled path.
type SubtreeEstimate struct {
	Left  float64         `json:"left"`
	Trail []forecast.Mark `json:"trail,omitempty"`
}

// Sound reports whether there is a SubtreeEstimate that a search could have written.
func (c *SubtreeEstimate) Sound() bool {
	return c != nil && c.Left >= 0 && c.Left <= forecast.Most &&
		!slices.ContainsFunc(c.Trail, func(m forecast.Mark) bool { return slices.Min(m[:]) < 0 || slices.Max(m[:]) >= 1<<62 })
}

// With returns the SubtreeEstimate of two Subtrees that are stored as one, and searched in order.
func (c *SubtreeEstimate) With(other *SubtreeEstimate) *SubtreeEstimate {
	switch {
	case c == nil:
		return other
	case other == nil:
		return c
	}
	both := &SubtreeEstimate{min(c.Left+other.Left, forecast.Most), c.Trail}
	if slices.CompareFunc(other.Trail, c.Trail, func(a, b forecast.Mark) int { return slices.Compare(a[:1], b[:1]) }) < 0 {
		both.Trail = other.Trail
	}
	return both
}
