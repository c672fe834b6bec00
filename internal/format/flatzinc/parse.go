package flatzinc

import (
	"slices"

	"github.com/ramify/ramify/internal/format/text"
)

type parser struct {
	scanner
	model         *Model
	names         map[string]Expr
	pending       []Expr // the items of the lists that are open
	depth, values int
}

func (p *parser) items() {
	for p.next(); p.err == nil; p.expect(";") {
		switch line := p.line; {
		case p.token == "":
			p.expected("a solve item")
		case p.accept("predicate"):
			for p.token != "" && p.token != ";" {
				p.next()
			}
		case p.accept("constraint"):
			name := p.name()
			p.expect("(")
			p.constrain(Constraint{name, line, p.list(")", false), p.itemAnnotations(line)})
		case p.accept("solve"):
			p.solve(line)
			if p.expect(";"); p.token != "" {
				p.expected("nothing after the solve item")
			}
			return
		default:
			p.declare()
		}
	}
}

func (p *parser) constrain(c Constraint) { p.model.Constraints = append(p.model.Constraints, c) }

func (p *parser) name() string {
	if !isName(p.token) {
		p.expected("a name")
	}
	return p.next()
}

func (p *parser) solve(line int) {
	s := &p.model.Solve
	*s = Solve{Line: line, Objective: Expr{Kind: Int}, Annotations: p.annotations()}
	switch {
	case p.accept("satisfy"):
		return
	case p.accept("minimize"):
		s.Method = Minimize
	case p.accept("maximize"):
		s.Method = Maximize
	default:
		p.expected("satisfy, minimize or maximize")
	}
	if s.Objective = p.expr(false); !s.Objective.IsInt() && !s.Objective.IsBool() {
		p.failAt(line, "the objective is not an integer")
	}
}

// A declaration is of a parameter or a variable, or an array of them.
type declaration struct {
	name           string
	line           int
	isArray, isVar bool
	length         int
	kind           Kind // Int, Bool, Set or Other
	domain         Expr
	annotations    []Expr
}

func (p *parser) declare() {
	d := p.heading()
	if _, twice := p.names[d.name]; twice {
		p.failAt(d.line, "%s is declared twice", text.Quote(d.name))
	}
	var value Expr
	if p.accept("=") {
		value = p.expr(false)
		p.check(d, value)
	} else if !d.isVar {
		p.expected(`"=" and the value of ` + text.Quote(d.name))
	}
	switch {
	case p.err != nil:
		return
	case d.isVar && !d.isArray:
		value = p.variable(d, value)
	case value.Kind == None: // as FlatZinc 1 allowed
		value.Kind = Array
		for p.count(10 * min(d.length, MaxValues)); p.err == nil && len(value.Items) < d.length; {
			value.Items = append(value.Items, p.variable(d, Expr{}))
		}
	case d.isVar && d.domain.IsSet():
		for _, item := range value.Items {
			p.count(len(d.domain.Items))
			p.constrain(Constraint{Name: "set_in", Line: d.line, Args: []Expr{item, d.domain}})
		}
	}
	p.names[d.name] = value
	p.output(d, value)
}

// heading reads a declaration up to its value.
func (p *parser) heading() declaration {
	d := declaration{line: p.line}
	if d.isArray = p.accept("array"); d.isArray {
		p.expect("[")
		index := p.expr(false)
		if first, last := index.Bounds(); index.Kind == Range && first == 1 {
			d.length = max(last, 0)
		} else {
			p.fail("the indexes of an array must be 1..N")
		}
		p.expect("]")
		p.expect("of")
	}
	d.isVar = p.accept("var")
	if p.accept("set") {
		p.expect("of")
		p.baseType()
		d.kind = Set
	} else {
		d.kind, d.domain = p.baseType()
	}
	p.expect(":")
	d.name, d.annotations = p.name(), p.itemAnnotations(d.line)
	switch {
	case d.isVar && d.kind == Set:
		p.failAt(d.line, `%s is a set variable, and those are not supported; compile the model with this solver's library, which turns them into Booleans`, text.Quote(d.name))
	case d.isVar && d.kind == Other:
		p.failAt(d.line, "%s is a float variable, and those are not supported; scale it to an integer", text.Quote(d.name))
	}
	return d
}

