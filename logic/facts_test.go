package logic_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/internal/oracle/proptest"
	. "github.com/ramify/ramify/logic"
	. "github.com/ramify/ramify/logic/explore"
)

func ExampleFacts2() {
	type birth struct{ Parent, Child string }
	births := []birth{{"ann", "bob"}, {"bob", "cat"}, {"eve", "fay"}, {"bob", "dan"}}
	parent := Facts2(births, func(b birth) (string, string) { return b.Parent, b.Child })

	child, grandchild := Var[string](), Var[string]()
	for name, err := range Run(context.Background(), grandchild, Conj(parent(Val("ann"), child), parent(child, grandchild))) {
		fmt.Println(name, err)
	}
	// Output:
	// cat <nil>
	// dan <nil>
}

// A factRow has its number in the last column, which shows the order of the answers.
type factRow [4]tree

type relation4 = func(a, b, c, number Term[tree]) Goal

func indexedRows(rows []factRow) relation4 {
	return Facts4(rows, func(r factRow) (_, _, _, _ tree) { return r[0], r[1], r[2], r[3] })
}

func scannedRows(rows []factRow) relation4 {
	return func(a, b, c, number Term[tree]) Goal {
		return Each(rows, func(r factRow) Goal {
			return Conj(Eq(a, Val(r[0])), Eq(b, Val(r[1])), Eq(c, Val(r[2])), Eq(number, Val(r[3])))
		})
	}
}

func drawRows(t *rapid.T, cell *rapid.Generator[tree]) []factRow {
	return lo.Times(rapid.SampledFrom([]int{12, 30, 3, 1, 0}).Draw(t, "rows"), func(i int) factRow {
		return factRow{cell.Draw(t, "a"), cell.Draw(t, "b"), cell.Draw(t, "c"), i}
	})
}

func TestFactsMeanAScan(t *testing.T) {
	cell := rapid.SampledFrom([]tree{0, 1, fork{0, 1}, fork{0, 0}, fork{1, fork{0, 1}}, [1]tree{0}, nil})
	proptest.Check(t, 1000, func(t *rapid.T) {
		w, rows, number := newWorld(), drawRows(t, cell), Var[tree]()
		variable := rapid.SampledFrom(w.vars)
		pattern := rapid.Custom(func(t *rapid.T) Term[tree] {
			return []Term[tree]{
				variable.Draw(t, "variable"), Var[tree](), Val(cell.Draw(t, "value")), drawPattern(t, w, 1),
				forkOf.Of(variable.Draw(t, "left"), Val[tree](1)), forkOf.Of(Val(cell.Draw(t, "first")), drawPattern(t, w, 1)),
			}[rapid.IntRange(0, 5).Draw(t, "kind")]
		})
		side := rapid.Custom(func(t *rapid.T) Goal {
			x, y := variable.Draw(t, "x"), pattern.Draw(t, "y")
			return []Goal{
				True(), Eq(x, y), Dif(x, y), WhenBound(x, Disj(True(), Eq(variable.Draw(t, "z"), y))),
			}[rapid.IntRange(0, 3).Draw(t, "kind")]
		})
		a, b, c := pattern.Draw(t, "a"), pattern.Draw(t, "b"), pattern.Draw(t, "c")
		before, later := Conj(side.Draw(t, "first"), side.Draw(t, "second")), side.Draw(t, "later")
		shown := world{vars: append(slices.Clone(w.vars), number)}
		settle := Conj(lo.Map(w.vars, func(v Term[tree], _ int) Goal { return IfBound(v, True(), Eq(v, Val[tree](1))) })...)
		indexed, scanned := indexedRows(rows)(a, b, c, number), scannedRows(rows)(a, b, c, number)
		for _, around := range []func(Goal) Goal{
			func(g Goal) Goal { return Conj(before, g, settle) },
			func(g Goal) Goal { // resumed under more bindings
				return Conj(Reset(Conj(before, g), func(r Result[None]) Goal { return Conj(later, r.Alt()) }), settle)
			},
		} {
			require.Equal(t, observe(t, shown, around(scanned)), observe(t, shown, around(indexed)))
		}
	})
}

type bead struct {
	next *bead
	n    int
}

