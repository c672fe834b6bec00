package logic_test

import (
	"context"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/internal/oracle/proptest"
	. "github.com/ramify/ramify/logic"
	. "github.com/ramify/ramify/logic/explore"
)

// A tally is the effect of a counting Keeper: it adds to the count, and reads it.
type tally struct {
	add  int
	into Term[int]
}

type prune struct{}

func counting(count int, g Goal) Goal {
	return Keeper[int, tally, None]{
		Reply: func(count int, a tally) (int, Goal) { return count + a.add, Eq(a.into, Val(count+a.add)) },
		Handle: func(count int, r Result[None]) Goal {
			if !r.HasAlt() {
				return r.Cont()
			}
			return Disj(r.Cont(), counting(count, r.Alt()))
		},
	}.From(count, g)
}

// countingByReset is the definition of counting.
func countingByReset(count int, g Goal) Goal {
	return Reset(g, func(r Result[tally]) Goal {
		switch a := r.Effect(); {
		case r.Kind() == Shifted:
			return countingByReset(count+a.add, Disj(r.Resume(Eq(a.into, Val(count+a.add))), r.Alt()))
		case r.HasAlt():
			return Disj(r.Cont(), countingByReset(count, r.Alt()))
		}
		return r.Cont()
	})
}

// manyVerdicts passes, and is worth a skip.
var manyVerdicts = func() Goal {
	g := True()
	for range 130 {
		g = Conj(Shift(id(1)), g)
	}
	return g
}()

// A tallying goal is built for a given counting handler. Its answers are the counts that it reads.
type tallying func(keep func(int, Goal) Goal, sofar int, then func(int) Goal) Goal

func drawTallying(t *rapid.T, depth int) tallying {
	kind := rapid.IntRange(0, 6+14*min(depth, 1)).Draw(t, "kind")
	var a, b tallying
	if kind > 6 {
		a, b = drawTallying(t, depth-1), drawTallying(t, depth-1)
	}
	return func(keep func(int, Goal) Goal, sofar int, then func(int) Goal) Goal {
		v := Var[int]()
		inner := func(g tallying) Goal { return Delay(func() Goal { return g(keep, sofar, is(v)) }) }
		var g Goal
		switch kind {
		case 0, 1:
			g = Conj(manyVerdicts, Shift(id(4)))
		case 2:
			g = Conj(manyVerdicts, Shift("asked"), is(v)(sofar))
		case 3, 4:
			g = Shift(tally{kind - 3, v})
		case 5:
			g = Conj(Shift(prune{}), is(v)(sofar))
		case 6:
			g = Decide(func() uint64 { return 7 }, func(n uint64) Goal { return is(v)(int(n)) })
		case 7, 8, 9:
			g = a(keep, sofar, func(n int) Goal { return b(keep, n, is(v)) })
		case 10:
			g = Commit[prune](Disj(inner(a), inner(b)))
		case 11:
			g = IfFirst(inner(a), True(), inner(b))
		case 12:
			g = Reset(Disj(inner(a), inner(b)), recompose[None])
		case 13:
			g = keep(10, Disj(inner(a), inner(b)))
		case 14:
			g = Apart(v, v, Disj(inner(a), inner(b)))
		case 15:
			g = Disj(Conj(inner(a), manyVerdicts, Fail()), inner(b))
		default:
			g = Disj(inner(a), inner(b), inner(a))
		}
		return Conj(g, With(v, func(n int) Goal { return then((3*sofar + n) % 1009) }))
	}
}

// inSpells returns the answers of g, and how many verdicts were replayed at most. Each
// spell of so many verdicts has an Explorer of its own, which starts from a path.
func inSpells(t require.TestingT, x Term[int], g Goal, spell int) (answers []int, mostReplayed int) {
	for path, more := Path(nil), true; more; {
		var explorer *Explorer[id]
		replayed, left := 0, spell
		p := policy(func() {
			if explorer.Replaying() {
				replayed++
			} else if left--; left == 0 {
				explorer.Interrupt()
			}
		})
		p.Reply = func(any) Goal {
			explorer.Decide(func() bool { return true })
			return True() // a reply need not fail on a refusal, though a skip must
		}
		explorer = NewExplorer(context.Background(), p)
		explorer.Start(NewBranch[id](g, 0, path))
		for event := Interrupted; event != Exhausted && left > 0; {
			var err error
			event, err = explorer.Next()
			require.NoError(t, err)
			if event == Answered {
				v, err := AnswerValue(explorer, x)
				require.NoError(t, err)
				answers = append(answers, v)
			}
		}
		path, more = pathOfRest(explorer)
		mostReplayed = max(mostReplayed, replayed)
	}
	return answers, mostReplayed
}

func TestAKeeperResumedThroughSkipsGivesTheAnswersOfItsDefinition(t *testing.T) {
	proptest.Check(t, 250, func(t *rapid.T) {
		x, p := Var[int](), drawTallying(t, 4)
		build := func(keep func(int, Goal) Goal) Goal { return Commit[prune](keep(0, p(keep, 0, is(x)))) }
		want, err := collect(x, Intercept(build(countingByReset), func(e any) Goal { return When(e != any(id(4))) }), MaxSteps(30_000))
		if err != nil {
			t.Skip(err)
		}
		got, _ := inSpells(t, x, build(counting), rapid.IntRange(100, 700).Draw(t, "spell"))
		require.Equal(t, want, got)
	})
}

func TestWhatAFailedBranchDidIsNotLostInASkip(t *testing.T) {
	x := Var[int]()
	after := func(failing Goal) Goal {
		return Disj(Conj(failing, manyVerdicts, Fail()), Conj(manyVerdicts, manyVerdicts, Shift(tally{0, x})))
	}
	for name, c := range map[string]struct {
		goal Goal
		want int
	}{
		"a change of state": {after(Conj(manyVerdicts, Shift(tally{5, Var[int]()}))), 5},
		"a cut":             {Commit[prune](Disj(Reset(after(Conj(manyVerdicts, Shift(prune{}))), recompose[None]), is(x)(9))), 0},
		"a reply":           {after(Conj(Shift("asked"), Shift(id(2)))), 0},
	} {
		got, _ := inSpells(t, x, counting(0, c.goal), 300)
		assert.Equal(t, []int{c.want}, got, name)
	}
}

func TestAReplayInsideAResetSkipsWhatFailed(t *testing.T) {
	const depth = 14
	x := Var[int]()
	var below func(level, n int) Goal
	below = func(level, n int) Goal {
		if level == depth {
			return Conj(When(n%5000 == 0), is(x)(n))
		}
		return Conj(Shift(id(1)), Range(0, 2, func(i int) Goal { return below(level+1, 2*n+i) }))
	}
	for name, g := range map[string]Goal{
		"Reset":  Reset(below(0, 0), recompose[None]),
		"Apart":  Apart(x, x, below(0, 0)),
		"Keeper": counting(0, Commit[prune](below(0, 0))),
	} {
		got, replayed := inSpells(t, x, g, 1<<(depth-3))
		assert.Equal(t, []int{0, 5000, 10_000, 15_000}, got, name)
		assert.Less(t, replayed, 1<<depth/16, name)
	}
}

func TestAKeeperNeedsItsParts(t *testing.T) {
	assert.ErrorIs(t, errorOf(counting(0, nil)), ErrMisuse)
	assert.ErrorIs(t, errorOf(Keeper[int, tally, None]{}.From(0, True())), ErrMisuse)
}
