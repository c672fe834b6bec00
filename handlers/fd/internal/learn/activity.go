package learn

import "github.com/ramify/ramify/handlers/fd/internal/engine"

// An activity orders the atoms that conflicts have met, the most recent and frequent first (VSIDS).
// An atom and its opposite are one.
type activity struct {
	numbers map[engine.Atom]int32
	atoms   []scored
	heap    []int32
	gain    float64
	// decided has the atoms that are off the heap, with the level at which each was taken off.
	decided []decided
}

type scored struct {
	engine.Atom
	score float64
	place int32 // in the heap, or -1
}

type decided struct{ number, level int32 }

const (
	decay = 0.98
	// mostAtoms keeps a long search over wide domains from remembering every bound.
	mostAtoms = 1 << 20
)

func (v *activity) bump(a engine.Atom) {
	if a.Op == engine.AtMost || a.Op == engine.Outside {
		a = a.Not()
	}
	if a.First != a.Last {
		return
	}
	n, known := v.numbers[a]
	if !known {
		n = int32(len(v.atoms))
		v.numbers[a], v.atoms = n, append(v.atoms, scored{a, 0, -1})
		v.push(n)
	}
	if v.atoms[n].score += v.gain; v.atoms[n].place >= 0 {
		v.up(v.atoms[n].place, n)
	}
}

// age makes all the conflicts so far count for less.
func (v *activity) age() {
	if v.gain /= decay; v.gain > 1e100 {
		for i := range v.atoms {
			v.atoms[i].score *= 1e-100
		}
		v.gain *= 1e-100
	}
}

// next returns the most active atom that is still open.
func (v *activity) next(s *engine.Space, level int32) (engine.Atom, bool) {
	for len(v.heap) > 0 {
		n := v.heap[0]
		if a := &v.atoms[n].Atom; !s.Holds(a) && !s.Excludes(a) {
			return *a, true
		}
		if v.pop(); level > 0 {
			v.decided = append(v.decided, decided{n, level})
		}
	}
	return engine.Atom{}, false
}

// backtrack puts back the atoms that may be open at a level.
func (v *activity) backtrack(level int32) {
	last := len(v.decided) - 1
	for ; last >= 0 && v.decided[last].level > level; last-- {
		v.push(v.decided[last].number)
	}
	if v.decided = v.decided[:last+1]; level == 0 && len(v.atoms) > mostAtoms {
		clear(v.numbers)
		v.atoms, v.heap = v.atoms[:0], v.heap[:0]
	}
}

func (v *activity) push(n int32) {
	v.heap = append(v.heap, n)
	v.up(int32(len(v.heap)-1), n)
}

func (v *activity) put(place, n int32) { v.heap[place], v.atoms[n].place = n, place }

func (v *activity) up(place, n int32) {
	for score := v.atoms[n].score; place > 0 && v.atoms[v.heap[(place-1)/2]].score < score; place = (place - 1) / 2 {
		v.put(place, v.heap[(place-1)/2])
	}
	v.put(place, n)
}

func (v *activity) pop() {
	size := int32(len(v.heap) - 1)
	n, place := v.heap[size], int32(0)
	v.atoms[v.heap[0]].place, v.heap = -1, v.heap[:size]
	if size == 0 {
		return
	}
	for child := int32(1); child < size; child = 2*place + 1 {
		if child+1 < size && v.atoms[v.heap[child+1]].score > v.atoms[v.heap[child]].score {
			child++
		}
		if v.atoms[v.heap[child]].score <= v.atoms[n].score {
			break
		}
		v.put(place, v.heap[child])
		place = child
	}
	v.put(place, n)
}