// awkwardValues returns values of every kind, most of them equal to another that is not identical.
func awkwardValues() []tree {
	once, twice, other := &bead{n: 1}, &bead{n: 1}, &bead{n: 2}
	once.next, twice.next, other.next = once, &bead{twice, 1}, other
	long := func(last int) []int { return append(make([]int, 2000), last) }
	loop := func() tree { m := map[int]tree{}; m[0] = m; return m }
	f, ch := func() {}, make(chan int)
	return []tree{
		nil, 1, int64(1), uint8(1), true, false, "", "a", id(1), struct{}{}, None{},
		0.0, math.Copysign(0, -1), math.NaN(), -math.NaN(), float32(math.NaN()), complex(0, math.NaN()), complex(0, -math.NaN()),
		[]int(nil), []int{}, []int{1}, []int{1}, [1]int{1}, []tree{math.NaN(), nil}, []tree{math.NaN(), nil}, long(1), long(1), long(2),
		lo.ToPtr(1), lo.ToPtr(1), lo.ToPtr(2), (*int)(nil), once, twice, other, loop(), loop(),
		map[string]int(nil), map[string]int{}, map[string]int{"a": 1, "b": 2}, map[string]int{"b": 2, "a": 1}, map[string]int{"a": 2, "b": 1},
		f, f, func() {}, ch, ch, make(chan int), fork{[]int{}, 1}, fork{[]int(nil), 1},
		Val(1), Val(1), Val(2), Var[int](), True(), Eq(Val(1), Val(1)), Eq(Val(1), Val(1)), fork{Val(1), 0}, fork{Val(1), 0}, fork{Val(2), 0},
	}
}

func TestFactsHaveTheEqualityOfVal(t *testing.T) {
	values, number := awkwardValues(), Var[tree]()
	rows := lo.Map(values, func(v tree, i int) factRow { return factRow{v, 0, v, i} })
	indexed, scanned := indexedRows(rows), scannedRows(rows)
	for i, v := range append(values, awkwardValues()...) {
		for _, c := range []Term[tree]{Val(v), Var[tree]()} {
			want := all(t, number, scanned(Val(v), Var[tree](), c, number))
			assert.Equal(t, want, all(t, number, indexed(Val(v), Var[tree](), c, number)), "value %d, a %T", i, v)
		}
	}
}

func TestFactsRefuseHiddenTermsAsAScanDoes(t *testing.T) {
	type box struct{ inside Term[int] }
	x, number := Var[int](), Var[tree]()
	rows := []factRow{{box{x}, 0, 0, 0}, {1, 0, 0, 1}, {box{Val(1)}, 0, 0, 2}, {box{x}, 0, 0, 3}}
	for _, key := range []tree{box{x}, box{Val(1)}, box{Val(2)}, box{Var[int]()}, 1} {
		want, wantErr := collect(number, scannedRows(rows)(Val(key), Var[tree](), Var[tree](), number))
		got, err := collect(number, indexedRows(rows)(Val(key), Var[tree](), Var[tree](), number))
		assert.Equal(t, want, got)
		assert.Equal(t, wantErr, err)
		assert.Equal(t, key == 1, err == nil)
	}
}

func TestFactsGoByTheSplitOfADeclaration(t *testing.T) {
	tens := Declare1("tens", func(n int) int { return 10 * n }, func(n int) (int, bool) { return n / 10, n > 0 })
	numbers, x := Facts2([]int{0, 10, 25, 12}, func(n int) (int, int) { return n, n }), Var[int]()
	assert.Equal(t, []int{10, 12}, all(t, x, numbers(tens.Of(Val(1)), x)))
	assert.Empty(t, all(t, x, numbers(tens.Of(Val(0)), x)))
}

func TestFactsOfEveryWidth(t *testing.T) {
	rows, x, v := []int{10, 20, 10}, Var[int](), Val[int]
	for want, g := range map[int]Goal{
		10: Conj(Facts1(rows, func(r int) int { return r })(x), Eq(x, v(10))),
		11: Facts2(rows, func(r int) (_, _ int) { return r, r + 1 })(v(10), x),
		12: Facts3(rows, func(r int) (_, _, _ int) { return r, r + 1, r + 2 })(v(10), v(11), x),
		13: Facts4(rows, func(r int) (_, _, _, _ int) { return r, r + 1, r + 2, r + 3 })(v(10), v(11), v(12), x),
		14: Facts5(rows, func(r int) (_, _, _, _, _ int) { return r, r + 1, r + 2, r + 3, r + 4 })(v(10), v(11), v(12), v(13), x),
		15: Facts6(rows, func(r int) (_, _, _, _, _, _ int) { return r, r + 1, r + 2, r + 3, r + 5, r + 4 })(v(10), v(11), v(12), v(13), x, v(14)),
	} {
		assert.Equal(t, []int{want, want}, all(t, x, g))
	}
}

// A chain has a link from each number to the next, and the two as a pair as well.
func chainOfFacts(links int) func(from, to Term[int], both Term[Pair[int, int]]) Goal {
	return Facts3(lo.Range(links), func(i int) (int, int, Pair[int, int]) { return i, i + 1, Pair[int, int]{i, i + 1} })
}

