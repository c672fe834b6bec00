package sched

import "github.com/samber/lo"

// A Keeper takes a search's solutions, and says what is still wanted. Its methods are called
// under the scheduler's lock.
type Keeper interface {
	// Take is given a solution that beats the cost to beat, and reports whether it keeps it. A
	// Rival says that other processes have as many as are wanted, at its cost or better.
	Take(*Incumbent) bool
	// ToBeat returns the cost that a solution must beat, if there is one yet. It never rises.
	ToBeat() (Cost, bool)
	// Kept returns the solutions, best first.
	Kept() []*Incumbent
	// Err says why those are not all that were wanted, however long the search goes on.
	Err() error
	Clear()
}

// A Wish is which solutions a search wants. The zero Wish is for the best.
type Wish struct {
	Keep int
	Ties bool
	// All says that solutions have no costs, so that there is no direction and bounds mean nothing.
	All bool
}

// One reports whether the best solution is all that is wanted.
func (w Wish) One() bool { return w.Keep <= 1 && !w.Ties && !w.All }

// best is the Keeper of one solution.
type best struct{ kept *Incumbent }

func (k *best) Take(i *Incumbent) bool { k.kept = i; return true }
func (k *best) Kept() []*Incumbent     { return lo.Compact([]*Incumbent{k.kept}) }
func (k *best) Clear()                 { k.kept = nil }
func (*best) Err() error               { return nil }

func (k *best) ToBeat() (Cost, bool) {
	if k.kept == nil {
		return 0, false
	}
	return k.kept.Cost, true
}

// Offer hands the Keeper a solution if it is wanted, and reports whether it is kept.
func (s *Scheduler) Offer(i *Incumbent) bool {
	if !s.Wants(i.Cost) || !s.Keeper.Take(i) {
		return false
	}
	if s.ToBeat, s.HasToBeat = s.Keeper.ToBeat(); s.Incumbent == nil || i.Cost < s.Incumbent.Cost {
		s.Incumbent = i
	}
	return true
}

// OfferFirst is Offer for solutions that are to win ties with those that are kept already.
func (s *Scheduler) OfferFirst(first []*Incumbent) {
	all := append(first, s.Keeper.Kept()...)
	s.Keeper.Clear()
	s.Incumbent, s.HasToBeat = nil, false
	for _, i := range all {
		s.Offer(i)
	}
}
