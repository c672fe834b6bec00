package logic

// A Keeper is a handler with a state that backtracking leaves alone. It answers
// effects of type A in place, and is a [Reset] for those of type E. From(s, g) means
// a Reset of g that, at each A which it takes, goes on as
//
//	next, reply := Reply(s, a)
//	From(next, Disj(r.Resume(reply), r.Alt()))
//
// and gives any other outcome to Handle(s, r). But an A captures nothing, so a loop
// of them runs in constant memory. A handler further out that resumes a Keeper twice
// has a state for each time. Package state is built on it.
type Keeper[S comparable, A, E any] struct {
	// Takes, if set, says which effects of type A are for this handler. The others
	// pass through.
	Takes func(A) bool
	// Reply returns the next state, and the goal to run where the Shift stood. It must
	// not change what s points to. The two states are compared with ==, since a replay
	// of a [Path] may leave out the calls that changed nothing.
	Reply func(s S, a A) (S, Goal)
	// Handle is the handler of the Reset.
	Handle func(s S, r Result[E]) Goal
}

// From runs g to its first outcome, starting in state s.
func (k Keeper[S, A, E]) From(s S, g Goal) Goal {
	switch {
	case g == nil:
		return nilGoal("Keeper.From")
	case k.Reply == nil || k.Handle == nil:
		return nilFunc("Keeper.From")
	}
	return &keeping[S, A, E]{k, s, g}
}

type keeping[S comparable, A, E any] struct {
	keeper Keeper[S, A, E]
	state  S
	goal   Goal
}

func (g *keeping[S, A, E]) run(m *machine) Goal {
	k := &kept[S, A, E]{keeper: g.keeper, state: g.state}
	k.handler = func(r Result[E]) Goal { return k.keeper.Handle(k.state, r) }
	return m.enterOpaque(k, g.goal)
}

func (g *keeping[S, A, E]) String() string        { return format(g) }
func (g *keeping[S, A, E]) describe() description { return call("Keeper.From", Val(g.state), g.goal) }

// A kept is the barrier of one run of a Keeper. Its state changes only while it is
// among the choice points, so a capture can share it.
type kept[S comparable, A, E any] struct {
	reset[E]
	keeper Keeper[S, A, E]
	state  S
}

func (k *kept[S, A, E]) asked(s shifter) (A, bool) {
	a, ok := effectOf[A](s)
	return a, ok && (k.keeper.Takes == nil || k.keeper.Takes(a))
}

func (k *kept[S, A, E]) takes(s shifter) bool {
	_, ok := k.asked(s)
	return ok || takes[E](s)
}

func (k *kept[S, A, E]) catch(m *machine, at int, s shifter) Goal {
	a, ok := k.asked(s)
	if !ok {
		return k.reset.catch(m, at, s)
	}
	next, reply := k.keeper.Reply(k.state, a)
	if next != k.state {
		k.state = next
		m.forbidSkips(at)
	}
	return reply
}

func (k *kept[S, A, E]) around(inner Goal) Goal { return &keeping[S, A, E]{k.keeper, k.state, inner} }
