package explore_test

import (
	"context"
	"fmt"
	"runtime"
	"sync"
	"testing"
	"weak"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/internal/oracle/heap"
	. "github.com/ramify/ramify/logic"
	. "github.com/ramify/ramify/logic/explore"
)

func TestReadingAPlainAnswerAllocatesNothing(t *testing.T) {
	x, v := NewExplorer(t.Context(), policy()), Var[int]()
	x.Start(NewBranch(Eq(v, Val(1000)), id(0), nil))
	_, err := x.Next()
	require.NoError(t, err)
	var got int
	assert.Zero(t, heap.Allocations(t, func() { got, err = AnswerValue(x, v) }))
	require.NoError(t, err)
	assert.Equal(t, 1000, got)
}

// guarded has the leaves below n as its answers, with a Shift before each node.
func guarded(n int, v Term[int]) Goal {
	return Conj(Shift(id(n)), Delay(func() Goal {
		if n > 8 {
			return Eq(v, Val(n))
		}
		return Disj(guarded(3*n, v), guarded(3*n+1, v), guarded(3*n+2, v))
	}))
}

// A Backtrace makes the machine take every step apart.
func TestAShiftThatStartsAConjTakesItsOwnSteps(t *testing.T) {
	events := func(opts ...Option) (seen []string) {
		var x *Explorer[id]
		p := policy()
		p.Visit = func(effect, _ id) (id, bool) {
			if effect%2 == 0 {
				x.Interrupt()
			}
			return effect, admit(effect)
		}
		x = NewExplorer(t.Context(), p, opts...)
		x.Start(NewBranch(guarded(1, Var[int]()), id(0), nil))
		for {
			event, err := x.Next()
			rest, _ := pathOfRest(x)
			seen = append(seen, fmt.Sprintf("%v %v %v %x", event, err != nil, x.Label(), rest))
			if err != nil || event == Exhausted {
				return seen
			}
		}
	}
	for steps := range int64(120) {
		require.Equal(t, events(MaxSteps(steps), Backtrace()), events(MaxSteps(steps)), "%d steps", steps)
	}
}

func TestASpareStackKeepsNoValueAlive(t *testing.T) {
	value, v := new([100]int), Var[*[100]int]()
	gone := weak.Make(value)
	one := Eq(v, Val(value))
	require.NoError(t, errorOf(Conj(Disj(one, one), Disj(one, one, one), IfFirst(Disj(one, one), one, one))))
	runtime.GC() // one collection leaves what is in a sync.Pool
	assert.Nil(t, gone.Value())
}

func TestRunsThatPanicStopOrNestShareNoStack(t *testing.T) {
	v := Var[int]()
	around := func(g Goal) Goal { return Conj(Disj(Eq(v, Val(1)), Eq(v, Val(2)), Eq(v, Val(3))), g) }
	disturb := Delay(func() Goal {
		assert.Panics(t, func() { _ = errorOf(around(Delay(func() Goal { panic("in a model") }))) })
		ctx, cancel := context.WithCancel(t.Context())
		var last error
		for _, err := range Run(ctx, v, around(True())) {
			last = err
			cancel()
		}
		cancel()
		assert.ErrorIs(t, last, context.Canceled)
		assert.NoError(t, errorOf(around(Fail())))
		return True()
	})
	var group sync.WaitGroup
	for range 4 {
		group.Add(1)
		go func() {
			defer group.Done()
			for range 50 {
				var found []int
				for n, err := range Run(t.Context(), v, around(disturb)) {
					assert.NoError(t, err)
					found = append(found, n)
				}
				assert.Equal(t, []int{1, 2, 3}, found)
			}
		}()
	}
	group.Wait()
}
