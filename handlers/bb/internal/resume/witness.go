package resume

import (
	"crypto/sha256"
	"fmt"

	"github.com/ramify/ramify/handlers/bb/internal/sched"
	"github.com/ramify/ramify/handlers/history"
	"github.com/ramify/ramify/logic"
	"github.com/ramify/ramify/logic/explore"
)

// This file recognises the model of a checkpoint or a job that was stored with no ID.

// These are part of the stored format.
const witnessNodes, witnessAnswers = 64, 4

// Witness returns a digest of the model's first bounds and costs. The only error is the context's.
func Witness(s *sched.Scheduler) (string, error) {
	ctx, release := sched.Outlast(s.Ctx, sched.CheckingGrace)
	defer release()
	var f *sched.Follower
	digest, nodes, answers := sha256.New(), 0, 0
	note := func(kind string) { digest.Write([]byte(kind + f.LastNumber())) }
	// What follows a Decide may differ from run to run. The Intercept also keeps a recursion from
	// being handed over. No path is recorded, since a table may then take another order than it
	// had for the witnesses that are stored.
	steady := logic.Intercept(s.Goal, func(history.Varying) logic.Goal { nodes = witnessNodes; f.Interrupt(); return logic.True() })
	f = s.Follow(ctx, s.Model.Branch(steady, nil), false, func() bool { nodes++; note("b"); return true }, logic.MaxSteps(1<<24), explore.AsOf(2))
	for nodes < witnessNodes && answers < witnessAnswers {
		event, err := f.Next()
		if event == explore.Answered {
			var cost sched.Cost
			if cost, err = f.Answer(); err == nil {
				answers++
				note("c")
				s.NoteUntaken(cost)
			}
		}
		if err != nil && ctx.Err() != nil {
			return "", s.Ctx.Err()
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

// verify replays a few of the paths, spread evenly. The rest are checked as the search comes to them.
func verify(s *sched.Scheduler, subtrees []sched.Subtree) error {
	const mostVerified = 4
	ctx, release := sched.Outlast(s.Ctx, sched.CheckingGrace)
	defer release()
	count := min(len(subtrees), mostVerified)
	for i := range count {
		f := s.Follow(ctx, subtrees[i*len(subtrees)/count].Branch, true, func() bool { return false })
		for f.Replaying() {
			if _, err := f.Next(); err != nil {
				return err
			}
		}
	}
	return nil
}
