// Package eval runs a model for many worlds at once, and each shared call only once. It
// is generic in how it knows the worlds that reach a branch.
package eval

import (
	"fmt"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/prob/internal/effect"
	"github.com/ramify/ramify/logic"
)

// A Result is an outcome of a branch.
type Result = logic.Result[effect.Effect]

// An Algebra has sets of worlds, as W: decision diagrams, formulas, or one sampled world.
// And and AndNot report false if the result is plainly empty.
type Algebra[W any] interface {
	All() W
	IsAll(W) bool
	And(branch, answer W) (W, bool)
	AndNot(branch, other W) (W, bool)
	// Or reports whether branch adds to answer.
	Or(answer, branch W) (W, bool)
	// Draw queues each way in which d can come out.
	Draw(e *Evaluation[W], r Result, d *effect.Draw, at W)
	// Entered is told of each call that is about to run, Cycled of one that leads back to
	// itself, and Completed of each that can be shared.
	Entered(*Evaluation[W], effect.Subgoal)
	Cycled()
	Completed(*Memo[W])
	// Err is asked before each branch, and ends the evaluation unless it is nil.
	Err() error
}

// An Evaluation runs a goal's branches one by one, each with its W, and each new subgoal
// in a frame of its own. A subgoal that leads back to itself sees the answers found so far,
// and the oldest in its cycle is run again until none of them changes.
//
// Which values a call's switches read depends on the draws before it. So a call that draws
// one is not shared: it hands its caller each of its proofs, with the draws counted.
type Evaluation[W any] struct {
	Algebra Algebra[W]
	Memos   map[effect.Subgoal]*Memo[W] // the complete ones; they may outlive the evaluation
	// OneAnswer says that only the worlds in which the query has an answer are wanted, and
	// ByBranch that its proofs are to be kept apart once it has drawn a switch.
	OneAnswer, ByBranch bool
	// Reached is the number of the query's parts that some branch has got past.
	Reached int

	counter effect.Counter
	open    map[effect.Subgoal]*Memo[W]
	stack   []*Memo[W] // the open ones that have run in this round, oldest first
	top     *frame[W]
	changes int
}

// A frame is a subgoal that is running, and the branches that it has yet to run.
type frame[W any] struct {
	memo    *Memo[W]
	source  effect.Source
	agenda  []branch[W]
	current branch[W]
	oldest  int // the position of the oldest open subgoal that was called beneath it
	changes int // of the evaluation, when this round began
	depth   int
	began   *effect.Counts // the caller's
	counted bool           // a branch may have other counts than those

	caller  *frame[W]
	waiting Result // where the caller is
	// dispensable says that the query may hold even if this frame has no answer.
	dispensable bool
	// mayBeNegated says that an odd number of the calls that led here are inside handlers.
	mayBeNegated bool
}

type branch[W any] struct {
	goal      logic.Goal
	at        W
	tentative bool  // it has used answers that may not be all
	part      int32 // of the query
	floor     int   // how much of the agenda is of earlier parts, which a cut spares
}

// Run hands done the answers of a query, or aborted the error of the Algebra.
func (e *Evaluation[W]) Run(query effect.Source, done func(*Memo[W]) logic.Goal, aborted func(error) logic.Goal) logic.Goal {
	e.counter, e.open = effect.NewCounter(), map[effect.Subgoal]*Memo[W]{}
	f := &frame[W]{memo: new(Memo[W]), source: query}
	return effect.Confined(e.counter.Start(e.enter(f)), func() logic.Goal { return done(f.memo) }, aborted)
}

// enter starts a round of f.
func (e *Evaluation[W]) enter(f *frame[W]) logic.Goal {
	f.memo.position, f.oldest, f.changes = len(e.stack), len(e.stack)+1, e.changes
	f.memo.Drawn, f.memo.Calls = nil, nil
	e.stack, e.top = append(e.stack, f.memo), f
	f.agenda = append(f.agenda, branch[W]{goal: effect.Model(f.source.Goal()), at: e.Algebra.All()})
	return e.next()
}

// Later queues a continuation of the current branch. The last queued runs first.
func (e *Evaluation[W]) Later(g logic.Goal, at W) {
	if f := e.top; g != logic.Fail() {
		next := f.current
		next.goal, next.at = g, at
		f.agenda = append(f.agenda, next)
	}
}

// NoteDrawn adds a variable to the Drawn of the running subgoal.
func (e *Evaluation[W]) NoteDrawn(variable int32) {
	e.top.memo.Drawn = append(e.top.memo.Drawn, variable)
}

