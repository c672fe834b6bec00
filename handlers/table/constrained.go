package table

import "github.com/ramify/ramify/logic"

// withHidden is g for a caller that relies on a. A table keeps no constraints, so the
// caller is told which variables they were on, and refuses to use those.
func (a answer[A]) withHidden(g logic.Goal) logic.Goal {
	if a.hidden == nil {
		return g
	}
	return logic.Conj(a.hidden, g)
}
