package explore

import (
	"iter"
	"slices"
	"unsafe"

	"github.com/ramify/ramify/logic"
	"github.com/ramify/ramify/logic/internal/path"
	"github.com/ramify/ramify/logic/internal/vm"
)

// A walk is the fast path of a Tree: one choice point that stands for a whole
// stack of them. Only its machine sees it; a capture copies the nodes out.
type walk[N any, E comparable] struct {
	vm.NoChoice
	tree         *Tree[N, E]
	explorer     *scheduler[E]
	visit        func(effect, label E) (E, bool)
	guarded      vm.ShiftGoal[E] // the label of the node whose guard is being answered
	first, last  *siblings[N, E]
	spare        []siblings[N, E]
	spareBuffers []N
	depth        int // the most levels there have been at once
}

// siblings holds the children of one node. Those from next up to until are untried.
// The siblings of each level form a chain, whose links and buffers are reused.
type siblings[N, E any] struct {
	nodes         []N
	next, until   int
	effect, label E // the parent's
	up, down      *siblings[N, E]
	resume        *siblings[N, E] // the nearest one up that had untried nodes
	path          *path.Step      // up to the choice among them; made when needed
}

// walker returns the Explorer that would answer an E here, if a walk may stand
// in for the choices that it would see.
func walker[E comparable](m *vm.Machine) *scheduler[E] {
	x, ok := m.Scheduler.(*scheduler[E])
	if !ok || m.Replaying() || m.RecordsOnlyVerdicts() || vm.IsInterface[E]() || !m.ReachesRoot(&vm.ShiftGoal[E]{}) {
		return nil
	}
	return x
}

func startWalk[N any, E comparable](x *scheduler[E], tree *Tree[N, E], nodes []N) logic.Goal {
	w := &walk[N, E]{tree: tree, explorer: x, visit: x.policy.Visit}
	w.first = &siblings[N, E]{nodes: nodes, until: len(nodes), label: labelOf[E](x.m.Label), path: x.m.Path}
	w.last = w.first
	x.m.PushChoice(w, vm.Cursor, 0, 0)
	return w.Branch(x.m, 0)
}

// Branch visits nodes until one needs the machine. This is the hot loop, so the rare cases are in
// prepare.
func (w *walk[N, E]) Branch(m *vm.Machine, _ uint64) logic.Goal {
	effectOf, visit, branch := w.tree.Effect, w.visit, w.tree.Branch
	rare := int64(0) // makes the fuel look spent
	if w.tree.Guard != nil {
		rare = -1
	}
	for f := w.last; f != nil; {
		if f.next >= f.until {
			f = f.resume
			continue
		}
		n := f.nodes[f.next]
		f.next++
		effect := effectOf(n)
		label, accepted := visit(effect, f.label)
		below := f.down
		if m.Fuel--; m.Fuel|rare < 0 || below == nil || m.PollNow.Load() {
			switch g := w.prepare(m, f, effect, label, accepted); g.(type) {
			case vm.TrueGoal:
				below = f.down
			case vm.FailGoal:
				continue
			default:
				return g
			}
		}
		if !accepted {
			continue
		}
		below.effect, below.label = effect, label
		found := branch(n, below.nodes[:0])
		if len(found) == 0 {
			if g := w.tree.Leaf(n); !vm.IsFail(g) {
				return w.leave(m, f, below.effect, below.label, g)
			}
			continue
		}
		if unsafe.SliceData(found) == unsafe.SliceData(below.nodes) {
			below.nodes = below.nodes[:len(found)]
		} else {
			below.nodes = append(below.nodes[:0], found...)
		}
		if f.next == f.until {
			f = f.resume
		}
		below.next, below.until, below.resume, below.path = 0, len(found), f, nil
		f = below
	}
	m.Truncate(len(m.Choices) - 1)
	return vm.FailGoal{}
}

// prepare handles the rare cases between visiting a node and branching on it: a new level, a poll,
// or a Guard. It returns True to go on, or Fail to skip the node. Branch must return any other
// result to the machine.
func (w *walk[N, E]) prepare(m *vm.Machine, f *siblings[N, E], effect, label E, accepted bool) logic.Goal {
	n := f.nodes[f.next-1]
	if f.down == nil && accepted {
		m.Err = w.deepen(m, f)
	}
	if m.Err != nil || (m.Fuel < 0 || m.PollNow.Load()) && !m.Poll() {
		if w.last = f; accepted {
			m.Goal = w.leave(m, f, effect, label, &visitedNode[N, E]{w.tree, n})
		}
		return nil
	}
	if !accepted || w.tree.Guard == nil {
		return logic.When(accepted)
	}
	g := w.tree.Guard(n)
	if s, ok := g.(vm.Shifter); ok && !vm.Takes[E](s) && m.ReachesRoot(s) {
		w.guarded.Effect, m.Label = label, &w.guarded
		g = w.explorer.answerOther(s)
	}
	if vm.IsTrue(g) || vm.IsFail(g) {
		return g
	}
	m.Pending = append(m.Pending, &admittedNode[N, E]{w.tree, n})
	return w.leave(m, f, effect, label, g)
}

