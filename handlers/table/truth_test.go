package table_test

import (
	"maps"
	"runtime/debug"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/handlers/findall"
	"github.com/ramify/ramify/handlers/table"
	"github.com/ramify/ramify/internal/oracle/proptest"
	. "github.com/ramify/ramify/logic"
	"github.com/ramify/ramify/logic/explore"
)

// A normalProgram has relations of one argument. That is one of the constants, or from
// there up one of a clause's two variables.
type (
	normalProgram struct {
		Relations, Constants int
		Clauses              []clause
	}
	clause struct {
		Head literal
		Body []literal
		// Difs are pairs of arguments, posted before the body or after it.
		Difs [][]int
		Late bool
	}
	literal struct {
		Relation, Arg int
		Negated       bool
	}
)

func drawProgram(t *rapid.T) normalProgram {
	p := normalProgram{Relations: rapid.IntRange(1, 7).Draw(t, "relations"), Constants: rapid.IntRange(1, 3).Draw(t, "constants")}
	literals := rapid.Custom(func(t *rapid.T) literal {
		return literal{rapid.IntRange(0, p.Relations-1).Draw(t, "relation"), rapid.IntRange(0, p.Constants+1).Draw(t, "arg"), rapid.Bool().Draw(t, "negated")}
	})
	for range rapid.IntRange(p.Relations, 3*p.Relations).Draw(t, "clauses") {
		size := rapid.SampledFrom([]int{1, 2, 1, 2, 3, 0}).Draw(t, "size")
		difs := rapid.SliceOfN(rapid.SliceOfNDistinct(rapid.IntRange(0, p.Constants+1), 2, 2, rapid.ID), 0, 2).Draw(t, "difs")
		p.Clauses = append(p.Clauses, clause{literals.Draw(t, "head"), rapid.SliceOfN(literals, size, size).Draw(t, "body"), difs, rapid.Bool().Draw(t, "late")})
	}
	return p
}

// consequences is the least model in which a negation holds unless it is of something assumed.
func (p normalProgram) consequences(assumed map[[2]int]bool) map[[2]int]bool {
	model := map[[2]int]bool{}
	for size := -1; size < len(model); {
		size = len(model)
		for _, c := range p.Clauses {
			for i := range p.Constants * p.Constants {
				values := append(lo.Range(p.Constants), i/p.Constants, i%p.Constants)
				fact := func(l literal) [2]int { return [2]int{l.Relation, values[l.Arg]} }
				differ := lo.EveryBy(c.Difs, func(args []int) bool { return values[args[0]] != values[args[1]] })
				if differ && lo.EveryBy(c.Body, func(l literal) bool { return lo.Ternary(l.Negated, !assumed[fact(l)], model[fact(l)]) }) {
					model[fact(c.Head)] = true
				}
			}
		}
	}
	return model
}

// model is Van Gelder's alternating fixed point. It leaves out what is false.
func (p normalProgram) model() map[[2]int]table.Truth {
	for certain := map[[2]int]bool{}; ; {
		possible := p.consequences(certain)
		next := p.consequences(possible)
		if maps.Equal(next, certain) {
			return lo.MapValues(possible, func(_ bool, fact [2]int) table.Truth { return lo.Ternary(certain[fact], table.True, table.Undefined) })
		}
		certain = next
	}
}

// declare binds a head's variable only where a negation needs it, so calls and
// answers hold variables, and Difs on them.
func (p normalProgram) declare() []func(number) Goal {
	relations := make([]func(number) Goal, p.Relations)
	for i := range relations {
		clauses := lo.Filter(p.Clauses, func(c clause, _ int) bool { return c.Head.Relation == i })
		relations[i] = table.Relation("p", func(arg number) Goal {
			return Each(clauses, func(c clause) Goal {
				return Fresh2(func(x, y number) Goal {
					terms := append(lo.Times(p.Constants, Val[int]), x, y)
					difs := Conj(lo.Map(c.Difs, func(args []int, _ int) Goal { return Dif(terms[args[0]], terms[args[1]]) })...)
					locals := Conj(lo.Map(lo.Without([]int{p.Constants, p.Constants + 1}, c.Head.Arg), func(local, _ int) Goal {
						return Between(0, p.Constants-1, terms[local])
					})...)
					return Conj(Eq(arg, terms[c.Head.Arg]), lo.Ternary(c.Late, True(), difs), Conj(lo.Map(c.Body, func(l literal, _ int) Goal {
						call := relations[l.Relation](terms[l.Arg])
						return lo.Ternary(l.Negated, Conj(Between(0, p.Constants-1, terms[l.Arg]), table.Not(call)), call)
					})...), lo.Ternary(c.Late, difs, True()), locals)
				})
			})
		})
	}
	return relations
}

