package logic

import "slices"

// A frame is an immutable list of goals to run in turn.
type frame struct {
	goal  Goal
	next  *frame
	depth int // the goals in the list, those of spliced lists included
}

func (f *frame) count() int {
	if f == nil {
		return 0
	}
	return f.depth
}

func (f *frame) push(g Goal) *frame {
	if g == nil {
		return f
	}
	weight := 1
	if spliced, ok := g.(*frame); ok {
		weight = spliced.depth
	}
	return &frame{g, f, f.count() + weight}
}

// splice puts front before f with one frame, and no copy.
func (f *frame) splice(front *frame) *frame {
	switch {
	case front == nil:
		return f
	case f == nil:
		return front
	}
	return f.push(front)
}

// run makes a list of frames a goal, which is how one is spliced into another.
func (f *frame) run(m *machine) Goal {
	if f.next != nil {
		m.pending = append(m.pending, f.next)
	}
	return f.goal
}

func (f *frame) String() string        { return format(f) }
func (f *frame) describe() description { return call("Conj", elided) }

// A scope is an Intercept that the current goal is inside, or the reply of one,
// which that Intercept does not see. The list ends at the innermost delimiter.
type scope struct {
	interceptor interceptor
	replying    bool
	watched     bool // it or an outer one is a box with an audience
	after       *frame
	outer       *scope
	depth       int
}

func (s *scope) count() int {
	if s == nil {
		return 0
	}
	return s.depth
}

func (s *scope) enter(i interceptor, replying bool, after *frame) *scope {
	b, isBox := i.(*box)
	watched := isBox && b.audience != nil || s != nil && s.watched
	return &scope{i, replying, watched, after, s, s.count() + after.count() + 1}
}

// A continuation is what follows a goal, up to the innermost delimiter. Its
// first goal is held apart, since that is often all that is new.
type continuation struct {
	next   Goal
	frames *frame
	scope  *scope
}

func (k *continuation) empty() bool { return k.next == nil && k.frames == nil && k.scope == nil }

func (m *machine) inTailPosition() bool {
	return len(m.pending) == 0 && m.frames == nil && m.scope == nil
}

// continuation returns the success continuation in a form that can be shared.
func (m *machine) continuation() continuation {
	switch len(m.pending) {
	case 0:
		return continuation{nil, m.frames, m.scope}
	case 1:
	default:
		m.spill()
	}
	return continuation{m.pending[0], m.frames, m.scope}
}

// reservePending doubles the room for a long row of pending goals before the next
// poll can fill it, where append would copy it five times over.
func (m *machine) reservePending() {
	if n := len(m.pending); n >= pollEvery && n <= m.limits.pending && cap(m.pending)-n <= pollEvery {
		m.pending = append(make([]Goal, 0, min(2*n, m.limits.pending)+2*pollEvery), m.pending...)
	}
}

// spill moves all pending goals but the next to the heap.
func (m *machine) spill() {
	last := len(m.pending) - 1
	for _, g := range m.pending[:last] {
		m.frames = m.frames.push(g)
	}
	m.pending[0] = m.pending[last]
	clear(m.pending[1:])
	m.pending = m.pending[:1]
}

// takeFrames removes and returns all that is to run before the scope ends.
func (m *machine) takeFrames() *frame {
	k := m.continuation()
	m.setContinuation(&continuation{scope: k.scope})
	return k.frames.push(k.next)
}

func (m *machine) setContinuation(k *continuation) {
	for i := range m.pending {
		m.pending[i] = nil
	}
	m.pending = m.pending[:0]
	if k.next != nil {
		m.pending = append(m.pending, k.next)
	}
	m.frames, m.scope = k.frames, k.scope
}

// prepend puts a captured continuation before the present one.
func (m *machine) prepend(k *continuation) {
	if k.scope != nil && k.scope.watched {
		m.naming = true
	}
	switch {
	case m.inTailPosition():
		m.frames, m.scope = k.frames, k.scope
	case k.scope != nil:
		m.prependScopes(k.scope)
		m.frames = k.frames
	case k.frames != nil:
		m.pending = append(m.pending, k.frames)
	}
	if k.next != nil {
		m.pending = append(m.pending, k.next)
	}
}

func (m *machine) prependScopes(innermost *scope) {
	var scopes []*scope
	for s := innermost; s != nil; s = s.outer {
		scopes = append(scopes, s)
	}
	present := m.takeFrames()
	for _, s := range slices.Backward(scopes) {
		m.scope = m.scope.enter(s.interceptor, s.replying, present.splice(s.after))
		present = nil
	}
}

// proceed returns what follows a goal that has succeeded.
func (m *machine) proceed() Goal {
	if last := len(m.pending) - 1; last >= 0 {
		g := m.pending[last]
		m.pending[last] = nil
		m.pending = m.pending[:last]
		return g
	}
	return m.proceedFromHeap()
}

func (m *machine) proceedFromHeap() Goal {
	for m.frames == nil && m.scope != nil {
		m.frames, m.scope = m.scope.after, m.scope.outer
	}
	if f := m.frames; f != nil {
		m.frames = f.next
		return f.goal
	}
	if m.bindings.HasProvisos() {
		return m.checkingAnswer()
	}
	return m.conclude()
}

// conclude gives the current level an answer.
func (m *machine) conclude() Goal {
	if m.level == rootLevel {
		m.state = answered
		return nil
	}
	return m.delimiterAt(m.level).succeed(m)
}
