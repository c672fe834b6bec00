package fd

import (
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
)

// A Narrower lets a [Propagator] read domains and remove values from them. A method that
// would leave a domain empty returns false, and the branch then fails.
type Narrower struct {
	Domains
	failed bool
}

// Propagator returns a constraint of your own. narrow is called at first and after
// each change to one of xs. It removes values that no solution has, and reports false
// if there is no solution, as it must at the latest when all of xs are fixed.
//
// It may be called on several goroutines, and what it does must depend on the
// domains of xs alone. To read or narrow any other variable is logic.ErrMisuse.
func Propagator(xs []Var, narrow func(*Narrower) bool) Constraint {
	if narrow == nil {
		return refused(misuse("a nil function passed to Propagator"))
	}
	p := &custom{narrow, newVariableSet(xs)}
	return newConstraint("Propagator", xs, func(s *engine.Space, views []engine.View) bool {
		if s.Transcript != nil {
			s.Transcript.Partial = true
		}
		return s.Post(p, engine.Posting{Cost: engine.Linear}, engine.Watching(engine.Changed, views...)...)
	})
}

type custom struct {
	narrow func(*Narrower) bool
	listed *variableSet
}

func (p *custom) Propagate(s *engine.Space) bool {
	n := engine.Scratch[Narrower](s)
	n.space, n.listed, n.failed = s, p.listed, false
	return p.narrow(n) && !n.failed && s.Err == nil
}

func (n *Narrower) narrow(x Var, v int, by func(*engine.Space, engine.View, int) bool) bool {
	view, _ := find(n.space, x)
	n.failed = !n.admits(x, "narrows") || n.failed || !by(n.space, view, min(max(v, -MaxInt-1), MaxInt+1))
	return !n.failed
}

// AtLeast removes the values of x below v.
func (n *Narrower) AtLeast(x Var, v int) bool { return n.narrow(x, v, (*engine.Space).AtLeast) }

// AtMost removes the values of x above v.
func (n *Narrower) AtMost(x Var, v int) bool { return n.narrow(x, v, (*engine.Space).AtMost) }

// Remove removes the value v from x.
func (n *Narrower) Remove(x Var, v int) bool { return n.narrow(x, v, (*engine.Space).Remove) }

// Fix removes all values of x but v.
func (n *Narrower) Fix(x Var, v int) bool { return n.narrow(x, v, (*engine.Space).Fix) }

// admits reports whether a Propagator may use x, and else ends the run. A change to a
// variable that it has not listed would not wake it.
func (d *Domains) admits(x Var, use string) bool {
	return d.listed.has(x.of) || x.of == engine.Zero ||
		d.space.Refuse(misuse("a Propagator %s the variable %v, which is not in its list; add it there", use, x))
}

// A variableSet is a slice while that is quicker to search than a map.
type variableSet struct {
	few  []*engine.Variable
	many map[*engine.Variable]struct{}
}

func newVariableSet(xs []Var) *variableSet {
	const mostFew = 8
	all := lo.Map(xs, func(x Var, _ int) *engine.Variable { return x.of })
	if len(all) <= mostFew {
		return &variableSet{few: all}
	}
	return &variableSet{many: lo.Keyify(all)}
}

func (s *variableSet) has(v *engine.Variable) bool {
	if s.many == nil {
		return slices.Contains(s.few, v)
	}
	_, ok := s.many[v]
	return ok
}
