package chart

import (
	"slices"

	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/handlers/internal/trie"
	"github.com/ramify/ramify/handlers/prob/internal/effect"
	"github.com/ramify/ramify/handlers/prob/internal/mdd"
	"github.com/ramify/ramify/handlers/prob/internal/method"
	"github.com/ramify/ramify/handlers/prob/internal/proof"
	"github.com/ramify/ramify/handlers/prob/internal/weight"
	"github.com/ramify/ramify/logic"
)

type result = logic.Result[effect.Effect]

// A handler runs a query's branches one by one, and each new subgoal in a frame of its own.
type handler struct {
	*summation
	memos   map[effect.Subgoal]*memo
	counter effect.Counter
	top     *frame
	inPlace int // calls that could not be shared
}

type frame struct {
	memo    *memo
	source  effect.Source
	agenda  []branch
	current branch
	found   answers // in this round
	round   round
	depth   int
	caller  *frame
	waiting result // where the caller is
}

type branch struct {
	goal  logic.Goal
	proof *proof.Step
	facts *factSet // those that its steps are summed over
	// A draw inside another handler may be undone and made again. seen has the values
	// of the draws from the first such on.
	seen    *trie.Map[effect.Key, int]
	floor   int  // how much of the agenda is of earlier parts, which a cut spares
	sibling bool // it waits as another value of a draw, and so excludes the running branch
}

func (s *summation) run(memos map[effect.Subgoal]*memo, done func(answers) logic.Goal) logic.Goal {
	h := &handler{summation: s, memos: memos, counter: effect.NewCounter()}
	f := &frame{memo: new(memo), source: s.query}
	return effect.Confined(h.counter.Start(h.enter(f)), func() logic.Goal { return done(f.memo.answers) }, s.aborted)
}

// enter starts a round of f.
func (h *handler) enter(f *frame) logic.Goal {
	h.top, f.agenda = f, append(f.agenda, branch{goal: effect.Model(f.source.Goal())})
	return h.next()
}

// later queues a continuation of a branch. The last queued runs first.
func (h *handler) later(g logic.Goal, b branch) {
	if b.goal = g; g != logic.Fail() {
		h.top.agenda = append(h.top.agenda, b)
	}
}

func (h *handler) next() logic.Goal {
	f := h.top
	switch err := h.mixed.spend(f); {
	case err != nil:
		return effect.Abort(err)
	case len(f.agenda)+f.depth > effect.MaxDepth:
		return effect.Abort(effect.ErrTooDeep)
	case len(f.agenda) == 0:
		return logic.Delay(func() logic.Goal { return h.leave(f) })
	}
	last := len(f.agenda) - 1
	f.current, f.agenda[last], f.agenda = f.agenda[last], branch{}, f.agenda[:last]
	f.current.sibling = false
	return logic.Reset(f.current.goal, h.handle)
}

func (h *handler) handle(r result) logic.Goal {
	f, b := h.top, h.top.current
	h.later(r.Alt(), b)
	var err error
	switch x := r.Effect().(type) {
	case nil:
		if r.Kind() == logic.Success {
			err = h.record(r, b)
		}
	case effect.Call:
		return h.call(r, x)
	case *effect.Draw:
		err = h.draw(r, x, b)
	case effect.Test[mdd.Node]:
		h.later(r.Resume(logic.When(h.mixed.holds(f, x.Holds))), b)
	case effect.Cut:
		err = h.cut(r, b)
	case effect.NextPart:
		err = h.checkNoLookAhead(r, h.query.Purpose != method.Explain)
		b.proof, b.seen, b.floor = b.proof.Forking("part", 0, nil), nil, len(f.agenda)
		h.later(r.Resume(h.counter.Set(nil)), b)
	}
	if err != nil {
		return effect.Abort(err)
	}
	return h.next()
}

func (h *handler) draw(r result, d *effect.Draw, b branch) error {
	switch {
	case !d.Switch && h.mixed == nil:
		return errMixed
	case !d.Switch:
		h.later(r.Resume(h.mixed.draw(d)), b)
		return nil
	}
	numbered := r.Nested() || b.seen != nil
	if numbered {
		d = h.counter.Number(d, r, nil)
		if index, known := b.seen.Get(d.Key); known {
			h.later(r.Resume(d.Outcome(index)), b)
			return nil
		}
	}
	for i, p := range slices.Backward(d.Weights) {
		if next := b; p > 0 {
			if next.proof, next.sibling = b.proof.Drawing(d, i, 1), true; numbered {
				next.seen = b.seen.With(d.Key, i)
			}
			h.later(r.Resume(d.Outcome(i)), next)
		}
	}
	return nil
}

