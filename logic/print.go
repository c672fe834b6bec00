package logic

import "github.com/ramify/ramify/logic/internal/term"

// String returns t as text, with no bindings filled in; see [Term.Copy]. A list
// is [1 2 | _0] and a struct name(1, _1). Variables are numbered as they first
// appear, so equal answers print alike in every run. Text beyond 64 MiB, which
// a term that shares its parts can reach, is cut off with "...". The Difs that a
// copy carries follow it, as in [_0 _1] where Dif(_0, _1).
func (t Term[T]) String() string {
	if difs := term.Disequalities(t.node); len(difs) > 0 {
		return format(term.Where{Item: t.text(), Conditions: difs})
	}
	return format(t.text())
}

func (t Term[T]) text() any { return term.Text(t.node) }

// A description is the call that built a goal.
type description = term.Call

const elided = term.Elided

func call(name string, args ...any) description { return description{Name: name, Args: args} }

func format(item any) string { return term.Format(host{}, item) }
