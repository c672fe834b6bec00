// Package workload holds searches that are written both in plain Go and as
// goals, over the very same tree, to measure what the library costs.
package workload

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/findall"
	"github.com/ramify/ramify/logic"
)

// An Item is something to pack.
type Item struct{ Value, Weight int }

// A Knapsack is a 0/1 knapsack problem. Its items are densest first.
type Knapsack struct {
	Items    []Item
	Capacity int
}

// A Result is the optimum, and the number of bounds compared to prove it.
type Result struct {
	Value int
	Nodes int64
}

// NewKnapsack returns a strongly correlated instance: n weights from 1 to 1000,
// each worth its weight plus 100, and room for half their total.
func NewKnapsack(n int, seed uint64) *Knapsack {
	random := rand.NewPCG(seed, 0)
	items := lo.Times(n, func(int) Item {
		weight := 1 + int(random.Uint64()%1000)
		return Item{Value: weight + 100, Weight: weight}
	})
	slices.SortFunc(items, func(a, b Item) int { return cmp.Compare(b.Value*a.Weight, a.Value*b.Weight) })
	return &Knapsack{items, lo.SumBy(items, func(item Item) int { return item.Weight }) / 2}
}

// StandardKnapsack returns the 50-item instance of the benchmarks.
func StandardKnapsack() *Knapsack { return NewKnapsack(50, 27) }

// A packing has decided on every item before next.
type packing struct{ next, room, value int }

func (k *Knapsack) empty() packing          { return packing{room: k.Capacity} }
func (k *Knapsack) complete(p packing) bool { return p.next == len(k.Items) }
func (k *Knapsack) fits(p packing) bool     { return k.Items[p.next].Weight <= p.room }
func (k *Knapsack) leave(p packing) packing { return packing{p.next + 1, p.room, p.value} }

func (k *Knapsack) take(p packing) packing {
	item := k.Items[p.next]
	return packing{p.next + 1, p.room - item.Weight, p.value + item.Value}
}

// bound is Dantzig's. Most nodes have room for few items, so a scan beats a
// binary search of prefix sums.
func (k *Knapsack) bound(p packing) int {
	for _, item := range k.Items[p.next:] {
		if item.Weight > p.room {
			return p.value + p.room*item.Value/item.Weight
		}
		p.room -= item.Weight
		p.value += item.Value
	}
	return p.value
}

// Plain solves k by Go recursion.
func (k *Knapsack) Plain() Result {
	best := Result{Value: -1}
	k.recurse(k.empty(), &best)
	return best
}

func (k *Knapsack) recurse(p packing, best *Result) {
	best.Nodes++
	if k.bound(p) <= best.Value {
		return
	}
	if k.complete(p) {
		best.Value = p.value
		return
	}
	if k.fits(p) {
		k.recurse(k.take(p), best)
	}
	k.recurse(k.leave(p), best)
}

// Tree solves k as a [bb.Tree] under a [bb.Search].
func (k *Knapsack) Tree(ctx context.Context) (Result, error) {
	value := logic.Var[int]()
	return maximize(ctx, bb.Search[int, int]{Solution: value}, bb.Tree[packing, int]{
		Bound: func(p packing) int { return k.bound(p) },
		Branch: func(p packing, children []packing) []packing {
			if k.complete(p) {
				return children
			}
			if k.fits(p) {
				children = append(children, k.take(p))
			}
			return append(children, k.leave(p))
		},
		Leaf: func(p packing) logic.Goal { return logic.Eq(value, logic.Val(p.value)) },
	}.From(k.empty()))
}

// Walk solves k by the same recursion as Plain, under a [bb.Search].
func (k *Knapsack) Walk(ctx context.Context) (Result, error) {
	return k.WalkIn(ctx, bb.Search[int, int]{})
}

// WalkIn is Walk with the settings of search.
func (k *Knapsack) WalkIn(ctx context.Context, search bb.Search[int, int]) (Result, error) {
	search.Cost = identity
	outcome, err := search.MaximizeWalk(ctx, func(w *bb.Walk[int, int]) {
		for range w.Branch(k.bound(k.empty())) {
			k.walk(w, k.empty())
		}
	})
	return resultOf(ctx, outcome, err)
}

func (k *Knapsack) walk(w *bb.Walk[int, int], p packing) {
	if k.complete(p) {
		w.Found(p.value)
		return
	}
	if k.fits(p) {
		with := k.take(p)
		for range w.Branch(k.bound(with)) {
			k.walk(w, with)
		}
	}
	without := k.leave(p)
	for range w.Branch(k.bound(without)) {
		k.walk(w, without)
	}
}

// A Packing is a value, and a bit for each item that is taken.
type Packing struct {
	Value int
	Taken uint64
}

// Packings is Walk for so many of the best, of at most 64 items.
func (k *Knapsack) Packings(ctx context.Context, keep int) (bb.Outcome[Packing, int], error) {
	search := bb.Search[Packing, int]{Cost: func(p Packing) int { return p.Value }, Keep: keep}
	return search.MaximizeWalk(ctx, func(w *bb.Walk[Packing, int]) { k.pack(w, k.empty(), 0) })
}

func (k *Knapsack) pack(w *bb.Walk[Packing, int], p packing, taken uint64) {
	if k.complete(p) {
		w.Found(Packing{p.value, taken})
		return
	}
	if k.fits(p) {
		with := k.take(p)
		for range w.Branch(k.bound(with)) {
			k.pack(w, with, taken|1<<p.next)
		}
	}
	without := k.leave(p)
	for range w.Branch(k.bound(without)) {
		k.pack(w, without, taken)
	}
}

// Combinators solves k as Conj and Disj under a [bb.Search].
func (k *Knapsack) Combinators(ctx context.Context) (Result, error) {
	m := &knapsackModel{Knapsack: k, value: logic.Var[int]()}
	return maximize(ctx, bb.Search[int, int]{Solution: m.value}, m.from(k.empty()))
}

// Best solves k as Conj and Disj under [bb.Best], which captures at every bound.
func (k *Knapsack) Best(ctx context.Context) (Result, error) {
	m, best := &knapsackModel{Knapsack: k, value: logic.Var[int]()}, logic.Var[int]()
	descending := func(a, b int) int { return cmp.Compare(b, a) }
	found, err := findall.All(ctx, best, bb.Best(m.value, m.from(k.empty()), identity, descending, best))
	return Result{lo.FirstOrEmpty(found), m.built}, err
}

type knapsackModel struct {
	*Knapsack
	value logic.Term[int]
	built int64 // Best counts no nodes, but visits every one that is built
}

func (m *knapsackModel) from(p packing) logic.Goal {
	m.built++
	return logic.Conj(bb.Bound(m.bound(p)), logic.Delay(func() logic.Goal {
		switch {
		case m.complete(p):
			return logic.Eq(m.value, logic.Val(p.value))
		case m.fits(p):
			return logic.Disj(m.from(m.take(p)), m.from(m.leave(p)))
		}
		return m.from(m.leave(p))
	}))
}

func maximize(ctx context.Context, search bb.Search[int, int], g logic.Goal) (Result, error) {
	search.Cost = identity
	outcome, err := search.Maximize(ctx, g)
	return resultOf(ctx, outcome, err)
}

func resultOf(ctx context.Context, outcome bb.Outcome[int, int], err error) (Result, error) {
	if err == nil && outcome.Reason == bb.Canceled {
		err = ctx.Err()
	}
	return Result{outcome.Cost, outcome.Nodes}, err
}

func identity(n int) int { return n }
