// Package reference says what a program means, as plainly as it can and with no
// regard for speed. It shares no code with the runner, which package conformance
// compares with it.
//
// [Program.Interpret] is the paper's meta-interpreter, which copies the rest of
// the goal at every disjunction. [Program.Search] is SLD resolution, with a
// direct definition of each feature that the library builds from Reset.
package reference

import (
	"fmt"
	"slices"
	"strings"
)

// A Term is a variable, known by its address, or a name with arguments. Goals
// are terms too, as in Prolog. Terms are never changed.
type Term struct {
	Name string // empty for a variable
	Args []*Term
}

// Var returns a new variable.
func Var() *Term { return &Term{} }

// T returns the term name(args...).
func T(name string, args ...*Term) *Term { return &Term{name, args} }

// Eq returns the goal a = b.
func Eq(a, b *Term) *Term { return T("=", a, b) }

// And returns the conjunction of goals.
func And(goals ...*Term) *Term { return chain("and", "true", goals) }

// Or returns the disjunction of goals.
func Or(goals ...*Term) *Term { return chain("or", "fail", goals) }

// List returns f(item, f(item, ... nil)).
func List(items ...*Term) *Term {
	if len(items) == 0 {
		return T("nil")
	}
	return T("f", items[0], List(items[1:]...))
}

func chain(name, unit string, goals []*Term) *Term {
	switch len(goals) {
	case 0:
		return T(unit)
	case 1:
		return goals[0]
	}
	return T(name, goals[0], chain(name, unit, goals[1:]))
}

// IsVar reports whether t is a variable.
func (t *Term) IsVar() bool { return t.Name == "" }

// Rewrite returns t with each outermost subterm for which f is not nil replaced.
func (t *Term) Rewrite(f func(*Term) *Term) *Term {
	if replaced := f(t); replaced != nil {
		return replaced
	}
	if len(t.Args) == 0 {
		return t
	}
	args := make([]*Term, len(t.Args))
	for i, arg := range t.Args {
		args[i] = arg.Rewrite(f)
	}
	return T(t.Name, args...)
}

// Vars returns the variables of t, as they first appear.
func (t *Term) Vars() []*Term {
	var vars []*Term
	t.Rewrite(func(sub *Term) *Term {
		if sub.IsVar() && !slices.Contains(vars, sub) {
			vars = append(vars, sub)
		}
		return nil
	})
	return vars
}

// String numbers variables as they first appear, so that variants print alike.
func (t *Term) String() string { return t.text(map[*Term]int{}) }

func (t *Term) text(numbers map[*Term]int) string {
	if t.IsVar() {
		if _, seen := numbers[t]; !seen {
			numbers[t] = len(numbers)
		}
		return fmt.Sprintf("_%d", numbers[t])
	}
	if len(t.Args) == 0 {
		return t.Name
	}
	args := make([]string, len(t.Args))
	for i, arg := range t.Args {
		args[i] = arg.text(numbers)
	}
	return t.Name + "(" + strings.Join(args, ", ") + ")"
}

// A Clause is Head :- Body.
type Clause struct{ Head, Body *Term }

// A Program is clauses, in the order in which they are tried.
type Program []Clause

// An Event is an answer or an effect, as seen from outside the program.
type Event struct {
	Effect  *Term // nil for an answer
	Pattern *Term // as it stood at that moment
}

// String keeps the sharing between the effect and the pattern.
func (e Event) String() string {
	if e.Effect == nil {
		return "answer " + e.Pattern.String()
	}
	return "effect " + T("f", e.Effect, e.Pattern).String()
}

// A Trace is what a run did.
type Trace struct {
	Events []Event
	// Counts tells how often each kind of goal ran, and the like, so that a test
	// can tell whether its programs exercise anything.
	Counts map[string]int
}
