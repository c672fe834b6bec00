package prob

import (
	"fmt"
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/logic"
)

// chart is the algebra of switches, in which a branch has its probability and
// its derivations. Over a hidden Markov model, those are the forward algorithm
// and Viterbi's.
type chart struct {
	bestOnly bool // sums are not wanted, so overlap does no harm
	err      error
	// doubt says that the sums may count an outcome twice, and excess that they do,
	// in a way that enumeration may put right.
	doubt  bool
	excess error
}

type score struct {
	sum, best weight
	draws     *derivation // nil if it draws nothing
}

var errCutAfterDraw = fmt.Errorf("%w: a cut after a switch, in a model with shared relations; put it in a cut.Scope", logic.ErrMisuse)

func (c *chart) evaluation() *evaluation[score] {
	return &evaluation[score]{algebra: c, memos: map[subgoal]*memo[score]{}, sumsBranches: true, compare: c.compare, ranInPlace: map[subgoal]*path{}}
}

func (*chart) one() score           { return score{sum: sure, best: sure} }
func (*chart) certain(s score) bool { return s.draws == nil }
func (c *chart) failure() error     { return c.err }

func (*chart) times(a, b score) (score, bool) { return a.then(b), true }

func (a score) then(b score) score {
	return score{a.sum.times(b.sum), a.best.times(b.best), a.draws.andThen(b.draws)}
}

// or is for two that exclude each other, so neither is certain.
func (a score) or(b score) score {
	if a.best.less(b.best) {
		a, b = b, a
	}
	return score{a.sum.plus(b.sum), a.best, &derivation{first: a.draws, or: b.draws}}
}

func (c *chart) unless(a, b score) (score, bool) {
	if a.draws != b.draws && !c.certain(b) {
		c.err = errCutAfterDraw
	}
	return a, false
}

func (c *chart) plus(a, b score) (score, bool) {
	switch {
	case c.certain(a):
		return a, false
	case c.certain(b):
		return b, true
	}
	if a = a.or(b); !exclusive(a.sum) {
		c.exceeds(notExclusive(fmt.Sprintf("those of one answer sum to %.12g", a.sum.float())))
	}
	return a, true
}

func (c *chart) exceeds(err error) { c.doubt, c.excess = true, lo.CoalesceOrEmpty(c.excess, err) }

// mostEarlier is how many of an answer's earlier proofs a new one is compared with.
const mostEarlier = 16

// compare looks for an overlap between the last proof of an answer and the others.
func (c *chart) compare(site source, all []proof, at score) {
	last := len(all) - 1
	all[last].draws = at.draws
	p := all[last]
	if c.bestOnly || p.repeat != fresh || p.path.orEmpty().strays {
		return
	}
	for _, earlier := range all[max(0, last-mostEarlier):last] {
		if earlier.repeat != fresh || earlier.path.orEmpty().strays || !earlier.overlaps(p) {
			continue
		}
		if err := notExclusive(fmt.Sprintf("two of %v overlap", site)); earlier.clashes(p) {
			c.err = err
		} else if earlier.draws != nil && p.draws != nil {
			c.exceeds(err)
		}
	}
}

// overlaps compares two proofs a part at a time, if they follow different proofs of
// the evidence: each part of a query numbers its draws anew.
func (p proof) overlaps(other proof) bool {
	if p.path.orEmpty().given == other.path.orEmpty().given {
		return overlap(p.draws, other.draws)
	}
	return slices.EqualFunc(p.parts(), other.parts(), overlap)
}

// excludes reports whether it can show that two proofs never hold together.
func (p proof) excludes(other proof) bool {
	together := func(a, b *derivation) bool { return !apart(a, b) }
	return !slices.EqualFunc(p.parts(), other.parts(), together)
}

// parts returns what a proof has drawn in each part of the query.
func (p proof) parts() []*derivation {
	parts, rest := make([]*derivation, p.path.orEmpty().part+1), p.draws
	for step := p.path; step != nil; step = step.before {
		if !step.drew {
			continue
		}
		last := rest
		if step.length > 1 {
			rest, last = rest.first, rest.then
		}
		parts[step.part] = last.andThen(parts[step.part])
	}
	return parts
}

func (c *chart) draw(e *evaluation[score], r logic.Result[effect], d *draw, at score) bool {
	if d.redrawn {
		drawSwitch(c, e, r, d, at, func(s score) score { return s })
	}
	return d.redrawn
}

func drawSwitch[W any](c *chart, e *evaluation[W], r logic.Result[effect], d *draw, at score, lift func(score) W) {
	c.doubt = c.doubt || r.Nested()
	step := e.top.current.path.drawing(d, r, r.Nested(), false)
	for i, p := range slices.Backward(d.weights) {
		if p > 0 {
			taken, outcome := step.taking(i)
			e.laterOn(taken, r.Resume(outcome), lift(at.then(score{weightOf(p), weightOf(p), &derivation{step: taken}})))
		}
	}
}
