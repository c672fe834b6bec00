package prob

import "github.com/ramify/ramify/logic"

// A reweighing gives draws other weights than they were declared with. It is a
// pointer, so that work which is kept can say which one it was done under.
type reweighing interface {
	reweigh(*draw) ([]float64, error)
}

// A reweighable is an effect that is a draw, or may lead to one.
type reweighable interface{ under(reweighing) logic.Goal }

func reweighed(g logic.Goal, by reweighing) logic.Goal {
	return logic.Intercept(g, func(effect reweighable) logic.Goal { return effect.under(by) })
}

func (d *draw) under(by reweighing) logic.Goal {
	weights, err := by.reweigh(d)
	if err != nil {
		return logic.Error(err)
	}
	other := *d
	other.weights, other.by = weights, by
	return other.shift()
}

// A version is a variable or a relation, under a reweighing or none.
type version[T comparable] struct {
	of T
	by reweighing
}

func (d *draw) version() version[Variable] { return version[Variable]{d.variable, d.by} }

func (c sharedCall) under(by reweighing) logic.Goal {
	c.subgoal.relation, c.site = version[any]{c.subgoal.relation, by}, reweighedSite{c.site, by}
	return logic.Shift(c)
}

type reweighedSite struct {
	caller
	by reweighing
}

func (s reweighedSite) apart() logic.Goal   { return reweighed(s.caller.apart(), s.by) }
func (s reweighedSite) inPlace() logic.Goal { return reweighed(s.caller.inPlace(), s.by) }
