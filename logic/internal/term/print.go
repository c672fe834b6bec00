package term

import (
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
)

const maxText = 64 << 20

// A Call prints as Name(Args), where each of Args is an item for [Format].
type Call struct {
	Name string
	Args []any
}

// A Where prints as Item where Conditions, each of them an item for [Format].
type Where struct {
	Item       any
	Conditions []any
}

// Elided is the item for what is not shown.
const Elided literal = "..."

// Text returns the item that prints n as a term.
func Text(n Node) any { return termText{n} }

// The other items that the printer queues, besides Go values.
type (
	literal  string
	termText struct{ n Node }
	listTail struct{ n Node }
	// parts is a Go struct, array or slice, from one part on.
	parts struct {
		value reflect.Value
		next  int
	}
)

// A printer keeps its own stack, since goals and terms may be nested deeply.
type printer struct {
	strings.Builder
	host    Host
	todo    []any
	numbers map[*Variable]int
	within  map[reference]bool // the Go values being printed, to stop at a cycle
}

// Format prints an item: a [Call], a [Text], [Elided], what h describes, or else
// any value as fmt would. Variables are numbered as they first appear, and text
// beyond 64 MiB is cut off.
func Format(h Host, item any) string {
	p := printer{host: h, todo: []any{item}, numbers: map[*Variable]int{}, within: map[reference]bool{}}
	for len(p.todo) > 0 {
		if p.Len() > maxText {
			return p.String() + string(Elided)
		}
		item, p.todo = p.todo[len(p.todo)-1], p.todo[:len(p.todo)-1]
		p.print(item)
	}
	return p.String()
}

// then queues items to be printed next, in order.
func (p *printer) then(items ...any) {
	for _, item := range slices.Backward(items) {
		p.todo = append(p.todo, item)
	}
}

func (p *printer) thenList(items []any) {
	for i, item := range slices.Backward(items) {
		if p.then(item); i > 0 {
			p.then(literal(", "))
		}
	}
}

func (p *printer) print(item any) {
	switch item := item.(type) {
	case literal:
		p.WriteString(string(item))
	case Call:
		p.WriteString(item.Name + "(")
		p.then(literal(")"))
		p.thenList(item.Args)
	case Where:
		p.thenList(item.Conditions)
		p.then(item.Item, literal(" where "))
	case termText:
		p.term(item.n)
	case listTail:
		p.tail(item.n)
	case parts:
		p.parts(item, true)
	case reference:
		delete(p.within, item)
	case reflect.Value:
		p.value(item)
	default:
		if described, ok := p.host.Describe(item); ok {
			p.print(described)
		} else {
			_, _ = fmt.Fprint(p, item) // a strings.Builder cannot fail
		}
	}
}

func (p *printer) term(n Node) {
	switch n := n.(type) {
	case nil:
		p.WriteString("<zero Term>")
	case nilValue:
		p.WriteString("<nil>")
	case *Variable:
		if _, ok := p.numbers[n]; !ok {
			p.numbers[n] = len(p.numbers)
		}
		p.WriteString("_" + strconv.Itoa(p.numbers[n]))
	case *Compound:
		if _, isList := n.Shape.(cellShape); isList {
			p.then(literal("["), termText{n.Args[0]}, listTail{n.Args[1]})
			return
		}
		d := Call{Name: n.Shape.Name()}
		for _, arg := range n.Args {
			d.Args = append(d.Args, termText{arg})
		}
		p.print(d)
	default:
		p.value(addressable(reflect.ValueOf(n)))
	}
}

func (p *printer) tail(n Node) {
	if cell, ok := n.(*Compound); ok {
		p.then(literal(" "), termText{cell.Args[0]}, listTail{cell.Args[1]})
	} else if IsPlain(n) {
		p.then(literal("]"))
		p.parts(parts{value: reflect.ValueOf(n)}, true)
	} else {
		p.then(literal(" | "), termText{n}, literal("]"))
	}
}

func (p *printer) parts(rest parts, separate bool) {
	if rest.next < partCount(rest.value) {
		if separate {
			p.WriteByte(' ')
		}
		p.then(part(rest.value, rest.next), parts{rest.value, rest.next + 1})
	}
}

// value prints as %v does, but follows pointers, and survives depth and cycles.
func (p *printer) value(v reflect.Value) {
	if v.Kind() == reflect.Interface && !v.IsNil() {
		v = addressable(v.Elem())
	}
	own := v.Interface()
	if described, ok := p.host.Describe(own); ok {
		p.print(described)
		return
	}
	switch own.(type) {
	case fmt.Stringer, error, nil:
		p.print(own)
		return
	}
	if ref, ok := referenceOf(v); ok {
		if p.within[ref] {
			p.WriteString("<cycle>")
			return
		}
		p.within[ref] = true
		p.then(ref)
	}
	switch kind := v.Kind(); {
	case isOpaque(v):
		p.WriteString("<" + v.Type().String() + ">")
	case kind == reflect.Struct && v.NumField() == 0:
		p.WriteString(v.Type().Name() + "{}") // tells the variants of a sum type apart
	case kind == reflect.Struct:
		p.enclose(v, "{", "}")
	case kind == reflect.Array || kind == reflect.Slice:
		p.enclose(v, "[", "]")
	case kind == reflect.Pointer && !v.IsNil():
		p.then(literal("&"), v.Elem())
	case kind == reflect.Map:
		p.entries(v)
	default:
		p.print(v.Interface())
	}
}

func (p *printer) enclose(v reflect.Value, opening, closing literal) {
	p.WriteString(string(opening))
	p.then(closing)
	p.parts(parts{value: v}, false)
}

func (p *printer) entries(v reflect.Value) {
	type mapEntry struct {
		key   string
		value reflect.Value
	}
	var entries []mapEntry
	for entry := v.MapRange(); entry.Next(); {
		entries = append(entries, mapEntry{fmt.Sprint(entry.Key()), addressable(entry.Value())})
	}
	slices.SortFunc(entries, func(a, b mapEntry) int { return strings.Compare(a.key, b.key) })
	p.WriteString("map[")
	p.then(literal("]"))
	for i, entry := range slices.Backward(entries) {
		if p.then(literal(entry.key+":"), entry.value); i > 0 {
			p.then(literal(" "))
		}
	}
}
