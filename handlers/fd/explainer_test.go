package fd_test

import (
	"slices"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/fd"
	"github.com/ramify/ramify/handlers/fd/internal/engine"
	"github.com/ramify/ramify/internal/oracle/proptest"
)

// A predicate says which values of a trial's variables are solutions.
type predicate = func(values []int) bool

// An audit holds the explanations of a Space to the solutions of its constraint.
type audit struct {
	t         *rapid.T
	space     *engine.Space
	log       *engine.Log
	solutions [][]int // by the ID of a variable
}

// checkExplanations makes random decisions, and checks the explanation of all that follows.
func (tr *trial) checkExplanations(c fd.Constraint, holds predicate) {
	t, post := tr.t, fd.Posted
	if unguarded := holds; rapid.IntRange(0, 7).Draw(t, "guarded") == 7 && lo.ProductBy(tr.domains, func(d []int) int { return len(d) }) < 500 {
		post, tr.domains = fd.Guarded, append(tr.domains, []int{0, 1})
		holds = func(values []int) bool { return values[len(values)-1] == 0 || unguarded(values) }
	}
	solutions := tuples(tr.domains, holds)
	t.Logf("domains %v", tr.domains)
	s, views := post(c, tr.vars)
	if s == nil || rapid.IntRange(0, 4).Draw(t, "plain") < 4 && !s.Reformulate(t.Context()) {
		require.Empty(t, solutions)
		return
	}
	a := &audit{t: t, space: s}
	for _, values := range solutions {
		mark, before := s.Mark(), len(a.solutions)
		if lo.EveryBy(lo.Range(len(views)), func(i int) bool { return s.Fix(views[i], values[i]) }) {
			a.extend(0)
		}
		s.Undo(mark)
		require.Greater(t, len(a.solutions), before, "the solution %v is lost", values)
	}
	a.log = s.StartLog()
	for range 6 {
		mark := s.Mark()
		if a.dive() {
			require.True(t, holds(lo.Map(views, func(x engine.View, _ int) int { return s.Min(x) })), "it accepts what is no solution")
		}
		s.Undo(mark)
		a.log.Truncate(0)
	}
}

// extend finds the values that a solution gives to the variables which the constraint has added.
func (a *audit) extend(id int32) {
	s, x := a.space, engine.View{ID: id}
	switch {
	case !s.Propagate(a.t.Context()):
	case int(id) == s.Variables():
		a.solutions = append(a.solutions, lo.Times(int(id), func(i int) int { return s.Min(engine.View{ID: int32(i)}) }))
	default:
		for _, v := range slices.Collect(s.Values(x)) {
			mark := s.Mark()
			s.Fix(x, v)
			a.extend(id + 1)
			s.Undo(mark)
		}
	}
}

// dive reports whether it has fixed everything. It explains only at the end, as a search does.
func (a *audit) dive() bool {
	s, l, ok := a.space, a.log, true
	for l.Level = 1; ok; l.Level++ {
		open := lo.Reject(lo.Times(s.Variables(), func(id int) engine.View { return engine.View{ID: int32(id)} }),
			func(x engine.View, _ int) bool { return s.Fixed(x) })
		if len(open) == 0 {
			break
		}
		// Several decisions at once bring about failures that one at a time would not.
		for range rapid.IntRange(1, 4).Draw(a.t, "decisions") {
			x := rapid.SampledFrom(open).Draw(a.t, "variable")
			v := rapid.SampledFrom(slices.Collect(s.Values(x))).Draw(a.t, "value")
			atoms := []engine.Atom{engine.Ne(x, v), engine.Ge(x, v), engine.Le(x, v), engine.Eq(x, v)}
			if atom := rapid.SampledFrom(atoms).Draw(a.t, "decision"); !s.Excludes(&atom) {
				require.True(a.t, l.Decide(atom))
			}
		}
		ok = s.Propagate(a.t.Context())
	}
	if !ok {
		a.check(l.ExplainFailure(nil), engine.Atom{}, len(l.Entries))
	}
	for i, e := range l.Entries {
		if e.IsDecision() {
			continue
		}
		atoms := []engine.Atom{e.Atom}
		for by := 1; by < 4; by++ {
			if x := (engine.View{ID: e.ID}); e.Op == engine.AtLeast && e.First-by > e.Was {
				atoms = append(atoms, engine.Ge(x, e.First-by))
			} else if e.Op == engine.AtMost && e.First+by < e.Was {
				atoms = append(atoms, engine.Le(x, e.First+by))
			}
		}
		for _, atom := range atoms {
			a.check(l.Explain(nil, engine.Cited{Atom: atom, At: int32(i)}), atom, i)
		}
	}
	return ok
}

