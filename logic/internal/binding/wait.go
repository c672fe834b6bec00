package binding

import (
	"math"
	"slices"

	"github.com/ramify/ramify/logic/internal/term"
)

// Post makes w wait. It returns the goal of w if that need not wait, and reports
// false, as [Bindings.Unify] does, if w is a disequality that cannot hold.
func (b *Bindings) Post(w *term.Wait) (goal any, ok bool) {
	if w.Goal != nil {
		w.Done = term.NewVariable()
	}
	waits, ok := b.examine(w)
	if !waits {
		return w.Goal, ok
	}
	// Whatever becomes of its variables, the version then knows of w.
	b.bind(term.NewVariable(), w)
	return nil, true
}

// Woken reports whether a unification has bound a variable that something waits
// on. [Bindings.Wake] must then come before anything else.
func (b *Bindings) Woken() bool { return len(b.woken) > 0 }

// Wake checks the disequalities on the variables that have been bound, and
// returns the goals that are due. It reports false as [Bindings.Unify] does.
func (b *Bindings) Wake() (goals []any, ok bool) {
	woken := term.WaitsOf(b.woken)
	b.woken = nil
	for _, w := range woken {
		if w.Goal != nil && b.Deref(w.Done) != term.Node(w.Done) {
			continue // merged in from a branch that has run it
		}
		waits, ok := b.examine(w)
		if !ok {
			return nil, false
		}
		if !waits && w.Goal != nil {
			b.bind(w.Done, true)
			goals = append(goals, w.Goal)
		}
	}
	return goals, true
}

// examine puts w on the variables that it has to wait for now, if any.
func (b *Bindings) examine(w *term.Wait) (waits, ok bool) {
	if w.Goal != nil {
		v, unbound := b.Deref(w.A).(*term.Variable)
		if unbound {
			b.watch(v, w)
		}
		return unbound, true
	}
	u, unifiable := b.unifier(w.A, w.B)
	if !unifiable || len(u.Variables) == 0 {
		return false, !unifiable && !b.Refused()
	}
	for _, v := range u.Triggers() {
		b.watch(v, w)
	}
	return true, true
}

func (b *Bindings) watch(v *term.Variable, w *term.Wait) {
	b.bind(v, term.Watching(v, w))
	b.woken = nil // v has only gained a wait
}

// unifier tries to unify x and y, and undoes that.
func (b *Bindings) unifier(x, y term.Node) (u term.Unifier, ok bool) {
	b.sync()
	at, floor, depth := b.at, b.floor, len(b.trail)
	b.floor = math.MaxUint64 // so that every binding goes on the trail
	if ok = b.Unify(x, y); ok {
		for _, e := range b.trail[depth:] {
			u.Variables, u.Values = append(u.Variables, e.v), append(u.Values, e.value)
		}
	}
	b.undo(depth)
	b.at, b.floor, b.woken = at, floor, nil
	return u, ok
}

// Unifier implements that method of [term.Host].
func Unifier(h term.Host, x, y term.Node) (u term.Unifier, ok bool, err error) {
	var b Bindings
	b.Init(h)
	u, ok = b.unifier(x, y)
	return u, ok, b.TakeRefusal()
}

// Waiting returns what still waits under ver, oldest first.
func Waiting(h term.Host, ver *Version) []*term.Wait {
	var b Bindings
	b.Init(h)
	b.Jump(ver)
	b.sync()
	var posted []*term.Wait
	var bound []term.Node
	for _, e := range b.trail {
		if w, ok := e.value.(*term.Wait); ok {
			posted = append(posted, w)
		}
		bound = append(bound, e.v)
	}
	// The disequalities of a copy were never posted, and came with its variables.
	all := append(posted, term.WaitsOf(term.Reachable(b.Environment(), bound))...)
	seen := map[*term.Wait]bool{}
	return slices.DeleteFunc(all, func(w *term.Wait) bool {
		if seen[w] {
			return true
		}
		if seen[w] = true; w.Goal != nil {
			return b.lookup(w.Done) != nil
		}
		_, unifiable := b.unifier(w.A, w.B)
		return !unifiable
	})
}
