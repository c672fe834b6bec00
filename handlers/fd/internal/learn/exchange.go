package learn

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb/backend"
)

// An exchange is where a model's workers leave their best nogoods for each other, and for a checkpoint.
type exchange struct {
	sync.Mutex
	lemmas []lemma
	// dropped counts the lemmas before those.
	dropped int
}

// A lemma is a nogood that holds of the solutions that beat a cost.
type lemma struct {
	nogood
	cutoff backend.Cost
	from   *worker // or nil
}

const (
	// A nogood is worth another worker's time if its glue or its length is at most this.
	mostSharedGlue, mostSharedAtoms = 6, 8
	mostLemmas                      = 1 << 14
	// noCutoff is that of a nogood which was learned before any solution.
	noCutoff = math.MaxInt64
)

func (x *exchange) add(lemmas ...lemma) {
	x.Lock()
	defer x.Unlock()
	if x.lemmas = append(x.lemmas, lemmas...); len(x.lemmas) > mostLemmas {
		old := len(x.lemmas) - mostLemmas/2
		x.lemmas, x.dropped = slices.Clone(x.lemmas[old:]), x.dropped+old
	}
}

// since returns the lemmas after the first so many, and how many there have been. They never change.
func (x *exchange) since(read int) ([]lemma, int) {
	x.Lock()
	defer x.Unlock()
	return slices.Clip(x.lemmas[max(0, read-x.dropped):]), x.dropped + len(x.lemmas)
}

// best returns the most useful lemmas that have so many atoms between them.
func (x *exchange) best(atoms int) []lemma {
	all, _ := x.since(0)
	all = slices.Clone(all)
	slices.Reverse(all) // the newest first, among equals
	slices.SortStableFunc(all, func(a, b lemma) int { return usefulness(a.nogood, b.nogood) })
	return lo.TakeWhile(all, func(l lemma) bool { atoms -= len(l.atoms) + 1; return atoms >= 0 })
}

// addNew adds the stored lemmas that it does not have, as each part of a checkpoint has the same.
func (x *exchange) addNew(stored []lemma) {
	name := func(l lemma) string { return fmt.Sprint(l.cutoff, l.atoms) }
	if len(stored) > 0 {
		all, _ := x.since(0)
		known := lo.KeyBy(all, name)
		x.add(lo.Reject(stored, func(l lemma, _ int) bool { return lo.HasKey(known, name(l)) })...)
	}
}