func (p *parser) baseType() (Kind, Expr) {
	switch {
	case p.accept("int"):
		return Int, Expr{}
	case p.accept("bool"):
		return Bool, Expr{}
	case p.accept("float"):
		return Other, Expr{}
	case isNumber(p.token) || p.token == "{":
		if domain := p.expr(false); domain.IsSet() {
			return Int, domain
		} else if domain.Kind == Other {
			return Other, Expr{}
		}
	}
	p.expected("a type, a constraint or a solve item")
	return None, Expr{}
}

func (p *parser) check(d declaration, value Expr) {
	items := []Expr{value}
	if d.isArray {
		if items = value.Items; value.Kind != Array || len(items) != d.length {
			p.failAt(d.line, "%s must be an array of %d items", text.Quote(d.name), d.length)
		}
	}
	if slices.ContainsFunc(items, func(e Expr) bool { return !d.admits(e) }) {
		p.failAt(d.line, "the value of %s is not of its type", text.Quote(d.name))
	}
}

func (d declaration) admits(e Expr) bool {
	switch {
	case e.IsVar() && !d.isVar:
		return false
	case d.kind == Int:
		return e.IsInt()
	case d.kind == Bool:
		return e.IsBool()
	case d.kind == Set:
		return e.IsSet() || e.Kind == Other
	}
	return e.Kind == Other || e.Kind == Int
}

var zeroToOne = Expr{Kind: Range, Items: []Expr{{Kind: Int}, {Kind: Int, Value: 1}}}

func (p *parser) variable(d declaration, value Expr) Expr {
	x, equal := Expr{Kind: IntVar, Value: len(p.model.Vars)}, "int_eq"
	if d.kind == Bool {
		x.Kind, equal, d.domain = BoolVar, "bool_eq", zeroToOne
	}
	p.count(len(d.domain.Items))
	p.model.Vars = append(p.model.Vars, Variable{d.name, d.line, d.domain, annotated(d.annotations, "is_defined_var")})
	if value.Kind != None {
		p.constrain(Constraint{Name: equal, Line: d.line, Args: []Expr{x, value}})
	}
	return x
}

func (p *parser) output(d declaration, value Expr) {
	i := slices.IndexFunc(d.annotations, func(a Expr) bool { return a.Name == "output_var" || a.Name == "output_array" })
	switch {
	case i < 0:
	case d.kind != Int && d.kind != Bool:
		p.failAt(d.line, "%s is an output, and only integers and Booleans can be", text.Quote(d.name))
	case !d.isArray:
		p.model.Outputs = append(p.model.Outputs, Output{Name: d.name, Items: []Expr{value}})
	default:
		indexes, ok := indexesOf(d.annotations[i], d.length)
		if !ok {
			p.failAt(d.line, "the output_array of %s must have ranges that span its %d items", text.Quote(d.name), d.length)
		}
		p.model.Outputs = append(p.model.Outputs, Output{d.name, indexes, value.Items})
	}
}

func indexesOf(annotation Expr, length int) (indexes []Expr, ok bool) {
	if len(annotation.Items) != 1 {
		return nil, false
	}
	span := 1.0 // a float cannot wrap around
	for _, index := range annotation.Items[0].Items {
		first, last := index.Bounds()
		if index.Kind != Range && (index.Kind != Set || first <= last) {
			return nil, false
		}
		span *= max(0, float64(last)-float64(first)+1)
		indexes = append(indexes, Expr{Kind: Range, Items: []Expr{{Kind: Int, Value: first}, {Kind: Int, Value: last}}})
	}
	return indexes, len(indexes) > 0 && span == float64(length)
}
