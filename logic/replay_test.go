package logic_test

import (
	"errors"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/internal/oracle/proptest"
	. "github.com/ramify/ramify/logic"
	. "github.com/ramify/ramify/logic/explore"
)

// An id is the effect of the explored goals; every fifth is rejected.
type id int

func admit(e id) bool { return e%5 != 4 }

// numbered is a tree whose leaves bind x to their number.
func numbered(x Term[tree], guarded bool) Tree[int, id] {
	t := Tree[int, id]{
		Effect: func(n int) id { return id(n) },
		Branch: func(n int, children []int) []int {
			for i := 1; n < 9 && i <= 3-n%2; i++ {
				children = append(children, 3*n+i)
			}
			return children
		},
		Leaf: func(n int) Goal { return Conj(When(n%7 != 0), Eq(x, Val[tree](n))) },
	}
	if guarded {
		t.Guard = func(n int) Goal { return []Goal{True(), Shift("other"), Disj(True(), When(n == 2))}[n%3] }
	}
	return t
}

// unrolled is the definition of Tree.From.
func unrolled(t Tree[int, id], n int) Goal {
	return Conj(Shift(t.Effect(n)), Delay(func() Goal {
		guard := True()
		if t.Guard != nil {
			guard = t.Guard(n)
		}
		if children := t.Branch(n, nil); len(children) > 0 {
			return Conj(guard, Each(children, func(child int) Goal { return unrolled(t, child) }))
		}
		return Conj(guard, t.Leaf(n))
	}))
}

// drawExplored returns a random goal with trees in it, its answers, and the
// goal that reads an answer into the returned term.
func drawExplored(t *rapid.T) (g Goal, text Term[string], want []string) {
	p, w, guarded := drawProgram(t, 4, everything), newWorld(), rapid.Bool().Draw(t, "guarded")
	text = Var[string]()
	build := func(from func(Tree[int, id], int) Goal) Goal {
		w.onAsk = func(e ask) Goal { return from(numbered(e.term, guarded), 0) }
		return Conj(p(w), WithCopy(List(w.vars...), func(vars Term[[]tree]) Goal { return Eq(text, Val(vars.String())) }))
	}
	plain := Intercept(build(unrolled), func(e any) Goal {
		visited, ok := e.(id)
		return When(!ok || admit(visited))
	})
	want, err := collect(text, plain, MaxSteps(5000))
	if err != nil {
		t.Skip(err)
	}
	return build(Tree[int, id].From), text, want
}

func policy(pause func()) Policy[id] {
	return Policy[id]{
		Visit:  func(e, label id) (id, bool) { pause(); return max(e, label+1), admit(e) },
		Reply:  func(any) Goal { return True() },
		Digest: func(e id) uint64 { return uint64(e) },
	}
}

func TestExplorerGivesTheAnswersOfTheDefinition(t *testing.T) {
	proptest.Check(t, 1000, func(t *rapid.T) {
		g, text, want := drawExplored(t)
		p := policy(func() {})
		p.Digest = nil
		x := NewExplorer(t.Context(), p)
		x.Start(NewBranch(g, id(0), nil))
		var got []string
		for event, err := x.Next(); event != Exhausted; event, err = x.Next() {
			require.NoError(t, err)
			answer, err := AnswerValue(x, text)
			require.NoError(t, err)
			got = append(got, answer)
		}
		require.Equal(t, want, got)
	})
}

func TestBranchesAndPathsPartitionTheSearch(t *testing.T) {
	proptest.Check(t, 800, func(t *rapid.T) {
		g, text, want := drawExplored(t)
		script, turn := rapid.SliceOfN(rapid.IntRange(0, 5), 7, 7).Draw(t, "script"), 0
		var got []string
		for open := []Branch[id]{NewBranch(g, id(0), nil)}; len(open) > 0; {
			var x *Explorer[id]
			x = NewExplorer(t.Context(), policy(func() { x.Interrupt() }))
			x.Start(open[0])
			open = open[1:]
			for more := true; more; {
				event, err := x.Next()
				require.NoError(t, err)
				if event == Answered {
					answer, err := AnswerValue(x, text)
					require.NoError(t, err)
					got = append(got, answer)
					require.Equal(t, answer, replayAnswer(t, g, text, pathHere(x)))
				}
				if more = event != Exhausted; !more || x.Replaying() {
					continue
				}
				turn++
				action := script[turn%len(script)]
				if action == 5 && turn%3 == 0 {
					if marked, ok := x.MarkRest(g, id(0)); ok {
						open = append(open, marked)
					}
					break
				}
				b, ok := []func() (Branch[id], bool){x.Steal, x.Detach, func() (Branch[id], bool) { return Branch[id]{}, false }}[action%3]()
				if ok && action > 2 {
					b = NewBranch(g, id(0), b.Path())
				}
				if ok {
					open = append(open, b)
				}
				if ok && turn%16 == 1 {
					open = repacked(t, g, open)
				}
			}
		}
		slices.Sort(want)
		slices.Sort(got)
		require.Equal(t, want, got)
	})
}

