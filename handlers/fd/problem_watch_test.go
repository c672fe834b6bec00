package fd_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/bb/watch"
	"github.com/ramify/ramify/handlers/fd"
	"github.com/ramify/ramify/internal/oracle/skip"
)

func TestAProblemReportsItsProgress(t *testing.T) {
	const optimum = 25
	for workers := 1; workers <= 2; workers++ {
		var reports []bb.Progress[int]
		var log strings.Builder
		p, write := golomb(7), bb.Log[int](&log)
		p.Search.Workers, p.Search.ProgressEvery = workers, time.Millisecond
		p.Search.OnProgress = func(report bb.Progress[int]) {
			reports = append(reports, report)
			write(report)
		}
		page := watch.Attach(&p.Search, func(s fd.Solution) string { return fmt.Sprint("ends at ", s.Value(p.Objectives[0].Var)) })
		out, err := p.Solve(t.Context())
		require.NoError(t, err)
		require.Equal(t, []any{bb.Optimal, optimum}, []any{out.Status, out.Cost})

		last := reports[len(reports)-1]
		assert.Equal(t, []any{true, out.Status, out.Reason, out.Cost, out.Bound, out.Nodes}, []any{last.Done, last.Status, last.Reason, last.Best, last.Bound, last.Nodes})
		assert.Equal(t, 1, lo.CountBy(reports, func(r bb.Progress[int]) bool { return r.Done }))
		bounds := lo.FilterMap(reports, func(r bb.Progress[int], _ int) (int, bool) { return r.Bound, r.Bounded })
		assert.True(t, slices.IsSorted(bounds), "the bound fell: %v", slices.Compact(slices.Clone(bounds)))
		assert.IsNonIncreasing(t, lo.FilterMap(reports, func(r bb.Progress[int], _ int) (int, bool) { return r.Best, r.Found }))
		assert.Regexp(t, `\b25 +25\b.*\n`, log.String())

		var shown struct {
			Status      string
			Nodes       int64
			Best, Bound struct{ Cost string }
			Solution    struct{ Shown string }
		}
		response := httptest.NewRecorder()
		page.ServeHTTP(response, httptest.NewRequestWithContext(t.Context(), http.MethodGet, "/?format=json", nil))
		require.NoError(t, json.Unmarshal(response.Body.Bytes(), &shown))
		assert.Equal(t, []any{"optimal", out.Nodes, "25", "25", "ends at 25"}, []any{shown.Status, shown.Nodes, shown.Best.Cost, shown.Bound.Cost, shown.Solution.Shown})
	}
}

// Runs are cut by their nodes, since a report may come at any time.
func TestAProblemsBoundRisesBeforeItsProof(t *testing.T) {
	skip.IfShort(t)
	var bounds []int
	for p, nodes := golomb(8), int64(1); ; nodes *= 4 {
		var last bb.Progress[int]
		p.Search.MaxNodes, p.Search.OnProgress = nodes, func(report bb.Progress[int]) { last = report }
		out, err := p.Solve(t.Context())
		require.NoError(t, err)
		require.Equal(t, []any{true, out.Status, out.Bounded, out.Bound}, []any{last.Done, last.Status, last.Bounded, last.Bound})
		if out.Status == bb.Optimal {
			break
		}
		bounds = append(bounds, out.Bound)
	}
	assert.Less(t, bounds[0], bounds[len(bounds)-1])
	assert.LessOrEqual(t, slices.Max(bounds), 34)
}