func TestRandomProgramsAgreeWithTheAlternatingFixedPoint(t *testing.T) {
	x, truth := Var[int](), Var[table.Truth]()
	seen := map[table.Truth]int{}
	proptest.Check(t, 600, func(rt *rapid.T) {
		p := drawProgram(rt)
		model, relations := p.model(), p.declare()
		var store table.Store
		for _, i := range rapid.Permutation(lo.Range(p.Relations)).Draw(rt, "order") {
			asked, instances := table.TruthOf(relations[i](x), truth), Between(0, p.Constants-1, x)
			answers, err := findall.All(t.Context(), PairOf(x, truth), store.Scope(lo.Ternary(rapid.Bool().Draw(rt, "open"), Conj(asked, instances), Conj(instances, asked))))
			require.NoError(rt, err)
			got := make([]table.Truth, p.Constants)
			for _, a := range answers {
				got[a.First] = max(got[a.First], a.Second)
			}
			for c := range got {
				want := model[[2]int{i, c}]
				seen[want]++
				require.Equal(rt, want, got[c], "p%d(%d)", i, c)
				holds, err := findall.Count(t.Context(), store.Scope(table.Not(relations[i](Val(c)))))
				require.ErrorIs(rt, err, lo.Ternary(want == table.Undefined, table.ErrUndefined, nil))
				require.Equal(rt, want == table.False, holds == 1)
			}
		}
	})
	assert.Greater(t, min(seen[table.False], seen[table.Undefined], seen[table.True]), 50)
}

// A stored path numbers the answers, and is replayed without what came before it.
func TestTheOrderUnderAPathDoesNotRestOnEarlierCalls(t *testing.T) {
	x, truth := Var[int](), Var[table.Truth]()
	proptest.Check(t, 400, func(rt *rapid.T) {
		p := drawProgram(rt)
		relations := p.declare()
		calls := rapid.Custom(func(t *rapid.T) Goal {
			value := Val(rapid.IntRange(0, p.Constants-1).Draw(t, "value"))
			known := rapid.SampledFrom([]Goal{True(), Eq(x, value), Dif(x, value)}).Draw(t, "known")
			return Conj(known, table.TruthOf(rapid.SampledFrom(relations).Draw(t, "relation")(x), truth))
		})
		last := calls.Draw(rt, "last")
		after := func(earlier []Goal) (order []Key) {
			note := WithCopy(PairOf(x, truth), func(answer Term[Pair[int, table.Truth]]) Goal {
				order = append(order, lo.Must(answer.Key(nil)))
				return True()
			})
			explorer := explore.NewExplorer(t.Context(), explore.Policy[int]{Visit: func(int, int) (int, bool) { return 0, true }, Digest: func(int) uint64 { return 0 }})
			explorer.Start(explore.NewBranch(table.Scope(Conj(Disj(Disj(earlier...), Conj(last, note)), Fail())), 0, nil))
			require.Equal(rt, explore.Exhausted, lo.Must(explorer.Next()))
			return order
		}
		require.Equal(rt, after(nil), after(rapid.SliceOfN(calls, 1, 4).Draw(rt, "earlier")))
	})
}

func TestWhatWaitsInCallsAndAnswers(t *testing.T) {
	x, y, truth := Var[int](), Var[int](), Var[table.Truth]()
	first := table.Relation("first", func(x number) Goal { return cut.Once(Between(1, 3, x)) })
	assert.Equal(t, []int{1, 2, 1}, all(t, x, table.Scope(Disj(first(x), Conj(Dif(x, Val(1)), first(x)), first(x)))))

	var apart func(a, b number) Goal
	apart = table.Relation2("apart", func(a, b number) Goal { return Disj(Dif(a, b), Conj(Dif(b, a), apart(b, a))) })
	assert.Equal(t, []int{2}, lo.Uniq(all(t, y, table.Scope(Conj(apart(x, y), Eq(x, Val(1)), Between(1, 2, y))))))

	assert.ErrorIs(t, errorOf(t, Conj(WhenBound(x, Fail()), first(x))), ErrWaiting)
	assert.ErrorIs(t, errorOf(t, table.Relation("waits", func(x number) Goal { return WhenBound(x, Fail()) })(x)), ErrWaiting)
	assert.Equal(t, []int{1}, all(t, y, table.Scope(Conj(WhenBound(truth, first(y)), table.TruthOf(first(x), truth)))))
}

func drawnGame(moves func(int) []int) (win func(number) Goal) {
	win = table.Relation("win", func(x number) Goal {
		return With(x, func(from int) Goal { return Each(moves(from), func(to int) Goal { return table.Not(win(Val(to))) }) })
	})
	return win
}