// check requires that the causes held before an entry, and that they imply the atom.
func (a *audit) check(causes []engine.Cited, atom engine.Atom, entry int) {
	for _, c := range causes {
		e := a.log.Entries[c.At]
		weaker := c.ID == e.ID && c.Op == e.Op && c.Op <= engine.AtMost && c.Allows(e.First)
		if int(c.At) >= entry || c.Atom != e.Atom && !weaker {
			a.t.Fatalf("entry %d, %+v, cites %+v, whose entry is %+v", entry, atom, c, e.Atom)
		}
	}
	for _, values := range a.solutions {
		if !atom.Allows(values[atom.ID]) && lo.EveryBy(causes, func(c engine.Cited) bool { return c.Allows(values[c.ID]) }) {
			a.t.Fatalf("%+v do not imply %+v, as the solution %v shows", causes, atom, values)
		}
	}
}

func (tr *trial) operands(fewest, most, least, greatest int) []operand {
	return lo.Times(rapid.IntRange(fewest, most).Draw(tr.t, "operands"), func(int) operand { return tr.anyVar(least, greatest) })
}

// drawRelation draws a linear relation on some of xs.
func (tr *trial) drawRelation(xs []operand) (fd.Constraint, predicate) {
	sizes := rapid.SampledFrom([][]int{{1, -1}, {1, -1, 2, -3}}).Draw(tr.t, "sizes")
	weights := rapid.SliceOfN(rapid.SampledFrom(sizes), len(xs), len(xs)).Draw(tr.t, "weights")
	sum, c, r := fd.WeightedSum(weights, varsOf(xs)), rapid.IntRange(-4, 6).Draw(tr.t, "c"), rapid.IntRange(0, 3).Draw(tr.t, "relation")
	return []fd.Constraint{fd.Eq(sum, c), fd.Le(sum, c), fd.Ne(sum, c), fd.Gt(sum, c)}[r], func(values []int) bool {
		total := lo.Sum(lo.Map(xs, func(x operand, i int) int { return weights[i] * x.in(values) }))
		return []bool{total == c, total <= c, total != c, total > c}[r]
	}
}

// perhapsUnder leaves a constraint as it is, or puts it under a condition.
func (tr *trial) perhapsUnder(c fd.Constraint, holds predicate) (fd.Constraint, predicate) {
	form := rapid.IntRange(0, 2).Draw(tr.t, "form")
	if form == 0 {
		return c, holds
	}
	b := tr.anyVar(0, 1)
	return lo.Ternary(form == 1, fd.Reify(c, b.Var), fd.Implies(b.Var, c)), func(values []int) bool {
		return b.in(values) == 1 && holds(values) || b.in(values) == 0 && (form == 2 || !holds(values))
	}
}

// fresh draws variables that are all new, so that there may be more of them than anyVar allows.
func (tr *trial) fresh(n, least, most int) []operand {
	return lo.Times(n, func(int) operand {
		tr.vars, tr.domains = append(tr.vars, fd.Int(least, most)), append(tr.domains, lo.RangeFrom(least, most-least+1))
		return operand{tr.vars[len(tr.vars)-1], len(tr.vars) - 1, 0}
	})
}

