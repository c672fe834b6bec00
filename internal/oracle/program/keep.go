package program

import (
	"fmt"
	"strconv"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/require"
)

// RequireBestFew requires that m, given args, proves and prints the best few for several values of -keep,
// in each order, on one worker and on two. values has the value of every solution, by its
// fmt.Sprint, and ranked has those values best first.
func (m Main) RequireBestFew(t testing.TB, values map[string]int, ranked []int, args ...string) {
	t.Helper()
	type solution struct {
		Value    int
		Solution []int
	}
	type result struct {
		Status    string
		Solutions []solution
	}
	for i, order := range []string{"depth", "best", "dive", "beam", "discrepancy", "restarts"} {
		for j, keep := range []int{2, 7, len(ranked) + 2} {
			args := append([]string{"-order", order, "-workers", strconv.Itoa(1 + (i+j)%2), "-keep", strconv.Itoa(keep)}, args...)
			r := JSON[result](t, m, args...)
			require.Equal(t, lo.Ternary(len(ranked) > 0, "optimal", "infeasible"), r.Status, args)
			require.NotNil(t, r.Solutions, args)
			require.Equal(t, append([]int{}, lo.Slice(ranked, 0, keep)...), lo.Map(r.Solutions, func(s solution, _ int) int { return s.Value }), args)
			require.Empty(t, lo.FindDuplicatesBy(r.Solutions, func(s solution) string { return fmt.Sprint(s.Solution) }), args)
			for _, s := range r.Solutions {
				value, known := values[fmt.Sprint(s.Solution)]
				require.True(t, known && value == s.Value, "%v gives %v, which is no solution", args, s)
			}
		}
	}
}
