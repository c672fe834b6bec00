package eval

import (
	"iter"
	"math/bits"
	"slices"

	"github.com/ramify/ramify/handlers/prob/internal/assoc"
	"github.com/ramify/ramify/handlers/prob/internal/effect"
	"github.com/ramify/ramify/logic"
)

// A Memo is the answers of a subgoal, or of the query.
type Memo[W any] struct {
	Answers assoc.List[logic.Key, Answer[W]]
	// What its branches have drawn and called.
	Drawn []int32
	Calls []*Memo[W]

	subgoal  effect.Subgoal
	position int  // on the stack; complete or stale otherwise
	private  bool // it has drawn a switch, and is for one caller alone
}

const complete, stale = -1, -2

// An Answer is a term, and the worlds in which it is one.
type Answer[W any] struct {
	Term any
	At   W
	// Counts are those after it, if its subgoal has drawn a switch.
	Counts *effect.Counts
	// Branches are added in pairs of like size, as in a merge sort: adding each to the whole
	// would rebuild most of a diagram every time. parts holds the sums that At still lacks.
	parts    []W
	branches uint
}

// proof returns the answer that a branch of a private memo adds to. Only the last can take
// another branch, as a handler around the call may depend on their order.
func (m *Memo[W]) proof(key logic.Key, counts *effect.Counts) (a *Answer[W], isNew bool) {
	if n := len(m.Answers.Entries); n > 0 {
		if last := &m.Answers.Entries[n-1]; last.Key == key && last.Value.Counts == counts {
			return &last.Value, false
		}
	}
	a = m.Answers.Append(key)
	a.Counts = counts
	return a, true
}

// add counts one more branch for an answer.
func (e *Evaluation[W]) add(a *Answer[W], branch W) {
	a.branches++
	a.parts = append(a.parts, branch)
	if e.Algebra.IsAll(branch) {
		e.merge(a, len(a.parts))
	} else {
		e.merge(a, bits.TrailingZeros(a.branches))
	}
}

// merge adds the last part to the one before it, so many times.
func (e *Evaluation[W]) merge(a *Answer[W], times int) {
	for ; times > 0 && len(a.parts) > 0; times-- {
		last := len(a.parts) - 1
		if last > 0 {
			a.parts[last-1], _ = e.Algebra.Or(a.parts[last-1], a.parts[last])
		} else if sum, changed := e.Algebra.Or(a.At, a.parts[0]); changed {
			a.At = sum
			e.changes++
		}
		a.parts = a.parts[:last]
	}
}

// settle brings each answer of m up to date.
func (e *Evaluation[W]) settle(m *Memo[W]) {
	for i := range m.Answers.Entries {
		a := &m.Answers.Entries[i].Value
		e.merge(a, len(a.parts))
		a.parts, a.branches = nil, 1
	}
}

func (e *Evaluation[W]) call(r Result, c effect.Call) logic.Goal {
	f, m := e.top, e.Memos[c.Subgoal]
	if m == nil {
		m = e.open[c.Subgoal]
	}
	if m == nil {
		m = &Memo[W]{subgoal: c.Subgoal, position: stale}
		e.open[c.Subgoal] = m
	}
	if m.position == stale {
		e.Algebra.Entered(e, c.Subgoal)
		return e.enter(&frame[W]{
			memo: m, source: c.Site, depth: f.depth + 1, began: e.counts(r), caller: f, waiting: r,
			dispensable: r.Nested() || !e.IsLastHope(), mayBeNegated: f.mayBeNegated != r.Nested(),
		})
	}
	if m.position != complete {
		f.oldest = min(f.oldest, m.position)
	}
	return e.resume(r, m)
}

// resume gives a call the answers of its subgoal.
func (e *Evaluation[W]) resume(r Result, m *Memo[W]) logic.Goal {
	f, site := e.top, r.Effect().(effect.Call).Site
	f.memo.Calls = append(f.memo.Calls, m)
	if m.position != complete {
		if r.Nested() {
			return logic.Error(e.cycleError("through negation or another handler", site))
		}
		f.current.tentative = true
		if e.Algebra.Cycled(); e.Algebra.Err() != nil {
			return e.next()
		}
		e.settle(m)
	}
	give := func(a *Answer[W]) logic.Goal {
		if a.Counts == nil {
			return site.Unify(a.Term)
		}
		return logic.Conj(site.Unify(a.Term), e.counter.Set(a.Counts))
	}
	if r.Nested() {
		e.Later(r.Resume(logic.Each(m.Answers.Entries, func(a assoc.Entry[logic.Key, Answer[W]]) logic.Goal {
			return logic.Conj(give(&a.Value), logic.Shift(effect.Test[W]{Holds: a.Value.At}))
		})), f.current.at)
		return e.next()
	}
	for i := range slices.Backward(m.Answers.Entries) {
		a := &m.Answers.Entries[i].Value
		if both, ok := e.Algebra.And(f.current.at, a.At); ok {
			e.Later(r.Resume(give(a)), both)
		}
	}
	return e.next()
}

func (f *frame[W]) inCycle() bool { return f.oldest <= f.memo.position }

// leave is reached when f has no branch left.
func (e *Evaluation[W]) leave(f *frame[W]) logic.Goal {
	position := f.memo.position
	if f.oldest < position {
		// An older subgoal is in the same cycle, and will run this one again.
		e.top, f.caller.oldest = f.caller, min(f.caller.oldest, f.oldest)
		return e.resume(f.waiting, f.memo)
	}
	cycle, again := e.stack[position:], f.inCycle() && e.changes != f.changes
	e.stack = e.stack[:position]
	for _, m := range cycle {
		if m.position = stale; !again {
			e.finish(m)
		}
	}
	switch {
	case again:
		return e.enter(f)
	case f.caller == nil:
		return logic.True()
	}
	e.top = f.caller
	return e.resume(f.waiting, f.memo)
}

func (e *Evaluation[W]) finish(m *Memo[W]) {
	m.position = complete
	if m.Answers.Shrink(); !m.private && m.subgoal.Relation != nil {
		e.Algebra.Completed(m)
		delete(e.open, m.subgoal)
		e.Memos[m.subgoal] = m
	}
}

// stopSharing keeps what the running subgoals find from any other caller.
func (e *Evaluation[W]) stopSharing() error {
	for f := e.top; f != nil && !f.memo.private; f = f.caller {
		if f.inCycle() {
			e.top = f
			return e.cycleError("in a call with switches")
		}
		f.memo.private, f.counted = true, true
		delete(e.open, f.memo.subgoal)
	}
	return nil
}

// Running yields the subgoals that are, the newest first.
func (e *Evaluation[W]) Running() iter.Seq[effect.Subgoal] {
	return func(yield func(effect.Subgoal) bool) {
		for f := e.top; f.caller != nil; f = f.caller {
			if !yield(f.memo.subgoal) {
				return
			}
		}
	}
}

func (e *Evaluation[W]) cycleError(how string, way ...effect.Source) error {
	for f := e.top; f.caller != nil && f.memo.position >= e.top.oldest && len(way) <= effect.MostInCycle; f = f.caller {
		way = append(way, f.source)
	}
	return effect.CycleError(way, how)
}
