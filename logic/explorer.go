package logic

import (
	"context"
	"iter"

	"github.com/ramify/ramify/logic/internal/binding"
)

// A Policy tells an [Explorer] how to answer the effects that nothing inside
// its goal handles.
type Policy[E comparable] struct {
	// Visit answers each Shift of an E, which must be a concrete type. It is
	// given the label of the branch, and returns the label that the rest of the
	// branch carries, and whether it goes on at all.
	Visit func(effect, label E) (E, bool)
	// Reply, if set, answers any other effect as an [Intercept] would, or
	// returns nil to leave it unhandled.
	Reply func(effect any) Goal
	// Digest, if set, turns on the recording of paths. A replay fails unless it
	// meets effects with the same digests.
	Digest func(E) uint64
	// Foresee, if set, gives the label that [Explorer.Open] yields for nodes of a
	// [Tree] that wait side by side. It gets the label that they inherit, and the
	// effects that they will shift first, which are computed as it asks for them.
	Foresee func(label E, effects iter.Seq[E]) E
}

// An Explorer is a run that its caller schedules: it can be paused at any step,
// and its continuations taken from it as a [Branch] each, to be queued, moved to
// another Explorer or stored. Package bb is built on it; a handler that needs
// only the first outcome of a goal wants [Reset].
//
// Only Interrupt may be called while another goroutine uses the Explorer.
type Explorer[E comparable] struct {
	m      *machine
	policy Policy[E]
	labels []shift[E] // unused: they are allocated a few at a time
}

// A supervisor is an Explorer of any effect type.
type supervisor interface {
	answer(s shifter) Goal
	reply(effect any) Goal
	sameLabel(a, b shifter) bool
}

// An Event is why [Explorer.Next] returned.
type Event int

// The events.
const (
	Exhausted   Event = iota // nothing is left of the branch
	Answered                 // the goal has an answer, which [AnswerValue] reads
	Interrupted              // Interrupt was called, or there was an error
)

// NewExplorer returns an Explorer with nothing to do. It looks at ctx every
// thousand steps or so. It panics if p has no Visit.
func NewExplorer[E comparable](ctx context.Context, p Policy[E], opts ...Option) *Explorer[E] {
	if p.Visit == nil {
		panic("logic: a Policy with no Visit")
	}
	x := &Explorer[E]{m: newMachine(ctx, opts), policy: p}
	x.m.explorer, x.m.tracing = x, p.Digest != nil
	x.Start(Branch[E]{})
	return x
}

// Start drops what is left of the last branch, and takes up b.
func (x *Explorer[E]) Start(b Branch[E]) {
	m := x.m
	if len(m.choices) > 0 {
		m.truncate(0)
	}
	m.setContinuation(&continuation{})
	m.bindings.Jump(binding.Unbound)
	m.bindings.Capture()
	m.level, m.goal, m.opaque, m.skipping, m.replay = rootLevel, b.goal, false, false, nil
	m.position = position{&shift[E]{b.label}, b.at.after}
	if b.at.after == nil {
		m.path = origin
	}
	if b.goal == nil {
		m.goal = failGoal{}
	}
	if len(b.replay) == 0 && (b.marked == nil || b.marked.last == origin) {
		return
	}
	whole, err := b.trail()
	switch {
	case err != nil:
		m.goal = Error(err)
	case !m.tracing:
		m.goal = misuse("a Path given to an Explorer whose Policy has no Digest")
	default:
		steps, moves := whole.spell()
		m.replay = &replay{whole: whole, steps: steps, moves: moves}
		if !m.followNotes() {
			m.goal = Error(m.err)
		}
	}
}

// Next searches depth first until something happens. After the error of a
// limit, the context or an [Error], the Explorer still holds all that was left.
func (x *Explorer[E]) Next() (Event, error) {
	m := x.m
	m.advance()
	if m.state == answered && m.replay != nil {
		m.strayed("has an answer")
	}
	switch {
	case m.err != nil:
		return Interrupted, m.err
	case m.state == answered:
		return Answered, nil
	case m.state == exhausted:
		return Exhausted, nil
	}
	return Interrupted, nil
}

// AnswerValue returns the value of t in the answer that x has just reported.
func AnswerValue[T any, E comparable](x *Explorer[E], t Term[T]) (T, error) { return valueIn(x.m, t) }

// Interrupt makes Next return before its next step. Called from Visit, it
// stops the search just after that verdict.
func (x *Explorer[E]) Interrupt() { x.m.attention.Store(true) }

// Label returns the label of the current branch.
func (x *Explorer[E]) Label() E { return labelOf[E](x.m.label) }

func labelOf[E any](label shifter) E { return label.(*shift[E]).effect }

// Replaying reports whether the search is still on its way along a [Path].
// Visit is called there for its label alone, and Next returns at the end of it.
func (x *Explorer[E]) Replaying() bool { return x.m.replay != nil }

// HasChoices reports whether the current branch may have alternatives. Visit may call it.
func (x *Explorer[E]) HasChoices() bool { return len(x.m.choices) > 0 }

// Decide returns what decide reports, in a way that a replay can repeat without
// calling it. Reply must use it for an answer that depends on more than the
// branch, such as on what other branches have done.
func (x *Explorer[E]) Decide(decide func() bool) bool {
	m := x.m
	if m.skipping {
		return false
	}
	accepted := m.replay != nil || decide()
	if m.tracing && m.opaque {
		return m.traceVerdict(accepted, 0)
	}
	return accepted
}

// Commit returns a goal for Reply to give, which drops the Explorer's own
// alternatives as a [Commit] around its goal would.
func (x *Explorer[E]) Commit() Goal { return commitAll{} }

type commitAll struct{}

func (commitAll) run(m *machine) Goal   { return m.commitTo(rootLevel) }
func (g commitAll) String() string      { return format(g) }
func (commitAll) describe() description { return call("Explorer.Commit") }

func (x *Explorer[E]) answer(s shifter) Goal {
	visited, ok := s.(*shift[E])
	if !ok {
		return x.answerOther(s)
	}
	m := x.m
	before := labelOf[E](m.label)
	label, accepted := x.policy.Visit(visited.effect, before)
	if m.tracing {
		accepted = m.traceVerdict(accepted, x.policy.Digest(visited.effect))
	}
	switch {
	case !accepted:
		return m.rejected()
	case label == visited.effect:
		m.label = visited
	case label != before:
		if len(x.labels) == 0 {
			x.labels = make([]shift[E], 16)
		}
		x.labels[0].effect = label
		m.label, x.labels = &x.labels[0], x.labels[1:]
	}
	return trueGoal{}
}

func (x *Explorer[E]) answerOther(s shifter) Goal {
	effect := s.boxed()
	if visited, ok := effect.(E); ok {
		return x.answer(&shift[E]{visited})
	}
	reply := x.reply(effect)
	switch {
	case x.m.err != nil || x.m.skipping:
		return x.m.rejected()
	case reply == nil:
		return unhandled(s)
	}
	return reply
}

func (x *Explorer[E]) reply(effect any) Goal {
	if x.policy.Reply == nil {
		return nil
	}
	return x.policy.Reply(effect)
}
