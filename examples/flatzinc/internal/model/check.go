package model

import (
	"errors"
	"fmt"
	"strings"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/fd"
	"github.com/ramify/ramify/internal/format/flatzinc"
	"github.com/ramify/ramify/internal/format/text"
)

// A parameter is what a letter of a signature stands for. The capital is an array of them.
type parameter struct {
	says   string
	admits func(flatzinc.Expr) bool
}

var parameters = map[byte]parameter{
	'c': {"int", func(e flatzinc.Expr) bool { return e.Kind == flatzinc.Int }},
	'x': {"var int", flatzinc.Expr.IsInt},
	'b': {"var bool", flatzinc.Expr.IsBool},
	's': {"set of int", flatzinc.Expr.IsSet},
}

var errBeyondLimit = fmt.Errorf("a value is beyond the limit of ±%d", fd.MaxInt)

func withinLimit(v int) bool { return -fd.MaxInt <= v && v <= fd.MaxInt }

// check finds whatever is wrong with file, so that the translation need not.
func check(file *flatzinc.Model) error {
	for _, v := range file.Vars {
		if least, most := v.Domain.Bounds(); !withinLimit(least) || !withinLimit(most) {
			return file.Errorf(v.Line, "%s: %w", text.Quote(v.Name), errBeyondLimit)
		}
	}
	for _, c := range file.Constraints {
		if err := checkCall(c); err != nil {
			return file.Errorf(c.Line, "%s: %w", text.Quote(c.Name), err)
		}
	}
	return nil
}

func checkCall(c flatzinc.Constraint) error {
	p, mode, ok := lookup(c)
	switch {
	case !ok && (strings.Contains(c.Name, "float") || strings.HasPrefix(c.Name, "set_")):
		return errors.New("constraints on floats and set variables are not supported")
	case !ok:
		return errors.New("no such constraint; was the model compiled for another solver?")
	case mode != plain:
		p.signature += "b"
	}
	if len(c.Args) != len(p.signature) {
		return fmt.Errorf("expected %d arguments, found %d", len(p.signature), len(c.Args))
	}
	for i, arg := range c.Args {
		if err := checkArg(p.signature[i], arg); err != nil {
			return fmt.Errorf("argument %d: %w", i+1, err)
		}
	}
	if p.fits != nil {
		return p.fits(c.Args)
	}
	return nil
}

func checkArg(letter byte, arg flatzinc.Expr) error {
	lower := letter | 0x20
	p, items, isArray := parameters[lower], []flatzinc.Expr{arg}, letter != lower
	if isArray {
		items = arg.Items
	}
	switch {
	case isArray != (arg.Kind == flatzinc.Array) || !lo.EveryBy(items, p.admits):
		return errors.New("expected " + lo.Ternary(isArray, "an array of ", "") + p.says)
	case lower == 'x' && !lo.EveryBy(items, func(e flatzinc.Expr) bool { return withinLimit(e.Value) }):
		return errBeyondLimit
	}
	return nil
}

// sameLengths is for a predicate whose arrays go together.
func sameLengths(args []flatzinc.Expr) error {
	for _, arg := range args {
		if arg.Kind == flatzinc.Array && len(arg.Items) != len(args[0].Items) {
			return fmt.Errorf("its arrays have %d and %d items", len(args[0].Items), len(arg.Items))
		}
	}
	return nil
}