// checkNoLookAhead refuses a branch that has looked at a value and undone the draw, unless
// that is harmless: a later call or draw could read the same value, as if it were new.
func (h *handler) checkNoLookAhead(r result, harmless bool) error {
	if seen := h.top.current.seen; harmless || seen == nil || seen.Len() == h.counter.In(r, nil).Total() {
		return nil
	}
	return notShown("%v looks at a switch and undoes the draw, as a negation does; draw once, and branch on the value", h.top.source)
}

// cut can drop the alternatives that hold wherever this branch does, and spare those that
// never do. It cannot keep one for some worlds.
func (h *handler) cut(r result, b branch) error {
	f := h.top
	f.agenda = append(f.agenda[:b.floor], slices.DeleteFunc(f.agenda[b.floor:], func(other branch) bool { return other.proof == b.proof })...)
	if slices.ContainsFunc(f.agenda[b.floor:], func(other branch) bool { return !other.sibling }) {
		return notShown("%v has a cut after a switch; draw once, and branch on the value", f.source)
	}
	h.later(r.Cont(), b)
	return nil
}

func (h *handler) record(r result, b branch) error {
	f := h.top
	term, key, err := f.source.Read(r)
	if err != nil {
		return err
	}
	explaining := h.query.Purpose == method.Explain
	if err := h.checkNoLookAhead(r, f.caller == nil && !explaining); err != nil {
		return err
	}
	a, isNew := f.found.At(key)
	if isNew {
		a.term, a.proofs = term, new(proof.Set)
	}
	if a.facts = a.facts.union(b.facts); explaining || h.Vouched {
		a.proofs.Add(b.proof)
	} else if !a.proofs.Admit(b.proof, f.caller == nil) {
		return notShown("two proofs of %v may hold at once; draw once and branch on the value, or vouch for them with prob.Exclusive", f.source)
	}
	if sum := a.proofs.Sum.Float(); sum > 1+weight.Tolerance && !explaining {
		return notShown("the proofs of %v sum to %.12g", f.source, sum)
	}
	for f.caller == nil && h.query.OneAnswer() && len(f.agenda) > 0 && f.agenda[len(f.agenda)-1].proof == b.proof {
		f.agenda = f.agenda[:len(f.agenda)-1] // it holds only where this branch does
	}
	return nil
}

func (h *handler) call(r result, c effect.Call) logic.Goal {
	if h.mixed != nil {
		return h.mixed.call(h, r, c)
	}
	if m := h.memos[c.Subgoal]; r.Nested() || m != nil && !m.complete {
		return effect.Abort(errMixed) // a diagram can take either, if the call draws no switch
	}
	return h.callSwitching(r, c)
}

// mostInPlace is the calls that may run unshared, beyond a few for each that is shared.
const mostInPlace = 1 << 14

func (h *handler) callSwitching(r result, c effect.Call) logic.Goal {
	f := h.top
	if r.Nested() { // the handler in between must see its branches
		if h.inPlace++; h.inPlace > mostInPlace+8*len(h.memos) {
			return effect.Abort(errInPlace)
		}
		h.later(r.Resume(cut.Scope(c.Site.InPlace())), f.current)
		return h.next()
	}
	if err := h.checkNoLookAhead(r, false); err != nil {
		return effect.Abort(err)
	}
	switch m := h.memos[c.Subgoal]; {
	case m == nil:
		h.memos[c.Subgoal] = new(memo)
		return h.enter(&frame{memo: h.memos[c.Subgoal], source: c.Site, depth: f.depth + 1, caller: f, waiting: r})
	case m.complete:
		return h.resume(r, m)
	default:
		way := []effect.Source{c.Site, f.source}
		for ; f.memo != m && len(way) <= effect.MostInCycle; f = f.caller {
			way = append(way, f.caller.source)
		}
		return logic.Error(effect.CycleError(way, "in a call with switches"))
	}
}

// resume gives a call the answers of its subgoal.
func (h *handler) resume(r result, m *memo) logic.Goal {
	f, site := h.top, r.Effect().(effect.Call).Site
	f.memo.particular = f.memo.particular || m.particular
	for _, a := range slices.Backward(m.answers.Entries) {
		next := f.current
		if next.proof = next.proof.Using(a.Value.proofs); a.Value.facts != nil {
			next.facts = h.mixed.sumOver(f, a.Value.facts)
		}
		h.later(r.Resume(site.Unify(a.Value.term)), next)
	}
	return h.next()
}

// leave is reached when f has no branch left.
func (h *handler) leave(f *frame) logic.Goal {
	if f.memo.answers, f.found = f.found, (answers{}); h.mixed != nil && h.mixed.again(f) {
		return h.enter(f)
	}
	if f.memo.complete = true; f.caller == nil {
		return logic.True()
	}
	f.memo.answers.Shrink()
	h.top = f.caller
	return h.resume(f.waiting, f.memo)
}
