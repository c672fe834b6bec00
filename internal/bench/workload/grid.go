package workload

import (
	"container/heap"
	"context"
	"math/rand/v2"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/search"
	"github.com/ramify/ramify/logic"
)

// A Grid is a square of cells, each with a cost to enter it. The problem is the
// cheapest route from one corner to the opposite one.
type Grid struct {
	side  int
	costs []int
}

type cell struct{ x, y int }

var directions = []cell{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}

// RandomGrid returns a grid whose cells cost from 1 to 9.
func RandomGrid(side int) *Grid {
	random := rand.New(rand.NewPCG(1, 1))
	return &Grid{side, lo.Times(side*side, func(int) int { return 1 + random.IntN(9) })}
}

func (g *Grid) move(from, by cell) (to cell, cost int, ok bool) {
	to = cell{from.x + by.x, from.y + by.y}
	if min(to.x, to.y) < 0 || max(to.x, to.y) >= g.side {
		return to, 0, false
	}
	return to, g.costs[to.y*g.side+to.x], true
}

func (g *Grid) isEnd(c cell) bool { return c == cell{g.side - 1, g.side - 1} }

// CheapestFirst returns the cost of the cheapest route, with no estimate to guide it.
func (g *Grid) CheapestFirst(ctx context.Context) (int, error) {
	total := logic.Var[int]()
	for cost, err := range logic.Run(ctx, total, search.CheapestFirst(g.routes(cell{}, 0, total))) {
		return cost, err
	}
	return -1, nil
}

func (g *Grid) routes(from cell, spent int, total logic.Term[int]) logic.Goal {
	if g.isEnd(from) {
		return logic.Eq(total, logic.Val(spent))
	}
	return logic.Each(directions, func(by cell) logic.Goal {
		to, cost, ok := g.move(from, by)
		if !ok {
			return logic.Fail()
		}
		return logic.Conj(search.StepTo(to, float64(cost), 0),
			logic.Delay(func() logic.Goal { return g.routes(to, spent+cost, total) }))
	})
}

// Plain is Dijkstra's algorithm, on container/heap and a map.
func (g *Grid) Plain() int {
	best, open := map[cell]int{{}: 0}, &routeHeap{{}}
	for open.Len() > 0 {
		r, _ := heap.Pop(open).(route)
		if g.isEnd(r.end) {
			return r.cost
		}
		if r.cost > best[r.end] {
			continue
		}
		for _, by := range directions {
			to, cost, ok := g.move(r.end, by)
			if known, seen := best[to]; ok && (!seen || r.cost+cost < known) {
				best[to] = r.cost + cost
				heap.Push(open, route{to, r.cost + cost})
			}
		}
	}
	return -1
}

type route struct {
	end  cell
	cost int
}

type routeHeap []route

func (h *routeHeap) Len() int           { return len(*h) }
func (h *routeHeap) Less(i, j int) bool { return (*h)[i].cost < (*h)[j].cost }
func (h *routeHeap) Swap(i, j int)      { (*h)[i], (*h)[j] = (*h)[j], (*h)[i] }

func (h *routeHeap) Push(x any) {
	r, _ := x.(route)
	*h = append(*h, r)
}

func (h *routeHeap) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
