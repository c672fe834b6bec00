package fd

import (
	"context"
	"iter"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
	"github.com/ramify/ramify/logic"
)

// Domains tells which values variables have left. It is valid only during the call that
// receives it, unless that call comes from [With]. Its methods panic for the zero Var, a
// Var created with no values, or one already used by [Minimize] or a tabled relation.
type Domains struct {
	space   *engine.Space
	weights *engine.Weights // or nil
	// listed, in a Propagator, is all that it may ask about.
	listed *variableSet
}

// locate returns x in a Space of its own if nothing has constrained it.
func (d *Domains) locate(x Var) (*engine.Space, engine.View) {
	if d.listed != nil {
		d.admits(x, "reads")
	}
	if view, ok := find(d.space, x); ok {
		return d.space, view
	}
	if x.of != nil && d.listed == nil {
		if err := unusable(d.space, x); err != nil {
			panic(err)
		}
	}
	return alone(x)
}

func alone(x Var) (*engine.Space, engine.View) {
	s := engine.New()
	views, ok := viewsOf(s, []Var{x})
	if !ok {
		panic(misuse("asked for the domain of %v", x))
	}
	return s, views[0]
}

// Min returns the least value of x.
func (d *Domains) Min(x Var) int { return (*engine.Space).Min(d.locate(x)) }

// Max returns the greatest value of x.
func (d *Domains) Max(x Var) int { return (*engine.Space).Max(d.locate(x)) }

// Size returns the number of values of x.
func (d *Domains) Size(x Var) int { return (*engine.Space).Size(d.locate(x)) }

// Fixed returns the value of x, if it has only one.
func (d *Domains) Fixed(x Var) (value int, ok bool) {
	s, view := d.locate(x)
	return s.Min(view), s.Fixed(view)
}

// Has reports whether v is a value of x.
func (d *Domains) Has(x Var, v int) bool {
	s, view := d.locate(x)
	return v >= -MaxInt && v <= MaxInt && s.Has(view, v)
}

// Values yields the values of x in ascending order.
func (d *Domains) Values(x Var) iter.Seq[int] { return (*engine.Space).Values(d.locate(x)) }

// Weight returns the number of propagators on x, plus the number of times that they, or an
// Or or Reify that holds them, have failed. It is at least 1, and is always 1 outside a
// [Branching]. Each worker keeps its own counts, across restarts.
func (d *Domains) Weight(x Var) float64 {
	if view, ok := find(d.space, x); ok && d.weights != nil {
		return max(1, d.weights.Of[view.ID])
	}
	return 1
}

// With calls f with the current domains, and runs the goal that it returns.
func With(f func(*Domains) logic.Goal) logic.Goal {
	if f == nil {
		return logic.Error(misuse("a nil function passed to With"))
	}
	return withStore(func(ctx context.Context, s *store, _ writer) logic.Goal {
		space, err := s.space(ctx)
		if err != nil {
			return logic.Error(err)
		}
		return f(&Domains{space: space})
	})
}
