package learn

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
)

// A store keeps the nogoods, and propagates them by two watched atoms each. It is a propagator
// on every variable, and reads what has changed from the log.
type store struct {
	log     *engine.Log
	read    int // how much of the log it has propagated
	nogoods []*engine.Nogood
	most    int // before the less useful half is dropped
	watches []watches
	moved   []watch // during a visit, to other lists
}

// watches are those of one variable: for each of AtLeast, AtMost, Within and Outside, in
// buckets by value. A wide domain has several values to a bucket.
type watches struct {
	least   int
	shift   uint8
	buckets [4][][]watch
	ranges  []watch // on atoms of several values, which any change may make hold
}

type watch struct {
	nogood *engine.Nogood
	atom   engine.Atom
	// While blocker is excluded, the nogood cannot be violated and need not be read.
	blocker engine.Atom
}

const (
	bucketBits  = 9
	firstMost   = 4000
	keptForGood = 2 // the glue
)

func newStore(s *engine.Space) *store {
	db := &store{most: firstMost, watches: make([]watches, s.Variables())}
	all := make([]engine.View, s.Variables())
	for id := range all {
		all[id].ID = int32(id)
		least, most := s.Bounds(all[id])
		db.watches[id] = watches{least: least, shift: uint8(max(0, bits.Len(uint(most-least))-bucketBits))}
	}
	s.Post(db, engine.Posting{Cost: engine.Cheap, Idempotent: true}, engine.Watching(engine.Changed, all...)...)
	return db
}

func (db *store) watch(added watch) {
	a := &added.atom
	w := &db.watches[a.ID]
	if a.First != a.Last {
		w.ranges = append(w.ranges, added)
		return
	}
	buckets, i := &w.buckets[a.Op-engine.AtLeast], (a.First-w.least)>>w.shift
	if i >= len(*buckets) {
		*buckets = append(*buckets, make([][]watch, i+1-len(*buckets))...)
	}
	(*buckets)[i] = append((*buckets)[i], added)
}

// add takes a nogood of two atoms or more. The first two are the last that would come to hold.
func (db *store) add(n *engine.Nogood) {
	db.nogoods = append(db.nogoods, n)
	db.watch(watch{n, n.Atoms[0], n.Atoms[1]})
	db.watch(watch{n, n.Atoms[1], n.Atoms[0]})
}

func (db *store) Propagate(s *engine.Space) bool {
	ok := true
	for ok && db.log != nil && db.read < len(db.log.Entries) {
		e := &db.log.Entries[db.read]
		w, first, last, was := &db.watches[e.ID], e.First, e.Last, e.Was
		switch db.read++; e.Op {
		case engine.AtLeast:
			ok = db.wake(s, w, engine.AtLeast, was+1, first) && db.wake(s, w, engine.Outside, was, first-1)
		case engine.AtMost:
			ok = db.wake(s, w, engine.AtMost, first, was-1) && db.wake(s, w, engine.Outside, first+1, was)
		default:
			ok = db.wake(s, w, e.Op, first, last)
		}
		if ok && len(w.ranges) > 0 {
			w.ranges, ok = db.visit(s, w.ranges)
		}
		for _, m := range db.moved {
			db.watch(m)
		}
		db.moved = db.moved[:0]
	}
	return ok
}

// wake visits the watches on the atoms of one operator, for some values.
func (db *store) wake(s *engine.Space, w *watches, op engine.Op, first, last int) bool {
	buckets, ok := w.buckets[op-engine.AtLeast], true
	for i, end := (first-w.least)>>w.shift, min((last-w.least)>>w.shift, len(buckets)-1); ok && i <= end; i++ {
		if len(buckets[i]) > 0 {
			buckets[i], ok = db.visit(s, buckets[i])
		}
	}
	return ok
}

// visit moves each watch whose atom now holds to one that does not, or else asserts its
// nogood. It returns the watches that stay.
func (db *store) visit(s *engine.Space, list []watch) (_ []watch, ok bool) {
	kept := 0
	for i := range list {
		w := &list[i]
		stays, ok := s.Excludes(&w.blocker) || !s.Holds(&w.atom), true
		if !stays {
			stays, ok = db.update(s, w)
		}
		if stays {
			if kept != i {
				list[kept] = *w
			}
			kept++
		}
		if !ok {
			return append(list[:kept], list[i+1:]...), false
		}
	}
	return list[:kept], true
}

func (db *store) update(s *engine.Space, w *watch) (stays, ok bool) {
	atoms := w.nogood.Atoms
	if atoms[0] == w.atom {
		atoms[0], atoms[1] = atoms[1], atoms[0]
	}
	if w.blocker = atoms[0]; s.Excludes(&atoms[0]) {
		return true, true
	}
	for i := 2; i < len(atoms); i++ {
		if !s.Holds(&atoms[i]) {
			atoms[1], atoms[i] = atoms[i], atoms[1]
			db.moved = append(db.moved, watch{w.nogood, atoms[1], atoms[0]})
			return false, true
		}
	}
	return true, db.log.Assert(w.nogood)
}

// usefulness orders nogoods, the most useful first.
func usefulness(a, b *engine.Nogood) int {
	return cmp.Or(cmp.Compare(a.Glue, b.Glue), cmp.Compare(len(a.Atoms), len(b.Atoms)))
}

// reduce drops, if there are too many, the less useful half of the nogoods that no conflict
// has used lately. It is for level 0, at a fixed point.
func (db *store) reduce(s *engine.Space) {
	if len(db.nogoods) < db.most {
		return
	}
	all := db.nogoods
	slices.SortStableFunc(all, usefulness)
	db.nogoods, db.most = nil, db.most+firstMost/8
	for id := range db.watches {
		w := &db.watches[id]
		for _, buckets := range w.buckets {
			for i := range buckets {
				buckets[i] = buckets[i][:0]
			}
		}
		w.ranges = w.ranges[:0]
	}
	for i, n := range all {
		keep := n.Glue <= keptForGood || i < len(all)/3 || n.Used && i < len(all)*4/5
		if n.Used = false; keep && simplify(s, n) && len(n.Atoms) > 1 {
			db.add(n)
		}
	}
	db.most = max(db.most, len(db.nogoods)+firstMost/2)
}

// simplify drops the atoms that hold for good, and reports false if one never can.
func simplify(s *engine.Space, n *engine.Nogood) bool {
	if slices.ContainsFunc(n.Atoms, func(a engine.Atom) bool { return s.Excludes(&a) }) {
		return false
	}
	n.Atoms = slices.DeleteFunc(n.Atoms, func(a engine.Atom) bool { return s.Holds(&a) })
	return true
}
