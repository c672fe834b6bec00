package binding

import (
	"slices"

	"github.com/ramify/ramify/logic/internal/term"
)

// A Proviso is a goal that an answer depends on. It is posted as the binding of a
// variable that nothing else knows, so versions carry it.
type Proviso struct {
	term.Opaque
	Goal any
}

// A posting is the place of a Proviso on the trail.
type posting struct {
	at int
	// other is the index of the newest earlier posting of another Proviso, or -1. It
	// lets a listing pass over any number of repeats in one step.
	other int
}

// Provide posts p.
func (b *Bindings) Provide(p *Proviso) {
	b.sync()
	b.bind(term.NewVariable(), p)
}

// notePosting is called before p goes on the trail.
func (s *store) notePosting(p *Proviso) {
	other := len(s.postings) - 1
	if other >= 0 && s.trail[s.postings[other].at].value == term.Node(p) {
		other = s.postings[other].other
	}
	s.postings = append(s.postings, posting{len(s.trail), other})
}

// postedSince reports whether the trail has a Proviso at depth or later.
func (s *store) postedSince(depth int) bool {
	return len(s.postings) > 0 && s.postings[len(s.postings)-1].at >= depth
}

// HasProvisos reports whether any has been posted. It moves no store.
func (b *Bindings) HasProvisos() bool {
	if b.stale {
		return b.at.hasProvisos
	}
	return len(b.postings) > 0
}

// ProvisosSince returns those that were posted after p was saved, each once and
// the newest first. With a nil p, it returns them all.
func (b *Bindings) ProvisosSince(p *Point) (found []*Proviso) {
	depth := 0
	if p != nil {
		depth = p.trailDepth()
	}
	b.sync()
	for i := len(b.postings) - 1; i >= 0 && b.postings[i].at >= depth; i = b.postings[i].other {
		if posted := b.trail[b.postings[i].at].value.(*Proviso); !slices.Contains(found, posted) {
			found = append(found, posted)
		}
	}
	return found
}