// drawTasks returns the start, length and use of each task. Most lengths and uses are constants.
func (tr *trial) drawTasks() ([]fd.Task, [][3]operand) {
	size := func(most int) operand {
		if rapid.IntRange(0, 3).Draw(tr.t, "varies") == 3 {
			return tr.anyVar(0, most)
		}
		c := rapid.SampledFrom([]int{2, 1, most, 0}).Draw(tr.t, "size")
		return operand{fd.Const(c), -1, c}
	}
	all := lo.Map(tr.operands(2, 4, 0, 5), func(start operand, _ int) [3]operand {
		return [3]operand{start, size(rapid.SampledFrom([]int{3, 3, 3, 3, 14}).Draw(tr.t, "longest")), size(3)}
	})
	return lo.Map(all, func(o [3]operand, _ int) fd.Task { return fd.Task{Start: o[0].Var, Length: o[1].Var, Use: o[2].Var} }), all
}

func drawDistinct(post func(...fd.Var) fd.Constraint) func(*trial) (fd.Constraint, predicate) {
	return func(tr *trial) (fd.Constraint, predicate) {
		xs := tr.operands(4, 5, 0, 4)
		return post(varsOf(xs)...), func(v []int) bool { return len(lo.Uniq(valuesOf(xs, v))) == len(xs) }
	}
}

