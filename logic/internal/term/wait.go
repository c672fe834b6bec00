package term

import "slices"

// Watched is the Home of a variable that something waits on. Its Value is the
// [Waits], and never changes: to add one is to bind it to another such variable.
var Watched = new(Variable)

// A Wait is a disequality of A and B or, if it has a Goal, that goal waiting
// until A is bound.
type Wait struct {
	Opaque
	A, B Node
	Goal any
	Done *Variable // bound once Goal has been started
}

// Waits is an immutable list, newest first.
type Waits struct {
	Wait  *Wait
	Older *Waits
}

// Watching returns a new variable that has the waits of v, and w.
func Watching(v *Variable, w *Wait) *Variable {
	return &Variable{Home: Watched, Value: &Waits{w, v.waits()}}
}

func (v *Variable) waits() *Waits {
	if v.Home != Watched {
		return nil
	}
	return v.Value.(*Waits)
}

// WaitsOf returns what has waited on the variables, each once. Those of one
// variable come oldest first.
func WaitsOf(variables []*Variable) []*Wait {
	var all []*Wait
	for _, v := range variables {
		start := len(all)
		for list := v.waits(); list != nil; list = list.Older {
			all = append(all, list.Wait)
		}
		slices.Reverse(all[start:])
	}
	if len(all) < 2 {
		return all
	}
	seen := make(map[*Wait]bool, len(all))
	return slices.DeleteFunc(all, func(w *Wait) bool {
		again := seen[w]
		seen[w] = true
		return again
	})
}

// A Unifier is the bindings that would make two terms the same.
type Unifier struct{ Variables, Values []Node }

// Triggers returns a few variables, of which one must be bound before the terms
// can be the same. u must not be empty.
func (u Unifier) Triggers() []*Variable {
	triggers := []*Variable{u.Variables[0].(*Variable)}
	if other, ok := u.Values[0].(*Variable); ok {
		triggers = append(triggers, other)
		if len(u.Values) > 1 && u.Values[1] == Node(other) { // both may have been bound to a stand-in
			triggers = append(triggers, u.Variables[1].(*Variable))
		}
	}
	return triggers
}

// sides returns two terms that are the same exactly when u holds.
func (u Unifier) sides() (a, b Node) {
	if len(u.Variables) == 1 {
		return u.Variables[0], u.Values[0]
	}
	return ListOf(ListShape[Node]{}, u.Variables, []Node{}), ListOf(ListShape[Node]{}, u.Values, []Node{})
}

// copyWaits puts on the variables that r has made the disequalities of those they
// replace. One that involves any other variable is left out: nothing can bind
// that through the copy, so it can always be made to differ.
func (r *rebuilder) copyWaits(h Host) error {
	inCopy := make(map[*Variable]bool, len(r.renamed))
	for _, v := range r.renamed {
		inCopy[v] = true
	}
	var open []Unifier
	for _, w := range WaitsOf(r.watched) {
		if w.Goal != nil {
			if r.env.Lookup(w.Done) == nil {
				return ErrWaiting
			}
			continue
		}
		both, err := r.rebuild(NewCompound2(bothShape{}, w.A, w.B))
		if err != nil {
			return err
		}
		sides := both.(*Compound).Args
		u, ok, err := h.Unifier(sides[0], sides[1])
		if err != nil {
			return err
		}
		outside := func(v *Variable) bool { return !inCopy[v] }
		if ok && len(u.Variables) > 0 && !slices.ContainsFunc(Reachable(noBindings{}, slices.Concat(u.Variables, u.Values)), outside) {
			open = append(open, u)
		}
	}
	for _, u := range open {
		w := new(Wait)
		w.A, w.B = u.sides()
		for _, v := range u.Triggers() {
			*v = *Watching(v, w) // nobody has seen v yet
		}
	}
	return nil
}

// normalizeWatched is [Normalize] for a term with something waiting on it. The
// form holds the disequalities too, in an order that does not depend on theirs.
func normalizeWatched(h Host, env Environment, n Node) (Node, error) {
	n, err := RenameApart(h, env, n)
	if err != nil {
		return nil, err
	}
	r := normalizer(noBindings{})
	normal, err := r.rebuild(n)
	if err != nil || len(r.watched) == 0 {
		return normal, err
	}
	var keys []string
	for _, w := range WaitsOf(r.watched) {
		both, err := r.rebuild(NewCompound2(bothShape{}, w.A, w.B))
		if err != nil {
			return nil, err
		}
		key, _, err := Encode(both)
		if err != nil {
			return nil, err
		}
		keys = append(keys, key)
	}
	slices.Sort(keys)
	return NewCompound2(bothShape{}, normal, slices.Compact(keys)), nil
}

// Reachable returns every variable, bound or not, that the terms lead to.
func Reachable(env Environment, terms []Node) []*Variable {
	var found []*Variable
	seen := map[Node]bool{}
	todo := slices.Clone(terms)
	for slices.Reverse(todo); len(todo) > 0; {
		n := todo[len(todo)-1]
		if todo = todo[:len(todo)-1]; n == nil || IsPlain(n) || seen[n] {
			continue
		}
		seen[n] = true
		if v, ok := n.(*Variable); ok {
			found, todo = append(found, v), append(todo, env.Lookup(v))
			continue
		}
		for _, arg := range slices.Backward(n.(*Compound).Args) {
			todo = append(todo, arg)
		}
	}
	return found
}

// Disequalities returns those that a copy carries, as items for [Format].
func Disequalities(n Node) []any {
	var items []any
	for _, w := range WaitsOf(Reachable(noBindings{}, []Node{n})) {
		items = append(items, Call{Name: "Dif", Args: []any{Text(w.A), Text(w.B)}})
	}
	return items
}

type noBindings struct{}

func (noBindings) Lookup(*Variable) Node { return nil }

// bothShape holds two terms of any types.
type bothShape struct{}

func (bothShape) Name() string                      { return "both" }
func (bothShape) Split(Node, []Node) ([]Node, bool) { return nil, false }
func (bothShape) Build(fields []Node) Node          { return [2]Node(fields) }