func (e *Evaluation[W]) next() logic.Goal {
	f := e.top
	if len(f.agenda) == 0 {
		e.settle(f.memo)
	}
	switch err := e.Algebra.Err(); {
	case err != nil:
		return effect.Abort(err)
	case len(f.agenda)+f.depth > effect.MaxDepth:
		return effect.Abort(effect.ErrTooDeep)
	case len(f.agenda) == 0:
		return logic.Delay(func() logic.Goal { return e.leave(f) })
	}
	last := len(f.agenda) - 1
	f.current, f.agenda[last], f.agenda = f.agenda[last], branch[W]{}, f.agenda[:last]
	return logic.Reset(f.current.goal, e.handle)
}

func (e *Evaluation[W]) handle(r Result) logic.Goal {
	f, at := e.top, e.top.current.at
	if _, isCut := r.Effect().(effect.Cut); !isCut {
		e.Later(r.Alt(), at)
	}
	var err error
	switch x := r.Effect().(type) {
	case nil:
		if r.Kind() == logic.Success {
			err = e.record(r, at)
		}
	case effect.Call:
		return e.call(r, x)
	case *effect.Draw:
		e.Algebra.Draw(e, r, e.counter.Number(x, r, f.began), at)
		if x.Switch && e.Algebra.Err() == nil {
			err = e.stopSharing()
		}
	case effect.Test[W]:
		e.test(r, at, x.Holds)
	case effect.Cut:
		err = e.cut(r, at)
	case effect.NextPart:
		f.current.floor, f.current.part, f.counted = len(f.agenda), f.current.part+1, true
		e.Reached = max(e.Reached, int(f.current.part))
		e.Later(r.Resume(e.counter.NextPart(r)), at)
	}
	if err != nil {
		return logic.Error(err)
	}
	return e.next()
}

// counts returns those of a branch of the running frame.
func (e *Evaluation[W]) counts(r Result) *effect.Counts {
	if f := e.top; !f.counted {
		return f.began
	}
	return e.counter.In(r, e.top.began)
}

func (e *Evaluation[W]) record(r Result, at W) error {
	f := e.top
	term, key, err := f.source.Read(r)
	if err != nil {
		return err
	}
	var a *Answer[W]
	var isNew bool
	if f.memo.private && (f.caller != nil || e.ByBranch) {
		a, isNew = f.memo.proof(key, e.counts(r))
	} else {
		a, isNew = f.memo.Answers.At(key)
	}
	if isNew {
		a.Term, a.At, a.branches = term, at, 1
		e.changes++
	} else {
		e.add(a, at)
	}
	if f.caller == nil && e.OneAnswer {
		e.dropNeedless(a, r)
	}
	return nil
}

// dropNeedless drops the branches that can add nothing to the query's one answer.
func (e *Evaluation[W]) dropNeedless(a *Answer[W], r Result) {
	if f := e.top; e.Algebra.IsAll(a.At) {
		f.agenda = nil
	} else if r.HasAlt() {
		f.agenda = f.agenda[:len(f.agenda)-1] // it is reached in just the same worlds
	}
}

// test goes on where the effect fails too, if a handler in between must see that.
func (e *Evaluation[W]) test(r Result, at, holds W) {
	if r.Nested() {
		if otherwise, ok := e.Algebra.AndNot(at, holds); ok {
			e.Later(r.Resume(logic.Fail()), otherwise)
		}
	}
	if both, ok := e.Algebra.And(at, holds); ok {
		e.Later(r.Cont(), both)
	}
}

// cut leaves the older alternatives only where this branch is not reached.
func (e *Evaluation[W]) cut(r Result, at W) error {
	f := e.top
	if f.current.tentative {
		return fmt.Errorf("%w: %v cuts after a call that leads back to it", effect.ErrCycle, f.source)
	}
	floor := f.current.floor
	f.agenda = append(f.agenda[:floor], lo.FilterMap(f.agenda[floor:], func(b branch[W], _ int) (_ branch[W], left bool) {
		b.at, left = e.Algebra.AndNot(b.at, at)
		return b, left
	})...)
	e.Later(r.Cont(), at)
	return nil
}

// IsLastHope reports whether nothing more can be proved if the current branch fails:
// neither it nor any caller has another branch, an answer, or a cycle to run again,
// and no handler, such as a negation, is around a call.
func (e *Evaluation[W]) IsLastHope() bool {
	f := e.top
	return !f.dispensable && len(f.agenda) == 0 && len(f.memo.Answers.Entries) == 0 && !f.inCycle()
}

// MayBeNegated reports whether the query may gain by a failure of the running call.
func (e *Evaluation[W]) MayBeNegated() bool { return e.top.mayBeNegated }
