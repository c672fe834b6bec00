package learn

import (
	"cmp"
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
)

// A nogood is atoms that cannot all hold.
type nogood struct {
	atoms []engine.Atom
	// glue is the number of levels among the atoms when it was learned. The fewer, the more useful.
	glue int32
}

// A store keeps the nogoods, and propagates them by two watched literals each. It is a
// propagator on every variable.
type store struct {
	literals
	propagated int // of the trail
	// arena has each nogood as a header and its literals, the watched ones first. While it is
	// the cause of a change, that is the opposite of the very first.
	arena       []literal
	watches     [][]watch // by literal
	count, most int       // at most, the less useful half is dropped
}

// The words of a header.
const (
	sizeWord = iota
	glueWord
	usedWord // whether a conflict has met it since the last reduction
	nextWord // where the last search for a literal to watch ended
	headerSize
)

type watch struct {
	nogood int32 // its place in the arena
	// While blocker holds, the nogood cannot be violated and need not be read.
	blocker literal
}

const (
	firstMost   = 4000
	keptForGood = 2 // the glue
)

func newStore(s *engine.Space) *store {
	db := &store{most: firstMost, literals: literals{space: s, of: make([]numbered, s.Variables())}}
	all := lo.Times(s.Variables(), func(id int) engine.View { return engine.View{ID: int32(id)} })
	s.Post(db, engine.Posting{Cost: engine.Cheap, Idempotent: true}, engine.Watching(engine.Changed, all...)...)
	return db
}

func (db *store) literalsAt(at int32) []literal {
	return db.arena[at+headerSize : at+headerSize+int32(db.arena[at+sizeWord])]
}

// add returns the place of a nogood whose first two atoms are the last that would come to hold.
func (db *store) add(n nogood) int32 {
	db.catchUp()
	at := int32(len(db.arena))
	db.arena, db.count = append(db.arena, literal(len(n.atoms)), literal(n.glue), 0, 2), db.count+1
	for _, a := range n.atoms {
		db.arena = append(db.arena, db.number(a))
	}
	for len(db.watches) < len(db.holds) {
		db.watches = append(db.watches, nil)
	}
	if ls := db.literalsAt(at); len(ls) > 1 {
		db.watches[ls[0]] = append(db.watches[ls[0]], watch{at, ls[1] ^ 1})
		db.watches[ls[1]] = append(db.watches[ls[1]], watch{at, ls[0] ^ 1})
	}
	return at
}

// assert imposes the opposite of a nogood's first atom, as all its others hold.
func (db *store) assert(at int32) bool { return db.log.Assert(db.atom(db.arena[at+headerSize]^1), at) }

// cite explains an assert.
func (db *store) cite(p *engine.Past, at int32) {
	db.arena[at+usedWord] = 1
	for _, l := range db.literalsAt(at)[1:] {
		p.Cite(db.atom(l))
	}
}

func (db *store) Propagate(*engine.Space) bool {
	if db.log == nil {
		return true
	}
	for db.catchUp(); db.propagated < len(db.trail); {
		if db.propagated++; !db.visit(db.trail[db.propagated-1]) {
			return false
		}
	}
	return true
}

// visit moves each watch on a literal that now holds to one that does not, or else asserts its nogood.
func (db *store) visit(l literal) bool {
	list, holds, kept := db.watches[l], db.holds, 0
	for i, w := range list {
		if !holds[w.blocker] {
			ls := db.literalsAt(w.nogood)
			first := ls[0] ^ ls[1] ^ l
			if w.blocker = first ^ 1; !holds[w.blocker] {
				ls[0], ls[1] = first, l
				if open := db.open(w.nogood, ls); open > 0 {
					ls[1], ls[open] = ls[open], l
					db.watches[ls[1]] = append(db.watches[ls[1]], w)
					continue
				}
				if !db.assert(w.nogood) {
					db.watches[l] = append(list[:kept], list[i:]...)
					return false
				}
				db.catchUp()
			}
		}
		list[kept] = w
		kept++
	}
	db.watches[l] = list[:kept]
	return true
}

// open returns the index of an unwatched literal that does not hold, or 0.
func (db *store) open(at int32, ls []literal) int {
	next := &db.arena[at+nextWord]
	for i := int(*next); i < len(ls); i++ {
		if !db.holds[ls[i]] {
			*next = literal(i)
			return i
		}
	}
	for i := 2; i < int(*next); i++ {
		if !db.holds[ls[i]] {
			*next = literal(i)
			return i
		}
	}
	return 0
}

// usefulness orders nogoods, the most useful first.
func usefulness(a, b nogood) int {
	return cmp.Or(cmp.Compare(a.glue, b.glue), cmp.Compare(len(a.atoms), len(b.atoms)))
}

// reduce drops, if there are too many, the less useful half of the nogoods that no conflict
// has used lately. It is for level 0, at a fixed point.
func (db *store) reduce() {
	if db.count < db.most {
		return
	}
	var all []lo.Tuple2[nogood, bool]
	for at := int32(0); int(at) < len(db.arena); at += headerSize + int32(db.arena[at+sizeWord]) {
		n := nogood{lo.Map(db.literalsAt(at), func(l literal, _ int) engine.Atom { return db.atom(l) }), int32(db.arena[at+glueWord])}
		if n.simplify(db.space) && len(n.atoms) > 1 {
			all = append(all, lo.T2(n, db.arena[at+usedWord] == 1))
		}
	}
	slices.SortStableFunc(all, func(a, b lo.Tuple2[nogood, bool]) int { return usefulness(a.A, b.A) })
	db.forget()
	for l := range db.watches {
		db.watches[l] = db.watches[l][:0]
	}
	db.arena, db.count, db.propagated = db.arena[:0], 0, 0
	for i := range all {
		if n, used := all[i].Unpack(); n.glue <= keptForGood || i < len(all)/3 || used && i < len(all)*4/5 {
			db.add(n)
		}
	}
	db.most = max(db.most+firstMost/8, db.count+firstMost/2)
}

// simplify drops the atoms that hold for good, and reports false if one never can.
func (n *nogood) simplify(s *engine.Space) bool {
	if slices.ContainsFunc(n.atoms, func(a engine.Atom) bool { return s.Excludes(&a) }) {
		return false
	}
	n.atoms = slices.DeleteFunc(n.atoms, func(a engine.Atom) bool { return s.Holds(&a) })
	return true
}
