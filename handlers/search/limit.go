package search

import (
	"errors"

	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/handlers/history"
	"github.com/ramify/ramify/handlers/internal/register"
	"github.com/ramify/ramify/handlers/state"
	"github.com/ramify/ramify/logic"
)

// ErrCutOff follows the last answer of a search that left a branch out.
var ErrCutOff = errors.New("search: cut off at a limit")

// DepthLimit gives the answers of g that take at most n steps. If a branch
// wanted more, it then ends with [ErrCutOff]. Steps are counted along a branch,
// and given back when bindings are, as after a negation.
//
// Directly inside another strategy it leaves the order, any cut, and the moment
// of the report to that one. A step inside [logic.Apart] cannot see the count,
// and is [state.ErrHidden].
func DepthLimit(n int, g logic.Goal) logic.Goal {
	if n < 0 {
		return misuse("DepthLimit needs a limit of 0 or more")
	}
	return logic.Fresh(func(direct logic.Term[bool]) logic.Goal {
		depth := register.New[int]()
		counted := logic.Intercept(g, func(move) logic.Goal {
			return depth.Read(func(d int, write register.Writer[int]) logic.Goal {
				if d == n {
					return cutOff()
				}
				return logic.Conj(write(d+1), askToMove)
			}, hidden)
		})
		limited := logic.Conj(depth.Start(0), logic.Intercept(counted, func(c history.Comparison) logic.Goal {
			return depth.Read(
				func(d int, _ register.Writer[int]) logic.Goal { return c.Within(history.Left(n - d)) },
				// Inside an Apart the count is hidden, so the branch is like no other.
				logic.Delay(func() logic.Goal { return c.Within(history.NewRound()) }))
		}))
		// A Reset of its own would hide g's alternatives from a strategy outside.
		return logic.Conj(offer(probe{direct}), logic.IfBound(direct, limited, IfCutOff(limited, cutOff())))
	})
}

// IfCutOff gives the answers of g and, if a limit left any branch of g out, those
// of then in place of [ErrCutOff]. With Fail for then, the limit is accepted in
// silence. A cut in g is local.
func IfCutOff(g, then logic.Goal) logic.Goal {
	if then == nil {
		return misuse("IfCutOff needs two goals")
	}
	return watch(g, logic.Fail(), then)
}

func watch(g, atEnd, then logic.Goal) logic.Goal {
	return cut.Reset(g, func(r logic.Result[stop]) logic.Goal {
		switch r.Kind() {
		case logic.Failure:
			return atEnd
		case logic.Success:
			return logic.Disj(r.Cont(), watch(r.Alt(), atEnd, then))
		default:
			// Not Resume(Fail()), which a negation would take for a proof.
			return watch(r.Alt(), then, then)
		}
	})
}

func cutOff() logic.Goal { return logic.ShiftOr(stop{}, logic.Error(ErrCutOff)) }

// hidden ends a step that cannot see the totals of its branch.
var hidden = logic.Error(state.ErrHidden)
