package table_test

import (
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/handlers/exhaust"
	"github.com/ramify/ramify/handlers/search"
	"github.com/ramify/ramify/handlers/table"
	. "github.com/ramify/ramify/logic"
)

// tangle returns four relations that need each other, and one that needs them.
func tangle() (s [5]func(number) Goal) {
	one, many := Val(1), Val(99)
	s[0] = table.Relation("s0", func(x number) Goal { return Disj(s[2](x), s[1](x), s[3](x)) })
	s[1] = table.Relation("s1", func(x number) Goal { return Disj(s[0](x), s[3](x)) })
	s[2] = table.Relation("s2", func(x number) Goal { return Disj(s[1](x), Eq(x, one)) })
	s[3] = table.Relation("s3", func(x number) Goal { return Disj(s[1](x), s[2](x), Eq(x, many)) })
	s[4] = table.Relation("s4", func(x number) Goal { return Disj(cut.Once(s[1](x)), s[3](x)) })
	return s
}

func TestACheckpointDoesNotRestOnWhichTableCameFirst(t *testing.T) {
	s, x := tangle(), Var[int]()
	exhaust.Check(t, func(c *exhaust.T) {
		first, second := s[c.Label("first").Int(0, 4)], s[c.Label("second").Int(0, 4)]
		g := table.Scope(Disj(Conj(bb.Bound(0), Eq(x, Val(50))), Conj(first(x), Fail()), Conj(second(x), bb.Bound(0))))
		least := bb.Search[int, int]{Solution: x, Cost: func(n int) int { return n }, MaxNodes: exhaust.OneOf[int64](c.Label("MaxNodes"), 1, 2, 3)}
		least.Checkpoint = bb.Checkpoint{File: filepath.Join(t.TempDir(), "checkpoint"), ID: "test"}
		_, err := least.Minimize(t.Context(), g)
		require.NoError(c, err)
		least.MaxNodes = 0
		out, err := least.Minimize(t.Context(), g)
		require.NoError(c, err)
		require.Equal(c, bb.Optimal, out.Status)
		require.Equal(c, 1, out.Cost)
	}, exhaust.Options{})
}

func TestAValueThatIsNotANumber(t *testing.T) {
	type road struct {
		from, to int
		length   float64
	}
	roads := []road{{0, 1, 1}, {1, 2, 1}, {1, 1, math.NaN()}, {2, 0, math.NaN()}}
	for range roads {
		var distance func(number, Term[float64]) Goal
		distance = table.Min("distance", func(to number, d Term[float64]) Goal {
			return Disj(Conj(Eq(to, Val(0)), Eq(d, Val(0.0))), Each(roads, func(r road) Goal {
				return Fresh(func(before Term[float64]) Goal {
					return Conj(Eq(to, Val(r.to)), distance(Val(r.from), before), With(before, func(b float64) Goal {
						return Conj(When(b < 10), Eq(d, Val(b+r.length)))
					}))
				})
			}))
		})
		assert.ErrorIs(t, errorOf(t, distance(Val(2), Var[float64]())), table.ErrNaN)
		roads = append(roads[1:], roads[0])
	}
}

func TestAStepNeedsNoStrategy(t *testing.T) {
	p, x := table.Relation("p", func(x number) Goal { return Conj(search.Step(), Eq(x, Val(1))) }), Var[int]()
	assert.Equal(t, []int{1}, all(t, x, table.Scope(p(x))))
	assert.ErrorIs(t, errorOf(t, search.DepthLimit(0, p(x))), table.ErrEffect)
}

func TestAnAnswerThatHidesABoundVariable(t *testing.T) {
	type box struct{ inside number }
	boxed := table.Relation("boxed", func(b Term[box]) Goal {
		return Fresh(func(y number) Goal { return Conj(Eq(b, Val(box{y})), Between(1, 2, y)) })
	})
	assert.ErrorIs(t, errorOf(t, boxed(Var[box]())), ErrMisuse)
	constant := table.Relation("constant", func(b Term[box]) Goal { return Eq(b, Val(box{Val(1)})) })
	assert.NoError(t, errorOf(t, constant(Var[box]())))
}

// The file was written by the first release, and must never be regenerated.
func TestAFirstVersionCheckpointOverTangledTablesResumes(t *testing.T) {
	s, x := tangle(), Var[int]()
	least := bb.Search[int, int]{Solution: x, Cost: func(n int) int { return n }}
	least.Checkpoint = bb.Checkpoint{File: filepath.Join(t.TempDir(), "checkpoint"), ID: "test"}
	require.NoError(t, os.WriteFile(least.Checkpoint.File, lo.Must(os.ReadFile("testdata/checkpoint-v1")), 0o600))
	out, err := least.Minimize(t.Context(), table.Scope(Conj(cut.Once(s[0](Var[int]())), s[1](x), bb.Bound(0), bb.Bound(0))))
	require.NoError(t, err)
	assert.Equal(t, lo.T2(bb.Optimal, 1), lo.T2(out.Status, out.Cost))
}
