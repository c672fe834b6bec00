// Package index finds the rows of a relation by the values of some of its columns.
package index

import (
	"math/bits"
	"reflect"
	"slices"
	"sync"

	"github.com/ramify/ramify/logic/internal/term"
)

// MaxColumns is the greatest width of a Table.
const MaxColumns = 6

// A ColumnSet has a bit for each of some columns.
type ColumnSet uint8

// First returns the lowest column.
func (s ColumnSet) First() int { return bits.TrailingZeros8(uint8(s)) }

// Rest returns the set without its lowest column.
func (s ColumnSet) Rest() ColumnSet { return s & (s - 1) }

// A Table is the rows of a relation. It changes only to gain indexes.
type Table struct {
	term.Opaque
	host    term.Host
	Width   int
	cells   []term.Node // plain values, row by row
	hasher  term.Hasher
	Indexes []hashIndex // one for each columnSet
	fields  sync.Map    // from a shapedColumn to the function that returns its table
}

// NewTable returns a table with no indexes at all if the user's function is nil.
func NewTable[R any](h term.Host, width int, rows []R, hasColumns bool, appendCells func([]term.Node, R) []term.Node) *Table {
	t := &Table{host: h, Width: width, hasher: term.NewHasher(h)}
	if hasColumns {
		t.cells, t.Indexes = make([]term.Node, 0, width*len(rows)), make([]hashIndex, 1<<width)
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

// FieldsOf returns a table with the same rows, whose columns are the fields that
// one column has in the shape of c.
func (t *Table) FieldsOf(column int, c *term.Compound) *Table {
	shape, width := c.Shape, len(c.Args)
	key := shapedColumn{column, reflect.TypeOf(shape), shape.Name()}
	table, ok := t.fields.Load(key)
	if !ok {
		table, _ = t.fields.LoadOrStore(key, sync.OnceValue(func() *Table {
			none := slices.Repeat([]term.Node{noField{}}, width)
			return NewTable(t.host, width, slices.Collect(slices.Chunk(t.cells, t.Width)), true, func(cells, row []term.Node) []term.Node {
				if longer, ok := shape.Split(row[column], cells); ok {
					return longer
				}
				return append(cells, none...)
			})
		}))
	}
	return table.(func() *Table)()
}

// Row returns the cells of the i'th row.
func (t *Table) Row(i uint32) []term.Node { return t.cells[int(i)*t.Width:][:t.Width] }

// AllColumns returns the set of every column.
func (t *Table) AllColumns() ColumnSet { return 1<<t.Width - 1 }

// A hashIndex groups the rows by the hash of some columns. It holds no pointer
// for the collector to follow, and is found by open addressing.
type hashIndex struct {
	built  sync.Once
	groups []group
	shift  uint
	rows   []uint32 // group by group, and in order within each
}

// A group is the rows of one hash. An empty slot has none.
type group struct {
	hash  uint64 // with mixedBit
	count uint32
	// at is where the rows start in the index. A lone row is there itself, which
	// saves a cache miss, and those are most of what a lookup costs.
	at [1]uint32
}

// mixedBit marks a group whose rows are not all equal in the indexed columns.
const mixedBit = 1

// slot returns the place of the group with a hash, or else where it belongs.
func (x *hashIndex) slot(hash uint64) uint64 {
	i := hash >> x.shift
	for x.groups[i].count > 0 && x.groups[i].hash&^mixedBit != hash {
		i = (i + 1) & uint64(len(x.groups)-1)
	}
	return i
}

func (t *Table) hash(values []term.Node, known ColumnSet) (sum uint64) {
	for ; known != 0; known = known.Rest() {
		sum = t.hasher.Add(sum, values[known.First()])
	}
	return sum &^ mixedBit
}

// Lookup returns, in order, every row that may unify with key in the known
// columns. If exact, they are all equal to it there.
func (t *Table) Lookup(key []term.Node, known ColumnSet) (rows []uint32, exact bool) {
	x := &t.Indexes[known]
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
	return rows, g.hash&mixedBit == 0 && t.equalIn(known, key, t.Row(rows[0]))
}

func (t *Table) equalIn(columns ColumnSet, a, b []term.Node) bool {
	for ; columns != 0; columns = columns.Rest() {
		if equal, _ := term.Equal(t.host, a[columns.First()], b[columns.First()]); !equal {
			return false
		}
	}
	return true
}

func (t *Table) build(x *hashIndex, known ColumnSet) {
	hashes, groups := make([]uint64, len(t.cells)/t.Width), 0
	x.resize(2)
	for i := range hashes {
		row := t.Row(uint32(i))
		hashes[i] = t.hash(row, known)
		g := &x.groups[x.slot(hashes[i])]
		if g.count++; g.count == 1 {
			g.hash, g.at[0] = hashes[i], uint32(i)
			if groups++; 2*groups > len(x.groups) {
				x.resize(2 * len(x.groups))
			}
		} else if g.hash&mixedBit == 0 && !t.equalIn(known, row, t.Row(g.at[0])) {
			g.hash |= mixedBit
		}
	}
	x.gather(hashes)
}

// gather lists the rows of each group that has several. It is a counting sort,
// which fills each from its end.
func (x *hashIndex) gather(hashes []uint64) {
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
func (x *hashIndex) resize(slots int) {
	old := x.groups
	x.groups, x.shift = make([]group, slots), uint(64-bits.TrailingZeros(uint(slots)))
	for _, g := range old {
		if g.count > 0 {
			x.groups[x.slot(g.hash&^mixedBit)] = g
		}
	}
}