// longGames are programs of n tables or more, with the truth of the first when n is even.
var longGames = []struct {
	name  string
	first func(n int) Goal
	truth table.Truth
}{
	{"chain", func(n int) Goal {
		return drawnGame(func(i int) []int { return lo.Ternary(i < n, []int{i + 1}, nil) })(Val(0))
	}, table.False},
	{"ring", func(n int) Goal { return drawnGame(func(i int) []int { return []int{(i + 1) % n} })(Val(0)) }, table.Undefined},
	{"ring with a way out", func(n int) Goal {
		return drawnGame(func(i int) []int { return lo.Ternary(i == 0, []int{1, -1}, lo.Ternary(i < 0, nil, []int{(i + 1) % n})) })(Val(0))
	}, table.True},
	{"loops that fall one by one", func(n int) Goal {
		var p func(number) Goal
		p = table.Relation("p", func(x number) Goal {
			return With(x, func(i int) Goal {
				return Disj(p(x), Conj(table.Not(p(Val((i+1)%n))), When(i < n-1)))
			})
		})
		return p(Val(0))
	}, table.True},
}

func TestLongGamesUseNoGoStack(t *testing.T) {
	defer debug.SetMaxStack(debug.SetMaxStack(1 << 18))
	truth := Var[table.Truth]()
	for _, g := range longGames {
		assert.Equal(t, []table.Truth{g.truth}, all(t, truth, table.Scope(table.TruthOf(g.first(5000), truth))), g.name)
	}
}

func BenchmarkLongGames(b *testing.B) {
	for _, g := range longGames {
		for _, size := range []lo.Entry[string, int]{{Key: "10000", Value: 10_000}, {Key: "100000", Value: 100_000}} {
			b.Run(g.name+"/"+size.Key, func(b *testing.B) {
				for b.Loop() {
					require.EqualValues(b, 1, lo.Must(findall.Count(b.Context(), table.Scope(table.TruthOf(g.first(size.Value), Val(g.truth))))))
				}
			})
		}
	}
}

func TestUndefinedNeverPassesForTrue(t *testing.T) {
	win := drawnGame(func(i int) []int { return []int{1 - i} })
	inside := func(g Goal) Goal { return table.Relation("inside", func(number) Goal { return g })(Val(0)) }
	truth := Var[table.Truth]()
	for _, undefined := range []Goal{win(Val(0)), table.Not(win(Val(0))), inside(win(Val(0)))} {
		assert.ErrorIs(t, errorOf(t, undefined), table.ErrUndefined)
		assert.Equal(t, []table.Truth{table.Undefined}, all(t, truth, table.Scope(table.TruthOf(inside(undefined), truth))))
		for _, g := range []Goal{
			cut.Not(undefined), cut.Once(undefined), Conj(undefined, cut.Cut()), findall.Into(Val(1), undefined, Var[[]int]()), table.Scope(undefined),
			table.Min("least", func(_, v number) Goal { return Conj(undefined, Eq(v, Val(1))) })(Val(0), Val(1)),
		} {
			assert.ErrorIs(t, errorOf(t, g), table.ErrUndefined)
			assert.ErrorIs(t, errorOf(t, table.TruthOf(inside(g), truth)), table.ErrUndefined)
		}
	}
	drawn := inside(table.TruthOf(win(Val(0)), Val(table.Undefined)))
	assert.Equal(t, []table.Truth{table.True}, all(t, truth, table.Scope(table.TruthOf(drawn, truth))))

	x := Var[int]()
	mixed := table.Relation("mixed", func(x number) Goal { return Disj(Conj(win(Val(0)), Eq(x, Val(1))), Eq(x, Val(2))) })
	assert.Equal(t, []int{2}, all(t, x, table.Scope(cut.Once(mixed(x)))))
}

func TestWhatNotAndTruthOfRefuse(t *testing.T) {
	x, truth := Var[int](), Var[table.Truth]()
	loop := func(through func(self Goal) Goal) Goal {
		var p func(number) Goal
		p = table.Relation("p", func(x number) Goal { return through(p(x)) })
		return table.TruthOf(p(Val(0)), truth)
	}
	for _, through := range []func(Goal) Goal{
		func(p Goal) Goal { return table.TruthOf(p, Val(table.False)) },
		func(p Goal) Goal { return cut.Once(table.Not(p)) },
		func(p Goal) Goal { return Conj(table.Not(p), cut.Cut()) },
		func(p Goal) Goal {
			return table.Min("least", func(_, v number) Goal { return Conj(table.Not(p), Eq(v, Val(1))) })(Val(0), Val(1))
		},
	} {
		assert.ErrorIs(t, errorOf(t, loop(through)), table.ErrCycle)
	}
	win := drawnGame(func(int) []int { return nil })
	assert.ErrorIs(t, errorOf(t, table.Not(win(x))), ErrUnbound)
	assert.ErrorContains(t, errorOf(t, table.Not(win(x))), "table.Not of win(_0)")
	for _, g := range []Goal{nil, True(), Conj(win(x), win(x)), table.Not(win(x))} {
		assert.ErrorIs(t, errorOf(t, table.Not(g)), ErrMisuse)
		assert.ErrorIs(t, errorOf(t, table.TruthOf(g, truth)), ErrMisuse)
	}
}

func TestATruthPrintsAsAWord(t *testing.T) {
	assert.Equal(t, []string{"false", "undefined", "true"}, []string{table.False.String(), table.Undefined.String(), table.True.String()})
}
