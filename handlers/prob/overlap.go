package prob

import (
	"context"
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/prob/internal/mdd"
)

// An uncut is a list of the cuts that a branch needs not to have run.
type uncut struct {
	from, until *cutAt
	older       *uncut
}

// A cutAt is a list of the paths on which a cut ran.
type cutAt struct {
	path  *path
	older *cutAt
}

// outcomes turns proofs into sets of outcomes, in which each place has one value.
// Proofs overlap if their sets meet. A run that gives a place two values is in no
// outcome, and so overlaps nothing.
type outcomes struct {
	worlds
	places map[place]int32
	paths  map[*path]mdd.Node
	cuts   map[*uncut]mdd.Node
}

// weighProofs returns the probability that some proof holds, and whether that is
// known. It is not if they overlap by a fault of the model, unless forgiven, nor if
// they overlap and negation or a cut draws again in a place. It is then their sum.
func weighProofs(ctx context.Context, all []proof, forgiven bool) (_ weight, known bool, _ error) {
	var sum, distinct weight
	for _, p := range all {
		if p.path.orEmpty().length == 0 && p.mass == sure {
			return sure, true, nil
		}
		if sum = sum.plus(p.mass); p.repeat == fresh {
			distinct = distinct.plus(p.mass)
		}
	}
	if lo.CountBy(all, func(p proof) bool { return p.repeat != sureRepeat }) == 1 {
		return distinct, true, nil
	}
	o := outcomes{worlds{Diagram: mdd.New(math.MaxInt), variables: []level{{}}}, map[place]int32{}, map[*path]mdd.Node{nil: mdd.True}, map[*uncut]mdd.Node{}}
	o.Poll = ctx.Err
	var union mdd.Node
	var overlap, freshOverlap bool
	sets := make([]mdd.Node, len(all))
	for i, p := range all {
		sets[i] = o.AndNot(o.of(p.path), o.cutIn(p.uncut))
		if p.repeat != sureRepeat && o.And(union, sets[i]) != mdd.False {
			overlap = true
			if freshOverlap = freshOverlap || p.repeat == fresh; p.repeat == fresh && !forgiven && o.clashes(all[:i+1], sets) {
				return distinct, false, o.Err
			}
		}
		union = o.Or(union, sets[i])
	}
	if !overlap {
		return distinct, true, o.Err
	}
	// The sets stand for the proofs if they weigh the same.
	together := lo.Reduce(sets, func(sum weight, set mdd.Node, _ int) weight { return sum.plus(o.count(set)) }, weight{})
	if math.Abs(together.over(sum).float()-1) <= roundingOfSums {
		return o.count(union), true, o.Err
	}
	return distinct, !freshOverlap, o.Err
}

const roundingOfSums = 1e-11

// clashes reports whether the last proof clashes with the nearest that it overlaps.
func (o *outcomes) clashes(all []proof, sets []mdd.Node) bool {
	last := len(all) - 1
	for i, earlier := range slices.Backward(all[:last]) {
		if earlier.repeat == fresh && o.And(sets[i], sets[last]) != mdd.False {
			return earlier.clashes(all[last])
		}
	}
	return false
}

func (o *outcomes) of(p *path) mdd.Node {
	var unknown []*path
	set, known := o.paths[p]
	for ; !known; set, known = o.paths[p] {
		unknown, p = append(unknown, p), p.before
	}
	for _, step := range slices.Backward(unknown) {
		if step.draw != nil {
			set = o.And(set, o.is(step))
		}
		o.paths[step] = set
	}
	return set
}

// is tests a later draw first, so that extending a path makes one node.
func (o *outcomes) is(step *path) mdd.Node {
	at := step.place
	if step.made == nil { // every proof has this draw, so any place of its own will do
		at = place{step.draw.variable, len(step.draw.weights), -1, step.length}
	}
	variable, known := o.places[at]
	if !known {
		variable = o.AddFirstVariable(at.values)
		o.places[at], o.variables = variable, append(o.variables, level{step.draw, lo.Range(at.values)})
	}
	return o.Is(variable, step.index)
}

func (o *outcomes) cutIn(u *uncut) mdd.Node {
	set, known := o.cuts[u]
	if known || u == nil {
		return set
	}
	set = o.cutIn(u.older)
	for c := u.from; c != u.until; c = c.older {
		set = o.Or(set, o.of(c.path))
	}
	o.cuts[u] = set
	return set
}
