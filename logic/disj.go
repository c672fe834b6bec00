package logic

// A disjunction is a numbered row of alternatives. A choice point is one of
// these and a position in it.
type disjunction interface {
	size() uint64
	branch(m *machine, i uint64) Goal
}

// Disj gives the answers of each goal in turn: left to right, depth first. With
// no goals it is [Fail].
func Disj(goals ...Goal) Goal {
	var live [2]Goal
	count := 0
	for _, g := range goals {
		if g == nil {
			return nilGoal("Disj")
		}
		if !isFail(g) {
			live[count&1] = g
			count++
		}
	}
	switch count {
	case 0:
		return failGoal{}
	case 1:
		return live[0]
	case 2:
		return &either{live[0], live[1]}
	}
	d := &struct {
		disj
		few [4]Goal
	}{}
	if d.goals = d.few[:0]; count > len(d.few) {
		d.goals = make([]Goal, 0, count)
	}
	for _, g := range goals {
		if !isFail(g) {
			d.goals = append(d.goals, g)
		}
	}
	return &d.disj
}

type either [2]Goal

func (g *either) run(m *machine) Goal              { return m.choose(g, 0, 2) }
func (g *either) size() uint64                     { return 2 }
func (g *either) branch(_ *machine, i uint64) Goal { return g[i&1] }
func (g *either) String() string                   { return format(g) }
func (g *either) describe() description            { return call("Disj", g[0], g[1]) }

type disj struct{ goals []Goal }

func (g *disj) run(m *machine) Goal              { return m.choose(g, 0, g.size()) }
func (g *disj) size() uint64                     { return uint64(len(g.goals)) }
func (g *disj) branch(_ *machine, i uint64) Goal { return g.goals[i] }

func (g *disj) String() string { return format(g) }

func (g *disj) describe() description {
	d := call("Disj")
	for _, goal := range g.goals {
		d.Args = append(d.Args, goal)
	}
	return d
}

// Range is the disjunction of f(i) for i from lo up to, but not including, hi.
// Each goal is built only when the search reaches it.
func Range(lo, hi int, f func(int) Goal) Goal {
	switch {
	case f == nil:
		return nilFunc("Range")
	case lo >= hi:
		return failGoal{}
	}
	return &rangeGoal{lo, hi, f}
}

type rangeGoal struct {
	lo, hi int
	f      func(int) Goal
}

func (g *rangeGoal) run(m *machine) Goal              { return m.chooseLazily(g, g.size()) }
func (g *rangeGoal) size() uint64                     { return uint64(g.hi) - uint64(g.lo) }
func (g *rangeGoal) branch(_ *machine, i uint64) Goal { return g.f(g.lo + int(i)) }
func (g *rangeGoal) String() string                   { return format(g) }
func (g *rangeGoal) describe() description            { return call("Range", g.lo, g.hi, elided) }

func (g *rangeGoal) scan(m *machine, i, until uint64) (Goal, uint64) {
	for ; ; i++ {
		if found := g.f(g.lo + int(i)); !m.passesOver(found, i+1 < until) {
			return found, i
		}
	}
}

// Each is the disjunction of f(x) for each x in xs, built as lazily as a
// [Range]. The slice is shared, and must not change afterwards.
func Each[T any](xs []T, f func(T) Goal) Goal {
	switch {
	case f == nil:
		return nilFunc("Each")
	case len(xs) == 0:
		return failGoal{}
	}
	return &each[T]{xs, f}
}

type each[T any] struct {
	xs []T
	f  func(T) Goal
}

func (g *each[T]) run(m *machine) Goal              { return m.chooseLazily(g, g.size()) }
func (g *each[T]) size() uint64                     { return uint64(len(g.xs)) }
func (g *each[T]) branch(_ *machine, i uint64) Goal { return g.f(g.xs[i]) }
func (g *each[T]) String() string                   { return format(g) }
func (g *each[T]) describe() description            { return call("Each", Val(g.xs), elided) }

func (g *each[T]) scan(m *machine, i, until uint64) (Goal, uint64) {
	for ; ; i++ {
		if found := g.f(g.xs[i]); !m.passesOver(found, i+1 < until) {
			return found, i
		}
	}
}

// A lazyRow is a disjunction whose goals Go code builds, with no need of the
// machine's state. Many are Fail, and those cost no backtracking.
type lazyRow interface {
	disjunction
	// scan returns the first branch from i on that is not passed over.
	scan(m *machine, i, until uint64) (Goal, uint64)
}

// passesOver charges a step for a branch that fails, unless a poll is due.
func (m *machine) passesOver(g Goal, more bool) bool {
	if !isFail(g) || !more || m.fuel <= 0 || m.attention.Load() {
		return false
	}
	m.fuel--
	return true
}

// chooseLazily is choose for a lazyRow.
func (m *machine) chooseLazily(row lazyRow, size uint64) Goal {
	if m.tracing {
		return m.choose(row, 0, size)
	}
	g, i := row.scan(m, 0, size)
	if i+1 < size {
		m.pushChoice(row, lazy, i+1, size)
	}
	return g
}

// A remainder is the part of a disjunction that a choice point had left.
type remainder struct {
	of          disjunction
	from, until uint64
}

func (g *remainder) run(m *machine) Goal   { return m.choose(g.of, g.from, g.until) }
func (g *remainder) String() string        { return format(g) }
func (g *remainder) describe() description { return call("Disj", elided) }
