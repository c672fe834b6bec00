package engine

import (
	"context"
	"math/bits"
	"slices"

	"github.com/samber/lo"
)

// A status has a bit for each of 64 propagators. One that is neither asleep nor
// retired is in a queue, or is running and Idempotent.
type status struct{ asleep, retired uint64 }

// A group is propagators of one Cost and in one status. Most that an event would wake
// are awake or retired already, and a group passes over those at once.
type group struct {
	members uint64
	word    int32
	cost    Cost
}

func bitOf(id int32) uint64 { return 1 << (id & 63) }

func groupOf(id int32, cost Cost) group { return group{bitOf(id), id >> 6, cost} }

// watchers are by the bit of an Event, in the order of posting. A list with no room to
// spare may be another Space's too, so it is grown before it is written to.
type watchers [4][]group

// add lets the newest propagator watch, and reports whether it did already.
func (w *watchers) add(alone group, on Event) (known bool) {
	for event, list := range w {
		last := len(list) - 1
		joins := last >= 0 && list[last].word == alone.word && list[last].cost == alone.cost
		switch known = known || joins && list[last].members&alone.members != 0; {
		case on>>event&1 == 0:
		case joins:
			w[event] = slices.Grow(list, 1)
			w[event][last].members |= alone.members
		default:
			w[event] = append(list, alone)
		}
	}
	return known
}

// forget drops the propagators from the given one on.
func (w *watchers) forget(from int32) {
	for event, list := range w {
		for last := len(list) - 1; last >= 0 && list[last].word >= from>>6; last-- {
			g := list[last]
			if g.members &= bitOf(from) - 1; g.word == from>>6 && g.members != 0 {
				if g != list[last] {
					list = append(slices.Clip(list[:last]), g)
				}
				break
			}
			list = slices.Clip(list[:last])
		}
		w[event] = list
	}
}

// DropRetired takes the propagators that have retired off long lists of watchers, which each change
// would otherwise pass over. s must never be undone to before now.
func (s *Space) DropRetired() {
	const long = 8
	s.own()
	for id := range s.watchers {
		for event, list := range &s.watchers[id] {
			if len(list) >= long {
				s.watchers[id][event] = lo.Filter(list, func(g group, _ int) bool { return g.members&^s.status[g.word].retired != 0 })
			}
		}
	}
}

type scheduler struct {
	status  []status
	queues  [costs][]int32
	heads   [costs]int
	running int32
	again   bool
	runs    int             // work since the last poll
	spent   int             // and within runs
	ctx     context.Context // of the Propagate in hand
	scratch []any
}

func (s *Space) wake(id int32, raised, lowered, fixed bool) {
	w := &s.watchers[id]
	if fixed {
		s.schedule(w[0])
	}
	if raised {
		s.schedule(w[1])
	}
	if lowered {
		s.schedule(w[2])
	}
	s.schedule(w[3])
}

func (s *Space) schedule(groups []group) {
	for _, g := range groups {
		woken := s.status[g.word].asleep & g.members
		for s.status[g.word].asleep ^= woken; woken != 0; woken &= woken - 1 {
			s.queues[g.cost] = append(s.queues[g.cost], g.word<<6+int32(bits.TrailingZeros64(woken)))
		}
	}
}

// rest lets a propagator be woken again, unless it has retired.
func (s *Space) rest(id int32) {
	st := &s.status[id>>6]
	st.asleep |= bitOf(id) &^ st.retired
}

func (s *Space) clearQueues() {
	for cost := range s.queues {
		for _, id := range s.queues[cost][s.heads[cost]:] {
			s.rest(id)
		}
		s.queues[cost], s.heads[cost] = s.queues[cost][:0], 0
	}
}