var explainedKinds = map[string]func(*trial) (fd.Constraint, predicate){
	"linear": func(tr *trial) (fd.Constraint, predicate) {
		return tr.perhapsUnder(tr.drawRelation(tr.operands(1, 4, -2, 3)))
	},
	"binary": func(tr *trial) (fd.Constraint, predicate) {
		return tr.perhapsUnder(tr.drawRelation(tr.operands(2, 2, -3, 6)))
	},
	"or": func(tr *trial) (fd.Constraint, predicate) {
		a, first := tr.drawRelation(tr.operands(1, 2, 0, 3))
		b, second := tr.drawRelation(tr.operands(1, 2, 0, 3))
		return tr.perhapsUnder(fd.Or(a, b), func(v []int) bool { return first(v) || second(v) })
	},
	"in": func(tr *trial) (fd.Constraint, predicate) {
		x, set := tr.anyVar(0, 8), rapid.SliceOfN(rapid.IntRange(0, 9), 1, 6).Draw(tr.t, "set")
		return tr.perhapsUnder(fd.In(x.Var, set...), func(v []int) bool { return slices.Contains(set, x.in(v)) })
	},
	"clause": func(tr *trial) (fd.Constraint, predicate) {
		ones, zeros := tr.operands(1, 3, 0, 1), tr.operands(0, 3, 0, 1)
		return fd.Clause(varsOf(ones), varsOf(zeros)), func(v []int) bool {
			all := valuesOf(slices.Concat(ones, zeros), v)
			return lo.Min(all) >= 0 && lo.Max(all) <= 1 && (slices.Contains(all[:len(ones)], 1) || slices.Contains(all[len(ones):], 0))
		}
	},
	"noOverlap": func(tr *trial) (fd.Constraint, predicate) {
		tasks, all := tr.drawTasks()
		return fd.NoOverlap(tasks...), func(v []int) bool {
			for i, a := range all {
				if a[1].in(v) < 0 || slices.ContainsFunc(all[:i], func(b [3]operand) bool {
					return a[0].in(v)+a[1].in(v) > b[0].in(v) && b[0].in(v)+b[1].in(v) > a[0].in(v)
				}) {
					return false
				}
			}
			return true
		}
	},
	"cumulative": func(tr *trial) (fd.Constraint, predicate) {
		tasks, all := tr.drawTasks()
		capacity := tr.anyVar(2, 5)
		return fd.Cumulative(capacity.Var, tasks...), func(v []int) bool {
			return lo.EveryBy(all, func(a [3]operand) bool {
				return a[1].in(v) >= 0 && a[2].in(v) >= 0 && capacity.in(v) >= lo.SumBy(all, func(b [3]operand) int {
					return lo.Ternary(b[0].in(v) <= a[0].in(v) && a[0].in(v) < b[0].in(v)+b[1].in(v), b[2].in(v), 0)
				})
			})
		}
	},
	"element": func(tr *trial) (fd.Constraint, predicate) {
		index, z, xs := tr.anyVar(0, 3), tr.anyVar(0, 5), tr.operands(2, 4, 0, 4)
		return fd.Element(varsOf(xs), index.Var, z.Var), func(v []int) bool {
			return index.in(v) >= 0 && index.in(v) < len(xs) && xs[index.in(v)].in(v) == z.in(v)
		}
	},
	"lookup": func(tr *trial) (fd.Constraint, predicate) {
		list := rapid.SliceOfN(rapid.SampledFrom([]int{0, 1, 2, 3, 5, 6, 76}), 3, 90).Draw(tr.t, "list")
		index, z := tr.anyVar(0, len(list)), tr.anyVar(0, 6)
		return fd.Element(fd.Consts(list...), index.Var, z.Var), func(v []int) bool {
			return index.in(v) >= 0 && index.in(v) < len(list) && list[index.in(v)] == z.in(v)
		}
	},
	"extreme": func(tr *trial) (fd.Constraint, predicate) {
		z, xs := tr.anyVar(-1, 4), tr.operands(1, 4, -1, 3)
		if rapid.Bool().Draw(tr.t, "least") {
			return fd.Min(varsOf(xs), z.Var), func(v []int) bool { return lo.Min(valuesOf(xs, v)) == z.in(v) }
		}
		return fd.Max(varsOf(xs), z.Var), func(v []int) bool { return lo.Max(valuesOf(xs, v)) == z.in(v) }
	},
	"table": func(tr *trial) (fd.Constraint, predicate) {
		xs, cell := tr.operands(2, 4, 0, 3), rapid.SampledFrom([]int{0, 1, 2, 3, 73})
		n := rapid.SampledFrom([]int{12, 40, 300}).Draw(tr.t, "rows")
		rows := rapid.SliceOfN(rapid.SliceOfN(cell, len(xs), len(xs)), n, n).Draw(tr.t, "table")
		return fd.Table(varsOf(xs), rows), func(v []int) bool {
			tuple := valuesOf(xs, v)
			return slices.ContainsFunc(rows, func(row []int) bool { return slices.Equal(row, tuple) })
		}
	},
	"count": func(tr *trial) (fd.Constraint, predicate) {
		value, n, xs := tr.anyVar(0, 1), tr.anyVar(0, 3), tr.operands(2, 4, 0, 2)
		return fd.Count(varsOf(xs), value.Var, n.Var), func(v []int) bool { return lo.Count(valuesOf(xs, v), value.in(v)) == n.in(v) }
	},
	"operation": func(tr *trial) (fd.Constraint, predicate) {
		o, op := tr.operands(3, 3, -3, 4), rapid.IntRange(0, 3).Draw(tr.t, "operator")
		x, y, z := o[0].Var, o[1].Var, o[2].Var
		return []fd.Constraint{fd.Product(x, y, z), fd.Quotient(x, y, z), fd.Remainder(x, y, z), fd.Abs(x, z)}[op], func(v []int) bool {
			x, y, z := o[0].in(v), o[1].in(v), o[2].in(v)
			return []bool{x*y == z, y != 0 && x/y == z, y != 0 && x%y == z, max(x, -x) == z}[op]
		}
	},
	"distinct":       drawDistinct(fd.Distinct),
	"distinctBounds": drawDistinct(fd.DistinctBounds),
	"distinctDomain": drawDistinct(fd.DistinctDomain),
	"circuit": func(tr *trial) (fd.Constraint, predicate) {
		n := rapid.IntRange(4, 5).Draw(tr.t, "nodes")
		next := lo.TernaryF(rapid.Bool().Draw(tr.t, "whole"),
			func() []operand { return tr.fresh(n, 0, n-1) }, func() []operand { return tr.operands(n, n, 0, n-1) })
		return fd.Circuit(varsOf(next)...), func(v []int) bool { return isCircuit(valuesOf(next, v)) }
	},
	"twoGroups": func(tr *trial) (fd.Constraint, predicate) { // of nodes, with one arc out of one group
		next := lo.TernaryF(rapid.Bool().Draw(tr.t, "first"),
			func() []operand { return slices.Concat(tr.fresh(2, 0, 2), tr.fresh(1, 0, 3), tr.fresh(3, 1, 5)) },
			func() []operand { return slices.Concat(tr.fresh(3, 0, 4), tr.fresh(1, 2, 5), tr.fresh(2, 3, 5)) })
		return fd.Circuit(varsOf(next)...), func(v []int) bool { return isCircuit(valuesOf(next, v)) }
	},
	"propagator": func(tr *trial) (fd.Constraint, predicate) {
		o := tr.operands(3, 3, 0, 5)
		return fd.Propagator(varsOf(o), func(n *fd.Narrower) bool {
			v, fixed := n.Fixed(o[1].Var)
			return n.AtLeast(o[1].Var, n.Min(o[0].Var)) && (!fixed || n.Remove(o[2].Var, v))
		}), func(v []int) bool { return o[0].in(v) <= o[1].in(v) && o[1].in(v) != o[2].in(v) }
	},
}