func TestFactsLeaveNoChoicePointAfterTheLastMatch(t *testing.T) {
	link := chainOfFacts(3000)
	same := Facts2([]int{0, 1, 2}, func(i int) (int, int) { return i, 2 - i })
	few := chainOfFacts(3)
	var walk func(from int) Goal
	walk = func(from int) Goal {
		return Fresh5(func(to, x, y, z Term[int], both Term[Pair[int, int]]) Goal {
			return Disj(When(from == 3000), Conj(When(from < 3000),
				link(Val(from), to, both), same(x, x), few(y, z, PairOf(Val(1), z)), With(to, walk)))
		})
	}
	found, err := collect(Val(0), walk(0), MaxPending(20))
	require.NoError(t, err)
	assert.Len(t, found, 1)
}

func TestFactsTakeFewStepsAndChargeForAScan(t *testing.T) {
	link, x, y := chainOfFacts(5000), Var[int](), Var[int]()
	for _, g := range []Goal{
		link(Val(4000), y, Var[Pair[int, int]]()),
		link(x, y, PairOf(Val(4000), Val(4001))),
		link(Val(4000), Var[int](), PairOf(x, y)),
		link(x, Var[int](), PairOf(Val(4000), y)),
		IfFirst(link(x, Var[int](), PairOf(x, Var[int]())), Eq(y, Val(4001)), Fail()),
	} {
		found, err := collect(y, g, MaxSteps(20))
		require.NoError(t, err, g)
		assert.Equal(t, []int{4001}, found)
	}
	assert.ErrorIs(t, errorOf(link(x, x, Var[Pair[int, int]]()), MaxSteps(1000)), ErrStepLimit)
}

func TestFactsAreSharedBetweenGoroutines(t *testing.T) {
	link := chainOfFacts(2000)
	var group sync.WaitGroup
	for i := range 8 {
		group.Add(1)
		go func() {
			defer group.Done()
			x, both := Var[int](), Var[Pair[int, int]]()
			found, err := collect(x, Disj(link(Val(i), x, both), link(x, Val(i+1), both), link(Var[int](), x, PairOf(Val(i), x))))
			assert.NoError(t, err)
			assert.Equal(t, []int{i + 1, i, i + 1}, found)
		}()
	}
	group.Wait()
}

func TestPathsThroughFactsReplayInAnotherTable(t *testing.T) {
	rows := lo.Times(60, func(i int) factRow { return factRow{fmt.Sprint(i % 3), fork{i % 2, i}, i % 5, i} })
	first, second := Var[tree](), Var[tree]()
	answers := func(path Path) (found []Pair[tree, tree], here, rest []Path) {
		facts, shared := indexedRows(rows), Var[tree]()
		g := Conj(facts(Val[tree]("1"), Var[tree](), shared, first), facts(Var[tree](), forkOf.Of(Val[tree](1), second), shared, second))
		explorer := NewExplorer(t.Context(), policy(func() {}))
		explorer.Start(NewBranch(g, id(0), path))
		for event, err := explorer.Next(); event != Exhausted; event, err = explorer.Next() {
			if require.NoError(t, err); event == Answered {
				left, _ := pathOfRest(explorer)
				found = append(found, lo.Must(AnswerValue(explorer, PairOf(first, second))))
				here, rest = append(here, pathHere(explorer)), append(rest, left)
			}
		}
		return found, here, rest
	}
	found, here, rest := answers(nil)
	require.Len(t, found, 20*6)
	for i := 0; i < len(found)-1; i += 7 {
		one, _, _ := answers(here[i])
		others, _, _ := answers(rest[i])
		assert.Equal(t, found[i:], append(one, others...))
	}
	assert.Empty(t, rest[len(rest)-1])
}

func TestMisusedFacts(t *testing.T) {
	x := Var[int]()
	assert.ErrorContains(t, errorOf(Facts2[int, int, int](nil, nil)(x, x)), "a nil function passed to Facts2")
	one := Facts1([]int{1}, func(i int) int { return i })
	assert.ErrorIs(t, errorOf(one(Term[int]{})), ErrMisuse)
	assert.ErrorIs(t, errorOf(chainOfFacts(2)(x, Val(1), PairOf(x, Term[int]{}))), ErrMisuse)
	assert.Equal(t, "Facts1(_0)", one(x).String())

	list := Var[[]int]()
	lists := Facts1([][]int{{1, 1}}, func(xs []int) []int { return xs })
	assert.Zero(t, count(t, Conj(Eq(list, Cons(Val(1), list)), lists(list))), "a cyclic argument")
}
