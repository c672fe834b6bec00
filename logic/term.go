package logic

import (
	"github.com/ramify/ramify/logic/internal/binding"
	"github.com/ramify/ramify/logic/internal/term"
	"github.com/ramify/ramify/logic/internal/vm"
)

func normalize(env term.Environment, n node) (node, error) { return term.Normalize(vm.Host{}, env, n) }

// String returns t as text, with no bindings filled in; see [Term.Copy]. A list
// is [1 2 | _0] and a struct name(1, _1). Variables are numbered as they first
// appear, so equal answers print alike in every run. Text beyond 64 MiB, which
// a term that shares its parts can reach, is cut off with "...". The Difs that a
// copy carries follow it, as in [_0 _1] where Dif(_0, _1).
func (t Term[T]) String() string { return textOf(t.node) }

func textOf(n node) string {
	if difs := term.Disequalities(n); len(difs) > 0 {
		return vm.Format(term.Where{Item: term.Text(n), Conditions: difs})
	}
	return vm.Format(term.Text(n))
}

// A snapshot is a version, and a way to read it quickly while it is new.
type snapshot struct {
	version *binding.Version
	lease   *binding.Lease
}

func (s snapshot) snapshot() snapshot { return s }

// snapshotOf captures the present bindings.
func snapshotOf(m *vm.Machine) snapshot { return snapshot{m.Bindings.Capture(), m.Bindings.Lease()} }

// read applies f to n under the given bindings.
func read(in Bindings, n node, f func(term.Environment, node) (node, error)) (node, error) {
	s := snapshot{version: binding.Unbound}
	if in != nil {
		s = in.snapshot()
	}
	n, err := s.lease.Read(s.version, n, f)
	return n, vm.Explain(err)
}

// A Term is a T, a variable that stands for a T, or a T with variables in it.
// Terms are immutable. The zero Term is not a term: using it ends the run
// with [ErrMisuse].
type Term[T any] struct {
	_    [0]*T // keeps a Term[A] from converting to a Term[B]
	node node
}

// Go compiles every method of Term for each T, in each package. So they only call functions of a node.
type node = term.Node

// Var returns a new query variable. It holds no value itself, so any number of
// runs may use it at once. Inside a goal, use [Fresh].
func Var[T any]() Term[T] { return Term[T]{node: term.NewVariable()} }

// Val returns the term for any Go value. The value is shared, not copied, and
// must not change afterwards.
//
// Two values unify if they are deeply equal: pointers are followed, a nil
// slice or map equals an empty one, and NaN equals NaN. Channels and functions
// equal only themselves.
//
// A Term inside v is carried along as it is: nothing fills it in, renames it or
// binds it. A unification that could succeed only by looking into such terms is
// [ErrMisuse]. To put variables in a struct, declare it, as with [Declare2].
// A v that is itself a Term or a Goal is compared as it is written.
func Val[T any](v T) Term[T] { return Term[T]{node: term.Of(v)} }

// Bindings gives values to variables. A [Result] is one, and [Solve] yields
// one for each answer. They stay readable, from any goroutine, for as long as
// they are kept. A nil Bindings binds nothing.
type Bindings interface {
	snapshot() snapshot
}

// Value returns t as a plain Go value. The error is [ErrUnbound] if t still
// holds a variable, and [ErrCyclic] if it contains itself.
func (t Term[T]) Value(in Bindings) (T, error) {
	if term.IsPlain(t.node) {
		return term.As[T](t.node), nil
	}
	return vm.ValueOf[T](read(in, t.node, term.Resolve))
}

// IsBound reports whether t is anything but an unbound variable. It is [IfBound] for a handler.
func (t Term[T]) IsBound(in Bindings) bool { return isBound(in, t.node) }

func isBound(in Bindings, n node) bool {
	n, _ = read(in, n, func(env term.Environment, n node) (node, error) { return term.Deref(env, n), nil })
	_, isVariable := n.(*term.Variable)
	return n != nil && !isVariable
}

// Copy returns t with its bindings filled in and a new variable for each
// unbound one. Use it to keep or print an answer that still holds variables.
// The copy carries each [Dif] among them. The error is [ErrCyclic] if t contains
// itself, and [ErrWaiting] if a [WhenBound] waits on it.
func (t Term[T]) Copy(in Bindings) (Term[T], error) {
	n, err := read(in, t.node, vm.RenameApart)
	return Term[T]{node: n}, err
}

func init() {
	vm.NodeOf = func(v any) (node, bool) {
		if t, ok := v.(AnyTerm); ok {
			return t.untyped(), true
		}
		return nil, false
	}
}
