package vm

import (
	"slices"

	"github.com/ramify/ramify/logic/internal/term"
)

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

// Step makes a list of frames a goal, which is how one is spliced into another.
func (f *frame) Step(m *Machine) Goal {
	if f.next != nil {
		m.Pending = append(m.Pending, f.next)
	}
	return f.goal
}

func (f *frame) String() string      { return Format(f) }
func (f *frame) Describe() term.Call { return Call("Conj", term.Elided) }

// A Scope is an entry in the list of Intercepts around the current goal, innermost first. If
// replying is set, the goal is inside that Intercept's reply, whose effects it must not catch. The
// list ends at the innermost delimiter.
type Scope struct {
	interceptor interceptor
	replying    bool
	watched     bool // it or an outer one is a box with watchers
	after       *frame
	outer       *Scope
	depth       int
}

func (s *Scope) count() int {
	if s == nil {
		return 0
	}
	return s.depth
}

func (s *Scope) enter(i interceptor, replying bool, after *frame) *Scope {
	b, isBox := i.(*box)
	watched := isBox && b.watchers != nil || s != nil && s.watched
	return &Scope{i, replying, watched, after, s, s.count() + after.count() + 1}
}

// A Continuation is what follows a goal, up to the innermost delimiter. Its
// first goal is held apart, since that is often all that is new.
type Continuation struct {
	next   Goal
	frames *frame
	Scope  *Scope
}

func (k *Continuation) empty() bool { return k.next == nil && k.frames == nil && k.Scope == nil }

func (m *Machine) inTailPosition() bool {
	return len(m.Pending) == 0 && m.frames == nil && m.Scope == nil
}

// Continuation returns the success continuation in a form that can be shared.
func (m *Machine) Continuation() Continuation {
	switch len(m.Pending) {
	case 0:
		return Continuation{nil, m.frames, m.Scope}
	case 1:
	default:
		m.spill()
	}
	return Continuation{m.Pending[0], m.frames, m.Scope}
}

// reservePending doubles the capacity of a long Pending if it could fill up before the next poll.
// The smaller steps of append would copy it five times over.
func (m *Machine) reservePending() {
	if n := len(m.Pending); n >= PollEvery && n <= m.limits.Pending && cap(m.Pending)-n <= PollEvery {
		m.Pending = append(make([]Goal, 0, min(2*n, m.limits.Pending)+2*PollEvery), m.Pending...)
	}
}

// spill moves all pending goals but the next to the heap.
func (m *Machine) spill() {
	last := len(m.Pending) - 1
	for _, g := range m.Pending[:last] {
		m.frames = m.frames.push(g)
	}
	m.Pending[0] = m.Pending[last]
	clear(m.Pending[1:])
	m.Pending = m.Pending[:1]
}

// takeFrames removes and returns all that is to run before the scope ends.
func (m *Machine) takeFrames() *frame {
	k := m.Continuation()
	m.setContinuation(&Continuation{Scope: k.Scope})
	return k.frames.push(k.next)
}

func (m *Machine) setContinuation(k *Continuation) {
	for i := range m.Pending {
		m.Pending[i] = nil
	}
	m.Pending = m.Pending[:0]
	if k.next != nil {
		m.Pending = append(m.Pending, k.next)
	}
	m.frames, m.Scope = k.frames, k.Scope
}

// prepend puts a captured continuation before the present one.
func (m *Machine) prepend(k *Continuation) {
	if k.Scope != nil && k.Scope.watched {
		m.Naming = true
	}
	switch {
	case m.inTailPosition():
		m.frames, m.Scope = k.frames, k.Scope
	case k.Scope != nil:
		m.prependScopes(k.Scope)
		m.frames = k.frames
	case k.frames != nil:
		m.Pending = append(m.Pending, k.frames)
	}
	if k.next != nil {
		m.Pending = append(m.Pending, k.next)
	}
}

func (m *Machine) prependScopes(innermost *Scope) {
	var scopes []*Scope
	for s := innermost; s != nil; s = s.outer {
		scopes = append(scopes, s)
	}
	present := m.takeFrames()
	for _, s := range slices.Backward(scopes) {
		m.Scope = m.Scope.enter(s.interceptor, s.replying, present.splice(s.after))
		present = nil
	}
}

// Proceed returns what follows a goal that has succeeded.
func (m *Machine) Proceed() Goal {
	if last := len(m.Pending) - 1; last >= 0 {
		g := m.Pending[last]
		m.Pending[last] = nil
		m.Pending = m.Pending[:last]
		return g
	}
	return m.proceedFromHeap()
}

func (m *Machine) proceedFromHeap() Goal {
	for m.frames == nil && m.Scope != nil {
		m.frames, m.Scope = m.Scope.after, m.Scope.outer
	}
	if f := m.frames; f != nil {
		m.frames = f.next
		return f.goal
	}
	if m.Bindings.HasProvisos() {
		return m.checkingAnswer()
	}
	return m.conclude()
}

// conclude gives the current level an answer.
func (m *Machine) conclude() Goal {
	if m.Level == RootLevel {
		m.State = Answered
		return nil
	}
	return m.delimiterAt(m.Level).Succeed(m)
}
