package engine

import (
	"context"
	"iter"
	"math/bits"
)

// A Reformulator is a Propagator that a search which learns is better off without, or with more beside.
type Reformulator interface {
	// Reformulate may add variables and post, as a constraint does. Each variable that it adds must have a
	// value in every solution. It reports whether the propagator is still needed, and false for ok if
	// posting has failed.
	Reformulate(s *Space) (keep, ok bool)
}

// A Timetable tells a search which variables are times, so that it can pick windows of them.
type Timetable struct {
	Starts []View
	Orders []Order
}

// An Order is a Boolean that is 1 if the task that starts at A comes before the one at B, and else 0.
type Order struct{ Before, A, B View }

// A Timed is a Propagator over tasks.
type Timed interface{ AddTo(*Timetable) }

// Reformulate readies s for a search that learns, and propagates.
func (s *Space) Reformulate(ctx context.Context) bool {
	for id := int32(0); int(id) < len(s.propagators); id++ {
		if r, is := s.propagators[id].Propagator.(Reformulator); is && !s.retired(id) {
			keep, ok := r.Reformulate(s)
			if !ok {
				return false
			}
			if s.running = id; !keep {
				s.Retire()
			}
		}
	}
	return s.Propagate(ctx)
}

// SomeWatcher reports whether f holds of a propagator that a rise of x wakes.
func (s *Space) SomeWatcher(x View, f func(Propagator) bool) bool {
	for _, g := range s.watchers[x.ID][1] {
		for set := g.members; set != 0; set &= set - 1 {
			if f(s.propagators[int(g.word)<<6+bits.TrailingZeros64(set)].Propagator) {
				return true
			}
		}
	}
	return false
}

func (s *Space) retired(id int32) bool { return s.status[id>>6].retired&bitOf(id) != 0 }

// Timetable returns the tasks of all the propagators, retired or not.
func (s *Space) Timetable() (t Timetable) {
	for i := range s.propagators {
		if timed, ok := s.propagators[i].Propagator.(Timed); ok {
			timed.AddTo(&t)
		}
	}
	return t
}

// Scopes yields the variables of each propagator that has not retired.
func (s *Space) Scopes() iter.Seq[[]int32] {
	return func(yield func([]int32) bool) {
		for i := range s.propagators {
			if !s.retired(int32(i)) && !yield(s.propagators[i].variables) {
				return
			}
		}
	}
}
