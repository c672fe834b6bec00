package effect

import "github.com/ramify/ramify/logic"

// A Reweighing gives draws other weights than they were declared with. It is a pointer,
// so that work which is kept can say which one it was done under.
type Reweighing interface {
	Reweigh(*Draw) ([]float64, error)
}

// A reweighable is an effect that is a draw, or may lead to one.
type reweighable interface{ under(Reweighing) logic.Goal }

// Reweighed is g with other weights.
func Reweighed(g logic.Goal, by Reweighing) logic.Goal {
	return logic.Intercept(g, func(effect reweighable) logic.Goal { return effect.under(by) })
}

func (d *Draw) under(by Reweighing) logic.Goal {
	weights, err := by.Reweigh(d)
	if err != nil {
		return logic.Error(err)
	}
	other := *d
	other.Weights, other.By = weights, by
	return logic.Shift(&other)
}

func (c Call) under(by Reweighing) logic.Goal {
	c.Subgoal.By, c.Site = by, reweighedSite{c.Site, by}
	return logic.Shift(c)
}

type reweighedSite struct {
	Site
	by Reweighing
}

func (s reweighedSite) Goal() logic.Goal    { return Reweighed(s.Site.Goal(), s.by) }
func (s reweighedSite) InPlace() logic.Goal { return Reweighed(s.Site.InPlace(), s.by) }
