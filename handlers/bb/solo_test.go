package bb_test

import (
	"context"
	"errors"
	"io"
	"math/rand/v2"
	"reflect"
	"runtime"
	"sync"
	"testing"
	"weak"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/internal/oracle/proptest"
)

// A Walk with no settings has no scheduler. A Seed, which means nothing to it, gives it one.
func TestAPlainWalkEndsAsOneWithAScheduler(t *testing.T) {
	boom := errors.New("boom")
	proptest.Check(t, 2000, func(t *rapid.T) {
		seed, event, at := rapid.Uint64().Draw(t, "seed"), rapid.IntRange(0, 5).Draw(t, "event"), rapid.IntRange(1, 40).Draw(t, "at")
		sign := rapid.SampledFrom([]int{1, -1}).Draw(t, "sign")
		run := func(s bb.Search[int, int]) (bb.Outcome[int, int], error) {
			ctx, cancel := context.WithCancel(context.Background())
			defer cancel()
			nodes := 0
			var node func(w *bb.Walk[int, int], name uint64, cost, depth int)
			node = func(w *bb.Walk[int, int], name uint64, cost, depth int) {
				random := rand.New(rand.NewPCG(seed, name))
				if nodes++; nodes == at && event < 3 {
					cancel()
					w.Error([]error{boom, ctx.Err(), boom}[event])
					return
				}
				if random.IntN(4) == 0 && !w.Bound(sign*cost) || random.IntN(4) == 0 && !bb.ReachedIn(w, depth, sign*cost) {
					return
				}
				for child := range uint64(random.IntN(2) + min(2, 5-depth)) {
					next := cost + random.IntN(5)
					if depth >= 5 || random.IntN(5) == 0 {
						w.Found(next - lo.Ternary(event == 3 && nodes >= at, 9, 0))
						continue
					}
					for range w.Branch(sign * next) {
						node(w, 4*name+child, next, depth+1)
					}
				}
			}
			s.Cost = func(cost int) int { return sign * cost }
			return lo.Ternary(sign > 0, s.MinimizeWalk, s.MaximizeWalk)(ctx, func(w *bb.Walk[int, int]) { node(w, 1, 0, 0) })
		}
		want, errWanted := run(bb.Search[int, int]{Seed: 1})
		got, err := run(bb.Search[int, int]{})
		require.Equal(t, errWanted, err)
		require.Equal(t, want, got)
	})
}

func TestNoSettingIsPlain(t *testing.T) {
	plain := bb.Search[int, int]{Cost: func(n int) int { return n }}
	require.True(t, bb.IsPlain(&plain))
	for _, field := range reflect.VisibleFields(reflect.TypeFor[bb.Search[int, int]]()) {
		s := plain
		switch v := reflect.ValueOf(&s).Elem().FieldByIndex(field.Index); {
		case field.Name == "Solution" || field.Name == "Cost":
			continue
		case v.CanInt():
			v.SetInt(2)
		case v.CanUint() || v.CanFloat():
			v.Set(reflect.ValueOf(1).Convert(field.Type))
		case v.Kind() == reflect.Bool:
			v.SetBool(true)
		case v.Kind() == reflect.Slice:
			v.Set(reflect.MakeSlice(field.Type, 0, 0))
		case v.Kind() == reflect.Pointer:
			v.Set(reflect.New(field.Type.Elem()))
		case v.Kind() == reflect.Func:
			v.Set(reflect.MakeFunc(field.Type, func([]reflect.Value) []reflect.Value { return nil }))
		case field.Name == "DOT":
			s.DOT = io.Discard
		default:
			require.Equal(t, "Checkpoint", field.Name)
			s.Checkpoint.ID = "any"
		}
		assert.False(t, bb.IsPlain(&s), field.Name)
	}
}

func TestAPlainWalkKeepsNothingAlive(t *testing.T) {
	var pointers []weak.Pointer[[64]int]
	held := func() *[64]int { p := new([64]int); pointers = append(pointers, weak.Make(p)); return p }
	for _, panics := range []bool{false, true} {
		func() {
			defer func() { _ = recover() }()
			ctx := context.WithValue(t.Context(), t, held())
			_, _ = bb.Search[*[64]int, int]{Cost: func(*[64]int) int { return 0 }}.MinimizeWalk(ctx, func(w *bb.Walk[*[64]int, int]) {
				*bb.Scratch[*[64]int](w, held()) = held()
				if bb.ReachedIn(w, held(), 0) {
					w.Found(held())
				}
				if panics {
					panic("model")
				}
			})
		}()
	}
	runtime.GC() // once, so that the pool still has what it held
	assert.Empty(t, lo.Filter(pointers, func(p weak.Pointer[[64]int], _ int) bool { return p.Value() != nil }))
}

func TestPlainWalksThatPanicStopAndNestLeaveEachOtherAlone(t *testing.T) {
	// The least sum of depth numbers from 1 to 3 is depth.
	least := func(ctx context.Context, depth int, atLeaf func()) bb.Outcome[int, int] {
		var node func(w *bb.Walk[int, int], left, sum int)
		node = func(w *bb.Walk[int, int], left, sum int) {
			if left == 0 {
				atLeaf()
				w.Found(sum)
			}
			for n := 3; n > 0 && left > 0; n-- {
				for range w.Branch(sum + n + left - 1) {
					node(w, left-1, sum+n)
				}
			}
		}
		return lo.Must(bb.Search[int, int]{Cost: func(n int) int { return n }}.MinimizeWalk(ctx, func(w *bb.Walk[int, int]) { node(w, depth, 0) }))
	}
	var all sync.WaitGroup
	for range 4 {
		all.Add(1)
		go func() {
			defer all.Done()
			for range 20 {
				out := least(t.Context(), 5, func() {
					ctx, cancel := context.WithCancel(t.Context())
					assert.LessOrEqual(t, least(ctx, 20, cancel).Bound, 20)
					assert.Panics(t, func() { least(t.Context(), 70, func() { panic("model") }) })
				})
				assert.Equal(t, []any{bb.Optimal, 5}, []any{out.Status, out.Cost})
			}
		}()
	}
	all.Wait()
}
