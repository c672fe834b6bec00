package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/bb/backend"
	"github.com/ramify/ramify/logic"
)

// faults are the errors that show a model to be wrong, by their stored names. A
// [bb.BoundError] is one too. A task that meets one is never tried again, since
// the next try might prune the evidence and end in a false proof.
var faults = map[string]error{"replay": logic.ErrReplay, "misuse": logic.ErrMisuse, "nan": bb.ErrNaN}

func faultName(err error) string {
	name, _ := lo.FindKeyBy(faults, func(_ string, fault error) bool { return errors.Is(err, fault) })
	return name
}

func (Job[S, C]) isFault(err error) bool {
	return faultName(err) != "" || errors.As(err, new(*bb.BoundError[S, C]))
}

// A failure is the error of a job that has failed, in this process or another.
type failure struct {
	text  string
	fault error // nil unless the model is wrong
}

func (f failure) Error() string   { return ErrFailed.Error() + ": " + f.text }
func (f failure) Unwrap() []error { return lo.Compact([]error{ErrFailed, f.fault}) }

// ending returns how cause is stored. found has the solutions that it may speak of.
func (s *session[S, C]) ending(cause error, best incumbent[C], found ...backend.Place[C]) ending[C] {
	end := ending[C]{origin: s.origin(), Fault: faultName(cause), Best: best}
	if cause != nil {
		// JSON takes up to six bytes for a character.
		end.Error = fmt.Sprintf("%.*s", int(min(4000, max(100, s.conn.MaxPayload()/8))), cause)
	}
	if wrong, ok := errors.AsType[*bb.BoundError[S, C]](cause); ok {
		by, _ := lo.Find(append(found, best.At), func(p backend.Place[C]) bool { return p.HasCost && p.Cost == wrong.Cost })
		by.Cost, by.HasCost = wrong.Cost, true
		end.Refuted = &refutation[C]{Bound: backend.Place[C]{Cost: wrong.Bound, HasCost: true}, By: by}
	}
	if !s.fits(end) { // the verdict matters more than the paths
		if end.Best = (incumbent[C]{}); end.Refuted != nil {
			end.Refuted.By.Path = nil
		}
	}
	return end
}

// errorOf returns nil unless the job has failed.
func (s *session[S, C]) errorOf(ctx context.Context, end ending[C]) error {
	r := end.Refuted
	switch {
	case end.Error == "":
		return nil
	case r == nil:
		return failure{end.Error, faults[end.Fault]}
	}
	wrong := &bb.BoundError[S, C]{Bound: r.Bound.Cost, Cost: r.By.Cost, Maximize: s.mine.Maximize}
	if solution, err := s.Search.Model(s.Goal).SolutionAt(ctx, r.By); err == nil { // or else the costs must do
		wrong.Solution = solution
	}
	return failure{end.Error, wrong}
}

// ended returns whether the job has ended, and its error if it has failed.
func (s *session[S, C]) ended(ctx context.Context) (bool, error) {
	if err := s.confirm(ctx); err != nil {
		return false, err
	}
	var end ending[C]
	over, _, err := s.read(ctx, endKey, &end)
	return over, cmp.Or(err, s.errorOf(ctx, end))
}

// fail ends the job, unless it has ended, and returns the error that stands.
func (s *session[S, C]) fail(ctx context.Context, cause error) error {
	end, err := settle(ctx, s, endKey, s.ending(cause, incumbent[C]{}))
	return cmp.Or(err, s.errorOf(ctx, end))
}

// refute stores an ending that shows the model to be wrong. It replaces any other
// kind, even a proof: a task that is done twice may meet the fault only once.
func (s *session[S, C]) refute(ctx context.Context, end ending[C]) error {
	for {
		var standing ending[C]
		_, revision, err := s.read(ctx, endKey, &standing)
		if err != nil || standing.Fault != "" || standing.Refuted != nil {
			return err
		}
		if swapped, err := s.swap(ctx, endKey, end, revision); swapped || err != nil {
			return err
		}
		pause(ctx, retryPause)
	}
}
