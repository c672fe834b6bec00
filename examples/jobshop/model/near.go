package model

import (
	"math/rand/v2"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/fd"
	"github.com/ramify/ramify/logic"
)

// Near frees some machines, some jobs or, mostly, a window of time in best, and asks for
// a better schedule. best is no guide there: it leads to one that is hardly better.
func (p *Problem) Near(best fd.Solution, random *rand.Rand, solution logic.Term[fd.Solution]) logic.Goal {
	var kept []fd.Var
	switch share := 0.2 + 0.4*random.Float64(); random.IntN(10) {
	case 0:
		free := lo.SliceToMap(p.tasks, func(t *task) (int, bool) { return t.Machine, random.Float64() < share })
		kept = p.ordersBut(func(a, _ *task) bool { return free[a.Machine] })
	case 1:
		free := lo.Times(p.jobs, func(int) bool { return random.Float64() < share/2 })
		kept = p.ordersBut(func(a, b *task) bool { return free[a.job] || free[b.job] })
	default:
		// A window that would overhang is moved in, or the two ends would seldom be in one.
		width := int(share * float64(best.Cost()))
		from := lo.Clamp(random.IntN(best.Cost()+1)-width/2, 0, best.Cost()-width)
		kept = p.outside(best, from, from+width)
	}
	return logic.Conj(p.constraints, fd.Lt(p.makespan, best.Cost()), fd.Values(kept, logic.Val(best.Values(kept))), p.order(solution, false))
}

// outside returns what is kept around a window of time: the starts of the tasks before
// it, and the orders of the pairs that are not wholly in it.
func (p *Problem) outside(best fd.Solution, from, to int) []fd.Var {
	past := lo.FilterMap(p.tasks, func(t *task, _ int) (fd.Var, bool) { return t.start, best.Value(t.end()) < from })
	inside := lo.Map(p.tasks, func(t *task, _ int) bool { return best.Value(t.end()) >= from && best.Value(t.start) <= to })
	return append(past, p.ordersBut(func(a, b *task) bool { return inside[a.index] && inside[b.index] })...)
}

func (p *Problem) ordersBut(free func(a, b *task) bool) []fd.Var {
	return lo.Filter(p.orders, func(_ fd.Var, i int) bool { return !free(p.pairs[i].first, p.pairs[i].second) })
}
