package logic_test

import (
	"context"
	"runtime"
	"sync"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/internal/oracle/proptest"
	. "github.com/ramify/ramify/logic"
	. "github.com/ramify/ramify/logic/explore"
)

type relation = func(a, b, c Term[tree]) Goal

// A body is a random goal that a definition can reuse. It may call the relations given.
type body func(w world, callees []relation) Goal

func drawBody(t *rapid.T, depth int) body {
	kinds := []string{"eq", "eq", "call", "call", "dif", "guard", "apply", "member", "snip", "true", "fail"}
	if depth > 0 {
		kinds = append([]string{"conj", "disj", "fresh", "match", "conj", "disj", "first", "list", "commit", "test", "bound", "conj"}, kinds[:4]...)
	}
	kind := rapid.SampledFrom(kinds).Draw(t, "goal")
	a, b, c := drawTerm(t, 0), drawTerm(t, 1), drawTerm(t, 0)
	parts := lo.Times(lo.Ternary(depth > 0 && kind != "eq" && kind != "call", 3, 0), func(int) body { return drawBody(t, depth-1) })
	return func(w world, callees []relation) Goal {
		part := func(i int, more ...Term[tree]) Goal {
			return parts[i](lo.Reduce(more, func(w world, v Term[tree], _ int) world { return w.with(v) }, w), callees)
		}
		isZero := func(t tree) bool { return t == 0 }
		switch kind {
		case "conj":
			return Conj(part(0), part(1), part(2))
		case "disj":
			return Disj(part(0), part(1), part(2))
		case "fresh":
			return Fresh2(func(x, y Term[tree]) Goal { return part(0, x, y) })
		case "match":
			return Match(b(w), ValCase[tree](0, part(0)), forkOf.Case(func(l, r Term[tree]) Goal { return part(1, l, r) }), ValCase[tree](fork{0, 1}, part(2)))
		case "list":
			return Fresh(func(list Term[[]tree]) Goal {
				return Conj(Disj(True(), Eq(list, List(a(w))), Eq(list, Val([]tree{1})), Eq(list, Nil[tree]())),
					MatchList(list, part(0), func(head Term[tree], _ Term[[]tree]) Goal { return part(1, head) }))
			})
		case "first":
			return IfFirst(part(0), part(1), part(2))
		case "test":
			return Conj(Member(a(w), Val([]tree{0, 1})), IfFirst(Commit[snip](Guard(a(w), isZero)), part(0), part(1)))
		case "commit":
			return Commit[snip](Conj(part(0), Shift(snip{}), part(1)))
		case "bound":
			return IfBound(a(w), part(0), part(1))
		case "call":
			if len(callees) > 0 {
				return callees[0](a(w), b(w), c(w))
			}
		case "dif":
			return Dif(a(w), b(w))
		case "guard":
			return Conj(Eq(a(w), Val[tree](0)), Guard(a(w), isZero))
		case "apply":
			return Fresh(func(zero Term[bool]) Goal {
				return Conj(Member(a(w), Val([]tree{0, 1})), Apply(isZero, a(w), zero), Eq(zero, Val(false)))
			})
		case "member":
			return Member(a(w), List(b(w), c(w)))
		case "snip":
			return Shift(snip{})
		case "true", "fail":
			return When(kind == "true")
		}
		return Eq(a(w), b(w))
	}
}

// pathsOf returns the path to each of the first answers of g.
func pathsOf(t *rapid.T, g Goal) (paths []string) {
	x := NewExplorer(t.Context(), policy(func() {}))
	x.Start(NewBranch(Commit[snip](g), id(0), nil))
	for event, err := x.Next(); event != Exhausted && len(paths) < 30; event, err = x.Next() {
		require.NoError(t, err)
		paths = append(paths, string(pathHere(x)))
	}
	return paths
}

func TestADefinedRelationMeansItsBodyAndMakesItsChoices(t *testing.T) {
	proptest.Check(t, 500, func(t *rapid.T) {
		bodies, w, built := []body{drawBody(t, 2), drawBody(t, 3)}, newWorld(), 0
		query := func(define func(relation) relation) Goal {
			var callees []relation
			for _, b := range bodies {
				earlier := callees
				callees = []relation{define(func(x, y, z Term[tree]) Goal {
					built++
					return b(world{vars: []Term[tree]{x, y, z}}, earlier)
				})}
			}
			return Conj(Disj(True(), Eq(w.vars[2], Val[tree](fork{0, 1}))), callees[0](w.vars[0], w.vars[1], w.vars[2]))
		}
		plain := query(func(r relation) relation {
			return func(a, b, c Term[tree]) Goal { return Delay(func() Goal { return r(a, b, c) }) }
		})
		want, wantPaths := observe(t, w, plain), pathsOf(t, plain)
		built = 0
		defined := query(func(r relation) relation { return Define3("r", r) })
		require.Equal(t, want, observe(t, w, defined))
		require.Equal(t, wantPaths, pathsOf(t, defined))
		require.LessOrEqual(t, built, len(bodies))
	})
}

func definedAppend() (appended func(front, back, whole Term[[]int]) Goal) {
	return Define3("append", func(front, back, whole Term[[]int]) Goal {
		return MatchList(front, Eq(back, whole), func(head Term[int], tail Term[[]int]) Goal {
			return Fresh(func(rest Term[[]int]) Goal { return Conj(Eq(whole, Cons(head, rest)), appended(tail, back, rest)) })
		})
	})
}

