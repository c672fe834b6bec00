package handlers_test

import (
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/handlers"
	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/handlers/search"
	"github.com/ramify/ramify/handlers/state"
	"github.com/ramify/ramify/handlers/table"
	"github.com/ramify/ramify/logic"
)

func TestResumingInsideAHandlerDoesNotRepeatTheSearch(t *testing.T) {
	const depth, leaves = 13, 1 << 13
	x, cell := logic.Var[int](), state.NewCell[int]()
	var upTo func(logic.Term[int]) logic.Goal
	upTo = table.Relation("upTo", func(n logic.Term[int]) logic.Goal {
		return logic.Disj(logic.Eq(n, logic.Val(0)), logic.Conj(upTo(n), logic.Fail()), logic.Eq(n, logic.Val(1)))
	})
	bits := func(f func(int) logic.Goal) logic.Goal { return logic.Range(0, 2, f) }
	for name, c := range map[string]struct {
		around func(logic.Goal) logic.Goal
		choose func(func(int) logic.Goal) logic.Goal
	}{
		"Catch": {func(g logic.Goal) logic.Goal {
			return handlers.Catch(g, func(logic.Term[int]) logic.Goal { return logic.Fail() })
		}, bits},
		"Scope": {cut.Scope, bits},
		"Keep": {func(g logic.Goal) logic.Goal { return cell.Keep(0, g) }, func(f func(int) logic.Goal) logic.Goal {
			return logic.Conj(cell.Get(logic.Val(0)), bits(f))
		}},
		"DepthLimit": {func(g logic.Goal) logic.Goal { return search.DepthLimit(depth, g) }, func(f func(int) logic.Goal) logic.Goal {
			return logic.Conj(search.Step(), bits(f))
		}},
		"a table under Keep": {func(g logic.Goal) logic.Goal { return table.Scope(cell.Keep(0, g)) }, func(f func(int) logic.Goal) logic.Goal {
			return logic.Fresh(func(n logic.Term[int]) logic.Goal { return logic.Conj(upTo(n), logic.With(n, f)) })
		}},
	} {
		built := 0
		var below func(level, n int) logic.Goal
		below = func(level, n int) logic.Goal {
			if built++; level == depth {
				return logic.Conj(logic.When(n%3000 == 0), logic.Eq(x, logic.Val(leaves-n)))
			}
			return logic.Conj(bb.Bound(0), c.choose(func(i int) logic.Goal { return below(level+1, 2*n+i) }))
		}
		s := bb.Search[int, int]{Solution: x, Cost: func(c int) int { return c }, MaxNodes: leaves * 9 / 10}
		s.Checkpoint = bb.Checkpoint{File: filepath.Join(t.TempDir(), "search"), ID: name}
		g := c.around(below(0, 0))
		_, err := s.Minimize(t.Context(), g)
		require.NoError(t, err, name)

		built = 0
		out, err := s.Minimize(t.Context(), g)
		require.NoError(t, err, name)
		assert.Equal(t, bb.Optimal, out.Status, name)
		assert.Equal(t, leaves-6000, out.Cost, name)
		assert.Less(t, built, 2*leaves/4, "%s: a tenth of the tree was left", name)
	}
}
