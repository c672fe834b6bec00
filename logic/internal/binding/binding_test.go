package binding_test

import (
	"maps"
	"reflect"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/internal/oracle/proptest"
	. "github.com/ramify/ramify/logic/internal/binding"
	"github.com/ramify/ramify/logic/internal/term"
)

// typed stands in for logic's Term.
type (
	typed struct {
		_    [0]int
		node term.Node
	}
	host struct{}
)

func (host) IsTerm(v reflect.Value) bool { return v.Type() == reflect.TypeFor[typed]() }
func (host) IsCode(any) bool             { return false }
func (host) Describe(any) (any, bool)    { return nil, false }

func (h host) Unifier(a, b term.Node) (term.Unifier, bool, error) { return Unifier(h, a, b) }

func renameApart(env term.Environment, n term.Node) (term.Node, error) {
	return term.RenameApart(host{}, env, n)
}

func newBindings() *Bindings {
	b := new(Bindings)
	b.Init(host{})
	return b
}

func list(tail term.Node, heads ...term.Node) term.Node {
	return term.ListOf(term.ListShape[int]{}, heads, tail)
}

// A model is bindings done plainly: a map, which is copied to be kept.
type model map[*term.Variable]term.Node

func (m model) Lookup(v *term.Variable) term.Node { return m[v] }

func (m model) unify(x, y term.Node) bool {
	x, y = m.deref(x), m.deref(y)
	if v, ok := x.(*term.Variable); ok && x != y {
		m[v] = y
	} else if v, ok := y.(*term.Variable); ok && x != y {
		m[v] = x
	}
	return m.deref(x) == m.deref(y)
}

func (m model) deref(n term.Node) term.Node {
	if v, ok := n.(*term.Variable); ok && m[v] != nil {
		return m.deref(m[v])
	}
	return n
}

func TestPointsAndVersionsKeepWhatAMapWould(t *testing.T) {
	type state struct {
		model     model
		variables []term.Node
		point     *Point
		version   *Version
	}
	proptest.Check(t, 300, func(t *rapid.T) {
		b, now := newBindings(), state{model: model{}, variables: []term.Node{term.NewVariable(), term.NewVariable()}}
		var saved, captured []state
		copyOf := func(s state) state {
			s.model, s.variables = maps.Clone(s.model), slices.Clip(s.variables)
			return s
		}
		pop := func(t *rapid.T) (s state) {
			if len(saved) == 0 {
				t.Skip("no point")
			}
			s, saved = saved[len(saved)-1], saved[:len(saved)-1]
			return s
		}
		t.Repeat(map[string]func(*rapid.T){
			"fresh": func(*rapid.T) { now.variables = append(now.variables, b.NewVariable()) },
			"unify": func(t *rapid.T) {
				nodes := append([]term.Node{0, 1}, now.variables...)
				x, y := nodes[rapid.IntRange(2, len(nodes)-1).Draw(t, "x")], nodes[rapid.IntRange(0, len(nodes)-1).Draw(t, "y")]
				require.Equal(t, now.model.unify(x, y), b.Unify(x, y))
			},
			"save": func(*rapid.T) {
				s := copyOf(now)
				s.point = new(Point)
				b.Save(s.point)
				saved = append(saved, s)
			},
			"backtrack": func(t *rapid.T) {
				now = pop(t)
				b.Restore(now.point)
				b.Release(now.point)
			},
			"cut": func(t *rapid.T) { b.Cut(pop(t).point) },
			"capture": func(*rapid.T) {
				s := copyOf(now)
				s.version = b.Capture()
				captured = append(captured, s)
			},
			"": func(t *rapid.T) {
				require.Equal(t, text(t, now.model, now.variables), text(t, b.Environment(), now.variables))
			},
		})
		other := newBindings()
		for _, s := range captured {
			want := text(t, s.model, s.variables)
			for _, reader := range []*Bindings{b, other} {
				reader.Jump(s.version)
				require.Equal(t, want, text(t, reader.Environment(), s.variables))
			}
			alone, err := (*Lease)(nil).Read(s.version, list([]int{}, s.variables...), renameApart)
			require.NoError(t, err)
			require.Equal(t, want, term.Format(host{}, term.Text(alone)))
		}
	})
}

func text(t require.TestingT, env term.Environment, variables []term.Node) string {
	n, err := renameApart(env, list([]int{}, variables...))
	require.NoError(t, err)
	return term.Format(host{}, term.Text(n))
}

func TestMergeAddsWhatAgrees(t *testing.T) {
	x, y := term.NewVariable(), term.NewVariable()
	from := newBindings()
	require.True(t, from.Unify(x, list(y, 1)))
	ver := from.Capture()

	agrees, differs := newBindings(), newBindings()
	require.True(t, agrees.Unify(x, []int{1, 2}))
	require.True(t, agrees.Merge(ver, Unbound))
	require.Equal(t, []int{2}, agrees.Deref(y))
	require.True(t, differs.Unify(x, []int{2}))
	require.False(t, differs.Merge(ver, Unbound))
	require.False(t, differs.Refused())
}

func TestCyclicTermsUnify(t *testing.T) {
	b := newBindings()
	x, y, z := b.NewVariable(), b.NewVariable(), b.NewVariable()
	require.True(t, b.Unify(x, list(x, 1)) && b.Unify(y, list(y, 1, 1)) && b.Unify(z, list(z, 1, 2)))
	require.True(t, b.Unify(x, y))
	require.False(t, b.Unify(x, z))
	require.ErrorIs(t, b.CheckGround(x), term.ErrCyclic)
}

func TestARefusalIsNoFailure(t *testing.T) {
	b := newBindings()
	require.False(t, b.Unify(nil, 1))
	require.ErrorIs(t, b.TakeRefusal(), term.ErrZero)

	hiding := []typed{{node: b.NewVariable()}}
	require.False(t, b.Unify(hiding, []typed{}))
	require.False(t, b.Refused())
	require.False(t, b.Unify(hiding, []typed{{node: 1}}))
	require.Equal(t, &HiddenError{Holder: reflect.TypeFor[[]typed]()}, b.TakeRefusal())
}

func TestASieveRejectsOnlyWhatCannotUnify(t *testing.T) {
	b := newBindings()
	var s Sieve
	s.Fill(b, list(b.NewVariable(), 1).(*term.Compound))
	require.True(t, s.Rejects(b, list([]int{}, 2)))
	for _, n := range []term.Node{list([]int{}, 1), list([]int{}, b.NewVariable()), b.NewVariable(), []int{1}} {
		require.False(t, s.Rejects(b, n))
	}
}

func TestALeaseReadsBeforeDuringAndAfterALoan(t *testing.T) {
	b := newBindings()
	x, y := b.NewVariable(), b.NewVariable()
	require.True(t, b.Unify(x, 1))
	early, lease := b.Capture(), b.Lease()
	require.True(t, b.Unify(y, 2))
	b.Capture()
	for _, next := range []func(){func() {}, b.Lend, b.Reclaim, b.EndLease} {
		next()
		n, err := lease.Read(early, list([]int{}, x, y), renameApart)
		require.NoError(t, err)
		require.Equal(t, "[1 _0]", term.Format(host{}, term.Text(n)))
	}
	require.Equal(t, 2, b.Deref(y))
}
