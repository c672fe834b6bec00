package logic

import (
	"slices"
	"unsafe"

	"github.com/ramify/ramify/logic/internal/term"
	"github.com/ramify/ramify/logic/internal/vm"
)

// A Case is one shape that a [Match] tries, and what to do for it. Make one
// with [ValCase], [PairCase] or the Case method of a declared struct.
type Case[T any] struct {
	_      [0]*T
	clause vm.Clause
}

func structCase[T any](s term.Shape, hasBody bool, body vm.CaseBody) Case[T] {
	if !hasBody {
		return Case[T]{}
	}
	return Case[T]{clause: vm.Clause{Shape: declared(s), Then: body}}
}

// ValCase returns the case of a [Match] that runs g for the value v, such as a
// variant with no fields.
func ValCase[T any](v T, g Goal) Case[T] {
	return Case[T]{clause: vm.Clause{Value: term.Of(v), Then: g}}
}

// Match branches on the shape of t. It is the disjunction, over the cases, of
// unifying t with the case's shape and running the case. When t's shape is
// known and one case has it, Match makes no variable and no choice point.
func Match[T any](t Term[T], cases ...Case[T]) Goal {
	clauses := unsafe.Slice((*vm.Clause)(unsafe.Pointer(unsafe.SliceData(cases))), len(cases)) // a Case is nothing more
	for i := range clauses {
		if clauses[i].Shape == nil && clauses[i].Value == nil {
			return vm.Misuse("a zero Case, or one with a nil function, passed to Match")
		}
	}
	if _, isVariable := t.node.(*term.Variable); !isVariable && t.node != nil {
		// No binding can change the shape, so the other cases need not be kept.
		g := &matched{term: t.node}
		if only, fields, _ := vm.OnlyFit(clauses, t.node, g.few[:0]); fields != nil {
			g.then, g.fields = clauses[only].Then, fields
			return g
		}
	}
	return &match{t.node, slices.Clone(clauses)}
}

// A matched is a Match whose case was plain when it was built.
type matched struct {
	term   node
	then   any
	fields []node
	few    [2]node
}

func (g *matched) Step(*vm.Machine) Goal { return vm.GoalOf(g.then, g.fields) }
func (g *matched) String() string        { return vm.Format(g) }
func (g *matched) Describe() term.Call   { return vm.Call("Match", term.Text(g.term), term.Elided) }

type match struct {
	term    node
	clauses []vm.Clause
}

func (g *match) Step(m *vm.Machine) Goal {
	known := m.Bindings.Deref(g.term)
	if known == nil {
		return Error(vm.ErrZeroTerm)
	}
	switch only, fields, fitting := vm.OnlyFit(g.clauses, known, m.Bindings.Scratch()); {
	case fitting == 0:
		return vm.FailGoal{}
	case fitting > 1:
		return m.Choose(g, 0, g.Size())
	case fields != nil:
		return vm.GoalOf(g.clauses[only].Then, fields)
	default:
		return g.clauses[only].Unifying(m, known)
	}
}

func (g *match) Size() uint64 { return uint64(len(g.clauses)) }

func (g *match) Branch(m *vm.Machine, i uint64) Goal { return g.clauses[i].Unifying(m, g.term) }

func (g *match) String() string      { return vm.Format(g) }
func (g *match) Describe() term.Call { return vm.Call("Match", term.Text(g.term), term.Elided) }

func (g *match) OnlyBody(m *vm.Machine) (body vm.CaseBody) {
	if known := m.Bindings.Deref(g.term); known != nil {
		if only, _, fitting := vm.OnlyFit(g.clauses, known, nil); fitting == 1 {
			body, _ = g.clauses[only].Then.(vm.CaseBody)
		}
	}
	return body
}

func (g *matched) OnlyBody(*vm.Machine) vm.CaseBody {
	body, _ := g.then.(vm.CaseBody)
	return body
}

// fields is a struct's declaration. Its type parameter is the type of the
// build function, which makes each list of field types a type of its own.
type fields[Build any] struct {
	label    string
	splitter func(plain node, fields []node) ([]node, bool)
	builder  func(fields []node) node
}

func (f *fields[Build]) Name() string { return f.label }

func (f *fields[Build]) Split(plain node, into []node) ([]node, bool) {
	return f.splitter(plain, into)
}

func (f *fields[Build]) Build(fields []node) node { return f.builder(fields) }

func mustDeclare(name string, complete bool) {
	if !complete {
		panic("logic: the declaration of " + name + " needs both a build and a split function")
	}
}

func declared(s term.Shape) term.Shape {
	if s == nil {
		panic("logic: a zero Struct; make one with a Declare function")
	}
	return s
}