func TestADefinedRelationRecursesInEveryDirectionOnManyGoroutines(t *testing.T) {
	appended, front, back, long := definedAppend(), Var[[]int](), Var[[]int](), lo.Range(5000)
	require.Equal(t, "append(_0, [], _1)", appended(front, Nil[int](), back).String())
	var group sync.WaitGroup
	found := make([][][]int, 4)
	for i := range found {
		group.Add(1)
		go func() {
			defer group.Done()
			found[i], _ = collect(front, appended(front, back, Val([]int{1, 2})))
		}()
	}
	group.Wait()
	require.Equal(t, lo.Times(4, func(int) [][]int { return [][]int{{}, {1}, {1, 2}} }), found)
	require.Equal(t, [][]int{long}, all(t, back, appended(Val(long[:4000]), Val(long[4000:]), back)))
}

func TestABodyThatCannotBeReusedIsBuiltForEachCall(t *testing.T) {
	type box struct{ inside Term[int] }
	unboxed := func(b Term[box], y Term[int]) Goal { return With(b, func(b box) Goal { return Eq(b.inside, y) }) }
	open := Define2("open", unboxed)
	var unfolding func(x, y Term[int]) Goal
	unfolding = func(x, y Term[int]) Goal {
		return IfBound(x, Eq(x, y), Fresh(func(Term[int]) Goal { return unfolding(x, y) }))
	}
	for name, same := range map[string]func(x, y Term[int]) Goal{
		"With":                func(x, y Term[int]) Goal { return With(x, is(y)) },
		"a Var":               func(x, y Term[int]) Goal { v := Var[int](); return Conj(Eq(x, v), Eq(v, y)) },
		"a term in a value":   func(x, y Term[int]) Goal { return open(Val(box{x}), y) },
		"a plain recursion":   unfolding,
		"a term in an effect": func(x, y Term[int]) Goal { return Shift(Pair[Term[int], Term[int]]{x, y}) },
		"a term in a result": func(x, y Term[int]) Goal {
			return Fresh(func(b Term[box]) Goal { return Conj(Apply(func(int) box { return box{x} }, x, b), open(b, y)) })
		},
		"an inner definition": func(x, y Term[int]) Goal { return Define1("inner", func(z Term[int]) Goal { return Eq(z, x) })(y) },
		"a case that panics": func(x, y Term[int]) Goal {
			return Disj(Eq(x, y), MatchList(Nil[int](), Fail(), func(Term[int], Term[[]int]) Goal { panic("unreachable") }))
		},
	} {
		r, a, b := Define2("same", same), Var[int](), Var[int]()
		g := Intercept(Conj(r(Val(1), a), r(Val(2), b)), func(p Pair[Term[int], Term[int]]) Goal { return Eq(p.First, p.Second) })
		require.Equal(t, []Pair[int, int]{{1, 2}}, all(t, PairOf(a, b), g), name)
	}
}

func TestADefinedRelationObeysLimitsAndNamesMisuse(t *testing.T) {
	var loop, left func(Term[int]) Goal
	loop = Define1("loop", func(x Term[int]) Goal { return loop(x) })
	left = Define1("left", func(x Term[int]) Goal { return Conj(left(x), Eq(x, Val(1))) })
	require.ErrorIs(t, errorOf(loop(Val(0)), MaxSteps(5000)), ErrStepLimit)
	require.ErrorIs(t, errorOf(left(Val(0)), MaxPending(5000)), ErrPendingLimit)
	require.ErrorIs(t, errorOf(Define1[int]("none", nil)(Val(0))), ErrMisuse)
	require.ErrorIs(t, errorOf(Define1("nil", func(Term[int]) Goal { return nil })(Val(0))), ErrMisuse)
	require.ErrorIs(t, errorOf(definedAppend()(Term[[]int]{}, Nil[int](), Nil[int]())), ErrMisuse)
	require.ErrorIs(t, errorOf(Define1("odd", func(x Term[int]) Goal {
		return Guard(x, func(n int) bool { return n%2 == 1 })
	})(Var[int]())), ErrUnbound)
}

func TestADefinedLoopRunsInConstantMemory(t *testing.T) {
	var heaps []uint64
	var count func(Term[int]) Goal
	count = Define1("count", func(n Term[int]) Goal {
		return IfFirst(Guard(n, func(n int) bool {
			if n%200_000 == 0 {
				var stats runtime.MemStats
				runtime.GC()
				runtime.ReadMemStats(&stats)
				heaps = append(heaps, stats.HeapAlloc)
			}
			return n == 0
		}), True(), Fresh(func(next Term[int]) Goal { return Conj(Apply(func(n int) int { return n - 1 }, n, next), count(next)) }))
	})
	for _, err := range Solve(context.Background(), count(Val(200_000))) {
		require.NoError(t, err)
	}
	require.Less(t, heaps[1], heaps[0]+1<<20)
}

func TestLongRelationsPassEachArgumentInItsPlace(t *testing.T) {
	type n = Term[int]
	out := Var[[]int]()
	four := Define4("four", func(a, b, c n, out Term[[]int]) Goal { return Eq(out, List(a, b, c)) })
	five := Define5("five", func(a, b, c, d n, out Term[[]int]) Goal { return Eq(out, List(a, b, c, d)) })
	six := Define6("six", func(a, b, c, d, e n, out Term[[]int]) Goal { return Eq(out, List(a, b, c, d, e)) })
	a, b, c, d, e := Val(1), Val(2), Val(3), Val(4), Val(5)
	g := Disj(four(a, b, c, out), five(a, b, c, d, out), six(a, b, c, d, e, out))
	require.Equal(t, [][]int{{1, 2, 3}, {1, 2, 3, 4}, {1, 2, 3, 4, 5}}, all(t, out, g))
}
