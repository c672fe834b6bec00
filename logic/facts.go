package logic

import (
	"slices"
	"strconv"

	"github.com/ramify/ramify/logic/internal/binding"
	"github.com/ramify/ramify/logic/internal/index"
	"github.com/ramify/ramify/logic/internal/term"
	"github.com/ramify/ramify/logic/internal/vm"
)

func factsName(t *index.Table) string { return "Facts" + strconv.Itoa(t.Width) }

// askFacts returns the goal for a call of the relation, in one allocation.
func askFacts(t *index.Table, args ...node) Goal {
	switch {
	case t.Indexes == nil:
		return vm.NilFunc(factsName(t))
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
		room [index.MaxColumns]node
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
	table *index.Table
	args  []node
}

func (g *factQuery) Step(m *vm.Machine) Goal {
	var (
		values           [index.MaxColumns]node
		known, compounds index.ColumnSet
		repeats          bool
	)
	for i, arg := range g.args {
		values[i] = m.Bindings.Deref(arg)
		switch n := values[i].(type) {
		case nil:
			return Error(vm.ErrZeroTerm)
		case *term.Variable:
			repeats = repeats || slices.Contains(values[:i], node(n))
		case *term.Compound:
			compounds |= 1 << i
		default:
			known |= 1 << i
		}
	}
	rows, exact := g.table.Lookup(values[:], known)
	open := g.table.AllColumns()
	if exact {
		open &^= known
	}
	if exact && compounds == 0 && !repeats { // every row fits
		return factRows{g, rows, open}.choose(m)
	}
	for ; compounds != 0 && len(rows) > 1; compounds = compounds.Rest() {
		column := compounds.First()
		if others, ok := lookupFields(g.table, m, column, values[column].(*term.Compound)); ok && len(others) < len(rows) {
			rows, open = others, g.table.AllColumns()
		}
	}
	return (&factSieve{factRows{g, rows, open}, 1}).Step(m)
}

// lookupFields returns every row that may unify with c in a column, by the fields
// of c that have a value. It reports false if none has.
func lookupFields(t *index.Table, m *vm.Machine, column int, c *term.Compound) (rows []uint32, ok bool) {
	var values [index.MaxColumns]node
	var known index.ColumnSet
	for i, field := range c.Args {
		field = m.Bindings.Deref(field)
		if inner, ok := field.(*term.Compound); ok {
			field, _ = m.Bindings.Resolve(inner) // nil if it has no value
		}
		if term.IsPlain(field) {
			values[i], known = field, known|1<<i
		}
	}
	if known == 0 {
		return nil, false
	}
	rows, _ = t.FieldsOf(column, c).Lookup(values[:], known)
	return rows, true
}

func (g *factQuery) String() string { return vm.Format(g) }

func (g *factQuery) Describe() term.Call {
	d := vm.Call(factsName(g.table))
	for _, arg := range g.args {
		d.Args = append(d.Args, term.Text(arg))
	}
	return d
}

// A factRows is the choice among some rows, whose open columns are yet to be unified.
type factRows struct {
	query *factQuery
	rows  []uint32
	open  index.ColumnSet
}

func (g factRows) choose(m *vm.Machine) Goal {
	switch len(g.rows) {
	case 0:
		return vm.FailGoal{}
	case 1:
		return g.Branch(m, 0)
	}
	several := g // only this one moves to the heap
	return m.Choose(&several, 0, g.Size())
}

func (g *factRows) Size() uint64 { return uint64(len(g.rows)) }

func (g *factRows) Branch(m *vm.Machine, i uint64) Goal {
	args, row := g.query.args, g.query.table.Row(g.rows[i])
	for open := g.open; open != 0; open = open.Rest() {
		if !m.Bindings.Unify(args[open.First()], row[open.First()]) {
			return m.Failed()
		}
		if m.Bindings.Woken() {
			return m.Wake(eqColumns(open.Rest(), args, row))
		}
	}
	return m.Proceed()
}

func eqColumns(columns index.ColumnSet, a, b []node) Goal {
	if columns == 0 {
		return vm.TrueGoal{}
	}
	return vm.Conj2(&vm.EqGoal{A: a[columns.First()], B: b[columns.First()]}, eqColumns(columns.Rest(), a, b))
}

// A factSieve is the choice among those of its rows that unify. It tries rows until
// it has a batch of them and one more, which shows that a choice point is worth
// leaving. Batches double, so the first answer comes soon and paths stay short.
type factSieve struct {
	factRows
	batch int
}

func (g *factSieve) Step(m *vm.Machine) Goal {
	var before binding.Point
	m.Bindings.Save(&before)
	found, next := factRows{query: g.query, open: g.open}, 0
	for ; next < len(g.rows); next++ {
		fits := g.mayUnify(m, g.rows[next])
		m.Bindings.Restore(&before)
		m.Bindings.Tick()
		if !fits {
			m.Fuel-- // so that limits and the context are checked as often as in a scan
			continue
		}
		if len(found.rows) == g.batch {
			break
		}
		found.rows = append(found.rows, g.rows[next])
	}
	m.Bindings.Release(&before)
	if next == len(g.rows) {
		return found.choose(m)
	}
	batch := found
	return Disj(&vm.Remainder{Of: &batch, From: 0, Until: batch.Size()}, &factSieve{factRows{g.query, g.rows[next:], g.open}, 2 * g.batch})
}

// mayUnify leaves bindings to be undone. It keeps a row whose unification is
// refused, so that the error comes in its turn.
func (g *factSieve) mayUnify(m *vm.Machine, i uint32) bool {
	args, row := g.query.args, g.query.table.Row(i)
	for open := g.open; open != 0; open = open.Rest() {
		ok := m.Bindings.Unify(args[open.First()], row[open.First()])
		if ok && m.Bindings.Woken() {
			_, ok = m.Bindings.Wake()
		}
		if !ok {
			return m.Bindings.TakeRefusal() != nil
		}
	}
	return true
}

func (g *factSieve) String() string      { return vm.Format(g) }
func (g *factSieve) Describe() term.Call { return vm.Call(factsName(g.query.table), term.Elided) }
