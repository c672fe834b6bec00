package logic

import (
	"slices"
	"strconv"

	"github.com/ramify/ramify/logic/internal/binding"
	"github.com/ramify/ramify/logic/internal/term"
)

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

func (t *factTable) name() string { return "Facts" + strconv.Itoa(t.width) }

// ask returns the goal for a call of the relation, in one allocation.
func (t *factTable) ask(args ...node) Goal {
	switch {
	case t.indexes == nil:
		return nilFunc(t.name())
	case len(args) <= 2:
		g := new(struct {
			factQuery
			room [2]node
		})
		g.table, g.args = t, append(g.room[:0], args...)
		return &g.factQuery
	}
	g := new(struct {
		factQuery
		room [maxColumns]node
	})
	g.table, g.args = t, append(g.room[:0], args...)
	return &g.factQuery
}

// A factQuery is a call of a relation. Its choices are among the rows that unify,
// so a stored path depends on no hash, nor on which indexes have been built.
//
// A continuation is resumed under at least the bindings that it was captured with.
// So a row that is ruled out stays so, and a column that is equal stays equal.
type factQuery struct {
	table *factTable
	args  []node
}

func (g *factQuery) run(m *machine) Goal {
	var (
		values [maxColumns]node
		known  columnSet
		free   = true // each other argument is a variable of its own, which fits any row
	)
	for i, arg := range g.args {
		arg = m.bindings.Deref(arg)
		switch n := arg.(type) {
		case nil:
			return Error(errZeroTerm)
		case *term.Variable:
			free = free && !slices.ContainsFunc(values[:i], func(earlier node) bool { return earlier == node(n) })
		case *term.Compound:
			if plain, err := m.bindings.Resolve(n); err == nil {
				arg, known = plain, known|1<<i
			} else {
				free = false
			}
		default:
			known |= 1 << i
		}
		values[i] = arg
	}
	rows, exact := g.table.lookup(values[:], known)
	open := g.table.allColumns()
	if exact {
		open &^= known
	}
	if exact && free {
		return factRows{g, rows, open}.choose(m)
	}
	return (&factSieve{factRows{g, rows, open}, 1}).run(m)
}

func (g *factQuery) String() string { return format(g) }

func (g *factQuery) describe() description {
	d := call(g.table.name())
	for _, arg := range g.args {
		d.Args = append(d.Args, term.Text(arg))
	}
	return d
}

// A factRows is the choice among some rows, whose open columns are yet to be unified.
type factRows struct {
	query *factQuery
	rows  []uint32
	open  columnSet
}

func (g factRows) choose(m *machine) Goal {
	switch len(g.rows) {
	case 0:
		return failGoal{}
	case 1:
		return g.branch(m, 0)
	}
	several := g // only this one moves to the heap
	return m.choose(&several, 0, g.size())
}

func (g *factRows) size() uint64 { return uint64(len(g.rows)) }

func (g *factRows) branch(m *machine, i uint64) Goal {
	args, row := g.query.args, g.query.table.row(g.rows[i])
	for open := g.open; open != 0; open = open.rest() {
		if !m.bindings.Unify(args[open.first()], row[open.first()]) {
			return m.failed()
		}
		if m.bindings.Woken() {
			return m.wake(eqColumns(open.rest(), args, row))
		}
	}
	return m.proceed()
}

func eqColumns(columns columnSet, a, b []node) Goal {
	if columns == 0 {
		return trueGoal{}
	}
	return conj2(&eq{a[columns.first()], b[columns.first()]}, eqColumns(columns.rest(), a, b))
}

// A factSieve is the choice among those of its rows that unify. It tries rows until
// it has a batch of them and one more, which shows that a choice point is worth
// leaving. Batches double, so the first answer comes soon and paths stay short.
type factSieve struct {
	factRows
	batch int
}

func (g *factSieve) run(m *machine) Goal {
	var before binding.Point
	m.bindings.Save(&before)
	found, next := factRows{query: g.query, open: g.open}, 0
	for ; next < len(g.rows); next++ {
		fits := g.mayUnify(m, g.rows[next])
		m.bindings.Restore(&before)
		m.bindings.Tick()
		if !fits {
			m.fuel-- // so that limits and the context are checked as often as in a scan
			continue
		}
		if len(found.rows) == g.batch {
			break
		}
		found.rows = append(found.rows, g.rows[next])
	}
	m.bindings.Release(&before)
	if next == len(g.rows) {
		return found.choose(m)
	}
	batch := found
	return Disj(&remainder{&batch, 0, batch.size()}, &factSieve{factRows{g.query, g.rows[next:], g.open}, 2 * g.batch})
}

// mayUnify leaves bindings to be undone. It keeps a row whose unification is
// refused, so that the error comes in its turn.
func (g *factSieve) mayUnify(m *machine, i uint32) bool {
	args, row := g.query.args, g.query.table.row(i)
	for open := g.open; open != 0; open = open.rest() {
		ok := m.bindings.Unify(args[open.first()], row[open.first()])
		if ok && m.bindings.Woken() {
			_, ok = m.bindings.Wake()
		}
		if !ok {
			return m.bindings.TakeRefusal() != nil
		}
	}
	return true
}

func (g *factSieve) String() string        { return format(g) }
func (g *factSieve) describe() description { return call(g.query.table.name(), elided) }
