package prob

import (
	"errors"
	"fmt"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/prob/internal/mdd"
	"github.com/ramify/ramify/logic"
)

// An algebra says what is known of a branch, as a W: the worlds in which it is
// reached, its probability, or its count in one sample.
type algebra[W any] interface {
	one() W
	// times is for a branch that goes on with an answer; false if it cannot.
	times(branch, answer W) (W, bool)
	// unless is for a branch that goes on only where the other was not reached.
	unless(branch, other W) (W, bool)
	// plus adds a branch to an answer, and reports whether that changed it.
	plus(answer, branch W) (W, bool)
	// certain reports whether no further branch can add to an answer.
	certain(answer W) bool
	// draw goes on with e in each way that d can come out, or reports false if d
	// is not of a kind that the algebra takes.
	draw(e *evaluation[W], r logic.Result[effect], d *draw, at W) bool
	// failure returns what has gone wrong in any of the above.
	failure() error
}

// A splitter runs each subgoal once for each case of the facts that it tests.
type splitter[W any] interface {
	share(r logic.Result[effect], c sharedCall) logic.Goal
	holds(test mdd.Node) bool
	// goesOn is asked before each branch. If not, the evaluation is unfit.
	goesOn() bool
	// again takes the answers of a round. Unless there is to be another, it leaves
	// those of them all.
	again(*memo[W]) bool
}

// An evaluation is the handler of shared subgoals. It runs a goal's branches one
// by one, each with its W, and each new subgoal at once in a frame of its own.
// A subgoal that leads back to itself sees the answers found so far, and the
// oldest in its cycle is run again until none of them changes.
//
// No effect gets out, so nothing resumes it twice, and it is free to mutate.
type evaluation[W any] struct {
	algebra algebra[W]
	memos   map[subgoal]*memo[W] // the complete ones; they may outlive the evaluation
	// sumsBranches says that W is summed, so that it has no least fixed point, and
	// cannot tell a handler which answers there are.
	sumsBranches bool
	oneValue     bool // the query has one answer at most
	// compare, if set, makes each answer keep its proofs, and is shown each new one.
	compare func(site source, all []proof, at W)
	// sampled, if set, says that the branches are those of one run. A subgoal that
	// draws a switch is then its caller's alone, and hands on each of its proofs.
	sampled *run
	byCases splitter[W] // set if facts are mixed with switches
	// unfitCalls are known to make a draw of the wrong kind.
	unfitCalls map[subgoal]bool
	// If set, these are told of a call that leads back to itself, and shown each
	// subgoal that is complete.
	onCycle  func()
	onFinish func(*memo[W])

	ranInPlace map[subgoal]*path // in a plain chart, where each call last did

	open     map[subgoal]*memo[W]
	stack    []*memo[W] // the open ones that have run in this round, oldest first
	top      *frame[W]
	changes  int
	done     func(*memo[W]) logic.Goal
	unfit    logic.Goal // runs instead, after a draw of the wrong kind
	outgrown logic.Goal // runs instead, if set, after an ErrTooLarge
	unfitted bool
}

// A frame is a subgoal that is running, and the branches that it has yet to run.
type frame[W any] struct {
	memo    *memo[W]
	site    source
	agenda  []branchAt[W]
	current branchAt[W]
	oldest  int // the oldest open subgoal that was called beneath it
	changes int // of the evaluation, when this round began
	depth   int
	start   *path
	// The caller, and where it waits.
	outer   *frame[W]
	waiting logic.Result[effect]
	// dispensable says that the query may hold even if this frame has no answer.
	dispensable bool
	// mayBeNegated says that an odd number of the calls that led here are inside handlers.
	mayBeNegated bool
}

type branchAt[W any] struct {
	goal logic.Goal
	at   W
	// tentative says that it has used answers that may not be all.
	tentative bool
	path      *path
	// floor is how much of the agenda is of earlier parts, which a cut spares.
	floor int
}

// A test is an effect that succeeds where its W holds.
type test[W any] struct{ holds W }

// evaluate hands done the answers of the query that site stands for.
func (e *evaluation[W]) evaluate(site source) logic.Goal {
	e.open = map[subgoal]*memo[W]{}
	query := &frame[W]{memo: new(memo[W]), site: site}
	return logic.Conj(confined(e.enter(query)), logic.Delay(func() logic.Goal {
		if e.unfitted {
			return e.unfit
		}
		return e.done(query.memo)
	}))
}

// enter starts a round of f.
func (e *evaluation[W]) enter(f *frame[W]) logic.Goal {
	f.memo.position, f.oldest, f.changes = len(e.stack), len(e.stack)+1, e.changes
	f.memo.drawn, f.memo.calls = nil, nil
	e.stack, e.top = append(e.stack, f.memo), f
	f.agenda = append(f.agenda, branchAt[W]{goal: modelGoal(f.site.apart()), at: e.algebra.one(), path: f.start})
	return e.next()
}

// later queues a continuation of the current branch. The last queued runs first.
func (e *evaluation[W]) later(g logic.Goal, at W) { e.laterOn(e.top.current.path, g, at) }

