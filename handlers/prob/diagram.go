package prob

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/ramify/ramify/handlers/prob/internal/mdd"
	"github.com/ramify/ramify/logic"
)

// DefaultMaxNodes is a [Diagram]'s MaxNodes when that is zero. So many take about
// half a gigabyte.
const DefaultMaxNodes = 1 << 23

// A Diagram is what queries over facts and choices are compiled to; see [Compiled].
// It keeps what each [Shared] call compiles to, so later queries reuse the work of
// earlier ones. The zero Diagram is empty and ready. It serves one query at a time,
// and stays usable after an error.
//
// It holds a decision diagram, which tests a variable just after those that led to
// its first draw. Where that grows fast and the model has no cycle, it holds the
// model's graph of calls too, and a query eliminates variables along that.
type Diagram struct {
	// MaxNodes caps the decision diagram's nodes, the intermediate ones too, and
	// elimination's tables, at eight entries for each. A query that fits neither ends
	// with [ErrTooLarge].
	MaxNodes int

	worlds   worlds
	memos    map[subgoal]*memo[mdd.Node]
	grounded *grounding
}

// A decision diagram is worth going on with while it has no more nodes than this.
const firstNodes, nodesPerBranch = 1 << 13, 8

func (d *Diagram) maxNodes() int {
	return min(cmp.Or(d.MaxNodes, DefaultMaxNodes), math.MaxInt/2/formulasPerNode)
}

func (d *Diagram) grounding() *grounding {
	if d.grounded == nil {
		d.grounded = newGrounding()
	}
	d.grounded.mostNodes = d.maxNodes() * formulasPerNode
	return d.grounded
}

// Nodes returns the number of nodes that d has made.
func (d *Diagram) Nodes() int {
	if d.worlds.Diagram == nil {
		return 0
	}
	return d.worlds.Size()
}

func (d *Diagram) evaluation(ctx context.Context) *evaluation[mdd.Node] {
	if d.memos == nil {
		d.worlds, d.memos = worlds{Diagram: mdd.New(0), levels: map[version[Variable]]int32{}, variables: []level{{}}, allowed: firstNodes}, map[subgoal]*memo[mdd.Node]{}
	}
	w := &d.worlds
	w.most, w.Limit, w.Poll, w.Err = d.maxNodes(), d.maxNodes(), ctx.Err, nil
	// Elimination cannot take a cycle.
	return &evaluation[mdd.Node]{algebra: w, memos: d.memos, onCycle: func() { w.Limit = w.most }}
}

// worlds is the algebra in which a branch has the set of worlds that reach it.
type worlds struct {
	*mdd.Diagram
	levels    map[version[Variable]]int32
	variables []level
	mass      mdd.Notes[weight] // of each node that has been counted
	// The Limit is most, or else what the branches so far and a race have allowed.
	most, allowed int
}

// allow lowers the limit to what is allowed, with so many nodes more.
func (w *worlds) allow(more int) {
	w.allowed = min(w.allowed+more, w.most)
	w.Limit = w.allowed
}

// A level is a variable of the diagram, whose values are those that are possible.
type level struct {
	*draw
	possible []int
}

func (*worlds) one() mdd.Node           { return mdd.True }
func (*worlds) certain(n mdd.Node) bool { return n == mdd.True }

func (w *worlds) times(a, b mdd.Node) (mdd.Node, bool) {
	if w.Limit < w.most {
		w.allow(nodesPerBranch)
	}
	both := w.And(a, b)
	return both, both != mdd.False
}

func (w *worlds) unless(a, b mdd.Node) (mdd.Node, bool) {
	rest := w.AndNot(a, b)
	return rest, rest != mdd.False
}

func (w *worlds) plus(a, b mdd.Node) (mdd.Node, bool) {
	either := w.Or(a, b)
	return either, either != a
}

func (w *worlds) failure() error {
	if errors.Is(w.Err, mdd.ErrFull) {
		return fmt.Errorf("%w: its diagram has reached %d nodes over %d variables; raise Diagram.MaxNodes, or sample with Estimate",
			ErrTooLarge, w.Size(), len(w.levels))
	}
	return w.Err
}

// draw unifies first, and so spends nothing on a value that is not wanted.
func (w *worlds) draw(e *evaluation[mdd.Node], r logic.Result[effect], d *draw, at mdd.Node) bool {
	if d.redrawn {
		return false
	}
	variable := w.levelOf(d, at)
	e.top.memo.drawn = append(e.top.memo.drawn, variable)
	possible := w.variables[variable].possible
	e.later(r.Resume(eachTested(d, possible, func(i int) mdd.Node { return w.Is(variable, i) })), at)
	return true
}

// eachTested gives a draw each possible value, where the ith of those holds.
func eachTested[W any](d *draw, possible []int, is func(i int) W) logic.Goal {
	return logic.Range(0, len(possible), func(i int) logic.Goal {
		return logic.Conj(d.outcome(possible[i]), logic.Shift(test[W]{is(i)}))
	})
}

func levelFor(d *draw) level {
	l := level{draw: d}
	for i, p := range d.weights {
		if p > 0 {
			l.possible = append(l.possible, i)
		}
	}
	return l
}

func (w *worlds) levelOf(d *draw, at mdd.Node) int32 {
	variable, known := w.levels[d.version()]
	if !known {
		l := levelFor(d)
		variable, w.variables = w.AddVariable(len(l.possible), at), append(w.variables, l)
		w.levels[d.version()] = variable
	}
	if err := d.agreesWith(w.variables[variable].weights); err != nil {
		w.Err = err
	}
	return variable
}

// count returns the probability of a set of worlds.
func (w *worlds) count(n mdd.Node) weight {
	if n == mdd.True {
		return sure
	}
	mass := w.mass.At(n)
	if n == mdd.False || !mass.isZero() {
		return *mass
	}
	variable, children := w.Split(n)
	l := &w.variables[variable]
	for i, child := range children {
		*mass = mass.plus(w.count(child).times(weightOf(l.weights[l.possible[i]])))
	}
	return *mass
}
