package bb

import (
	"time"

	"github.com/ramify/ramify/handlers/bb/internal/calls"
)

// A retreat is the return of a recursion whose context has ended. On the way up it
// computes the bound of every child that is left, which must not take long.
type retreat struct{ deadline time.Time }

const (
	// A retreat has retreatTime, and for each call retreatStep more: cheap calls
	// are no slower to make than to abandon.
	retreatTime, retreatStep = 10 * time.Millisecond, 2 * time.Microsecond
	// Below tooDeepToKeep, the way to a part is not worth the time to note it.
	tooDeepToKeep = 1 << 12
)

func (k *walker[S, C]) canceled() bool { return k.worker.solver.ctx.Err() != nil }

func (k *walker[S, C]) overdue() bool {
	switch {
	case !k.canceled():
		return false
	case k.deadline.IsZero():
		k.deadline = time.Now().Add(retreatTime)
	}
	k.deadline = k.deadline.Add(retreatStep)
	return time.Until(k.deadline) < 0
}

// keepCall keeps the call in hand. Deep ones that nobody can go on from become
// one part, which is a bound and no more.
func (k *walker[S, C]) keepCall(kind calls.Kind, bound C) {
	switch last := len(k.kept) - 1; {
	case k.depth < tooDeepToKeep || k.worker.solver.needsPaths() || !k.canceled():
		k.keep(k.here(kind, bound))
	case last >= 0 && k.kept[last].Parent == nil:
		k.kept[last].Label = k.sense.best(k.kept[last].Label, bound)
	default:
		k.keep(&calls.Node[C]{Label: bound})
	}
}
