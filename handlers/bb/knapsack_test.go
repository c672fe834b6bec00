package bb_test

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/logic"
)

// A sack is a knapsack with a weak bound, so that a few items make many nodes.
type sack struct {
	wares    []ware // by falling value for their weight
	capacity int
	sign     int // 1 to maximise the value, or -1 to minimise its negation
	found    logic.Term[load]

	dominance *bb.Dominance[load]
	guide     func(load) float64
	expanding func(load) // is told of each node that is branched on, and of each replay of one
	// Of the wares in fixed, just those in chosen are taken.
	fixed, chosen uint64
	opaque        bool // JSON cannot hold its solutions
	loose         bool // its wares are in no order
}

type ware struct{ weight, value int }

// A load is a node, and at the last ware a solution.
type load struct {
	Next, Weight, Value int
	Taken               uint64
	opaque              bool
}

type (
	sackSearch  = bb.Search[load, int]
	sackOutcome = bb.Outcome[load, int]
)

func newSack(wares int, seed uint64) *sack {
	random := rand.New(rand.NewPCG(seed, 1))
	k := &sack{sign: 1 - 2*int(seed%2), found: logic.Var[load](), expanding: func(load) {}}
	for range wares {
		weight := 100 + random.IntN(900)
		k.wares, k.capacity = append(k.wares, ware{weight, weight + 100 + random.IntN(20)}), k.capacity+weight/2
	}
	slices.SortFunc(k.wares, func(a, b ware) int { return cmp.Compare(b.value*a.weight, a.value*b.weight) })
	return k
}

// optimum is by dynamic programming.
func (k *sack) optimum() int {
	best := make([]int, k.capacity+1)
	for _, w := range k.wares {
		for room := k.capacity; room >= w.weight; room-- {
			best[room] = max(best[room], best[room-w.weight]+w.value)
		}
	}
	return k.sign * best[k.capacity]
}

func (k *sack) cost(l load) int { return k.sign * l.Value }

func (k *sack) bound(l load) int {
	if l.Next == len(k.wares) {
		return k.cost(l)
	}
	best := lo.Ternary(k.loose, ware{1, 3}, k.wares[l.Next])
	return k.sign * (l.Value + (k.capacity-l.Weight)*best.value/best.weight)
}

func (k *sack) byResources() *bb.Dominance[load] {
	return bb.ResourceDominance(func(l load) int { return l.Next }, k.cost, func(l load) int { return l.Weight })
}

func (k *sack) byPartialOrder() *bb.Dominance[load] {
	return bb.NewDominance(func(l load) int { return l.Next }, func(a, b load) bool { return a.Value >= b.Value && a.Weight <= b.Weight })
}

func (k *sack) branch(l load, children []load) []load {
	if l.Next == len(k.wares) {
		return children
	}
	k.expanding(l)
	w, bit := k.wares[l.Next], uint64(1)<<l.Next
	if l.Next++; l.Weight+w.weight <= k.capacity && k.fixed&^k.chosen&bit == 0 {
		children = append(children, load{l.Next, l.Weight + w.weight, l.Value + w.value, l.Taken | bit, l.opaque})
	}
	if k.fixed&k.chosen&bit == 0 {
		children = append(children, l)
	}
	return children
}

func (k *sack) leaf(l load) logic.Goal {
	if l.Next < len(k.wares) {
		return logic.Fail()
	}
	return logic.Eq(k.found, logic.Val(l))
}

func (k *sack) walk(w *bb.Walk[load, int], l load) {
	if k.dominance != nil && !k.dominance.ReachedIn(w, l) {
		return
	}
	if l.Next == len(k.wares) {
		w.Found(l)
	}
	for _, child := range k.branch(l, nil) {
		if k.guide != nil {
			w.Guide(k.guide(child))
		}
		for range w.Branch(k.bound(child)) {
			k.walk(w, child)
		}
	}
}

