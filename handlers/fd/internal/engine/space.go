// Package engine holds domains and runs propagators on them. It knows no goal.
//
// All that a search changes is in flat slices with no pointers, which are copied
// for a continuation and trailed within a labelling. The rest of a Space, which
// says what propagators there are and what they watch, is shared between copies
// until one of them adds to it.
//
// What propagation leaves must depend on that state alone, and not on anything that
// an earlier branch did, since a stored path is replayed without those.
package engine

import (
	"maps"
	"math/bits"
	"slices"
	"unsafe"
)

// A Space is a set of variables with their domains, and the propagators on them.
type Space struct {
	domains []domain
	words   []int // the ranges of wide domains, and the cells of propagators
	structure

	epoch       uint64 // a domain with this stamp is on the trail since the last Mark or Undo
	domainTrail []savedDomain
	wordTrail   []savedWord

	scheduler
	log *Log // or nil
	// Err is why posting or propagation reported false, if it was no plain failure.
	Err error
	// AnyOrder says, while posting, that no stored path will depend on which propagators there are, or which runs
	// first. One of Label does, through the failures that WeightedDegree counts.
	AnyOrder bool
	// Transcript, if set, is where constraints note themselves while posting.
	Transcript *Transcript
}

type structure struct {
	variables   []*Variable
	strays      map[*Variable]int32 // those whose hint is another space's
	watchers    []watchers          // by variable
	propagators []entry
	lap         int         // the work of running each of them once
	earlier     *Space      // see After
	hidden      *hiddenList // see Hide
	shared      bool
}

type savedDomain struct {
	id int32
	domain
}

// A savedWord is what a word was. With at below 0 it says instead that a pair was put
// before value words at ^at or, if value is 0, that propagator ^at has retired.
type savedWord struct{ at, value int }

// New returns a Space with no variable but Zero.
func New() *Space {
	s := &Space{epoch: 1}
	s.Add(Zero, 0)
	return s
}

// After returns a New Space, to which the variables of s are Spent. s must not change.
func After(s *Space) *Space {
	next := New()
	next.earlier, next.hidden = s, s.hidden
	return next
}

// Spent reports whether v belongs to a Space that s has come After.
func (s *Space) Spent(v *Variable) bool {
	for s = s.earlier; s != nil && v != Zero; s = s.earlier {
		if _, ok := s.Find(v); ok {
			return true
		}
	}
	return false
}

// A Mark is a state that a Space can return to.
type Mark struct{ domainTrail, wordTrail, domains, words, propagators int }

// Mark returns the present state, which must be a fixed point.
func (s *Space) Mark() Mark {
	s.epoch++
	return Mark{len(s.domainTrail), len(s.wordTrail), len(s.domains), len(s.words), len(s.propagators)}
}

// TrailBytes returns the room that the trail took at m.
func (m Mark) TrailBytes() int {
	return m.domainTrail*int(unsafe.Sizeof(savedDomain{})) + m.wordTrail*int(unsafe.Sizeof(savedWord{}))
}

// Bytes returns about the room that a Clone takes.
func (s *Space) Bytes() int {
	return len(s.domains)*int(unsafe.Sizeof(domain{})) + (len(s.words)+2*len(s.status))*bits.UintSize/8
}

// Forget drops the trail from before the first of marks, and corrects them all. Any other Mark is void.
func (s *Space) Forget(marks []Mark) {
	first := marks[0]
	s.domainTrail, s.wordTrail = slices.Delete(s.domainTrail, 0, first.domainTrail), slices.Delete(s.wordTrail, 0, first.wordTrail)
	for i := range marks {
		marks[i].domainTrail -= first.domainTrail
		marks[i].wordTrail -= first.wordTrail
	}
}

// Undo returns to m, also from a failure.
func (s *Space) Undo(m Mark) {
	s.rewind(s, m)
	s.domainTrail, s.wordTrail = s.domainTrail[:m.domainTrail], s.wordTrail[:m.wordTrail]
	s.epoch++
}

