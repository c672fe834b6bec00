package bif

import (
	"slices"
	"strconv"
	"strings"

	"github.com/samber/lo"

	"github.com/ramify/ramify/internal/format/text"
)

type variableBlock struct {
	name   token
	states []string
}

type probabilityBlock struct {
	name    token
	parents []token
	entries []entry
}

// An entry is a table, a default, or a row labelled with the parents' states.
type entry struct {
	start  token
	labels []token
	values []probability
}

// A parser collects the blocks of a file, without relating them to each other.
type parser struct {
	scanner
	variables []variableBlock
	tables    []probabilityBlock
	values    int           // read so far
	row       []probability // room to read one, so that its copy is made once
}

const quoteAdvice = `; put a name that has spaces in quotes, as in "very low"`

func (p *parser) blocks() {
	for t := p.next(); t.kind != end; t = p.next() {
		switch {
		case t.is("network"):
			p.names("{")
			for t := p.attribute(); !p.closes(t); t = p.attribute() {
				p.unexpected(t, "property or }")
			}
		case t.is("variable"):
			p.variable()
		case t.is("probability"):
			p.probability()
		case t.kind == word && strings.HasPrefix(t.text, "<"):
			p.failf(t.line, "this looks like XMLBIF, which is another format; save the network as plain BIF")
		case !t.is(";"):
			p.unexpected(t, "a BIF block: network, variable or probability")
		}
	}
}

func (p *parser) variable() {
	block := variableBlock{name: p.name()}
	p.requireDecoded(block.name)
	if t := p.next(); t.isName() && !t.is("type") && !t.is("property") {
		p.failf(t.line, "expected { but found %s%s", t, quoteAdvice)
	} else if !t.is("{") {
		p.unexpected(t, "{")
	}
	for t := p.attribute(); !p.closes(t); t = p.attribute() {
		switch {
		case !t.is("type"):
			p.unexpected(t, "type, property or }")
		case block.states != nil:
			p.failf(t.line, "%s has a second type", block.name)
		default:
			block.states = p.states(block.name)
		}
	}
	if block.states == nil {
		p.failf(block.name.line, "%s has no type", block.name)
	}
	p.variables = append(p.variables, block)
}

func (p *parser) states(variable token) []string {
	p.expect("discrete")
	p.expect("[")
	size := p.next()
	count, err := strconv.Atoi(size.text)
	if err != nil || count < 1 || count > MaxStates {
		p.unexpected(size, "a number of states from 1 to "+strconv.Itoa(MaxStates))
	}
	p.expect("]")
	p.expect("{")
	states := lo.Map(p.names("}"), func(t token, _ int) string {
		p.requireDecoded(t)
		return t.text
	})
	if len(states) != count {
		p.failf(size.line, "%s declares %d states but lists %d%s", variable, count, len(states), lo.Ternary(len(states) > count, quoteAdvice, ""))
	}
	if twice := lo.FindDuplicates(states); len(twice) > 0 {
		p.failf(size.line, "%s has the state %s twice", variable, text.Quote(twice[0]))
	}
	return states
}

func (p *parser) probability() {
	p.expect("(")
	block := probabilityBlock{name: p.name(), parents: p.names(")")}
	p.expect("{")
	for t := p.attribute(); !p.closes(t); t = p.attribute() {
		e := entry{start: t}
		if t.is("(") {
			e.labels = p.names(")")
		} else if !t.is("table") && !t.is("default") {
			p.unexpected(t, "a row in parentheses, table, default, property or }")
		}
		e.values = p.probabilities()
		block.entries = append(block.entries, e)
	}
	p.tables = append(p.tables, block)
}

func (p *parser) probabilities() []probability {
	values := p.row[:0]
	for t := p.next(); p.err == nil && !t.is(";"); t = p.next() {
		value, ok := parseProbability(t.text)
		if !ok {
			p.unexpected(t, "a probability from 0 to 1, such as 0.25, or ;")
		}
		if p.values++; p.values > MaxProbabilities {
			p.failf(t.line, "the file has more than %d probabilities", MaxProbabilities)
		}
		values = append(values, value)
	}
	p.row = values
	return slices.Clone(values)
}

// attribute returns the first token of a block's next item that is no property.
func (p *parser) attribute() token {
	for {
		if t := p.next(); t.is("property") {
			p.skipProperty()
		} else if !t.is(";") {
			return t
		}
	}
}

func (p *parser) closes(t token) bool { return p.err != nil || t.is("}") }

func (p *parser) name() token {
	t := p.next()
	if !t.isName() {
		p.unexpected(t, "a name")
	}
	return t
}

// requireDecoded refuses a name that has lost a letter, as two such could become one.
func (p *parser) requireDecoded(name token) {
	if text.Undecoded(name.text) {
		p.failf(name.line, "the name %s cannot be read", name)
	}
}

func (p *parser) names(closing string) (names []token) {
	for t := p.nextInList(); p.err == nil && !t.is(closing); t = p.nextInList() {
		if !t.isName() {
			p.unexpected(t, "a name or "+closing)
		}
		if len(names) == MaxStates {
			p.failf(t.line, "the list has more than %d names", MaxStates)
		}
		names = append(names, t)
	}
	return names
}

func (p *parser) expect(text string) {
	if t := p.next(); !t.is(text) {
		p.unexpected(t, text)
	}
}

func (p *parser) unexpected(t token, wanted string) {
	p.failf(t.line, "expected %s but found %s", wanted, t)
}
