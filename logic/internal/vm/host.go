package vm

import (
	"reflect"
	"strings"
	"sync"

	"github.com/ramify/ramify/logic/internal/binding"
	"github.com/ramify/ramify/logic/internal/term"
)

// RenameApart returns a copy of n with new variables.
func RenameApart(env term.Environment, n term.Node) (term.Node, error) {
	return term.RenameApart(Host{}, env, n)
}

// Unifier implements term.Host.
func (Host) Unifier(a, b term.Node) (term.Unifier, bool, error) { return binding.Unifier(Host{}, a, b) }

// Host tells package term about the Goals, Terms and variants that it meets in Go values.
type Host struct{}

// NodeOf returns what v holds, if it is a logic.Term. Package logic sets it, since
// a method for this would be part of Term's public interface.
var NodeOf func(v any) (term.Node, bool)

var termPackage = strings.TrimSuffix(reflect.TypeFor[Host]().PkgPath(), "/internal/vm")

// IsCode implements term.Host.
func (Host) IsCode(v any) bool {
	_, ok := v.(Goal)
	return ok
}

// IsTerm knows a Term by its fields, since a struct that embeds one has its
// methods too.
func (Host) IsTerm(v reflect.Value) bool {
	return v.Kind() == reflect.Struct && v.NumField() == 2 &&
		v.Field(0).Kind() == reflect.Array && v.Field(1).Kind() == reflect.Interface &&
		v.Type().PkgPath() == termPackage
}

// Describe implements term.Host.
func (Host) Describe(v any) (item any, ok bool) {
	if compound, ok := asVariant(v); ok {
		return term.Text(compound), true
	}
	if g, ok := v.(Goal); ok {
		return g.Describe(), true
	}
	if n, ok := NodeOf(v); ok {
		return term.Text(n), true
	}
	return nil, false
}

// Call returns the printed form of a goal with these arguments.
func Call(name string, args ...any) term.Call { return term.Call{Name: name, Args: args} }

// Format prints a goal, a term or a value.
func Format(item any) string { return term.Format(Host{}, item) }

// Variants has the first shape declared for each Go type, since a plain value
// does not carry its own. Only printing may read it: no answer, order or path
// may depend on what has been declared so far.
var Variants sync.Map

// asVariant returns the compound that stands for v, if its type is declared as a variant.
func asVariant(v any) (*term.Compound, bool) {
	found, ok := Variants.Load(reflect.TypeOf(v))
	if !ok {
		return nil, false
	}
	shape := found.(term.Shape)
	fields, _ := shape.Split(v, nil)
	return term.NewCompound(shape, fields...), true
}
