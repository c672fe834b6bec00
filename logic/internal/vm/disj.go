package vm

import "github.com/ramify/ramify/logic/internal/term"

// A Disjunction is a numbered row of alternatives. A choice point is one of
// these and a position in it.
type Disjunction interface {
	Size() uint64
	Branch(m *Machine, i uint64) Goal
}

// Disj is documented in package logic.
func Disj(goals ...Goal) Goal {
	var live [4]Goal
	count := 0
	for _, g := range goals {
		if g == nil {
			return NilGoal("Disj")
		}
		if !IsFail(g) {
			live[count&3] = g
			count++
		}
	}
	switch count {
	case 0:
		return FailGoal{}
	case 1:
		return live[0]
	case 2:
		return &Either{live[0], live[1]}
	case 3:
		return &Three{live[0], live[1], live[2]}
	}
	return disjN(goals, count)
}

// disjN is Disj for goals of which count are not Fail.
func disjN(goals []Goal, count int) Goal {
	d := &struct {
		DisjGoal
		few [4]Goal
	}{}
	if d.Goals = d.few[:0]; count > len(d.few) {
		d.Goals = make([]Goal, 0, count)
	}
	for _, g := range goals {
		if !IsFail(g) {
			d.Goals = append(d.Goals, g)
		}
	}
	return &d.DisjGoal
}

// Either is a Disj of two goals, which needs no slice.
type Either [2]Goal

// Step implements Goal.
func (g *Either) Step(m *Machine) Goal { return m.Choose(g, 0, 2) }

// Size implements Disjunction.
func (g *Either) Size() uint64 { return 2 }

// Branch implements Disjunction.
func (g *Either) Branch(_ *Machine, i uint64) Goal { return g[i&1] }

func (g *Either) String() string { return Format(g) }

// Describe implements Goal.
func (g *Either) Describe() term.Call { return Call("Disj", g[0], g[1]) }

// Three is a Disj of three goals, in half the memory of a DisjGoal.
type Three [3]Goal

// Step implements Goal.
func (g *Three) Step(m *Machine) Goal { return m.Choose(g, 0, 3) }

// Size implements Disjunction.
func (g *Three) Size() uint64 { return 3 }

// Branch implements Disjunction.
func (g *Three) Branch(_ *Machine, i uint64) Goal { return g[i] }

func (g *Three) String() string { return Format(g) }

// Describe implements Goal.
func (g *Three) Describe() term.Call { return Call("Disj", g[0], g[1], g[2]) }

// DisjGoal is a Disj of any number of goals.
type DisjGoal struct{ Goals []Goal }

// Step implements Goal.
func (g *DisjGoal) Step(m *Machine) Goal { return m.Choose(g, 0, g.Size()) }

// Size implements Disjunction.
func (g *DisjGoal) Size() uint64 { return uint64(len(g.Goals)) }

// Branch implements Disjunction.
func (g *DisjGoal) Branch(_ *Machine, i uint64) Goal { return g.Goals[i] }

func (g *DisjGoal) String() string { return Format(g) }

// Describe implements Goal.
func (g *DisjGoal) Describe() term.Call {
	d := Call("Disj")
	for _, goal := range g.Goals {
		d.Args = append(d.Args, goal)
	}
	return d
}

// A lazyRow is a disjunction whose goals Go code builds, with no need of the
// machine's state. Many are Fail, and those cost no backtracking.
type lazyRow interface {
	Disjunction
	// Scan returns the first branch from i on that is not passed over.
	Scan(m *Machine, i, until uint64) (Goal, uint64)
}

// PassesOver reports whether Scan may skip branch g, and if so charges a step for it. It may if g
// is Fail, more branches follow, and no poll is due.
func (m *Machine) PassesOver(g Goal, more bool) bool {
	if !IsFail(g) || !more || m.Fuel <= 0 || m.PollNow.Load() {
		return false
	}
	m.Fuel--
	return true
}

// ChooseLazily is Choose for a lazyRow.
func (m *Machine) ChooseLazily(row lazyRow, size uint64) Goal {
	if m.Records() {
		return m.Choose(row, 0, size)
	}
	g, i := row.Scan(m, 0, size)
	if i+1 < size {
		m.PushChoice(row, lazy, i+1, size)
	}
	return g
}

// A Remainder is the part of a disjunction that a choice point had left.
type Remainder struct {
	Of          Disjunction
	From, Until uint64
}

// Step implements Goal.
func (g *Remainder) Step(m *Machine) Goal { return m.Choose(g.Of, g.From, g.Until) }

func (g *Remainder) String() string { return Format(g) }

// Describe implements Goal.
func (g *Remainder) Describe() term.Call { return Call("Disj", term.Elided) }
