package model

import (
	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/fd"
	"github.com/ramify/ramify/internal/format/flatzinc"
)

// aliases is a union-find of the variables that differ only by a constant. Each set
// becomes one fd.Var, and views of it.
type aliases []alias

// An alias is its parent plus offset.
type alias struct{ parent, offset, size int }

func newAliases(vars []flatzinc.Variable) aliases {
	return lo.Times(len(vars), func(i int) alias { return alias{parent: i, size: 1} })
}

func (a aliases) find(i int) (root, offset int) {
	for ; a[i].parent != i; i = a[i].parent {
		offset += a[i].offset
	}
	return i, offset
}

// maxOffset keeps the sum of a chain of offsets far from overflow.
const maxOffset = 1 << 24

// absorb reports whether c only renames a variable, and then notes that.
func (a aliases) absorb(c flatzinc.Constraint) bool {
	switch c.Name {
	case "bool2int", "bool_eq", "int_eq":
		return a.join(c.Args[0], c.Args[1], 0)
	case "int_lin_eq":
		times, xs, sum := c.Args[0].Items, c.Args[1].Items, c.Args[2].Value
		return len(xs) == 2 && (times[0].Value == 1 || times[0].Value == -1) && times[1].Value == -times[0].Value &&
			-maxOffset <= sum && sum <= maxOffset && a.join(xs[0], xs[1], sum*times[0].Value)
	}
	return false
}

// join notes that x = y + offset, if it can.
func (a aliases) join(x, y flatzinc.Expr, offset int) bool {
	if !x.IsVar() || !y.IsVar() {
		return false
	}
	i, fromI := a.find(x.Value)
	j, fromJ := a.find(y.Value)
	if offset += fromJ - fromI; i == j {
		return offset == 0
	}
	if a[i].size > a[j].size {
		i, j, offset = j, i, -offset
	}
	a[i].parent, a[i].offset = j, offset
	a[j].size += a[i].size
	return true
}

// bounds returns the least and the greatest value that e is given.
func (m *Model) bounds(e flatzinc.Expr) (least, most int) {
	if !e.IsVar() {
		return e.Value, e.Value
	}
	if domain := m.File.Vars[e.Value].Domain; domain.IsSet() {
		return domain.Bounds()
	}
	return m.ranges[e.Value].ints()
}

// declare makes a variable for each set of aliases, within the bounds of them all.
func (m *Model) declare() {
	type span struct{ least, most int }
	spans := lo.Times(len(m.names), func(int) span { return span{-fd.MaxInt, fd.MaxInt} })
	for i := range m.names {
		root, offset := m.names.find(i)
		least, most := m.bounds(flatzinc.Expr{Kind: flatzinc.IntVar, Value: i})
		spans[root] = span{max(spans[root].least, least-offset), min(spans[root].most, most-offset)}
	}
	m.vars = make([]fd.Var, len(m.names))
	for i, v := range m.File.Vars {
		if m.line = v.Line; m.names[i].parent != i {
			continue
		}
		least, most := spans[i].least, spans[i].most
		values := lo.Filter(v.Domain.Values(), func(x, _ int) bool { return least <= x && x <= most })
		switch {
		case least > most || v.Domain.Kind == flatzinc.Set && len(values) == 0:
			m.vars[i] = fd.Const(0)
			m.post(fd.Or()) // though nothing else may mention it
		case v.Domain.Kind == flatzinc.Set:
			m.vars[i] = fd.OneOf(values...)
		default:
			m.vars[i] = fd.Int(least, most)
		}
	}
	for i, v := range m.File.Vars {
		if root, offset := m.names.find(i); root != i {
			m.vars[i], m.line = m.vars[root].Plus(offset), v.Line
			if v.Domain.Kind == flatzinc.Set {
				m.post(member(m.vars[i], v.Domain))
			}
		}
	}
}

func member(x fd.Var, set flatzinc.Expr) fd.Constraint {
	if set.Kind == flatzinc.Set {
		return fd.In(x, set.Values()...)
	}
	least, most := set.Bounds()
	return fd.Between(x, least, most)
}
