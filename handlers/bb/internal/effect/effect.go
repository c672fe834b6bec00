// Package effect has what a branch-and-bound model shifts: bounds, questions about the
// search, and the arrivals that dominance compares.
package effect

import (
	"errors"
	"fmt"
	"math"
	"reflect"

	"github.com/ramify/ramify/logic"
)

// The errors that package bb exports, and those that wrap them.
var (
	ErrCostType = errors.New("bb: wrong cost type")
	ErrNaN      = errors.New("bb: NaN")
	ErrNaNBound = fmt.Errorf("%w: a bound is not a number", ErrNaN)
	ErrNaNCost  = fmt.Errorf("%w: a solution's cost is not a number", ErrNaN)
)

// An Effect is anything that package bb shifts.
type Effect interface {
	// CostType is nil if the effect suits costs of any type.
	CostType() reflect.Type
}

// A Tag is what a search keeps with a node and does not store: its number in the picture,
// and a mark. It is one word, since a Tree's loop carries it.
//
// In a Promise that a model makes, the mark is its guide. In a label, it belongs to the
// order if that has a Depth, and otherwise it is the depth, if an observer counts that.
type Tag uint64

// NewTag returns the Tag of both.
func NewTag(drawn int32, mark uint32) Tag { return Tag(mark)<<32 | Tag(uint32(drawn)) }

// Drawn returns the number.
func (t Tag) Drawn() int32 { return int32(t) }

// Mark returns the mark.
func (t Tag) Mark() uint32 { return uint32(t >> 32) }

// GuideTag returns the Tag of a bound that has a guide. A NaN is none.
func GuideTag(guide float64) Tag {
	if guide != guide {
		return 0
	}
	return NewTag(0, ^math.Float32bits(float32(guide)))
}

// Guide undoes GuideTag.
func (t Tag) Guide() (guide float64, ok bool) {
	return float64(math.Float32frombits(^t.Mark())), t.Mark() != 0
}

// A Promise is the effect of a Bound. As the label of a branch, it is the tightest one that
// the branch has made.
type Promise[C any] struct {
	Cost C
	Tag  Tag
}

// CostType implements Effect.
func (Promise[C]) CostType() reflect.Type { return reflect.TypeFor[C]() }

// Prunes implements history.Pruning.
func (Promise[C]) Prunes() {}

// Hint says what handles the effect, for the error when nothing does.
func (Promise[C]) Hint() string { return "bb.Bound needs a bb.Search or bb.Best around it" }

// BestWanted is the effect of WithBest. Its handler binds Cost, if it has one.
type BestWanted[C any] struct{ Cost logic.Term[C] }

// CostType implements Effect.
func (BestWanted[C]) CostType() reflect.Type { return reflect.TypeFor[C]() }

// Unrepeatable implements history.Unrepeatable.
func (BestWanted[C]) Unrepeatable() {}

// Hint says what handles the effect, for the error when nothing does.
func (BestWanted[C]) Hint() string { return "bb.WithBest needs a bb.Search or bb.Best around it" }

// ObjectiveWanted is the effect of WithObjective. Its handler may bind Reply.
type ObjectiveWanted[C any] struct {
	Reply     logic.Term[func() Objective] // a func, so that unification does not look inside
	Low, High C                            // for a handler that knows its direction only by comparing costs
}

// An Objective is bb's, for any type of solution.
type Objective struct {
	Maximize        bool
	Cost, Candidate any
}

// CostType implements Effect.
func (ObjectiveWanted[C]) CostType() reflect.Type { return reflect.TypeFor[C]() }

// Hint says what handles the effect, for the error when nothing does.
func (ObjectiveWanted[C]) Hint() string {
	return "bb.WithObjective, and so fd.Minimize, needs a bb.Search or bb.Best around it"
}

// Tell returns the reply.
func (e ObjectiveWanted[C]) Tell(o Objective) logic.Goal {
	return logic.Eq(e.Reply, logic.Val(func() Objective { return o }))
}

// WrongType returns the error of an effect that does not suit costs of type C.
func WrongType[C any](e Effect) logic.Goal {
	return logic.Error(costTypeError(e.CostType(), reflect.TypeFor[C]()))
}

func costTypeError(given, costs reflect.Type) error {
	return fmt.Errorf("%w: the model gives a %v where costs are %v", ErrCostType, given, costs)
}

// IsNaN is for a cost of any type.
func IsNaN[C any](cost C) bool {
	switch reflect.TypeFor[C]().Kind() {
	case reflect.Float32, reflect.Float64:
		return math.IsNaN(reflect.ValueOf(cost).Float())
	default:
		return false
	}
}
