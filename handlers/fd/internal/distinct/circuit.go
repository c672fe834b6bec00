package distinct

import (
	"github.com/ramify/ramify/handlers/fd/internal/engine"
)

// PostCircuit says that to go from each i to next[i] is one cycle through all.
func PostCircuit(s *engine.Space, next []engine.View) bool {
	for i, x := range next {
		if !s.AtLeast(x, 0) || !s.AtMost(x, len(next)-1) || len(next) > 1 && !s.Remove(x, i) {
			return false
		}
	}
	return len(next) <= 1 || PostDomain(s, next) &&
		s.Post(circuit(next), engine.Posting{Cost: engine.Costly}, engine.Watching(engine.Changed, next...)...)
}

// circuit runs only when the variables that are fixed differ.
type circuit []engine.View

// A tour is the working memory of circuit.
type tour struct {
	entered []bool   // by a step that is fixed
	unseen  []uint64 // a bit for each node
	order   []int    // in which the nodes were seen
	seen    int
}

func (next circuit) Propagate(s *engine.Space) bool {
	t := engine.Scratch[tour](s)
	if t.order == nil {
		t.entered, t.unseen, t.order = make([]bool, len(next)), make([]uint64, (len(next)+63)/64), make([]int, len(next))
	}
	for i := range next {
		t.unseen[i/64] |= 1 << (i % 64)
	}
	t.seen = 0
	return t.visit(s, next, 0) == 0 && t.seen == len(next) && t.keepOpen(s, next)
}

// visit returns the earliest in the order that node leads to, or -1 if it has found
// nodes with no way back to the first.
func (t *tour) visit(s *engine.Space, next circuit, node int) int {
	x, low := next[node], t.seen
	t.unseen[node/64] &^= 1 << (node % 64)
	t.order[node], t.seen = t.seen, t.seen+1
	for word := s.Min(x) / 64; word <= s.Max(x)/64; word++ {
		values := s.Bits(x, 64*word)
		for set := values &^ t.unseen[word]; set != 0 && low > 0; set &= set - 1 {
			low = min(low, t.order[64*word+lowest(set)])
		}
		for low >= 0 && values&t.unseen[word] != 0 {
			low = min(low, t.visit(s, next, 64*word+lowest(values&t.unseen[word])))
		}
	}
	if node > 0 && low == t.order[node] {
		return -1
	}
	return low
}

// keepOpen stops each path of fixed steps from closing before it has every node.
func (t *tour) keepOpen(s *engine.Space, next circuit) bool {
	clear(t.entered)
	steps := t.order // as they are now: what is fixed below may not differ
	for i, x := range next {
		if steps[i] = -1; s.Fixed(x) {
			steps[i], t.entered[s.Min(x)] = s.Min(x), true
		}
	}
	for first := range next {
		if t.entered[first] {
			continue
		}
		last, nodes := first, 1
		for ; steps[last] >= 0; nodes++ {
			last = steps[last]
		}
		if nodes < len(next) && !s.Remove(next[last], first) {
			return false
		}
	}
	return true
}
