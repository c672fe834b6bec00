package prob

import "github.com/ramify/ramify/logic"

// A proof is one branch that has reached an answer.
type proof struct {
	path, own *path
	hasAlt    bool
	mass      weight      // when enumerating
	uncut     *uncut      // when enumerating
	draws     *derivation // in a chart
	repeat    repetition
}

// A repetition says whether a proof holds only where an earlier one does.
type repetition int

const (
	fresh repetition = iota
	// It is the same as far as can be seen. Enclosed branches that differ only in
	// what they negate look alike.
	seemingRepeat
	sureRepeat
)

func proofOf[E any](p *path, r logic.Result[E]) proof {
	return proof{path: p, own: p.lastOwn(r), hasAlt: r.HasAlt()}
}

func (p proof) id() uint64 {
	if p.path.isEnclosed() {
		return mix(p.path.id, p.own.orEmpty().id)
	}
	return p.path.orEmpty().id
}

// clashes reports whether two proofs that can hold at once are a fault of the
// model. They are not if one only adds to the other, or if they follow different
// proofs of the evidence.
func (p proof) clashes(other proof) bool {
	return p.path.orEmpty().given == other.path.orEmpty().given && !p.own.continues(other.own) && !other.own.continues(p.own)
}

// proofs gathers those of one answer, and marks the repeats.
type proofs struct {
	all      []proof
	first    map[uint64]int // by id; made for the second proof
	subsumes bool           // whether one has alternatives, which may extend it
}

func (ps *proofs) add(p proof) proof {
	if len(ps.all) == 1 {
		ps.first = map[uint64]int{ps.all[0].id(): 0}
	}
	if len(ps.all) > 0 {
		if p.repeat = ps.repetitionOf(p); p.repeat == fresh {
			ps.first[p.id()] = len(ps.all)
		}
	}
	ps.all, ps.subsumes = append(ps.all, p), ps.subsumes || p.hasAlt && !p.path.isEnclosed()
	return p
}

func (ps *proofs) repetitionOf(p proof) repetition {
	if i, found := ps.first[p.id()]; found {
		switch earlier := ps.all[i]; {
		case earlier.path == p.path && p.path.isEnclosed():
			return seemingRepeat
		case earlier.path == p.path, earlier.path.orEmpty().given != p.path.orEmpty().given && earlier.mass == p.mass:
			return sureRepeat
		}
	}
	for at := p.path; ps.subsumes && at != nil; {
		at = at.before
		if i, found := ps.first[at.orEmpty().id]; found && ps.all[i].path == at && !at.isEnclosed() {
			return sureRepeat
		}
	}
	return fresh
}