func (k *sack) combinators(l load) logic.Goal {
	bound, reached := bb.Bound(k.bound(l)), logic.True()
	if k.guide != nil {
		bound = bb.GuidedBound(k.bound(l), k.guide(l))
	}
	if k.dominance != nil {
		reached = k.dominance.Reached(l)
	}
	return logic.Conj(bound, reached, logic.Delay(func() logic.Goal {
		if children := k.branch(l, nil); len(children) > 0 {
			return logic.Each(children, k.combinators)
		}
		return k.leaf(l)
	}))
}

const (
	asGuardedTree form = "Tree with a Guard"
	asTreeInConj  form = "Tree in a Conj"
	asWalk        form = "Walk"
)

var (
	sackForms = []form{asTree, asGuardedTree, asTreeInConj, asWalk, asCombinators}
	inRounds  = []bb.Order{bb.Beam, bb.Discrepancy, bb.Restarts}
	allOrders = append([]bb.Order{bb.DepthFirst, bb.BestFirst, bb.BestFirstDive}, inRounds...)
)

func (k *sack) goal(f form) logic.Goal {
	root := load{opaque: k.opaque}
	tree := bb.Tree[load, int]{Bound: k.bound, Guide: k.guide, Dominance: k.dominance, Branch: k.branch, Leaf: k.leaf}
	switch f {
	case asWalk:
		return bb.Recursive(k.found, func(w *bb.Walk[load, int]) {
			if w.Bound(k.bound(root)) {
				k.walk(w, root)
			}
		})
	case asCombinators:
		return k.combinators(root)
	case asGuardedTree:
		tree.Guard = func(load) logic.Goal { return logic.True() }
	case asTreeInConj:
		return logic.Conj(tree.From(root), logic.Delay(logic.True))
	}
	return tree.From(root)
}

// near frees about a quarter of the wares.
func (k *sack) near(f form) func(load, *rand.Rand) logic.Goal {
	return func(best load, random *rand.Rand) logic.Goal {
		part := *k
		part.fixed, part.chosen = random.Uint64()|random.Uint64(), best.Taken
		return part.goal(f)
	}
}

func (k *sack) run(ctx context.Context, s sackSearch, g logic.Goal) (sackOutcome, error) {
	if s.Solution, s.Cost = k.found, k.cost; k.sign > 0 {
		return s.Maximize(ctx, g)
	}
	return s.Minimize(ctx, g)
}

// solve returns an outcome that claims only what is true.
func (k *sack) solve(t *testing.T, s sackSearch, f form) sackOutcome {
	t.Helper()
	out, err := k.run(t.Context(), s, k.goal(f))
	require.NoError(t, err)
	k.requireTrue(t, out)
	return out
}

func (k *sack) prove(t *testing.T, s sackSearch, f form) sackOutcome {
	t.Helper()
	out := k.solve(t, s, f)
	require.Equal(t, lo.T2(bb.Optimal, bb.Finished), lo.T2(out.Status, out.Reason))
	return out
}

func (k *sack) requireTrue(t *testing.T, out sackOutcome) {
	t.Helper()
	want := k.optimum()
	require.NotEqual(t, bb.Infeasible, out.Status)
	if out.Bounded {
		require.GreaterOrEqual(t, k.sign*out.Bound, k.sign*want, "a false bound")
	}
	if out.Status == bb.Optimal {
		require.Equal(t, want, out.Cost, "a false optimum")
	}
	if out.Found() {
		taken := lo.Filter(k.wares, func(_ ware, i int) bool { return out.Solution.Taken>>i&1 == 1 })
		require.LessOrEqual(t, lo.SumBy(taken, func(w ware) int { return w.weight }), k.capacity)
		require.Equal(t, out.Cost, k.sign*lo.SumBy(taken, func(w ware) int { return w.value }))
	}
}

// inEachForm gives each form a seed, so that both directions are met.
func inEachForm(t *testing.T, test func(t *testing.T, f form, seed uint64)) {
	for i, f := range sackForms {
		t.Run(string(f), func(t *testing.T) { test(t, f, uint64(i)) })
	}
}
