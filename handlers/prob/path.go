package prob

import (
	"hash/maphash"

	"github.com/ramify/ramify/logic"
)

// A path is an immutable record of the switches that a run has drawn, newest
// first. Nil is the empty one.
//
// A draw inside another handler is enclosed: the branches beside it travel with
// it, so the path goes on through them too. Such a draw binds a mark, which only
// its own branch sees.
type path struct {
	before *path
	own    *path // the draw before this step on its own branch
	given  *path // the step at which the current part of the query began
	part   int
	length int    // in draws
	id     uint64 // equal for paths that have drawn the same
	strays bool   // whether it has been through an enclosed draw

	// For a draw. One that stands for the answer of a shared call has no draw.
	drew  bool
	draw  *draw
	index int
	place place
	made  *trie[place, int] // how often the branch has drawn each switch

	// For an enclosed draw. A block of them shares a second mark, so that a long
	// run of failed draws is passed over quickly.
	enclosed        int // how many in a row
	mark, blockMark logic.Term[bool]
	beforeBlock     *path
}

const blockSize = 64

// A place is the nth draw of a switch on a branch, within one part of a query.
// Two branches exclude each other if they have different values in some place.
type place struct {
	variable        Variable
	values, part, n int
}

var noPath path

func (p *path) orEmpty() *path {
	if p == nil {
		return &noPath
	}
	return p
}

func (p *path) isEnclosed() bool { return p != nil && p.enclosed > 0 }

// lastOwn returns the newest draw of the branch that has the given bindings.
func (p *path) lastOwn(in logic.Bindings) *path {
	isSet := func(mark logic.Term[bool]) bool {
		_, err := mark.Value(in)
		return err == nil
	}
	for p.isEnclosed() {
		switch {
		case !isSet(p.blockMark):
			p = p.beforeBlock
		case isSet(p.mark):
			return p
		default:
			p = p.before
		}
	}
	if p == nil || p.drew {
		return p
	}
	return p.own
}

// settled is p with one more step, after which there is only own's branch.
func (p *path) settled(own *path) *path {
	from := p.orEmpty()
	return &path{before: p, own: own, given: from.given, part: from.part, length: from.length, strays: from.strays, id: mix(from.id, own.orEmpty().id)}
}

// nextPart is the path on which what follows a proof of the evidence begins.
func (p *path) nextPart(in logic.Bindings) *path {
	next := p.settled(p.lastOwn(in))
	next.given, next.part = next, next.part+1
	return next
}

// answered is p after an answer of a shared call, which id tells from any other.
func (p *path) answered(in logic.Bindings, id uint64) *path {
	next := p.settled(p.lastOwn(in))
	next.drew, next.length, next.id = true, next.length+1, mix(next.id, id)
	return next
}

// drawing returns the step for a draw whose value is yet to be given. Places are
// counted only if asked: draws that all proofs share need none.
func (p *path) drawing(d *draw, in logic.Bindings, nested, countPlaces bool) path {
	next := *p.settled(p.lastOwn(in))
	next.drew, next.draw, next.length = true, d, next.length+1
	next.id = mix(next.id, maphash.Comparable(trieSeed, d.variable))
	if countPlaces {
		first, made := place{d.variable, len(d.weights), next.part, 0}, next.own.orEmpty().made
		next.place = first
		next.place.n, _ = made.get(first)
		next.made = made.with(first, next.place.n+1)
	}
	if nested {
		next.strays = true
		next.enclosed, next.mark = p.orEmpty().enclosed+1, logic.Var[bool]()
		if next.enclosed%blockSize == 1 {
			next.blockMark, next.beforeBlock = logic.Var[bool](), p
		} else {
			next.blockMark, next.beforeBlock = p.blockMark, p.beforeBlock
		}
	}
	return next
}

// taking completes a step with a value, and returns the goal to resume with.
func (p *path) taking(index int) (*path, logic.Goal) {
	next, g := *p, p.draw.outcome(index)
	next.index, next.id = index, mix(p.id, uint64(index))
	if p.enclosed > 0 {
		g = logic.Conj(g, logic.Eq(p.mark, logic.Val(true)), logic.Eq(p.blockMark, logic.Val(true)))
	}
	return &next, g
}

// continues reports whether the branch whose last draw is p has made the draw other.
func (p *path) continues(other *path) bool {
	for p != nil && p.length > other.orEmpty().length {
		p = p.own
	}
	return p == other
}

func mix(a, b uint64) uint64 { return maphash.Comparable(trieSeed, [2]uint64{a, b}) }
