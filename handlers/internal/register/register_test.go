package register_test

import (
	"sync"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/handlers/internal/register"
	"github.com/ramify/ramify/logic"
)

// count adds one to r, so many times.
func count(r register.Register[int], times int) logic.Goal {
	add := r.Read(func(n int, write register.Writer[int]) logic.Goal { return write(n + 1) }, logic.Fail())
	return logic.Conj(lo.Times(times, func(int) logic.Goal { return add })...)
}

// Each pair of lengths puts the hint at another distance from the latest write, and the
// goroutines share one log.
func TestABranchReadsItsOwnLatestWrite(t *testing.T) {
	const longest = 40
	r, x := register.New[int](), logic.Var[int]()
	read := r.Read(func(n int, _ register.Writer[int]) logic.Goal { return logic.Eq(x, logic.Val(n)) }, logic.Fail())
	start := r.Start(0)
	var group sync.WaitGroup
	for range 3 {
		group.Add(1)
		go func() {
			defer group.Done()
			var branches []logic.Result[logic.None]
			keep := logic.Range(0, longest, func(n int) logic.Goal {
				return logic.Reset(logic.Conj(start, count(r, n)), func(b logic.Result[logic.None]) logic.Goal {
					branches = append(branches, b)
					return logic.Fail()
				})
			})
			for _, err := range logic.Solve(t.Context(), keep) {
				assert.NoError(t, err)
			}
			assert.Len(t, branches, longest)
			for i := range len(branches) * len(branches) {
				for _, n := range []int{i / longest, i % longest} {
					value, _ := r.Value(branches[n])
					got := []int{value}
					for v := range logic.Run(t.Context(), x, branches[n].Resume(read)) {
						got = append(got, v)
					}
					assert.Equal(t, []int{n, n}, got)
				}
			}
		}()
	}
	group.Wait()
}

func TestBindingsWithNoWriteShowNone(t *testing.T) {
	_, written := register.New[int]().Value(nil)
	require.False(t, written)
}
