package model

import (
	"strings"

	"github.com/ramify/ramify/handlers/fd"
	"github.com/ramify/ramify/internal/format/flatzinc"
)

// A predicate is a name that a constraint may have.
type predicate struct {
	signature string // a letter of parameters for each argument
	build     func(call) fd.Constraint
	fits      func(args []flatzinc.Expr) error // if set, what the signature cannot say
}

// A mode is how a relation stands to the Boolean that is its last argument.
type mode int

const (
	plain mode = iota
	reified
	implied
)

func lookup(c flatzinc.Constraint) (p predicate, how mode, ok bool) {
	if p, ok = connectives[c.Name]; ok && len(c.Args) > len(p.signature) {
		return p, reified, true
	}
	name := c.Name
	if base, cut := strings.CutSuffix(name, "_reif"); cut {
		name, how = base, reified
	} else if base, cut := strings.CutSuffix(name, "_imp"); cut {
		name, how = base, implied
	}
	for _, table := range [...]map[string]predicate{relations, connectives} {
		if p, ok = table[name]; ok {
			return p, how, true
		}
	}
	if p, ok = functions[c.Name]; !ok {
		p, ok = globals[c.Name]
	}
	return p, plain, ok
}

func (m *Model) translate(c flatzinc.Constraint) fd.Constraint {
	p, how, _ := lookup(c)
	built, last := p.build(call{m, c}), c.Args[len(c.Args)-1]
	switch {
	case how == plain || last.Kind == flatzinc.Bool && last.Value == 1:
		return built
	case how == reified:
		return fd.Reify(built, m.Var(last))
	}
	return fd.Implies(m.Var(last), built)
}

// A call gives the arguments of a constraint that has been checked, by position.
type call struct {
	*Model
	flatzinc.Constraint
}

func (c call) x(i int) fd.Var     { return c.Var(c.Args[i]) }
func (c call) xs(i int) []fd.Var  { return c.Vars(c.Args[i].Items) }
func (c call) one(i int) []fd.Var { return []fd.Var{c.x(i)} }
func (c call) pair() []fd.Var     { return c.Vars(c.Args[:2]) }
func (c call) sum() fd.Linear     { return fd.WeightedSum(c.Args[0].Values(), c.xs(1)) }

func (c call) wantsDomain() bool { return c.Annotated("domain", "domain_propagation") }
