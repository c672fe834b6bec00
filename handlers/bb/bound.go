package bb

import (
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/ramify/ramify/logic"
)

var (
	// ErrCostType reports a bound of another type than the search's costs.
	ErrCostType = errors.New("bb: wrong cost type")
	// ErrNaN reports a bound or a cost that is not a number.
	ErrNaN = errors.New("bb: NaN")
)

// Bound promises that no solution from here on costs less than bound (more,
// when maximising). It fails if the search has no use for such a solution.
// Its type must be that of the costs: write Bound(3.0) if they are float64.
//
// A stopped search can prove a bound only if every open branch has passed one,
// so put a Bound before the model's first choice too.
func Bound[C any](bound C) logic.Goal { return logic.Shift(promise[C]{cost: bound}) }

// A promise is the effect of a Bound. As the label of a branch, it is the
// tightest one that the branch has made.
type promise[C any] struct {
	cost C
	node int32 // of a label: the nearest node in the picture
}

// An effect is anything that this package shifts, whatever its cost type.
type effect interface {
	costType() reflect.Type
}

func (promise[C]) costType() reflect.Type { return reflect.TypeFor[C]() }

func (promise[C]) Prunes() {}

func (promise[C]) Hint() string { return "bb.Bound needs a bb.Search or bb.Best around it" }

func wrongType[C any](e effect) logic.Goal {
	return logic.Error(fmt.Errorf("%w: the model gives a %v where costs are %v",
		ErrCostType, e.costType(), reflect.TypeFor[C]()))
}

// A Tree is a model whose nodes are plain values. Under a [Search] a node costs no
// allocation, and one that waits in a queue costs no replay.
type Tree[N any, C comparable] struct {
	// Bound is the node's argument to [Bound].
	Bound func(N) C
	// Guard, if set, is a goal that a node must pass after its bound, such as
	// [Reached].
	Guard func(N) logic.Goal
	// Adapt, if set, runs next, and hands then the node that Branch and Leaf are to
	// get. It is the place for [WithBest] and [Decide]. With it, a node costs as much
	// as with combinators.
	Adapt func(n N, then func(N) logic.Goal) logic.Goal
	// Branch appends n's children, best first, to an empty slice that it must
	// not keep.
	Branch func(n N, children []N) []N
	// Leaf is the goal of a node with no children. It binds the solution, or
	// fails at a dead end.
	Leaf func(N) logic.Goal
}

// From returns the goal Conj(Bound(t.Bound(root)), t.Guard(root), rest), where
// rest is the disjunction of From over root's children or, if it has none,
// t.Leaf(root).
func (t Tree[N, C]) From(root N) logic.Goal {
	if t.Bound == nil || t.Branch == nil || t.Leaf == nil {
		return logic.Error(fmt.Errorf("%w: a bb.Tree needs Bound, Branch and Leaf", logic.ErrMisuse))
	}
	if t.Adapt != nil {
		return t.adaptively(root)
	}
	bound := t.Bound
	return logic.Tree[N, promise[C]]{
		Effect: func(n N) promise[C] { return promise[C]{cost: bound(n)} },
		Guard:  t.Guard,
		Branch: t.Branch,
		Leaf:   t.Leaf,
	}.From(root)
}

func (t *Tree[N, C]) adaptively(n N) logic.Goal {
	guard := logic.True()
	if t.Guard != nil {
		guard = logic.Delay(func() logic.Goal { return t.Guard(n) })
	}
	branch := func(n N) logic.Goal {
		if children := t.Branch(n, nil); len(children) > 0 {
			return logic.Each(slices.Clone(children), t.adaptively)
		}
		return t.Leaf(n)
	}
	return logic.Conj(logic.Delay(func() logic.Goal { return Bound(t.Bound(n)) }), guard,
		logic.Delay(func() logic.Goal { return t.Adapt(n, branch) }))
}
