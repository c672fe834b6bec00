package bb

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"time"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb/internal/calls"
	"github.com/ramify/ramify/handlers/bb/internal/number"
	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/handlers/history"
	"github.com/ramify/ramify/logic"
	"github.com/ramify/ramify/logic/explore"
)

// These are part of the stored format, through the witness.
const witnessNodes, witnessAnswers = 64, 4

// mostVerified caps the paths that are replayed before a search resumes. The
// rest are checked as the search comes to them.
const mostVerified = 4

// A stopped search still reports what its checkpoint holds, so the replays that
// recover and check it outlast the context. They do so for a limited time,
// since a model that has changed may never come to the end of a path.
const solutionGrace, checkingGrace = 2 * time.Second, time.Second

// outlast returns a context that ends grace after ctx does.
func outlast(ctx context.Context, grace time.Duration) (longer context.Context, release func()) {
	if grace == 0 || ctx.Done() == nil {
		return ctx, func() {}
	}
	longer, cancel := context.WithCancel(context.WithoutCancel(ctx))
	ended := make(chan struct{})
	go func() {
		defer close(ended)
		defer cancel()
		select {
		case <-longer.Done():
		case <-ctx.Done():
			select {
			case <-longer.Done():
			case <-time.After(grace):
			}
		}
	}()
	return longer, func() { cancel(); <-ended }
}

// follow returns an explorer at the start of b, which prunes nothing. It shows
// each bound to stops, and pauses after it if that reports true.
func (s *solver[S, C]) follow(ctx context.Context, b explore.Branch[promise[C]], paths bool, stops func(promise[C]) bool, limits ...logic.Option) *explore.Explorer[promise[C]] {
	var x *explore.Explorer[promise[C]]
	x = explore.NewExplorer(ctx, explore.Policy[promise[C]]{
		Visit: func(p, _ promise[C]) (promise[C], bool) {
			if stops(p) {
				x.Interrupt()
			}
			return p, true
		},
		Reply: func(other any) logic.Goal {
			if _, ok := arrivalOf[C](other); ok {
				return logic.When(x.Decide(func() bool { return true }))
			}
			switch e := other.(type) {
			case *recursion[S, C]:
				if e.solution != s.Solution {
					return nil
				}
				top := new(calls.Node[C])
				return withStoredCalls(top, func(nodes []*calls.Node[C]) logic.Goal { return e.solutionIn(ctx, top, nodes) })
			case bestWanted[C], objectiveWanted[C]:
				return logic.True()
			case effect:
				return wrongType[C](e)
			case cut.Effect:
				return x.Commit()
			}
			return nil
		},
		Digest: lo.Ternary(paths, digestOf[C], nil),
	}, append(limits, s.Limits...)...)
	x.Start(b)
	return x
}

// next advances x, whose context outlasts the search's, and gives its end as the search's.
func (s *solver[S, C]) next(ctx context.Context, x *explore.Explorer[promise[C]]) (explore.Event, error) {
	if ctx.Err() != nil {
		return explore.Interrupted, s.ctx.Err()
	}
	defer context.AfterFunc(ctx, x.Interrupt)()
	event, err := x.Next()
	if err != nil && errors.Is(err, ctx.Err()) {
		err = s.ctx.Err()
	}
	return event, err
}

// identify returns a digest of the model's first bounds and costs. A model with
// an ID needs none, which spares one with costly bounds the time. The
// only error is the context's.
func (s *solver[S, C]) identify(grace time.Duration) (string, error) {
	if s.Checkpoint.ID != "" {
		return "", nil
	}
	return s.witnessOfModel(grace)
}

func (s *solver[S, C]) witnessOfModel(grace time.Duration) (string, error) {
	ctx, release := outlast(s.ctx, grace)
	defer release()
	digest, nodes, answers := sha256.New(), 0, 0
	note := func(kind string, cost C) { digest.Write([]byte(kind + number.Format(cost))) }
	// What follows a Decide may differ from run to run. The Intercept also keeps a
	// recursion from being handed over. No path is recorded, since a table may then
	// take another order than it had for the witnesses that are stored.
	var x *explore.Explorer[promise[C]]
	steady := logic.Intercept(s.goal, func(history.Varying) logic.Goal { nodes = witnessNodes; x.Interrupt(); return logic.True() })
	x = s.follow(ctx, explore.NewBranch(steady, s.rootLabel(), nil), false, func(p promise[C]) bool { nodes++; note("b", p.cost); return true }, logic.MaxSteps(1<<24), explore.AsOf(2))
	for nodes < witnessNodes && answers < witnessAnswers {
		event, err := s.next(ctx, x)
		if event == explore.Answered {
			var solution S
			if solution, err = explore.AnswerValue(x, s.Solution); err == nil {
				answers++
				note("c", s.Cost(solution))
				s.sight(s.Cost(solution))
			}
		}
		if err != nil && ctx.Err() != nil {
			return "", s.ctx.Err()
		}
		if err != nil {
			return "", nil // the search itself may prune what went wrong here, or report it
		}
		if event == explore.Exhausted {
			break
		}
	}
	return fmt.Sprintf("%x", digest.Sum(nil)[:16]), nil
}

// verify replays a few of the paths, spread evenly.
func (s *solver[S, C]) verify(subtrees []subtree[C]) error {
	ctx, release := outlast(s.ctx, checkingGrace)
	defer release()
	count := min(len(subtrees), mostVerified)
	for i := range count {
		x := s.follow(ctx, subtrees[i*len(subtrees)/count].branch, true, func(promise[C]) bool { return false })
		for x.Replaying() {
			if _, err := s.next(ctx, x); err != nil {
				return err
			}
		}
	}
	return nil
}

// solutionAt returns the solution that b starts with.
func (s *solver[S, C]) solutionAt(b explore.Branch[promise[C]], limits ...logic.Option) (solution S, err error) {
	ctx, release := outlast(s.ctx, solutionGrace)
	defer release()
	var x *explore.Explorer[promise[C]]
	strayed := false
	x = s.follow(ctx, b, true, func(promise[C]) bool { strayed = !x.Replaying(); return strayed }, limits...)
	for {
		event, err := s.next(ctx, x)
		switch {
		case err != nil:
			return solution, err
		case strayed || event == explore.Exhausted:
			return solution, fmt.Errorf("%w: it does not lead to the best solution", logic.ErrReplay)
		case event == explore.Answered:
			return explore.AnswerValue(x, s.Solution)
		}
	}
}
