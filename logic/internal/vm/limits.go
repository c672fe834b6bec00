package vm

import "math"

// Option is documented in package logic.
type Option struct{ Apply func(*Limits) }

// DefaultMaxPending is documented in package logic.
const DefaultMaxPending = 1 << 22

// Limits are the settings that Options give a run.
type Limits struct {
	Steps, granted int64
	Pending        int
	Backtrace      bool
	AsOf           uint64 // a version of paths, or 0 for the present one
}

func limitsOf(opts []Option) Limits {
	if len(opts) == 0 {
		return Limits{Steps: math.MaxInt64, Pending: DefaultMaxPending}
	}
	l := Limits{Steps: math.MaxInt64, Pending: -1}
	for _, opt := range opts {
		if opt.Apply != nil {
			opt.Apply(&l)
		}
	}
	if l.Pending < 0 {
		l.Pending = DefaultMaxPending
	}
	return l
}
