package search

// A stack is an immutable list of branches. Nil is empty, as for all types here.
type stack struct {
	top   branch
	rest  *stack
	count int
}

func alone(b branch) *stack { return &stack{top: b, count: 1} }

func (s *stack) push(b branch) *stack { return &stack{b, s, s.len() + 1} }

func (s *stack) pop() (branch, *stack) {
	if s == nil {
		return branch{}, nil
	}
	return s.top, s.rest
}

func (s *stack) len() int {
	if s == nil {
		return 0
	}
	return s.count
}

func (s *stack) reversed() (r *stack) {
	for ; s != nil; s = s.rest {
		r = r.push(s.top)
	}
	return r
}

// A heap is an immutable leftist heap: rank is the length of the right spine,
// which is the shortest, so merge takes logarithmic time and stack.
type heap struct {
	least       *candidate
	left, right *heap
	rank        int
}

func (h *heap) merge(other *heap) *heap {
	switch {
	case h == nil:
		return other
	case other == nil:
		return h
	case other.least.before(h.least):
		h, other = other, h
	}
	left, right := h.left, h.right.merge(other)
	if left.spine() < right.spine() {
		left, right = right, left
	}
	return &heap{h.least, left, right, right.spine() + 1}
}

func (h *heap) spine() int {
	if h == nil {
		return 0
	}
	return h.rank
}
