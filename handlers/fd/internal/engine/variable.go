package engine

import (
	"math"
	"slices"
	"sync/atomic"
)

// Limit is the greatest magnitude of a value, also through a View. So any four
// values add up without overflow.
const Limit = math.MaxInt >> 2

// A Variable is an identity, and the domain that it enters each Space with.
type Variable struct {
	Ranges []int // the first and last of each run of values, ascending, with gaps between
	// Internal says that a constraint has added it, and so that other variables decide it.
	Internal bool
	// hint is one more than its number in the first Space that it entered. Mostly it
	// has that number in all of them, which spares a map.
	hint atomic.Int32
	// everHidden spares most variables the search of Hides.
	everHidden atomic.Bool
}

// Zero is in every Space. A constant is a View of it.
var Zero = &Variable{Ranges: []int{0, 0}}

// A View is a variable of a Space plus a constant. The zero View is the constant 0.
type View struct {
	ID     int32
	Offset int
}

// Constant returns the View whose value is v.
func Constant(v int) View { return View{0, v} }

// Plus returns x + c.
func (x View) Plus(c int) View { return View{x.ID, x.Offset + c} }

// Variables returns how many there are. Their IDs count from 0.
func (s *Space) Variables() int { return len(s.domains) }

// Variable returns the one with the given ID.
func (s *Space) Variable(id int32) *Variable { return s.variables[id] }

// Find returns the ID of v, if it is in s.
func (s *Space) Find(v *Variable) (int32, bool) {
	if id := v.hint.Load() - 1; uint(id) < uint(len(s.variables)) && s.variables[id] == v {
		return id, true
	}
	id, ok := s.strays[v]
	return id, ok && int(id) < len(s.variables) && s.variables[id] == v
}

// Add returns the view v + offset, having put v in s if it was not. v must have a value.
func (s *Space) Add(v *Variable, offset int) View {
	id, ok := s.Find(v)
	if ok {
		return View{id, offset}
	}
	s.own()
	id = int32(len(s.variables))
	if v.hint.CompareAndSwap(0, id+1); v.hint.Load() != id+1 {
		if s.strays == nil {
			s.strays = map[*Variable]int32{}
		}
		s.strays[v] = id
	}
	s.variables, s.watchers, s.domains = push(s.variables, v), push(s.watchers, watchers{}), push(s.domains, s.newDomain(v.Ranges))
	return View{id, offset}
}

// push is an append that doubles. To grow by a quarter, as append does, is most of the cost of posting a large model.
func push[T any](list []T, item T) []T {
	if len(list) == cap(list) {
		list = slices.Grow(list, len(list)+1)
	}
	return append(list, item)
}

// NewVariable adds a variable from least to most that only propagators know.
func (s *Space) NewVariable(least, most int) View {
	return s.Add(&Variable{Ranges: []int{least, most}, Internal: true}, 0)
}
