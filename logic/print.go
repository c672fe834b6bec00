package logic

import "github.com/ramify/ramify/logic/internal/term"

// String returns t as text, with no bindings filled in; see [Term.Copy]. A list
// is [1 2 | _0] and a struct name(1, _1). Variables are numbered as they first
// appear, so equal answers print alike in every run. Text beyond 64 MiB, which
// a term that shares its parts can reach, is cut off with "...".
func (t Term[T]) String() string { return format(t.text()) }

func (t Term[T]) text() any { return term.Text(t.node) }

// A description is the call that built a goal.
type description = term.Call

const elided = term.Elided

func call(name string, args ...any) description { return description{Name: name, Args: args} }

func format(item any) string { return term.Format(host{}, item) }
