package bb

import (
	"context"
	"fmt"
	"slices"

	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/logic"
)

// A BoundError reports a [Bound] that a solution beneath it beats.
type BoundError[S any, C Number] struct {
	Bound    C
	Solution S
	Cost     C
	// Path leads from the root to the wrong Bound. For each Bound on the way,
	// the wrong one last, it counts the earlier ones directly under the same
	// parent. In a [Tree] that is the node's index among its siblings.
	Path []int
}

func (e *BoundError[S, C]) Error() string {
	return fmt.Sprintf("bb: the bound %v at path %v is wrong: beneath it, %+v costs %v", e.Bound, e.Path, e.Solution, e.Cost)
}

// CheckMinimize is for a model's tests. It searches all of g, pruning nothing,
// and returns a [*BoundError] for the first solution that costs less than a
// [Bound] above it. Such a bound can lose the optimum without a sign, so check
// small random instances. Of the Search it uses Solution, Cost and Limits.
//
// If the Search would divide the goal, by its Order, Workers or Share, a cut that
// follows a Bound or a [Reached] outside any cut.Scope is [logic.ErrMisuse]: such
// a search may prune the cut unseen, and take solutions that it excludes.
func (s Search[S, C]) CheckMinimize(ctx context.Context, g logic.Goal) error {
	return s.check(ctx, g, newSense[C](false))
}

// CheckMaximize is CheckMinimize for a model whose bounds are upper ones.
func (s Search[S, C]) CheckMaximize(ctx context.Context, g logic.Goal) error {
	return s.check(ctx, g, newSense[C](true))
}

var errBareCut = fmt.Errorf("%w: a cut outside any cut.Scope, which another order or more workers may prune unseen; "+
	"put the part of the model that cuts in a cut.Scope, or search depth first on one worker", logic.ErrMisuse)

// A promiseMade is a Bound that a branch has passed.
type promiseMade[C any] struct {
	cost     C
	path     []int
	children int
}

// A branch's promises are an open list of logic variables, so they are undone,
// captured and resumed with its other bindings, under any handler.
type promises[C any] = logic.Term[[]*promiseMade[C]]

func (s Search[S, C]) check(ctx context.Context, g logic.Goal, direction sense[C]) error {
	if err := s.validate(ctx, g); err != nil {
		return err
	}
	root := logic.Cons(logic.Val(&promiseMade[C]{cost: direction.ideal}), logic.Var[[]*promiseMade[C]]())
	prunable := logic.Var[bool]()
	if s.Order != DepthFirst || s.Workers > 1 || s.Share != nil {
		g = logic.Intercept(g, func(cut.Effect) logic.Goal { return logic.IfBound(prunable, logic.Error(errBareCut), cut.Cut()) })
	}
	passed := logic.Eq(prunable, logic.Val(true))
	noted := logic.Intercept(cut.Scope(g), func(e effect) logic.Goal {
		p, ok := e.(promise[C])
		_, wantsBest := e.(bestWanted[C])
		switch _, isArrival := arrivalOf[C](e); {
		case isArrival || wantsBest:
			return passed
		case !ok:
			return wrongType[C](e)
		case p.cost != p.cost:
			return logic.Error(errNaNBound)
		}
		return readPromises(root, nil, func(made []*promiseMade[C], end promises[C]) logic.Goal {
			parent := made[len(made)-1]
			child := &promiseMade[C]{cost: p.cost, path: append(slices.Clone(parent.path), parent.children)}
			parent.children++
			return logic.Conj(passed, logic.Eq(end, logic.Cons(logic.Val(child), logic.Var[[]*promiseMade[C]]())))
		})
	})
	judged := readPromises(root, nil, func(made []*promiseMade[C], _ promises[C]) logic.Goal {
		return logic.With(s.Solution, func(solution S) logic.Goal { return s.judge(solution, made, direction) })
	})
	for _, err := range logic.Run(ctx, s.Solution, logic.Conj(noted, judged), s.Limits...) {
		return err // judged has no answers
	}
	return nil
}

func (s Search[S, C]) judge(solution S, made []*promiseMade[C], direction sense[C]) logic.Goal {
	cost := s.Cost(solution)
	if cost != cost {
		return logic.Error(errNaNCost)
	}
	for _, p := range made {
		if direction.better(cost, p.cost) {
			return logic.Error(&BoundError[S, C]{p.cost, solution, cost, p.path})
		}
	}
	return logic.Fail()
}

// readPromises hands f the items of an open list, and its unbound end.
func readPromises[C any](list promises[C], read []*promiseMade[C], f func([]*promiseMade[C], promises[C]) logic.Goal) logic.Goal {
	return logic.IfBound(list,
		logic.MatchList(list, logic.Fail(), func(head logic.Term[*promiseMade[C]], tail promises[C]) logic.Goal {
			return logic.With(head, func(p *promiseMade[C]) logic.Goal { return readPromises(tail, append(read, p), f) })
		}),
		logic.Delay(func() logic.Goal { return f(read, list) }))
}
