package logic

import (
	"slices"
	"strconv"

	"github.com/ramify/ramify/logic/internal/binding"
	"github.com/ramify/ramify/logic/internal/term"
)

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
		values           [maxColumns]node
		known, compounds columnSet
		repeats          bool
	)
	for i, arg := range g.args {
		values[i] = m.bindings.Deref(arg)
		switch n := values[i].(type) {
		case nil:
			return Error(errZeroTerm)
		case *term.Variable:
			repeats = repeats || slices.Contains(values[:i], node(n))
		case *term.Compound:
			compounds |= 1 << i
		default:
			known |= 1 << i
		}
	}
	rows, exact := g.table.lookup(values[:], known)
	open := g.table.allColumns()
	if exact {
		open &^= known
	}
	if exact && compounds == 0 && !repeats { // every row fits
		return factRows{g, rows, open}.choose(m)
	}
	for ; compounds != 0 && len(rows) > 1; compounds = compounds.rest() {
		column := compounds.first()
		if others, ok := g.table.lookupFields(m, column, values[column].(*term.Compound)); ok && len(others) < len(rows) {
			rows, open = others, g.table.allColumns()
		}
	}
	return (&factSieve{factRows{g, rows, open}, 1}).run(m)
}

// lookupFields returns every row that may unify with c in a column, by the fields
// of c that have a value. It reports false if none has.
func (t *factTable) lookupFields(m *machine, column int, c *term.Compound) (rows []uint32, ok bool) {
	var values [maxColumns]node
	var known columnSet
	for i, field := range c.Args {
		field = m.bindings.Deref(field)
		if inner, ok := field.(*term.Compound); ok {
			field, _ = m.bindings.Resolve(inner) // nil if it has no value
		}
		if term.IsPlain(field) {
			values[i], known = field, known|1<<i
		}
	}
	if known == 0 {
		return nil, false
	}
	rows, _ = t.fieldsOf(column, c).lookup(values[:], known)
	return rows, true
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