func TestExplanationsFollowFromTheConstraint(t *testing.T) {
	for name, draw := range explainedKinds {
		t.Run(name, func(t *testing.T) {
			proptest.Check(t, 80, func(t *rapid.T) {
				tr := &trial{t: t}
				tr.checkExplanations(draw(tr))
			})
		})
	}
}

func TestTimeTablingLeapsOverALongTask(t *testing.T) {
	const long = 1 << 24
	for _, at := range []int{1, 3 * long} {
		start, other := fd.Int(0, 4*long-1), fd.Int(0, 3*long)
		// Together they are too heavy only because of the third, so they get no Boolean.
		rule := fd.Cumulative(fd.Const(2), fd.Task{Start: start, Length: fd.Const(2), Use: fd.Const(1)},
			fd.Task{Start: other, Length: fd.Const(long), Use: fd.Const(1)}, fd.Task{Start: fd.Const(0), Length: fd.Const(5 * long), Use: fd.Const(1)})
		s, views := fd.Posted(rule, []fd.Var{start, other})
		require.True(t, s.Reformulate(t.Context()))
		log := s.StartLog()
		log.Level = 1
		require.True(t, log.Decide(engine.Eq(views[1], at)) && s.Propagate(t.Context()))
		require.Less(t, len(log.Entries), 10)
		last := len(log.Entries) - 1
		moved, causes := log.Entries[last].Atom, []engine.Atom{engine.Le(views[1], 1), engine.Ge(views[1], 1)}
		if at == 1 {
			require.Equal(t, engine.Ge(views[0], long+1), moved)
		} else {
			require.Equal(t, engine.Le(views[0], at-2), moved)
			causes = []engine.Atom{engine.Ge(views[1], at)}
		}
		cited := log.Explain(nil, engine.Cited{Atom: moved, At: int32(last)})
		require.ElementsMatch(t, causes, lo.Map(cited, func(c engine.Cited, _ int) engine.Atom { return c.Atom }))
	}
}

func TestALargeMachineGetsNoPairs(t *testing.T) {
	const n = 160
	for _, shortest := range []int{2, 0} {
		starts := fd.Ints(n, 0, 2*n)
		tasks := lo.Map(starts, func(x fd.Var, i int) fd.Task {
			return fd.Task{Start: x, Length: fd.Const(lo.Ternary(i == 1, shortest, 2))}
		})
		s, views := fd.Posted(fd.NoOverlap(tasks...), starts)
		require.True(t, s.Reformulate(t.Context()))
		require.Empty(t, s.Timetable().Orders)
		require.False(t, s.Fix(views[0], 4) && s.Fix(views[1], 5) && s.Propagate(t.Context()), "a task lies inside another")
	}
}
