package search_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/handlers/findall"
	"github.com/ramify/ramify/handlers/search"
	"github.com/ramify/ramify/internal/oracle/heap"
	"github.com/ramify/ramify/logic"
)

func TestAStepAllocatesLittleAtAnyDepth(t *testing.T) {
	const steps = 2000
	line := logic.True()
	for i := range steps {
		line = logic.Conj(search.StepTo([2]int{i, i}, 1, 0), line)
	}
	for name, c := range map[string]struct {
		goal logic.Goal
		most float64
	}{
		"no strategy":   {line, 0.1},
		"BreadthFirst":  {search.BreadthFirst(line), 13},
		"DepthLimit":    {search.DepthLimit(steps, line), 28},
		"CheapestFirst": {search.CheapestFirst(line), 55},
	} {
		allocations := heap.Allocations(t, func() {
			answers, err := findall.Count(t.Context(), c.goal)
			require.NoError(t, err)
			require.Equal(t, 1, answers)
		})
		t.Logf("%s: %.1f allocations a step", name, allocations/steps)
		assert.LessOrEqual(t, allocations/steps, c.most, name)
	}
}
