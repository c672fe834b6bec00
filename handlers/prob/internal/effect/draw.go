package effect

import (
	"fmt"
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/logic"
)

// A Variable identifies a switch, a choice or a fact.
type Variable struct {
	Declared *Declaration
	Member   any // its key, in a family
}

// A Declaration is of one variable, or of a family.
type Declaration struct {
	Name   string
	Family bool
}

func (v Variable) String() string {
	switch {
	case v.Declared == nil:
		return ""
	case v.Declared.Family:
		return fmt.Sprintf("%s(%v)", v.Declared.Name, v.Member)
	}
	return v.Declared.Name
}

// A Key is what has one value in a world: a fact, a choice, or the Nth draw of a switch
// in one part of a query.
type Key struct {
	Variable Variable
	By       Reweighing // what gave it its weights, if they are not the declared ones
	Part, N  int32
}

// A Draw asks its handler to pick an index into Weights, and to run the Outcome of that
// index where the draw stood. The weights sum to 1.
type Draw struct {
	Key
	Weights []float64
	Switch  bool
	Target  Target
	before  int        // the branch's earlier draws of any switch
	count   logic.Goal // notes, in the branch, that a switch has been drawn
}

// A Target is the term that is drawn into, with the values that it may be given.
type Target interface {
	Give(i int) logic.Goal
	Value(i int) any
	fmt.Stringer
}

// Outcome gives the draw its ith value.
func (d *Draw) Outcome(i int) logic.Goal {
	if d.count == nil {
		return d.Target.Give(i)
	}
	return logic.Conj(d.Target.Give(i), d.count)
}

// Before returns how many switches the branch had drawn, if d has been numbered.
func (d *Draw) Before() int { return d.before }

// Possible returns the indexes of the weights that are not zero.
func (d *Draw) Possible() []int {
	return lo.FilterMap(d.Weights, func(p float64, i int) (int, bool) { return i, p > 0 })
}

// AgreesWith checks that the variable has the weights that it had before.
func (d *Draw) AgreesWith(before []float64) error {
	if slices.Equal(before, d.Weights) {
		return nil
	}
	return fmt.Errorf("%w: the weights of %v changed from %v to %v", logic.ErrMisuse, d.Variable, before, d.Weights)
}

func (d *Draw) String() string { return fmt.Sprintf("%v=%v", d.Variable, d.Target) }

// Hint is for the message of [logic.ErrUnhandledShift].
func (*Draw) Hint() string { return "a draw needs a query of package prob around it" }

// A Drawn is a draw with its value.
type Drawn struct {
	*Draw
	Index int
}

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