func repacked(t *rapid.T, g Goal, branches []Branch[id]) []Branch[id] {
	packed, err := PackPaths(branches)
	require.NoError(t, err)
	back, err := UnpackPaths(g, id(0), packed)
	require.NoError(t, err)
	require.Len(t, back, len(branches))
	for i, b := range branches {
		require.Equal(t, string(b.Path()), string(back[i].Path()))
	}
	_, err = UnpackPaths(g, id(0), packed[:len(packed)/2])
	require.ErrorIs(t, err, ErrReplay)
	return back
}

func replayAnswer(t *rapid.T, g Goal, text Term[string], path Path) string {
	x := NewExplorer(t.Context(), policy(func() {}))
	x.Start(NewBranch(g, id(0), path))
	event, err := x.Next()
	if event == Interrupted && err == nil {
		require.False(t, x.Replaying())
		event, err = x.Next()
	}
	require.NoError(t, err)
	require.Equal(t, Answered, event)
	answer, err := AnswerValue(x, text)
	require.NoError(t, err)
	return answer
}

func TestAPathThatDoesNotFitIsAnError(t *testing.T) {
	two := func(g Goal) Goal { return Range(0, 2, func(int) Goal { return g }) }
	x := NewExplorer(t.Context(), policy(func() {}))
	x.Start(NewBranch(Conj(two(True()), Shift(id(1))), id(0), nil))
	_, err := x.Next()
	require.NoError(t, err)
	path := pathHere(x)
	for _, g := range []Goal{True(), Fail(), Shift(id(1)), two(two(True())), two(Shift(id(2))), Disj(True(), True(), True()), IfFirst(two(True()), two(True()), Fail())} {
		x.Start(NewBranch(g, id(0), path))
		_, err = x.Next()
		assert.ErrorIs(t, err, ErrReplay, g)
	}
	for n := 1; n < len(path); n++ {
		x.Start(NewBranch(two(Shift(id(1))), id(0), path[:n]))
		_, err = x.Next()
		assert.ErrorIs(t, err, ErrReplay)
	}
}

func TestExplorerKeepsItsWorkAtALimit(t *testing.T) {
	x := NewExplorer(t.Context(), policy(func() {}), MaxSteps(8))
	x.Start(NewBranch(Conj(Disj(Shift(id(100)), True()), numbered(Var[tree](), false).From(1), Fail()), id(7), nil))
	var err error
	for err == nil {
		_, err = x.Next()
	}
	assert.True(t, errors.Is(err, ErrStepLimit))
	var labels []id
	for label := range x.Open() {
		labels = append(labels, label)
	}
	assert.Equal(t, []id{7, 101}, slices.Compact(labels)[:2])
}

func TestIfReplayable(t *testing.T) {
	v := Var[int]()
	g := IfReplayable(is(v)(1), is(v)(2))
	assert.Equal(t, []int{2}, all(t, v, g))
	assert.ErrorIs(t, errorOf(IfReplayable(nil, g)), ErrMisuse)

	x := NewExplorer(t.Context(), policy(func() {}))
	x.Start(NewBranch(g, id(0), nil))
	_, err := x.Next()
	require.NoError(t, err)
	recorded, err := AnswerValue(x, v)
	require.NoError(t, err)
	assert.Equal(t, 1, recorded)
}

func pathHere(x *Explorer[id]) Path { return x.MarkHere(True(), 0).Path() }

func pathOfRest(x *Explorer[id]) (Path, bool) {
	rest, ok := x.MarkRest(True(), 0)
	return rest.Path(), ok
}
