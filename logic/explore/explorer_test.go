package explore_test

import (
	"context"
	"slices"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	. "github.com/ramify/ramify/logic"
	. "github.com/ramify/ramify/logic/explore"
)

// Package logic's tests run the Explorer on random programs. These use a small tree.

type id int

func admit(e id) bool { return e%5 != 4 }

func policy() Policy[id] {
	return Policy[id]{
		Visit:  func(effect, _ id) (id, bool) { return effect, admit(effect) },
		Digest: func(e id) uint64 { return uint64(e) },
	}
}

func pathHere(x *Explorer[id]) Path { return x.MarkHere(True(), 0).Path() }

func pathOfRest(x *Explorer[id]) (Path, bool) {
	rest, ok := x.MarkRest(True(), 0)
	return rest.Path(), ok
}

func is[T any](x Term[T]) func(T) Goal { return func(v T) Goal { return Eq(x, Val(v)) } }

func all[T any](t *testing.T, x Term[T], g Goal, opts ...Option) (found []T) {
	t.Helper()
	for v, err := range Run(t.Context(), x, g, opts...) {
		require.NoError(t, err)
		found = append(found, v)
	}
	return found
}

func errorOf(g Goal) (err error) {
	for _, err = range Solve(context.Background(), g) {
		if err != nil {
			break
		}
	}
	return err
}

// binaryTree is the binary tree of the numbers from 1 to 15. Its leaves are 8 to 15, of which
// admit rejects 9 and 14, and 8 with its parent.
func binaryTree(x Term[int]) Goal {
	return Tree[int, id]{
		Effect: func(n int) id { return id(n) },
		Branch: func(n int, children []int) []int { return lo.Ternary(n < 8, append(children, 2*n, 2*n+1), nil) },
		Leaf:   is(x),
	}.From(1)
}

var heapLeaves = []int{10, 11, 12, 13, 15}

// finish returns the answers that the Explorer has left.
func finish(t *testing.T, explorer *Explorer[id], x Term[int]) (found []int) {
	t.Helper()
	for {
		switch lo.Must(explorer.Next()) {
		case Answered:
			found = append(found, lo.Must(AnswerValue(explorer, x)))
		case Exhausted:
			return found
		}
	}
}

func TestBranchesThatAreTakenAwayHoldTheRestOfTheSearch(t *testing.T) {
	x := Var[int]()
	g := binaryTree(x)
	var explorer *Explorer[id]
	p, paused := policy(), false
	p.Visit = func(effect, _ id) (id, bool) {
		if effect == 5 && !paused {
			paused = true
			explorer.Interrupt()
		}
		return effect, admit(effect)
	}
	explorer = NewExplorer(t.Context(), p)
	explorer.Start(NewBranch(g, id(0), nil))
	require.Equal(t, Interrupted, lo.Must(explorer.Next()))
	assert.Equal(t, id(5), explorer.Label())
	assert.True(t, explorer.HasChoices())
	open := map[id]uint64{}
	for label, n := range explorer.Open() {
		open[label] += n
	}
	assert.Equal(t, map[id]uint64{1: 1, 5: 1}, open, "node 3 waits with its parent's label")

	taken := []Branch[id]{lo.Must(explorer.Detach()), lo.Must(explorer.Steal())}
	assert.Equal(t, id(1), taken[1].Label())
	assert.Empty(t, finish(t, explorer, x))

	unpacked := lo.Must(UnpackPaths(g, id(0), lo.Must(PackPaths(taken))))
	for i, branches := range [][]Branch[id]{taken, unpacked} {
		var found []int
		for _, b := range branches {
			explorer.Start(b)
			assert.Equal(t, i == 1, explorer.Replaying())
			found = slices.Concat(found, finish(t, explorer, x))
		}
		assert.Equal(t, heapLeaves, found)
	}
}

func TestMalformedPathsAreErrors(t *testing.T) {
	_, err := PackPaths([]Branch[id]{NewBranch(True(), id(0), Path{1})})
	require.ErrorIs(t, err, ErrReplay)
	_, err = UnpackPaths(True(), id(0), []byte{1})
	require.ErrorIs(t, err, ErrReplay)
}

func TestAReplyMayCommitOrDecide(t *testing.T) {
	x := Var[int]()
	var explorer *Explorer[id]
	p := policy()
	p.Reply = func(effect any) Goal {
		if effect == 3 {
			return explorer.Commit()
		}
		return When(explorer.Decide(func() bool { return effect != 1 }))
	}
	explorer = NewExplorer(t.Context(), p)
	explorer.Start(NewBranch(Range(0, 6, func(i int) Goal { return Conj(Shift(i), is(x)(i)) }), id(0), nil))
	assert.Equal(t, []int{0, 2, 3}, finish(t, explorer, x))
}

func TestIfFreeNeedsAVariableThatNothingWaitsOn(t *testing.T) {
	x, free := Var[int](), Var[bool]()
	ask := IfFree(x, is(free)(true), is(free)(false))
	before := Disj(True(), Eq(x, Val(1)), Dif(x, Val(1)), WhenBound(x, True()))
	assert.Equal(t, []bool{true, false, false, false}, all(t, free, Conj(before, ask)))
}

func TestTheRestOfAStolenBranchHasOnlyWhatWasStolen(t *testing.T) {
	x := Var[int]()
	for name, g := range map[string]Goal{
		"Range": Range(0, 5, is(x)),
		"Disj":  Disj(is(x)(0), is(x)(1), is(x)(2), is(x)(3), is(x)(4)),
		"Tree": Tree[int, id]{
			Effect: func(int) id { return 0 },
			Branch: func(n int, children []int) []int { return lo.Ternary(n < 0, append(children, 0, 1, 2, 3, 4), nil) },
			Leaf:   is(x),
		}.From(-1),
	} {
		victim, thief := NewExplorer(t.Context(), policy()), NewExplorer(t.Context(), policy())
		victim.Start(NewBranch(g, id(0), nil))
		require.Equal(t, Answered, lo.Must(victim.Next()))
		stolen := []Branch[id]{lo.Must(victim.Steal()), lo.Must(victim.Steal())}
		found := finish(t, victim, x)
		for _, b := range slices.Backward(stolen) {
			thief.Start(b)
			thief.Start(NewBranch(g, id(0), lo.Must(pathOfRest(thief))))
			found = append(found, finish(t, thief, x)...)
		}
		assert.Equal(t, []int{1, 2, 3, 4}, found, name)
	}
}
