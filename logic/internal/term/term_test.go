package term_test

import (
	"math"
	"reflect"
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/ramify/ramify/logic/internal/term"
)

// typed and code stand in for logic's Term and Goal.
type (
	typed struct {
		_    [0]int
		node Node
	}
	code struct{ arg typed }
	host struct{ Host } // nothing here waits, so nothing needs a unifier
)

func (host) IsTerm(v reflect.Value) bool { return v.Type() == reflect.TypeFor[typed]() }

func (host) IsCode(v any) bool {
	_, ok := v.(code)
	return ok
}

func (host) Describe(v any) (any, bool) {
	if c, ok := v.(code); ok {
		return Call{Name: "code", Args: []any{Text(c.arg.node), Elided}}, true
	}
	return nil, false
}

type env map[*Variable]Node

func (e env) Lookup(v *Variable) Node { return e[v] }

func list(tail Node, heads ...Node) Node { return ListOf(ListShape[int]{}, heads, tail) }

func keyOf(t *testing.T, e env, n Node) string {
	t.Helper()
	normal, err := Normalize(host{}, e, n)
	require.NoError(t, err)
	key, _, err := Encode(normal)
	require.NoError(t, err)
	return key
}

func TestValuesAreEqualExactlyWhenTheirKeysAre(t *testing.T) {
	type handle struct {
		Opaque
		N int
	}
	one, same, shared := 1, 1, &handle{N: 1}
	classes := [][]Node{
		{1, 1}, {int8(1)}, {"1"}, {Of[error](nil), Of[any](nil)},
		{0.0, math.Copysign(0, -1)}, {math.NaN(), -math.NaN()},
		{&one, &same}, {[]int(nil), []int{}}, {[]int{1, 2}, []int{1, 2}}, {[]int{2, 1}},
		{map[int]int{1: 2, 3: 4}, map[int]int{3: 4, 1: 2}}, {map[int]int{1: 4, 3: 2}},
		{shared, shared}, {&handle{N: 1}},
	}
	for i, as := range classes {
		for j, bs := range classes {
			a, b := as[0], bs[len(bs)-1]
			equal, hidden := Equal(host{}, a, b)
			require.Nil(t, hidden)
			require.Equal(t, i == j, equal, "%#v and %#v", a, b)
			require.Equal(t, i == j, keyOf(t, nil, a) == keyOf(t, nil, b), "keys of %#v and %#v", a, b)
		}
	}
}

func TestOnlySmallValuesWithoutPaddingAreTheirBits(t *testing.T) {
	_, bits, ok := Bits([2]uint64{3, 4})
	require.True(t, ok)
	require.Equal(t, [2]uint64{3, 4}, bits)
	type padded struct {
		Small int8
		Large int64
	}
	for _, n := range []Node{[3]uint64{}, padded{}, 0.0, ""} {
		_, _, ok := Bits(n)
		require.False(t, ok, "%#v", n)
	}
}

func TestVariantsShareAKey(t *testing.T) {
	x, y := NewVariable(), NewVariable()
	require.Equal(t, keyOf(t, nil, list([]int{}, x, y)), keyOf(t, nil, list([]int{}, y, x)))
	require.NotEqual(t, keyOf(t, nil, list([]int{}, x, y)), keyOf(t, nil, list([]int{}, x, x)))
	require.Equal(t, keyOf(t, nil, []int{1, 2, 3}), keyOf(t, env{x: 2}, list([]int{3}, 1, x)))
}

func TestHiddenTermsAreReportedExceptInCode(t *testing.T) {
	x := NewVariable()
	open, closed := typed{node: x}, typed{node: 1}
	equal, hidden := Equal(host{}, []typed{open}, []typed{closed})
	require.False(t, equal)
	require.Equal(t, &Hidden{Holder: reflect.TypeFor[[]typed](), Pairs: [][2]Node{{x, 1}}}, hidden)

	equal, hidden = Equal(host{}, code{open}, code{closed})
	require.False(t, equal)
	require.Nil(t, hidden)

	_, variables, err := Encode([]typed{open})
	require.NoError(t, err)
	require.Len(t, variables, 1)
	require.Same(t, x, variables[0])
}

func TestACopySharesNoVariable(t *testing.T) {
	x, y := NewVariable(), NewVariable()
	original := list(y, x, x)
	copied, err := RenameApart(host{}, env{y: []int{7}}, original)
	require.NoError(t, err)
	require.Equal(t, "both([_0 _0 | _1], [_2 _2 7])", Format(host{}, Call{Name: "both", Args: []any{Text(original), Text(copied)}}))
}

func TestReadingNamesWhatIsWrong(t *testing.T) {
	x := NewVariable()
	for _, c := range []struct {
		in             env
		ground, finite error
	}{
		{env{x: []int{}}, nil, nil},
		{nil, ErrUnbound, nil},
		{env{x: list(x, 2)}, ErrCyclic, ErrCyclic},
		{env{x: list(nil, 2)}, ErrZero, ErrZero},
	} {
		_, err := Resolve(c.in, list(x, 1))
		require.Equal(t, c.ground, err)
		require.Equal(t, c.ground, CheckGround(c.in, list(x, 1)))
		require.Equal(t, c.finite, CheckFinite(c.in, list(x, 1)))
	}
}

func TestSharedPartsAreVisitedOnce(t *testing.T) {
	doubled := func() Node {
		var n Node = 1
		for range 200 {
			n = []any{n, n}
		}
		return n
	}
	equal, _ := Equal(host{}, doubled(), doubled())
	require.True(t, equal)
	require.Equal(t, keyOf(t, nil, doubled()), keyOf(t, nil, doubled()))
}

func TestFormat(t *testing.T) {
	cyclic := []any{1, nil}
	cyclic[1] = cyclic
	require.Equal(t, "[1 <cycle>]", Format(host{}, Text(cyclic)))
	require.Equal(t, "map[a:1 b:2]", Format(host{}, Text(map[string]int{"b": 2, "a": 1})))
	require.Equal(t, "[code(_0, ...)]", Format(host{}, Text([]code{{typed{node: NewVariable()}}})))
}
