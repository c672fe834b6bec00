package logic

import (
	"math/bits"
	"reflect"
	"slices"
	"sync"

	"github.com/ramify/ramify/logic/internal/term"
)

const maxColumns = 6

// A columnSet has a bit for each of some columns.
type columnSet uint8

func (s columnSet) first() int      { return bits.TrailingZeros8(uint8(s)) }
func (s columnSet) rest() columnSet { return s & (s - 1) }

// A factTable is the rows of a relation. It changes only to gain indexes.
type factTable struct {
	term.Opaque
	width   int
	cells   []node // plain values, row by row
	hasher  term.Hasher
	indexes []factIndex // one for each columnSet
	fields  sync.Map    // from a shapedColumn to the function that returns its table
}

// newFactTable returns a table with no indexes at all if the user's function is nil.
func newFactTable[R any](width int, rows []R, hasColumns bool, appendCells func([]node, R) []node) *factTable {
	t := &factTable{width: width, hasher: term.NewHasher(host{})}
	if hasColumns {
		t.cells, t.indexes = make([]node, 0, width*len(rows)), make([]factIndex, 1<<width)
		for _, row := range rows {
			t.cells = appendCells(t.cells, row)
		}
	}
	return t
}

// A shapedColumn is a column, and what [term.SameShape] knows a shape by.
type shapedColumn struct {
	column int
	kind   reflect.Type
	name   string
}

// noField stands for each field of a value that has another shape.
type noField struct{}

// fieldsOf returns a table with the same rows, whose columns are the fields that
// one column has in the shape of c.
func (t *factTable) fieldsOf(column int, c *term.Compound) *factTable {
	shape, width := c.Shape, len(c.Args)
	key := shapedColumn{column, reflect.TypeOf(shape), shape.Name()}
	table, ok := t.fields.Load(key)
	if !ok {
		table, _ = t.fields.LoadOrStore(key, sync.OnceValue(func() *factTable {
			none := slices.Repeat([]node{noField{}}, width)
			return newFactTable(width, slices.Collect(slices.Chunk(t.cells, t.width)), true, func(cells, row []node) []node {
				if longer, ok := shape.Split(row[column], cells); ok {
					return longer
				}
				return append(cells, none...)
			})
		}))
	}
	return table.(func() *factTable)()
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
	hash  uint64 // with mixedBit
	count uint32
	// at is where the rows start in the index. A lone row is there itself, which
	// saves a cache miss, and those are most of what a lookup costs.
	at [1]uint32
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
	g := &x.groups[x.slot(t.hash(key, known))]
	switch g.count {
	case 0:
		return nil, true
	case 1:
		rows = g.at[:]
	default:
		rows = x.rows[g.at[0]:][:g.count]
	}
	return rows, g.hash&mixedBit == 0 && equalIn(known, key, t.row(rows[0]))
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
			g.hash, g.at[0] = hashes[i], uint32(i)
			if groups++; 2*groups > len(x.groups) {
				x.resize(2 * len(x.groups))
			}
		} else if g.hash&mixedBit == 0 && !equalIn(known, row, t.row(g.at[0])) {
			g.hash |= mixedBit
		}
	}
	x.gather(hashes)
}

// gather lists the rows of each group that has several. It is a counting sort,
// which fills each from its end.
func (x *factIndex) gather(hashes []uint64) {
	end := uint32(0)
	for i := range x.groups {
		if g := &x.groups[i]; g.count > 1 {
			end += g.count
			g.at[0] = end
		}
	}
	x.rows = make([]uint32, end)
	for i, hash := range slices.Backward(hashes) {
		if g := &x.groups[x.slot(hash)]; g.count > 1 {
			g.at[0]--
			x.rows[g.at[0]] = uint32(i)
		}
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
