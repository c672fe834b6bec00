package engine

// Weights has, by variable, the propagators that watch it and the failures that it has had a part in.
type Weights struct {
	Of []float64

	governed [][]int32 // by Boolean: the propagators whose Condition it is; nil if there are none
	blamed   []bool
	culprits []int32
}

// mostIndirect bounds the work of a failure where conditions nest deeply, or one governs very much.
const mostIndirect = 256

// NewWeights returns those of s before any failure. With indirect, blame passes through conditions.
func NewWeights(s *Space, indirect bool) *Weights {
	w := &Weights{Of: make([]float64, s.Variables()), blamed: make([]bool, s.Variables())}
	for i := range s.propagators {
		e := &s.propagators[i]
		for _, id := range e.variables {
			w.Of[id]++
		}
		if indirect && e.Condition != 0 {
			if w.governed == nil {
				w.governed = make([][]int32, s.Variables())
			}
			w.governed[e.Condition] = append(w.governed[e.Condition], int32(i))
		}
	}
	return w
}

// Blame counts a failure against the variables of the propagator that ran last. A Boolean that is
// the condition of others passes it on to their variables, since a search seldom picks the Boolean.
func (w *Weights) Blame(s *Space) {
	direct := s.propagators[s.running].variables
	if w.governed == nil {
		for _, id := range direct {
			w.Of[id]++
		}
		return
	}
	w.culprits = w.culprits[:0]
	w.accuse(direct)
	for i, left := 0, mostIndirect; i < len(w.culprits) && left > 0; i++ {
		for _, id := range w.governed[w.culprits[i]] {
			if left--; left >= 0 && int(id) < len(s.propagators) {
				w.accuse(s.propagators[id].variables)
			} else {
				break
			}
		}
	}
	for _, id := range w.culprits {
		w.Of[id], w.blamed[id] = w.Of[id]+1, false
	}
}

func (w *Weights) accuse(ids []int32) {
	for _, id := range ids {
		if !w.blamed[id] {
			w.blamed[id], w.culprits = true, append(w.culprits, id)
		}
	}
}
