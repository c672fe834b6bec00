package handlertest

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/handlers/internal/harness"
	"github.com/ramify/ramify/logic"
)

// X and Y are the variables that a [Program] binds, to numbers from 1 to 4. An
// effect that needs a term for its reply may use them too.
var (
	X = logic.Var[int]()
	Y = logic.Var[int]()
)

// A Ping is an effect that is foreign to the handler under test.
type Ping struct{}

// A Program is a random goal, and the Go that builds it. The zero Program is True.
type Program struct {
	kind  kind
	parts []Program
	leaf  logic.Goal
	text  string
}

type kind int

const (
	conj kind = iota
	disj
	scope
	once
	not
	plain // a leaf with no effect
	own
	ping
	cutting
)

var names = map[kind]string{conj: "Conj", disj: "Disj", scope: "cut.Scope", once: "cut.Once", not: "cut.Not"}

// Goal returns the goal.
func (p Program) Goal() logic.Goal { return p.with(logic.Shift(Ping{})) }

// with returns the goal, with reply in place of each Ping.
func (p Program) with(reply logic.Goal) logic.Goal {
	parts := lo.Map(p.parts, func(part Program, _ int) logic.Goal { return part.with(reply) })
	switch p.kind {
	case conj:
		return logic.Conj(parts...)
	case disj:
		return logic.Disj(parts...)
	case scope:
		return cut.Scope(parts[0])
	case once:
		return cut.Once(parts[0])
	case not:
		return cut.Not(parts[0])
	case ping:
		return reply
	}
	return p.leaf
}

// String returns Go for a file that imports logic and handlertest with a dot.
// An effect of your own that is more than one Shift appears as its goal prints.
func (p Program) String() string {
	switch {
	case p.kind == own:
		return spelled(p.leaf)
	case p.leaf != nil:
		return p.text
	case len(p.parts) == 0:
		return "True()"
	}
	return fmt.Sprintf("%s(%s)", names[p.kind], strings.Join(lo.Map(p.parts, func(part Program, _ int) string { return part.String() }), ", "))
}

// spelled adds the effect's type, which a printed Shift leaves out.
func spelled(g logic.Goal) string {
	if !strings.HasPrefix(g.String(), "Shift(") {
		return g.String()
	}
	r, _ := harness.First[any](g, maxSteps)
	switch v := reflect.ValueOf(r.Effect()); {
	case !v.IsValid() || v.Type().Name() == "":
		return g.String()
	case v.Kind() == reflect.Struct:
		return fmt.Sprintf("Shift(%s%+v)", v.Type().Name(), v)
	default:
		return fmt.Sprintf("Shift(%s(%#v))", v.Type().Name(), v)
	}
}

// GoString is String, for rapid's log.
func (p Program) GoString() string { return p.String() }

func join(k kind, parts []Program) Program {
	if k <= disj && len(parts) == 1 {
		return parts[0]
	}
	return Program{kind: k, parts: parts}
}

// without leaves out some kinds of leaf. A cut stays if it has a scope in p.
func (p Program) without(kinds ...kind) Program {
	switch {
	case slices.Contains(kinds, p.kind):
		return Program{}
	case p.leaf != nil:
		return p
	case p.kind > disj:
		kinds = lo.Without(kinds, cutting)
	}
	p.parts = lo.Map(p.parts, func(part Program, _ int) Program { return part.without(kinds...) })
	return p
}

// smaller lists the programs that are one step simpler, the simplest first.
func (p Program) smaller() []Program {
	if p.kind == conj && len(p.parts) == 0 {
		return nil
	}
	all := append([]Program{{}}, p.parts...)
	if len(p.parts) > 1 {
		for i := range p.parts {
			all = append(all, join(p.kind, slices.Concat(p.parts[:i], p.parts[i+1:])))
		}
	}
	for i, part := range p.parts {
		if part.kind == p.kind && p.kind <= disj && len(part.parts) > 0 {
			all = append(all, join(p.kind, slices.Concat(p.parts[:i], part.parts, p.parts[i+1:])))
		}
		for _, simpler := range part.smaller() {
			all = append(all, join(p.kind, slices.Concat(p.parts[:i], []Program{simpler}, p.parts[i+1:])))
		}
	}
	return all
}
