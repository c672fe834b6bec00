// Package flatzinc reads the integer and Boolean part of FlatZinc, the language that
// MiniZinc compiles models to. It resolves names, and leaves what a constraint or an
// annotation means to its caller.
package flatzinc

import (
	"fmt"
	"io"
	"slices"

	"github.com/ramify/ramify/internal/format/text"
)

// Limits on a file, besides those of package text.
const (
	// MaxValues counts a named array or set again at each use.
	MaxValues = 20_000_000
	// MaxDepth is how deep brackets may nest.
	MaxDepth = 100
)

// A Model is a FlatZinc file.
type Model struct {
	File string
	Vars []Variable
	// Constraints has those of the file, an equation for each variable that is
	// declared with a value, and a set_in for each item of an array with a domain.
	Constraints []Constraint
	Outputs     []Output
	Solve       Solve
	// Annotations has, for the name of each annotation on a declaration or a
	// constraint, the first line with it.
	Annotations map[string]int
}

// A Variable is an integer or, from 0 to 1, a Boolean.
type Variable struct {
	Name    string
	Line    int
	Domain  Expr // a Range or a Set, or the zero Expr if it has none
	Defined bool // the file says that a constraint gives its value
}

// A Constraint is a predicate with its arguments.
type Constraint struct {
	Name              string
	Line              int
	Args, Annotations []Expr
}

// Annotated reports whether c has an annotation with one of the names.
func (c Constraint) Annotated(names ...string) bool { return annotated(c.Annotations, names...) }

func annotated(annotations []Expr, names ...string) bool {
	return slices.ContainsFunc(annotations, func(a Expr) bool { return slices.Contains(names, a.Name) })
}

// An Output is a variable or an array that each solution shows.
type Output struct {
	Name    string
	Indexes []Expr // a Range for each dimension of an array
	Items   []Expr
}

// A Method is what a model asks for.
type Method int

// The methods.
const (
	Satisfy Method = iota
	Minimize
	Maximize
)

// Solve is the last item of a file.
type Solve struct {
	Method      Method
	Line        int
	Objective   Expr // the Int 0 for Satisfy
	Annotations []Expr
}

// A Kind says which fields of an Expr are set.
type Kind uint8

// The kinds.
const (
	None    Kind = iota
	Int          // Value
	Bool         // Value, which is 0 or 1
	IntVar       // Value is an index of Model.Vars
	BoolVar      // the same
	Range        // Items has the Ints that are its first and last
	Set          // Items has its Ints, ascending
	Array        // Items
	Call         // an annotation: Name, and Items if it has arguments
	Other        // a string or a float, which only an annotation may use
)

// An Expr is an argument. Those that name the same array or set share its Items.
type Expr struct {
	Kind  Kind
	Value int
	Name  string
	Items []Expr
}

// IsVar reports whether e is a variable.
func (e Expr) IsVar() bool { return e.Kind == IntVar || e.Kind == BoolVar }

// IsInt reports whether e is an integer, variable or not.
func (e Expr) IsInt() bool { return e.Kind == Int || e.Kind == IntVar }

// IsBool reports whether e is a Boolean, variable or not.
func (e Expr) IsBool() bool { return e.Kind == Bool || e.Kind == BoolVar }

// IsSet reports whether e is a Range or a Set.
func (e Expr) IsSet() bool { return e.Kind == Range || e.Kind == Set }

// Bounds returns the least and the greatest of a Range or a Set. If it is empty,
// least is the greater.
func (e Expr) Bounds() (least, most int) {
	if len(e.Items) == 0 {
		return 1, 0
	}
	return e.Items[0].Value, e.Items[len(e.Items)-1].Value
}

// Values returns the Value of each of the Items.
func (e Expr) Values() []int {
	values := make([]int, len(e.Items))
	for i, item := range e.Items {
		values[i] = item.Value
	}
	return values
}

// Errorf returns an error that reads "file:line: cause".
func (m *Model) Errorf(line int, format string, args ...any) error {
	return &text.Error{File: m.File, Line: line, Cause: fmt.Errorf(format, args...)}
}

// Read parses r. The name is used in errors.
func Read(name string, r io.Reader) (*Model, error) {
	file, err := text.ReadWithComments(name, r)
	if err != nil {
		return nil, err
	}
	p := parser{scanner: scanner{file: file, line: 1}, model: &Model{File: name, Annotations: map[string]int{}}, names: map[string]Expr{}}
	if p.items(); p.err != nil {
		return nil, p.err
	}
	return p.model, nil
}
