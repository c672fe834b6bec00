package prob

import "github.com/ramify/ramify/handlers/prob/internal/effect"

// A Variable identifies a switch, a choice or a fact. Two are == when they come
// from one declaration, and from equal keys if that is a [Family]. The name is
// only a label: two declarations that share it are still independent.
type Variable struct{ id effect.Variable }

func named(name string) Variable {
	return Variable{effect.Variable{Declared: &effect.Declaration{Name: name}}}
}

// Name returns the name that v, or its family, was declared with.
func (v Variable) Name() string {
	if v.id.Declared == nil {
		return ""
	}
	return v.id.Declared.Name
}

// Key returns v's key in its family, or nil if it has no family.
func (v Variable) Key() any { return v.id.Member }

// String returns the name, or name(key) for a member of a family.
func (v Variable) String() string { return v.id.String() }
