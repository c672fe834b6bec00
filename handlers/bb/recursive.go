package bb

import (
	"github.com/ramify/ramify/handlers/bb/backend"
	"github.com/ramify/ramify/handlers/bb/internal/costs"
	"github.com/ramify/ramify/handlers/bb/internal/effect"
	"github.com/ramify/ramify/handlers/bb/internal/number"
	"github.com/ramify/ramify/handlers/bb/internal/typed"
	"github.com/ramify/ramify/handlers/bb/internal/walk"
	"github.com/ramify/ramify/handlers/internal/deep"
	"github.com/ramify/ramify/logic"
	"github.com/ramify/ramify/logic/explore"
)

// Recursive makes a goal of a recursive Go function. root calls [Walk.Branch] for
// each child and [Walk.Found] for each solution. A node is the list of its calls,
// and with rest for the calls after one:
//
//	for range w.Branch(c) { body }   is   Disj(Conj(Bound(c), body), rest)
//	w.Bound(c)                       is   Conj(Bound(c), rest)
//	w.Found(s)                       is   Disj(Eq(solution, Val(s)), rest)
//
// To go on from a node that it has put aside, the search replays: root is
// run again, and only the bodies on the way there are entered. So root may be called
// many times, and on several goroutines. It must make its own mutable state, and
// make the same calls with the same bounds each time; what may differ goes through
// [Walk.Best] and [Walk.Decide]. If the search sees it differ, it ends with
// [logic.ErrReplay]. One worker that goes depth first, with no Neighborhood, runs root only once,
// unless Keep or Ties meets dominance, which may take another pass.
//
// It is searched in place, near the speed of plain Go, where solution is the Solution of
// a [Search], nothing waits on that, no other handler is around it and no goal follows it.
// Anywhere else, each node is a replay, and costs time in proportion to its depth.
// Each level of the recursion counts as four against [logic.MaxPending].
func Recursive[S any, C Number](solution logic.Term[S], root func(*Walk[S, C])) logic.Goal {
	if root == nil {
		return misuse("a nil function passed to bb.Recursive")
	}
	r := &recursion[S, C]{solution: solution, root: root}
	r.problem.Model = r
	replaying := r.problem.NodeByNode()
	return explore.IfFree(solution, explore.Handover(&r.problem, replaying), replaying)
}

// A recursion is a walk.Model.
type recursion[S any, C Number] struct {
	problem  walk.Recursion
	solution logic.Term[S]
	root     func(*Walk[S, C])
}

func (r *recursion[S, C]) Binds(solution, costFunc any) bool {
	_, priced := costFunc.(func(S) C)
	return priced && solution == any(r.solution)
}

func (r *recursion[S, C]) Call(run *walk.Run)  { r.root(run.Walk.(*Walk[S, C])) }
func (*recursion[S, C]) Copy(solution any) any { return deep.Copy(typed.As[S](solution)) }

func (*recursion[S, C]) Scale(d backend.Direction) costs.Scale { return costs.ScaleOf[C](d) }

func (*recursion[S, C]) NewRun(costFunc any) *walk.Run {
	w := new(Walk[S, C])
	w.cost, _ = costFunc.(func(S) C)
	w.run.Walk = w
	return &w.run
}

func (*recursion[S, C]) LastBound(run *walk.Run, guide effect.Tag) logic.Goal {
	return logic.Shift(effect.Promise[C]{Cost: run.Walk.(*Walk[S, C]).lastBound, Tag: guide})
}

func (*recursion[S, C]) WithBest(then func(...uint64) logic.Goal) logic.Goal {
	return WithBest(func(cost C, found bool) logic.Goal {
		if found {
			return then(1, number.Bits(cost))
		}
		return then(0)
	})
}

func (*recursion[S, C]) Decide(n int, then func(int) logic.Goal) logic.Goal {
	return Decide(func() int { return n }, then)
}

func (r *recursion[S, C]) Answer(solution any) (logic.Goal, func() (logic.Key, error)) {
	term := logic.Val(typed.As[S](solution))
	return logic.Eq(r.solution, term), func() (logic.Key, error) { return term.Key(nil) }
}