func (e *evaluation[W]) laterOn(p *path, g logic.Goal, at W) {
	if f := e.top; g != logic.Fail() {
		f.agenda = append(f.agenda, branchAt[W]{g, at, f.current.tentative, p, f.current.floor})
	}
}

func (e *evaluation[W]) next() logic.Goal {
	f := e.top
	if len(f.agenda) == 0 {
		e.settle(f.memo)
	}
	switch err := e.algebra.failure(); {
	case e.byCases != nil && !e.byCases.goesOn():
		e.unfitted = true
		return logic.True()
	case err != nil && e.outgrown != nil && errors.Is(err, ErrTooLarge):
		e.unfit, e.unfitted = e.outgrown, true
		return logic.True()
	case err != nil:
		return logic.Error(err)
	case len(f.agenda)+f.depth > maxDepth:
		return logic.Error(errTooDeep)
	case len(f.agenda) == 0:
		return logic.Delay(func() logic.Goal { return e.leave(f) })
	}
	last := len(f.agenda) - 1
	f.current, f.agenda[last], f.agenda = f.agenda[last], branchAt[W]{}, f.agenda[:last]
	return logic.Reset(f.current.goal, e.handle)
}

func (e *evaluation[W]) handle(r logic.Result[effect]) logic.Goal {
	at := e.top.current.at
	if _, isCut := r.Effect().(cutBranches); !isCut {
		e.later(r.Alt(), at)
	}
	switch r.Kind() {
	case logic.Success:
		return e.record(r, at)
	case logic.Failure:
		return e.next()
	}
	fits := true
	switch effect := r.Effect().(type) {
	case sharedCall:
		if e.byCases != nil {
			return e.byCases.share(r, effect)
		}
		return e.call(r, effect)
	case nextPart:
		e.nextPart(r, at)
	case cutBranches:
		return e.cut(r, at)
	case test[W]:
		e.test(r, at, effect.holds)
	case switchDraw:
		fits = e.algebra.draw(e, r, effect.draw, at)
	case choiceDraw:
		fits = e.algebra.draw(e, r, effect.draw, at)
	case worldTest:
		e.later(r.Resume(logic.When(e.byCases.holds(effect.holds))), at)
	}
	if e.unfitted = !fits; e.unfitted {
		return logic.True()
	}
	return e.next()
}

// nextPart goes on from a proof of the evidence.
func (e *evaluation[W]) nextPart(r logic.Result[effect], at W) {
	f := e.top
	next := f.current.path.nextPart(r)
	if e.sampled != nil && next.part == e.sampled.parts {
		e.sampled.evidence.add(proofOf(f.current.path, r))
	}
	f.current.floor = len(f.agenda)
	e.laterOn(next, r.Cont(), at)
}

func (e *evaluation[W]) record(r logic.Result[effect], at W) logic.Goal {
	f := e.top
	term, key, err := f.site.read(r)
	if err != nil {
		return logic.Error(err)
	}
	i := f.memo.find(key)
	isNew := i < 0
	if isNew {
		i = len(f.memo.answers)
		f.memo.add(answer[W]{term: term, key: key, at: at, branches: 1})
		e.changes++
	}
	a, repeat := &f.memo.answers[i], fresh
	if e.compare != nil && (isNew || !e.algebra.certain(a.at)) {
		repeat = a.proofs.add(proofOf(f.current.path, r)).repeat
		e.compare(f.site, a.proofs.all, at)
	}
	if !isNew && repeat == fresh {
		e.add(a, at)
	}
	if f.outer == nil && e.oneValue {
		e.dropNeedless(a)
	}
	return e.next()
}

// dropNeedless drops the branches that can add nothing to the query's one answer.
func (e *evaluation[W]) dropNeedless(a *answer[W]) {
	f := e.top
	if e.algebra.certain(a.at) {
		f.agenda = nil
	}
	proved := f.current.path
	for e.compare != nil && len(f.agenda) > 0 && !proved.isEnclosed() {
		if last := len(f.agenda) - 1; f.agenda[last].path == proved {
			f.agenda = f.agenda[:last]
		} else if proved != nil && proved == proved.given {
			proved = proved.before // the query drew nothing, so nor need the evidence
		} else {
			return
		}
	}
}

// test goes on where the effect fails too, if a handler in between must see that.
func (e *evaluation[W]) test(r logic.Result[effect], at, holds W) {
	if r.Nested() {
		if otherwise, ok := e.algebra.unless(at, holds); ok {
			e.later(r.Resume(logic.Fail()), otherwise)
		}
	}
	if both, ok := e.algebra.times(at, holds); ok {
		e.later(r.Cont(), both)
	}
}

// cut leaves the older alternatives only where this branch is not reached.
func (e *evaluation[W]) cut(r logic.Result[effect], at W) logic.Goal {
	f := e.top
	if f.current.tentative {
		return logic.Error(fmt.Errorf("%w: %v cuts after a call that leads back to it", ErrCycle, f.site))
	}
	floor := f.current.floor
	f.agenda = append(f.agenda[:floor], lo.FilterMap(f.agenda[floor:], func(b branchAt[W], _ int) (_ branchAt[W], left bool) {
		b.at, left = e.algebra.unless(b.at, at)
		return b, left
	})...)
	e.later(r.Cont(), at)
	return e.next()
}
