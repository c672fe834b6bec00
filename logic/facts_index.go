package logic

import (
	"math/bits"
	"sync"

	"github.com/ramify/ramify/logic/internal/term"
)

const maxColumns = 6

// A columnSet has a bit for each of some columns.
type columnSet uint8

func (s columnSet) first() int      { return bits.TrailingZeros8(uint8(s)) }
func (s columnSet) rest() columnSet { return s & (s - 1) }

// A factTable is the rows of a relation. Only its indexes change, each once.
type factTable struct {
	term.Opaque
	width   int
	cells   []node // plain values, row by row
	hasher  term.Hasher
	indexes []factIndex // one for each columnSet
}

func (t *factTable) row(i uint32) []node { return t.cells[int(i)*t.width:][:t.width] }

func (t *factTable) allColumns() columnSet { return 1<<t.width - 1 }

// A factIndex groups the rows by the hash of some columns. It holds no pointer
// for the collector to follow, and is found by open addressing.
type factIndex struct {
	built  sync.Once
	groups []factGroup
	shift  uint
	rows   []uint32 // group by group, and in order within each
}

// A factGroup is the rows of one hash. An empty slot has none.
type factGroup struct {
	hash         uint64 // with mixedBit
	start, count uint32
}

// mixedBit marks a group whose rows are not all equal in the indexed columns.
const mixedBit = 1

// slot returns the place of the group with a hash, or else where it belongs.
func (x *factIndex) slot(hash uint64) uint64 {
	i := hash >> x.shift
	for x.groups[i].count > 0 && x.groups[i].hash&^mixedBit != hash {
		i = (i + 1) & uint64(len(x.groups)-1)
	}
	return i
}

func (t *factTable) hash(values []node, known columnSet) (sum uint64) {
	for ; known != 0; known = known.rest() {
		sum = t.hasher.Add(sum, values[known.first()])
	}
	return sum &^ mixedBit
}

// lookup returns, in order, every row that may unify with key in the known
// columns. If exact, they are all equal to it there.
func (t *factTable) lookup(key []node, known columnSet) (rows []uint32, exact bool) {
	x := &t.indexes[known]
	x.built.Do(func() { t.build(x, known) })
	g := x.groups[x.slot(t.hash(key, known))]
	rows = x.rows[g.start:][:g.count]
	return rows, g.count == 0 || g.hash&mixedBit == 0 && equalIn(known, key, t.row(rows[0]))
}

func equalIn(columns columnSet, a, b []node) bool {
	for ; columns != 0; columns = columns.rest() {
		if equal, _ := term.Equal(host{}, a[columns.first()], b[columns.first()]); !equal {
			return false
		}
	}
	return true
}

func (t *factTable) build(x *factIndex, known columnSet) {
	hashes, groups := make([]uint64, len(t.cells)/t.width), 0
	x.resize(2)
	for i := range hashes {
		row := t.row(uint32(i))
		hashes[i] = t.hash(row, known)
		g := &x.groups[x.slot(hashes[i])]
		if g.count++; g.count == 1 {
			g.hash, g.start = hashes[i], uint32(i) // for now, start is its first row
			if groups++; 2*groups > len(x.groups) {
				x.resize(2 * len(x.groups))
			}
		} else if g.hash&mixedBit == 0 && !equalIn(known, row, t.row(g.start)) {
			g.hash |= mixedBit
		}
	}
	// A counting sort, which fills each group from its end.
	end := uint32(0)
	for i := range x.groups {
		end += x.groups[i].count
		x.groups[i].start = end
	}
	x.rows = make([]uint32, len(hashes))
	for i := len(hashes) - 1; i >= 0; i-- {
		g := &x.groups[x.slot(hashes[i])]
		g.start--
		x.rows[g.start] = uint32(i)
	}
}

// resize takes a power of two.
func (x *factIndex) resize(slots int) {
	old := x.groups
	x.groups, x.shift = make([]factGroup, slots), uint(64-bits.TrailingZeros(uint(slots)))
	for _, g := range old {
		if g.count > 0 {
			x.groups[x.slot(g.hash&^mixedBit)] = g
		}
	}
}
