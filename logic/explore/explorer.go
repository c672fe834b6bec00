package explore

import (
	"context"
	"iter"
	"unsafe"

	"github.com/ramify/ramify/logic"
	"github.com/ramify/ramify/logic/internal/path"
	"github.com/ramify/ramify/logic/internal/term"
	"github.com/ramify/ramify/logic/internal/vm"
)

// A Policy tells an [Explorer] how to answer the effects that nothing inside
// its goal handles.
type Policy[E comparable] struct {
	// Visit answers each Shift of an E, which must be a concrete type. It is
	// given the label of the branch, and returns the label that the rest of the
	// branch carries, and whether it goes on at all.
	Visit func(effect, label E) (E, bool)
	// Reply, if set, answers any other effect as an [logic.Intercept] would, or
	// returns nil to leave it unhandled.
	Reply func(effect any) logic.Goal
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
// only the first outcome of a goal wants [logic.Reset].
//
// Only Interrupt may be called while another goroutine uses the Explorer.
type Explorer[E comparable] struct {
	m      *vm.Machine
	policy Policy[E]
	labels []vm.ShiftGoal[E] // unused: they are allocated a few at a time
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
func NewExplorer[E comparable](ctx context.Context, p Policy[E], opts ...logic.Option) *Explorer[E] {
	if p.Visit == nil {
		panic("logic: a Policy with no Visit")
	}
	both := &struct { // in one allocation
		explorer Explorer[E]
		machine  vm.Machine
	}{}
	x := &both.explorer
	x.m, x.policy = &both.machine, p
	x.m.Init(ctx, opts)
	x.m.Attach((*scheduler[E])(x), p.Digest != nil)
	x.Start(Branch[E]{})
	return x
}

// Start drops what is left of the last branch, and takes up b.
func (x *Explorer[E]) Start(b Branch[E]) {
	m := x.m
	m.Restart(b.goal, (*scheduler[E])(x).newLabel(b.label), b.at.After)
	if b.goal == nil {
		m.Goal = vm.FailGoal{}
	}
	if len(b.replay) == 0 && (b.marked == nil || b.marked.Last == path.Origin) {
		return
	}
	whole, err := b.toPath()
	switch {
	case err != nil:
		m.Goal = logic.Error(err)
	case !m.Records():
		m.Goal = vm.Misuse("a Path given to an Explorer whose Policy has no Digest")
	default:
		m.StartReplay(whole)
	}
}

// Next searches depth first until something happens. After the error of a
// limit, the context or an [logic.Error], the Explorer still holds all that was left.
func (x *Explorer[E]) Next() (Event, error) {
	m := x.m
	m.Advance()
	if m.State == vm.Answered && m.Replaying() {
		m.Diverged("has an answer")
	}
	switch {
	case m.Err != nil:
		return Interrupted, m.Err
	case m.State == vm.Answered:
		return Answered, nil
	case m.State == vm.Exhausted:
		return Exhausted, nil
	}
	return Interrupted, nil
}

// AnswerValue returns the value of t in the answer that x has just reported.
func AnswerValue[T any, E comparable](x *Explorer[E], t logic.Term[T]) (T, error) {
	// A Term is only its node. To ask vm.NodeOf would allocate for each answer.
	n := x.m.Bindings.Deref(*(*term.Node)(unsafe.Pointer(&t)))
	if term.IsPlain(n) {
		return term.As[T](n), nil
	}
	return vm.ValueOf[T](x.m.Bindings.Resolve(n))
}

// Interrupt makes Next return before its next step. Called from Visit, it
// stops the search just after that verdict.
func (x *Explorer[E]) Interrupt() { x.m.PollNow.Store(true) }

// Label returns the label of the current branch.
func (x *Explorer[E]) Label() E { return labelOf[E](x.m.Label) }

func labelOf[E any](label vm.Shifter) E { return label.(*vm.ShiftGoal[E]).Effect }

// Replaying reports whether the search is still on its way along a [Path].
// Visit is called there for its label alone, and Next returns at the end of it.
func (x *Explorer[E]) Replaying() bool { return x.m.Replaying() }

// HasChoices reports whether the current branch may have alternatives. Visit may call it.
func (x *Explorer[E]) HasChoices() bool { return len(x.m.Choices) > 0 }

// Decide returns what decide reports, in a way that a replay can repeat without
// calling it. Reply must use it for an answer that depends on more than the
// branch, such as on what other branches have done.
func (x *Explorer[E]) Decide(decide func() bool) bool {
	return x.m.DecideVerdict(decide)
}

// Commit returns a goal for Reply to give, which drops the Explorer's own
// alternatives as a [logic.Commit] around its goal would.
func (x *Explorer[E]) Commit() logic.Goal { return vm.CommitAll{} }

// A scheduler is an Explorer with the methods that its machine calls, which are not for users.
type scheduler[E comparable] Explorer[E]

func (x *scheduler[E]) Answer(s vm.Shifter) logic.Goal {
	visited, ok := s.(*vm.ShiftGoal[E])
	if !ok {
		return x.answerOther(s)
	}
	if !x.accepts(visited) {
		return x.m.Rejected()
	}
	return vm.TrueGoal{}
}

// StepConj takes a Shift at the start of g, and the True that follows it, without returning to the
// loop for them. Most nodes of a search begin so.
func (x *scheduler[E]) StepConj(g *vm.ConjGoal) logic.Goal {
	m := x.m
	visited, ok := g.First.(*vm.ShiftGoal[E])
	if !ok {
		return g.Begin(m)
	}
	m.Fuel--
	switch {
	case !x.accepts(visited):
		return m.Rejected()
	case m.PollNow.Load():
		g.Begin(m)
		return vm.TrueGoal{}
	}
	m.Fuel--
	return g.Rest
}

// accepts returns the verdict on an effect, and if it is accepted gives the branch its new label.
func (x *scheduler[E]) accepts(visited *vm.ShiftGoal[E]) bool {
	m := x.m
	before := labelOf[E](m.Label)
	label, accepted := x.policy.Visit(visited.Effect, before)
	if m.Records() {
		accepted = m.RecordVerdict(accepted, x.policy.Digest(visited.Effect))
	}
	switch {
	case !accepted:
	case label == visited.Effect:
		m.Label = visited
	case label != before:
		m.Label = x.newLabel(label)
	}
	return accepted
}

func (x *scheduler[E]) newLabel(effect E) *vm.ShiftGoal[E] {
	if len(x.labels) == 0 {
		x.labels = make([]vm.ShiftGoal[E], 16)
	}
	label := &x.labels[0]
	label.Effect, x.labels = effect, x.labels[1:]
	return label
}

func (x *scheduler[E]) answerOther(s vm.Shifter) logic.Goal {
	effect := s.Boxed()
	if visited, ok := effect.(E); ok {
		return x.Answer(&vm.ShiftGoal[E]{Effect: visited})
	}
	reply := x.Reply(effect)
	switch {
	case x.m.Err != nil || x.m.Skipping:
		return x.m.Rejected()
	case reply == nil:
		return vm.Unhandled(s)
	}
	return reply
}

func (x *scheduler[E]) Reply(effect any) logic.Goal {
	if x.policy.Reply == nil {
		return nil
	}
	return x.policy.Reply(effect)
}

func (*scheduler[E]) SameLabel(a, b vm.Shifter) bool {
	other, ok := b.(*vm.ShiftGoal[E])
	return ok && labelOf[E](a) == other.Effect
}
