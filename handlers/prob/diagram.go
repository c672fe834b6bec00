package prob

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/ramify/ramify/handlers/prob/internal/mdd"
	"github.com/ramify/ramify/logic"
)

// DefaultMaxNodes is a [Diagram]'s MaxNodes when that is zero. So many take about
// half a gigabyte.
const DefaultMaxNodes = 1 << 23

// A Diagram is a decision diagram that queries over facts and choices are
// compiled to; see [Compiled]. It keeps what each [Shared] call compiles to, so
// later queries reuse the work of earlier ones. The zero Diagram is empty and
// ready. It serves one query at a time, and stays usable after an error.
//
// A variable is tested just after those that led to its first draw, and the size
// depends on that order: draw first what much else depends on.
type Diagram struct {
	// MaxNodes caps the nodes made, the intermediate ones too. Beyond it, a query
	// ends with [ErrTooLarge].
	MaxNodes int

	worlds worlds
	memos  map[subgoal]*memo[mdd.Node]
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
		d.worlds, d.memos = worlds{Diagram: mdd.New(0), levels: map[Variable]int32{}, variables: []level{{}}}, map[subgoal]*memo[mdd.Node]{}
	}
	d.worlds.Limit, d.worlds.Poll, d.worlds.Err = cmp.Or(d.MaxNodes, DefaultMaxNodes), ctx.Err, nil
	return &evaluation[mdd.Node]{algebra: &d.worlds, memos: d.memos}
}

// worlds is the algebra in which a branch has the set of worlds that reach it.
type worlds struct {
	*mdd.Diagram
	levels    map[Variable]int32
	variables []level
	mass      mdd.Notes[weight] // of each node that has been counted
}

// A level is a variable of the diagram, whose values are those that are possible.
type level struct {
	*draw
	possible []int
}

func (*worlds) one() mdd.Node           { return mdd.True }
func (*worlds) certain(n mdd.Node) bool { return n == mdd.True }

func (w *worlds) times(a, b mdd.Node) (mdd.Node, bool) {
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
		return fmt.Errorf("%w: it has reached %d nodes over %d variables; raise Diagram.MaxNodes, or sample with Estimate",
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
	e.later(r.Resume(logic.Range(0, len(possible), func(i int) logic.Goal {
		return logic.Conj(d.outcome(possible[i]), logic.Shift(test[mdd.Node]{w.Is(variable, i)}))
	})), at)
	return true
}

func (w *worlds) levelOf(d *draw, at mdd.Node) int32 {
	variable, known := w.levels[d.variable]
	if !known {
		l := level{draw: d}
		for i, p := range d.weights {
			if p > 0 {
				l.possible = append(l.possible, i)
			}
		}
		variable, w.variables = w.AddVariable(len(l.possible), at), append(w.variables, l)
		w.levels[d.variable] = variable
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
