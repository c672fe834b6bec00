package flatzinc

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/ramify/ramify/internal/format/text"
)

func (p *parser) count(values int) {
	if p.values += values; p.values > MaxValues {
		p.fail("the file has more than the limit of %d values", MaxValues)
	}
}

// expr reads one. In an annotation, a name that is not declared is a Call.
func (p *parser) expr(annotation bool) Expr {
	switch p.count(1); {
	case isNumber(p.token):
		first := p.number()
		if !p.accept("..") {
			return first
		}
		if last := p.number(); first.Kind == Int && last.Kind == Int {
			return Expr{Kind: Range, Items: []Expr{first, last}}
		}
		return Expr{Kind: Other}
	case isName(p.token):
		return p.named(annotation)
	case p.accept("["):
		return Expr{Kind: Array, Items: p.list("]", annotation)}
	case p.accept("{"):
		return p.set()
	case annotation && strings.HasPrefix(p.token, `"`):
		p.next()
		return Expr{Kind: Other}
	}
	p.expected("a value")
	return Expr{}
}

// list reads up to and past the closing bracket. Every recursion goes through it.
func (p *parser) list(closing string, annotation bool) []Expr {
	if p.depth++; p.depth > MaxDepth {
		p.fail("brackets are nested more than %d deep", MaxDepth)
	}
	start := len(p.pending)
	for p.err == nil && !p.accept(closing) {
		item := p.expr(annotation)
		if p.pending = append(p.pending, item); p.token != closing && !p.accept(",") {
			p.expected(`"," or ` + text.Quote(closing))
		}
	}
	items := append([]Expr(nil), p.pending[start:]...)
	p.depth, p.pending = p.depth-1, p.pending[:start]
	return items
}

func (p *parser) set() Expr {
	items := p.list("}", false)
	if slices.ContainsFunc(items, func(e Expr) bool { return e.Kind != Int }) {
		return Expr{Kind: Other}
	}
	slices.SortFunc(items, func(a, b Expr) int { return cmp.Compare(a.Value, b.Value) })
	return Expr{Kind: Set, Items: items}
}

func (p *parser) number() Expr {
	base := 10
	if digits := strings.TrimPrefix(p.token, "-"); strings.HasPrefix(digits, "0x") || strings.HasPrefix(digits, "0o") {
		base = 0
	}
	v, err := strconv.ParseInt(p.token, base, 0)
	e := Expr{Kind: Int, Value: int(v)}
	switch {
	case err == nil:
	case isNumber(p.token) && strings.ContainsAny(p.token, ".eE") && isFloat(p.token):
		e = Expr{Kind: Other}
	case errors.Is(err, strconv.ErrRange):
		p.fail("the integer %s is too large", text.Quote(p.token))
	default:
		p.expected("a number")
	}
	p.next()
	return e
}

func isFloat(token string) bool {
	_, err := strconv.ParseFloat(token, 64)
	return err == nil
}

func (p *parser) named(annotation bool) Expr {
	line, name := p.line, p.next()
	e, declared := p.names[name]
	switch {
	case name == "true":
		return Expr{Kind: Bool, Value: 1}
	case name == "false":
		return Expr{Kind: Bool}
	case annotation && p.accept("("):
		return Expr{Kind: Call, Name: name, Items: p.list(")", true)}
	case annotation && !declared:
		return Expr{Kind: Call, Name: name}
	case !declared:
		p.failAt(line, "%s is not declared", text.Quote(name))
	case p.accept("["): // as FlatZinc 1 allowed
		index := p.list("]", false)
		if e.Kind != Array || len(index) != 1 || index[0].Kind != Int || index[0].Value < 1 || index[0].Value > len(e.Items) {
			p.failAt(line, "%s has no such item", text.Quote(name))
			return Expr{}
		}
		e = e.Items[index[0].Value-1]
	}
	p.count(len(e.Items))
	return e
}

func (p *parser) annotations() (all []Expr) {
	for p.accept("::") {
		all = append(all, p.expr(true))
	}
	return all
}

// itemAnnotations reads those of a declaration or a constraint, and notes their names.
func (p *parser) itemAnnotations(line int) []Expr {
	all := p.annotations()
	for _, a := range all {
		if a.Kind == Call && p.model.Annotations[a.Name] == 0 {
			p.model.Annotations[a.Name] = line
		}
	}
	return all
}