// rewind undoes in s what the trail of history has since m.
func (s *Space) rewind(history *Space, m Mark) {
	s.clearQueues()
	for i := len(history.domainTrail) - 1; i >= m.domainTrail; i-- {
		saved := &history.domainTrail[i]
		s.domains[saved.id] = saved.domain
	}
	for i := len(history.wordTrail) - 1; i >= m.wordTrail; i-- {
		switch saved := history.wordTrail[i]; {
		case saved.at >= 0:
			s.words[saved.at] = saved.value
		case saved.value > 0:
			copy(s.words[^saved.at:], s.words[^saved.at+2:][:saved.value])
		default:
			id := int32(^saved.at)
			s.status[id>>6].retired &^= bitOf(id)
			s.rest(id)
		}
	}
	if s.words = s.words[:m.words]; len(s.domains) > m.domains || len(s.propagators) > m.propagators {
		s.shrink(m)
	}
}

func (s *Space) shrink(m Mark) {
	s.own()
	s.domains, s.variables, s.watchers = s.domains[:m.domains], slices.Clip(s.variables[:m.domains]), s.watchers[:m.domains]
	for _, e := range s.propagators[m.propagators:] {
		s.lap -= e.work()
		for _, id := range e.variables {
			if int(id) < m.domains {
				s.watchers[id].forget(int32(m.propagators))
			}
		}
	}
	s.propagators, s.status = slices.Clip(s.propagators[:m.propagators]), s.status[:(m.propagators+63)/64]
	s.scratch = nil
}

// own lets s add to its structure.
func (s *Space) own() {
	if !s.shared {
		return
	}
	s.variables, s.propagators, s.strays = slices.Clip(s.variables), slices.Clip(s.propagators), maps.Clone(s.strays)
	s.watchers, s.shared = slices.Clone(s.watchers), false
	for i := range s.watchers {
		for event, list := range s.watchers[i] {
			s.watchers[i][event] = slices.Clip(list)
		}
	}
}

// Clone returns a copy with no trail. It writes to s unless that is a Clone which has
// not been added to, so any number of goroutines may copy one of those.
func (s *Space) Clone() *Space {
	c := new(Space)
	c.Become(s)
	return c
}

// CloneAt is Clone for the state that s had at m.
func (s *Space) CloneAt(m Mark) *Space {
	c := s.Clone()
	c.rewind(s, m)
	c.shared = true
	return c
}

// Become makes s a Clone of other, in the memory that it has.
func (s *Space) Become(other *Space) {
	if !other.shared {
		other.shared = true
	}
	if len(s.propagators) == 0 || len(other.propagators) != len(s.propagators) || &s.propagators[0] != &other.propagators[0] {
		s.scratch = nil
	}
	s.clearQueues()
	s.domains, s.words, s.status = append(s.domains[:0], other.domains...), append(s.words[:0], other.words...), append(s.status[:0], other.status...)
	for i, st := range s.status { // some are awake only after a panic
		s.status[i].asleep = ^st.retired
	}
	s.structure, s.epoch, s.Err = other.structure, other.epoch+1, nil
	s.domainTrail, s.wordTrail = s.domainTrail[:0], s.wordTrail[:0]
}

// A Cell is a word of a propagator's own, which is undone with the domains. The
// cells that were made together are consecutive.
type Cell int

// NewCells returns the first of cells that hold values.
func (s *Space) NewCells(values ...int) Cell {
	s.words = append(s.words, values...)
	return Cell(len(s.words) - len(values))
}

// Get returns the value of c.
func (s *Space) Get(c Cell) int { return s.words[c] }

// Cells returns the values of n cells, to be read until s next changes.
func (s *Space) Cells(first Cell, n int) []int { return s.words[first : int(first)+n] }

// Set gives c a value.
func (s *Space) Set(c Cell, value int) {
	if old := s.words[c]; old != value {
		s.wordTrail, s.words[c] = append(s.wordTrail, savedWord{int(c), old}), value
	}
}

// insertPair moves n words up by two, over spare ones, and puts a and b before them.
func (s *Space) insertPair(at, n, a, b int) {
	copy(s.words[at+2:], s.words[at:at+n])
	s.words[at], s.words[at+1], s.wordTrail = a, b, append(s.wordTrail, savedWord{^at, n})
}

// Refuse ends posting or propagation with err. It reports false.
func (s *Space) Refuse(err error) bool {
	if s.Err == nil {
		s.Err = err
	}
	return false
}
