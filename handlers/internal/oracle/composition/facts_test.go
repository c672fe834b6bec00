package composition

import "github.com/ramify/ramify/logic"

// overFacts looks up the children of each trip in a relation. At every other depth
// it asks with a partly bound term, so that the rows are sifted as well as indexed.
func overFacts(p problem) logic.Goal {
	type row = logic.Pair[string, trip]
	var rows []row
	var list func(trip)
	list = func(t trip) {
		for _, child := range p.children(t) {
			rows = append(rows, row{First: t.Route, Second: child})
			list(child)
		}
	}
	list(p.start)
	indexed := logic.Facts2(rows, func(r row) (string, trip) { return r.First, r.Second })
	sifted := logic.Facts1(rows, func(r row) row { return r })

	var from func(trip) logic.Goal
	from = func(t trip) logic.Goal {
		arrive := p.arrive(t, []mark{bound, reached, step})
		if len(p.children(t)) == 0 {
			return logic.Conj(arrive, p.leaf(t))
		}
		return logic.Fresh(func(child logic.Term[trip]) logic.Goal {
			next := indexed(logic.Val(t.Route), child)
			if len(t.Route)%2 == 1 {
				next = sifted(logic.PairOf(logic.Val(t.Route), child))
			}
			return logic.Conj(arrive, next, logic.With(child, from))
		})
	}
	return from(p.start)
}