// deepen adds a level below f, with as much room as f has. They are made in
// blocks that grow with the depth.
func (w *walk[N, E]) deepen(m *vm.Machine, f *siblings[N, E]) error {
	const mostRoom, largestBlock = 16, 1024
	w.depth++
	room := min(max(len(f.nodes), 2), mostRoom)
	if len(w.spare) == 0 {
		w.spare = make([]siblings[N, E], min(2*w.depth, largestBlock))
	}
	if len(w.spareBuffers) < room {
		w.spareBuffers = make([]N, room*len(w.spare))
	}
	f.down, w.spare = &w.spare[0], w.spare[1:]
	f.down.up = f
	f.down.nodes, w.spareBuffers = w.spareBuffers[:0:room], w.spareBuffers[room:]
	return m.CheckPending(w.depth)
}

// leave hands the machine the goal of the node of f that was just accepted.
func (w *walk[N, E]) leave(m *vm.Machine, f *siblings[N, E], effect, label E, g logic.Goal) logic.Goal {
	w.last, m.Label = f, &vm.ShiftGoal[E]{Effect: label}
	if m.Records() {
		m.Path = w.pathThrough(w.pathTo(f), f, effect)
	}
	return g
}

// pathThrough extends path, which leads to f, with the choice of f's current node and the verdict
// that accepted it.
func (w *walk[N, E]) pathThrough(path *path.Step, f *siblings[N, E], effect E) *path.Step {
	return path.Choice(uint64(f.next-1), uint64(len(f.nodes))).Verdict(true, w.explorer.policy.Digest(effect))
}

func (w *walk[N, E]) pathTo(f *siblings[N, E]) *path.Step {
	known := f
	for known.path == nil {
		known = known.up
	}
	for ; known != f; known = known.down {
		known.down.path = w.pathThrough(known.path, known, known.down.effect)
	}
	return f.path
}

func (w *walk[N, E]) positionOf(m *vm.Machine, f *siblings[N, E]) vm.Position {
	p := vm.Position{Label: &vm.ShiftGoal[E]{Effect: f.label}, Path: path.Origin}
	if m.Records() {
		p.Path = w.pathTo(f)
	}
	return p
}

// unfinished yields the levels with untried nodes, oldest first.
func (w *walk[N, E]) unfinished(yield func(*siblings[N, E]) bool) {
	for f := w.first; f != w.last.down; f = f.down {
		if f.next < f.until && !yield(f) {
			return
		}
	}
}

// copyOut returns f's untried nodes from the given one on, as a goal.
func (w *walk[N, E]) copyOut(f *siblings[N, E], from int) *vm.Remainder {
	c := &children[N, E]{w.tree, slices.Clone(f.nodes[from:f.until]), from, len(f.nodes)}
	return &vm.Remainder{Of: c, From: uint64(from), Until: uint64(f.until)}
}

func (w *walk[N, E]) Remainders() []logic.Goal {
	var goals []logic.Goal
	for f := range w.unfinished {
		goals = append(goals, w.copyOut(f, f.next))
	}
	return goals
}

func (w *walk[N, E]) Halve(m *vm.Machine) (*vm.Remainder, vm.Position) {
	for f := range w.unfinished {
		middle := f.next + (f.until-f.next)/2
		rest := w.copyOut(f, middle)
		f.until = middle
		return rest, w.positionOf(m, f)
	}
	return nil, vm.Position{}
}

func (w *walk[N, E]) Open(m *vm.Machine) iter.Seq[vm.OpenChoice] {
	return func(yield func(vm.OpenChoice) bool) {
		for f := range w.unfinished {
			p, all := w.positionOf(m, f), &children[N, E]{w.tree, f.nodes, 0, len(f.nodes)}
			if !yield(vm.OpenChoice{Label: p.Label, Of: all, Untried: path.Untried{After: p.Path, Move: path.Move{Index: uint64(f.next), Until: uint64(f.until), Size: all.Size()}}}) {
				return
			}
		}
	}
}
