package learn

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/fd/internal/distinct"
	"github.com/ramify/ramify/handlers/fd/internal/engine"
	"github.com/ramify/ramify/handlers/fd/internal/linear"
	"github.com/ramify/ramify/handlers/fd/internal/schedule"
	"github.com/ramify/ramify/internal/oracle/proptest"
)

const variables, values = 6, 5

// postRule posts a random constraint on four of xs, and returns its definition.
func postRule(s *engine.Space, random *rand.Rand, xs []engine.View) (holds func(all []int) bool, ok bool) {
	order, c := random.Perm(len(xs))[:4], random.IntN(9)-4
	x, weights := lo.Map(order, func(i, _ int) engine.View { return xs[i] }), lo.Times(4, func(int) int { return random.IntN(7) - 3 })
	terms := lo.Map(x, func(x engine.View, i int) linear.Term { return linear.Term{Times: weights[i], View: x} })
	sum := func(v []int) int { return lo.Sum(lo.Map(v, func(v, i int) int { return v * weights[i] })) }
	task := func(x engine.View, _ int) schedule.Task {
		return schedule.Task{Start: x, Length: engine.Constant(2), Use: engine.Constant(1)}
	}
	load := func(v []int) int {
		return lo.Max(lo.Map(v, func(time, _ int) int { return lo.CountBy(v, func(s int) bool { return s <= time && time < s+2 }) }))
	}
	var of func(v []int) bool
	switch c += 2 * lo.Sum(weights); random.IntN(6) {
	case 0:
		ok, of = linear.Post(s, linear.Always, terms, linear.Equal, c), func(v []int) bool { return sum(v) == c }
	case 1:
		ok, of = linear.Post(s, linear.Always, terms, linear.Unequal, c), func(v []int) bool { return sum(v) != c }
	case 2:
		ok, of = linear.Post(s, linear.Always, terms, linear.AtMost, c), func(v []int) bool { return sum(v) <= c }
	case 3:
		ok, of = distinct.PostValue(s, x), func(v []int) bool { return len(lo.Uniq(v)) == len(v) }
	case 4:
		ok, of = schedule.PostCumulative(s, engine.Constant(2), lo.Map(x, task)), func(v []int) bool { return load(v) <= 2 }
	default:
		ok, of = schedule.PostNoOverlap(s, lo.Map(x[:2], task)), func(v []int) bool { return load(v[:2]) == 1 }
	}
	return func(all []int) bool { return of(lo.Map(order, func(i, _ int) int { return all[i] })) }, ok
}

// solutionsOf is the brute force. It returns each solution as a space, which has the variables
// of the reformulation too.
func solutionsOf(t *rapid.T, s *engine.Space, xs []engine.View, rules []func([]int) bool) (all []*engine.Space) {
	v := make([]int, variables)
	for last := 0; last < variables; {
		if lo.EveryBy(rules, func(holds func([]int) bool) bool { return holds(v) }) {
			fixed := s.Clone()
			require.True(t, slices.EqualFunc(xs, v, fixed.Fix) && fixed.Propagate(context.Background()))
			all = append(all, fixed)
		}
		for last = 0; last < variables; last++ {
			if v[last] = (v[last] + 1) % values; v[last] > 0 {
				break
			}
		}
	}
	return all
}

func TestNoSolutionViolatesANogood(t *testing.T) {
	ctx, checked := t.Context(), 0
	proptest.Check(t, 100, func(t *rapid.T) {
		random, s := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0)), engine.New()
		xs, ok := lo.Times(variables, func(int) engine.View { return s.NewVariable(0, values-1) }), true
		rules := lo.Times(3+random.IntN(4), func(int) func([]int) bool {
			holds, posted := postRule(s, random, xs)
			ok = ok && posted
			return holds
		})
		if !ok || !s.Propagate(ctx) || !s.Reformulate(ctx) {
			return
		}
		s = s.Clone()
		solutions, z := solutionsOf(t, s, xs, rules), newSolver(ctx, s)
		z.onNogood = func(n nogood) {
			checked += min(1, len(solutions))
			for _, solution := range solutions {
				if lo.EveryBy(n.atoms, func(a engine.Atom) bool { return solution.Holds(&a) }) {
					t.Fatalf("a solution violates %+v", n.atoms)
				}
			}
		}
		atom := func(int) engine.Atom {
			return []func(engine.View, int) engine.Atom{engine.Ge, engine.Le, engine.Eq, engine.Ne}[random.IntN(4)](xs[random.IntN(variables)], random.IntN(values))
		}
		for range 30 {
			if z.store.most = 8; !z.reset(ctx) {
				require.Empty(t, solutions)
				return
			}
			assumed, outcome := lo.Times(random.IntN(3), atom), refuted
			if z.assume(ctx, assumed) {
				outcome = z.search(ctx, &episode{wishes: lo.Times(6, atom), until: z.conflicts + 1000}, func() bool { return true })
			}
			require.Equal(t, outcome == solved, lo.SomeBy(solutions, func(solution *engine.Space) bool {
				return lo.EveryBy(assumed, func(a engine.Atom) bool { return solution.Holds(&a) })
			}))
		}
	})
	assert.Greater(t, checked, lo.Ternary(testing.Short(), 100, 300)) // -short tries a fifth of the cases
}

func TestLuby(t *testing.T) {
	assert.Equal(t, []int64{1, 1, 2, 1, 1, 2, 4, 1}, lo.Times(8, func(i int) int64 { return luby(int64(i + 1)) }))
}
