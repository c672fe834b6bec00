package prob

import (
	"fmt"

	"github.com/ramify/ramify/logic"
)

// An effect is one of this package's.
type effect interface{ isEffect() }

// A branching is an effect for the handler of switches.
type branching interface {
	effect
	isBranching()
}

type (
	switchDraw struct{ *draw }
	choiceDraw struct{ *draw }
	// cutBranches is a cut of the model's. A cut.Scope would hide the branches that
	// must be summed.
	cutBranches struct{}
	// nextPart follows each Given. No cut reaches back past it.
	nextPart struct{}
)

func (switchDraw) isEffect()  {}
func (choiceDraw) isEffect()  {}
func (cutBranches) isEffect() {}
func (nextPart) isEffect()    {}
func (sharedCall) isEffect()  {}
func (test[W]) isEffect()     {}

func (switchDraw) isBranching()  {}
func (cutBranches) isBranching() {}
func (nextPart) isBranching()    {}

// Unrepeatable tells a strategy that to run its goal again would draw anew.
func (switchDraw) Unrepeatable() {}

// Unrepeatable holds of a shared call too, since it may draw a switch.
func (sharedCall) Unrepeatable() {}

// confined lets no effect out of g. One that g can do without, such as a step, is
// dropped: it is for a search around the query, and changes no probability.
func confined(g logic.Goal) logic.Goal {
	return logic.Confine(g, func(effect any, otherwise logic.Goal) logic.Goal {
		if otherwise != nil {
			return otherwise
		}
		return logic.Error(fmt.Errorf("%w: a %T cannot pass through compiled, shared or sampled inference", logic.ErrUnhandledShift, effect))
	})
}
