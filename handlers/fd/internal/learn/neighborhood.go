package learn

import (
	"cmp"
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
)

// A neighbourhood is a list of wishes: that most variables keep their values in the best
// solution. They are decisions like any other, so what is learned beneath them holds
// everywhere, and one that cannot be kept is let go.

// structure is what a model's neighbourhoods are picked by.
type structure struct {
	engine.Timetable
	// open is the variables that a neighbourhood may keep.
	open []engine.View
	// scopes has the variables of each propagator, and linked the propagators of each variable.
	scopes, linked [][]int32
}

func structureOf(m *Model) structure {
	s := structure{Timetable: m.Learning.Timetable(), linked: make([][]int32, m.Learning.Variables())}
	s.Starts = lo.UniqBy(lo.Reject(s.Starts, func(x engine.View, _ int) bool { return m.Learning.Fixed(x) }), func(x engine.View) int32 { return x.ID })
	for id := range int32(m.Original.Variables()) {
		if x := (engine.View{ID: id}); !m.Learning.Fixed(x) && id != m.Objective.ID {
			s.open = append(s.open, x)
		}
	}
	for scope := range m.Learning.Scopes() {
		if !slices.Contains(scope, m.Objective.ID) { // that one would link them all
			for _, id := range scope {
				s.linked[id] = append(s.linked[id], int32(len(s.scopes)))
			}
			s.scopes = append(s.scopes, scope)
		}
	}
	return s
}

// size returns how many of n things to set free: from a fiftieth to a half, and mostly few.
func (t *turns) size(n int) int { return 2 + int(float64(n)*0.02*math.Pow(25, t.random.Float64())) }

// keeping wishes that the variables which are not free keep their values, in a random order.
func (t *turns) keeping(free func(id int32) bool) *episode {
	e := t.lasting(restartUnit)
	for _, x := range t.structure.open {
		if ordered := t.earliest[x.ID] && len(t.structure.Orders) > 0; !free(x.ID) && !ordered {
			e.wishes = append(e.wishes, engine.Eq(x, t.phases[x.ID]))
		}
	}
	return t.keepingOrders(e, free)
}

// keepingOrders adds that the tasks which are not free stay in their order.
func (t *turns) keepingOrders(e *episode, free func(id int32) bool) *episode {
	for _, o := range t.structure.Orders {
		if x := (engine.View{ID: o.Before.ID}); !free(o.A.ID) && !free(o.B.ID) {
			e.wishes = append(e.wishes, engine.Eq(x, t.phases[x.ID]))
		}
	}
	t.random.Shuffle(len(e.wishes), func(i, j int) { e.wishes[i], e.wishes[j] = e.wishes[j], e.wishes[i] })
	e.wishes = append(t.leap(), e.wishes...)
	return e
}

func (t *turns) nearRandom(*kind) *episode {
	open, free := t.structure.open, make([]bool, t.space.Variables())
	for range min(t.size(len(open)), len(open)) {
		free[open[t.random.IntN(len(open))].ID] = true
	}
	return t.keeping(func(id int32) bool { return free[id] })
}

// nearLinked frees the variables that constraints link to a random one.
func (t *turns) nearLinked(*kind) *episode {
	s, free := &t.structure, make([]bool, t.space.Variables())
	var freed []int32
	size := min(t.size(len(s.open)), len(s.open))
	for tries := 0; len(freed) < size && tries < 8*size; tries++ {
		id := s.open[t.random.IntN(len(s.open))].ID
		if len(freed) > 0 {
			if links := s.linked[freed[t.random.IntN(len(freed))]]; len(links) > 0 {
				scope := s.scopes[links[t.random.IntN(len(links))]]
				id = scope[t.random.IntN(len(scope))]
			}
		}
		if !free[id] {
			free[id], freed = true, append(freed, id)
		}
	}
	return t.keeping(func(id int32) bool { return free[id] })
}

// nearInTime frees the tasks that start in a window. The others keep their order or, where no
// Boolean says that, their places: those after the window move earlier by one.
func (t *turns) nearInTime(*kind) *episode {
	starts := slices.Clone(t.structure.Starts)
	slices.SortStableFunc(starts, func(a, b engine.View) int { return cmp.Compare(t.phases[a.ID]+a.Offset, t.phases[b.ID]+b.Offset) })
	size := min(len(starts), 4+int(float64(len(starts))*(0.1+0.4*t.random.Float64())))
	first := min(max(t.random.IntN(len(starts)+size/2)-size*3/4, 0), len(starts)-size)
	free := make([]bool, t.space.Variables())
	for _, x := range starts[first : first+size] {
		free[x.ID] = true
	}
	e := t.lasting(2 * restartUnit)
	if len(t.structure.Orders) == 0 {
		for i, start := range starts {
			if x := (engine.View{ID: start.ID}); !free[x.ID] {
				e.wishes = append(e.wishes, engine.Eq(x, t.phases[x.ID]-lo.Ternary(i < first, 0, 1)))
			}
		}
	}
	return t.keepingOrders(e, func(id int32) bool { return free[id] })
}
