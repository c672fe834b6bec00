package logic

import (
	"iter"
	"slices"
	"unsafe"
)

// A treeCursor is a walk of any node and effect type.
type treeCursor interface {
	// remainders returns the goals that are left to try, oldest first.
	remainders() []Goal
	halve(m *machine) (*remainder, position)
	open(m *machine) iter.Seq[waiting]
}

// A walk is the fast path of a Tree: one choice point that stands for a whole
// stack of them. Only its machine sees it; a capture copies the nodes out.
type walk[N any, E comparable] struct {
	noChoice
	tree         *Tree[N, E]
	explorer     *Explorer[E]
	visit        func(effect, label E) (E, bool)
	guarded      shift[E] // the label of the node whose guard is being answered
	first, last  *family[N, E]
	spare        []family[N, E]
	spareBuffers []N
	depth        int // the most families there have been at once
}

// A family is the children of one node. Those from next up to until are untried.
// The families of a walk form a chain, whose links and buffers are reused.
type family[N, E any] struct {
	nodes         []N
	next, until   int
	effect, label E // the parent's
	up, down      *family[N, E]
	resume        *family[N, E] // the nearest one up that had untried nodes
	path          *step         // up to the choice among them; made when needed
}

// walker returns the Explorer that would answer an E here, if a walk may stand
// in for the choices that it would see.
func walker[E comparable](m *machine) *Explorer[E] {
	x, ok := m.explorer.(*Explorer[E])
	if !ok || m.replay != nil || m.tracing && m.opaque || isInterface[E]() || !m.reachesRoot(&shift[E]{}) {
		return nil
	}
	return x
}

func startWalk[N any, E comparable](x *Explorer[E], tree *Tree[N, E], nodes []N) Goal {
	w := &walk[N, E]{tree: tree, explorer: x, visit: x.policy.Visit}
	w.first = &family[N, E]{nodes: nodes, until: len(nodes), label: x.Label(), path: x.m.path}
	w.last = w.first
	x.m.pushChoice(w, cursor, 0, 0)
	return w.branch(x.m, 0)
}

// branch visits nodes until one needs the machine. All that is rare is kept out
// of this loop, whose every instruction shows in the benchmarks.
func (w *walk[N, E]) branch(m *machine, _ uint64) Goal {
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
		if m.fuel--; m.fuel|rare < 0 || below == nil || m.attention.Load() {
			switch g := w.prepare(m, f, effect, label, accepted); g.(type) {
			case trueGoal:
				below = f.down
			case failGoal:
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
			if g := w.tree.Leaf(n); !isFail(g) {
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
	m.truncate(len(m.choices) - 1)
	return failGoal{}
}

// prepare does what is rare between visiting a node and branching on it. It
// returns True to go on, Fail to pass over the node, and else what branch must.
func (w *walk[N, E]) prepare(m *machine, f *family[N, E], effect, label E, accepted bool) Goal {
	n := f.nodes[f.next-1]
	if f.down == nil && accepted {
		m.err = w.deepen(m, f)
	}
	if m.err != nil || (m.fuel < 0 || m.attention.Load()) && !m.poll() {
		if w.last = f; accepted {
			m.goal = w.leave(m, f, effect, label, &visitedNode[N, E]{w.tree, n})
		}
		return nil
	}
	if !accepted || w.tree.Guard == nil {
		return When(accepted)
	}
	g := w.tree.Guard(n)
	if s, ok := g.(shifter); ok && !takes[E](s) && m.reachesRoot(s) {
		w.guarded.effect, m.label = label, &w.guarded
		g = w.explorer.answerOther(s)
	}
	if isTrue(g) || isFail(g) {
		return g
	}
	m.pending = append(m.pending, &admittedNode[N, E]{w.tree, n})
	return w.leave(m, f, effect, label, g)
}

// deepen adds a family below f, with as much room as f has. They are made in
// blocks that grow with the depth.
func (w *walk[N, E]) deepen(m *machine, f *family[N, E]) error {
	const mostRoom, largestBlock = 16, 1024
	w.depth++
	room := min(max(len(f.nodes), 2), mostRoom)
	if len(w.spare) == 0 {
		w.spare = make([]family[N, E], min(2*w.depth, largestBlock))
	}
	if len(w.spareBuffers) < room {
		w.spareBuffers = make([]N, room*len(w.spare))
	}
	f.down, w.spare = &w.spare[0], w.spare[1:]
	f.down.up = f
	f.down.nodes, w.spareBuffers = w.spareBuffers[:0:room], w.spareBuffers[room:]
	return m.checkPending(w.depth)
}

// leave hands the machine the goal of the node of f that was just accepted.
func (w *walk[N, E]) leave(m *machine, f *family[N, E], effect, label E, g Goal) Goal {
	w.last, m.label = f, &shift[E]{label}
	if m.tracing {
		m.path = w.pathThrough(w.pathTo(f), f, effect)
	}
	return g
}

// pathThrough extends the path to f by its current node, accepted.
func (w *walk[N, E]) pathThrough(path *step, f *family[N, E], effect E) *step {
	return path.choice(uint64(f.next-1), uint64(len(f.nodes))).verdict(true, w.explorer.policy.Digest(effect))
}

func (w *walk[N, E]) pathTo(f *family[N, E]) *step {
	known := f
	for known.path == nil {
		known = known.up
	}
	for ; known != f; known = known.down {
		known.down.path = w.pathThrough(known.path, known, known.down.effect)
	}
	return f.path
}

func (w *walk[N, E]) positionOf(m *machine, f *family[N, E]) position {
	p := position{&shift[E]{f.label}, origin}
	if m.tracing {
		p.path = w.pathTo(f)
	}
	return p
}

// unfinished yields the families with untried nodes, oldest first.
func (w *walk[N, E]) unfinished(yield func(*family[N, E]) bool) {
	for f := w.first; f != w.last.down; f = f.down {
		if f.next < f.until && !yield(f) {
			return
		}
	}
}

// copyOut returns f's untried nodes from the given one on, as a goal.
func (w *walk[N, E]) copyOut(f *family[N, E], from int) *remainder {
	c := &children[N, E]{w.tree, slices.Clone(f.nodes[from:f.until]), from, len(f.nodes)}
	return &remainder{c, uint64(from), uint64(f.until)}
}

func (w *walk[N, E]) remainders() []Goal {
	var goals []Goal
	for f := range w.unfinished {
		goals = append(goals, w.copyOut(f, f.next))
	}
	return goals
}

func (w *walk[N, E]) halve(m *machine) (*remainder, position) {
	for f := range w.unfinished {
		middle := f.next + (f.until-f.next)/2
		rest := w.copyOut(f, middle)
		f.until = middle
		return rest, w.positionOf(m, f)
	}
	return nil, position{}
}

func (w *walk[N, E]) open(m *machine) iter.Seq[waiting] {
	return func(yield func(waiting) bool) {
		for f := range w.unfinished {
			p, all := w.positionOf(m, f), &children[N, E]{w.tree, f.nodes, 0, len(f.nodes)}
			if !yield(waiting{p.label, all, untried{p.path, move{uint64(f.next), uint64(f.until), all.size()}}}) {
				return
			}
		}
	}
}
