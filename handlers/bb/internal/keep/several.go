// Package keep has the sched.Keepers of the searches that want more than the best solution.
package keep

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb/internal/costs"
	"github.com/ramify/ramify/handlers/bb/internal/sched"
)

// MaxTies is how many solutions may be kept beyond those that were asked for by number.
const MaxTies = 1 << 16

// ErrTooManyTies is package bb's.
var ErrTooManyTies = fmt.Errorf("bb: over %d solutions tie; leave Ties unset, or list them with All under a limit on their cost", MaxTies)

// Several keeps the best few solutions that differ, and perhaps those that tie with the last.
type Several struct {
	sched.Wish
	costs.Scale
	levels   []*level // the worst first, so that it is cheap to drop
	count    int
	rival    sched.Cost // other processes have enough at that cost, if rivalled
	rivalled bool
}

// Take implements sched.Keeper.
func (k *Several) Take(i *sched.Incumbent) bool {
	if k.rivalled && i.Cost > k.rival || k.count >= k.Keep && i.Cost > k.levels[0].cost {
		return false // the cost to beat allows for rounding
	}
	if i.Rival {
		k.rival, k.rivalled = i.Cost, true
		return true
	}
	at, known := slices.BinarySearchFunc(k.levels, i.Cost, func(l *level, cost sched.Cost) int { return cmp.Compare(cost, l.cost) })
	if !known {
		k.levels = slices.Insert(k.levels, at, &level{cost: i.Cost})
	}
	if !k.levels[at].add(i) {
		return false
	}
	k.count++
	switch worst := k.levels[0]; {
	case k.count-len(worst.solutions) >= k.Keep:
		k.levels[0], k.levels, k.count = nil, k.levels[1:], k.count-len(worst.solutions)
	case k.count > k.Keep && !k.Ties:
		worst.dropNewest()
		k.count--
	}
	return true
}

// ToBeat implements sched.Keeper.
func (k *Several) ToBeat() (sched.Cost, bool) {
	last, full := k.rival, k.rivalled
	if k.count >= k.Keep && (!full || k.levels[0].cost < last) {
		last, full = k.levels[0].cost, true
	}
	// With too many ties it looks only for better solutions, which would make those needless.
	if !full || !k.Ties || k.Err() != nil && last == k.levels[0].cost {
		return last, full
	}
	return k.Past(last), last < k.Worst
}

// Kept implements sched.Keeper.
func (k *Several) Kept() []*sched.Incumbent {
	kept := make([]*sched.Incumbent, 0, k.count)
	for _, l := range slices.Backward(k.levels) {
		for _, s := range l.solutions {
			kept = append(kept, s.Incumbent)
		}
	}
	return kept
}

// Err implements sched.Keeper.
func (k *Several) Err() error { return lo.Ternary(k.count-k.Keep > MaxTies, ErrTooManyTies, nil) }

// Clear implements sched.Keeper.
func (k *Several) Clear() { k.levels, k.count = nil, 0 }
