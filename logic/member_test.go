package logic_test

import (
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/internal/oracle/proptest"
	. "github.com/ramify/ramify/logic"
	. "github.com/ramify/ramify/logic/explore"
)

func plainMember(x Term[tree], list Term[[]tree]) Goal {
	return MatchList(list, Fail(), func(head Term[tree], tail Term[[]tree]) Goal { return Disj(Eq(x, head), plainMember(x, tail)) })
}

func plainAppend(front, back, whole Term[[]tree]) Goal {
	return MatchList(front, Eq(back, whole), func(head Term[tree], tail Term[[]tree]) Goal {
		return Fresh(func(rest Term[[]tree]) Goal { return Conj(Eq(whole, Cons(head, rest)), plainAppend(tail, back, rest)) })
	})
}

// drawList draws cells, and then a slice or one of the given variables.
func drawList(t *rapid.T, w world, tails []Term[[]tree]) Term[[]tree] {
	length := rapid.SampledFrom([]int{0, 1, 2, 7, 8, 9, 70})
	list := Val(make([]tree, length.Draw(t, "items")))
	if rapid.Bool().Draw(t, "open") {
		list = rapid.SampledFrom(tails).Draw(t, "tail")
	}
	heads := []randomTerm{drawTerm(t, 0), drawTerm(t, 0), drawTerm(t, 0)}
	for i := range length.Draw(t, "cells") {
		list = Cons(heads[i%3](w), list)
	}
	return list
}

func TestMemberAndAppendMeanTheirDefinitions(t *testing.T) {
	proptest.Check(t, lawChecks/2, func(t *rapid.T) {
		w, tails := newWorld(), []Term[[]tree]{Var[[]tree](), Var[[]tree](), Var[[]tree]()}
		x, a, b, c := drawTerm(t, 0)(w), drawList(t, w, tails), drawList(t, w, tails), drawList(t, w, tails)
		firstAnswers := func(g Goal) (texts []string) {
			for in, err := range Solve(t.Context(), g, MaxSteps(5000)) {
				var answer Term[[][]tree]
				if err == nil {
					answer, err = List(List(w.vars...), a, b, c).Copy(in)
				}
				if err != nil {
					t.Skip(err)
				}
				if texts = append(texts, answer.String()); len(texts) == 12 {
					break
				}
			}
			return texts
		}
		require.Equal(t, firstAnswers(plainMember(x, a)), firstAnswers(Member(x, a)))
		require.Equal(t, firstAnswers(plainAppend(a, b, c)), firstAnswers(Append(a, b, c)))
	})
}

// knotOf is a second shape of tree, which no fork unifies with.
var knotOf = Declare1("knot", func(t tree) tree { return [1]tree{t} }, func(t tree) (tree, bool) {
	knot, ok := t.([1]tree)
	return knot[0], ok
})

// drawPattern draws terms that are mostly compounds and scalars, and so often clash.
func drawPattern(t *rapid.T, w world, depth int) Term[tree] {
	switch kind := rapid.IntRange(0, 2+6*min(depth, 1)).Draw(t, "pattern"); kind {
	case 0:
		return rapid.SampledFrom(w.vars).Draw(t, "variable")
	case 1, 2:
		return Val(rapid.SampledFrom([]tree{0, 1, "a", 0.5, nil, fork{0, 1}, [1]tree{0}}).Draw(t, "value"))
	case 3:
		return knotOf.Of(drawPattern(t, w, depth-1))
	}
	return forkOf.Of(drawPattern(t, w, depth-1), drawPattern(t, w, depth-1))
}

func TestMemberPassesOverOnlyWhatCannotMatch(t *testing.T) {
	proptest.Check(t, 2*lawChecks, func(t *rapid.T) {
		w, tail := newWorld(), Var[[]tree]()
		patterns := rapid.Custom(func(t *rapid.T) Term[tree] { return drawPattern(t, w, 2) })
		x, list := patterns.Draw(t, "x"), tail
		for _, item := range rapid.SliceOfN(patterns, 1, 12).Draw(t, "items") {
			list = Cons(item, list)
		}
		before := Eq(w.vars[0], patterns.Draw(t, "before"))
		closed := Eq(tail, List(rapid.SliceOfN(patterns, 0, 3).Draw(t, "tail")...))
		require.Equal(t, observe(t, w, Conj(before, closed, plainMember(x, list))), observe(t, w, Conj(before, closed, Member(x, list))))

		resumedKnowingMore := func(g Goal) Goal {
			return Reset(Conj(before, g), func(r Result[None]) Goal { return Conj(closed, r.Alt()) })
		}
		require.Equal(t, observe(t, w, resumedKnowingMore(plainMember(x, list))), observe(t, w, resumedKnowingMore(Member(x, list))))
	})
}

func TestMemberResumedAfterItsTailIsBoundTriesAllOfIt(t *testing.T) {
	x, tail := Var[int](), Var[[]int]()
	g := Reset(Member(x, Cons(Val(1), tail)), func(r Result[None]) Goal { return Conj(Eq(tail, List(Val(2), Val(3))), r.Alt()) })
	assert.Equal(t, []int{2, 3}, all(t, x, g))
}

func TestMemberCapturedInAPlainRunHasPathsInAnExplorer(t *testing.T) {
	x := Var[int]()
	pairs := List(lo.Times(8, func(i int) Term[Pair[int, int]] { return PairOf(Val(i%2), Val(i)) })...)
	var others Goal
	require.NoError(t, errorOf(Reset(Member(PairOf(Val(1), x), pairs), func(r Result[None]) Goal {
		others = r.Alt()
		return Fail()
	})))
	answers := func(path Path) (found []int, paths []Path) {
		explorer := NewExplorer(t.Context(), policy(func() {}))
		explorer.Start(NewBranch(others, id(0), path))
		for event, err := explorer.Next(); event != Exhausted; event, err = explorer.Next() {
			if require.NoError(t, err); event == Answered {
				found, paths = append(found, lo.Must(AnswerValue(explorer, x))), append(paths, pathHere(explorer))
			}
		}
		return found, paths
	}
	found, paths := answers(nil)
	require.Equal(t, []int{3, 5, 7}, found)
	for i, path := range paths {
		replayed, _ := answers(path)
		assert.Equal(t, found[i:i+1], replayed)
	}
}
