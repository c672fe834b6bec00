package fd

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"reflect"
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
	"github.com/ramify/ramify/logic"
)

// A Solution has a value for every variable that was constrained before
// [Minimize] or [Maximize], or labelled by it.
//
// One that a bb.Search gets as a warm start, or from a Neighborhood, is checked against
// the model and priced by its objective. If it is no solution of that model, the search
// ends with [logic.ErrMisuse].
type Solution struct {
	cost int
	// These are functions so that a Solution is compared by identity. To compare or key a
	// pointer would read the model's variables, which other searches write to.
	value func(Var) (int, bool)
	names func() *engine.Space
}

// Cost returns the value of the objective, or of a Problem's first. The method expression Solution.Cost is
// the Cost of a bb.Search.
func (s Solution) Cost() int { return s.cost }

// Value returns x's value. It panics if x was neither constrained nor in a [Branching],
// or if s is the zero Solution, as a search's is until it has found one.
func (s Solution) Value(x Var) int {
	if s.value == nil {
		panic(misuse("asked for a value of the zero Solution; check Outcome.Found first"))
	}
	if v, ok := s.value(x); ok {
		return v
	}
	if space, view := alone(x); space.Fixed(view) {
		return space.Min(view)
	}
	panic(misuse("asked a Solution for the variable %v, which its model never had; constrain it, or put it in a Branching", x))
}

// Values returns the value of each of xs.
func (s Solution) Values(xs []Var) []int {
	return lo.Map(xs, func(x Var, _ int) int { return s.Value(x) })
}

// String gives the cost.
func (s Solution) String() string { return fmt.Sprint(s.cost) }

// SolutionKey makes a Solution bb.Keyed: two are the same if they give the same variables the same
// values. It means nothing to another process.
func (s Solution) SolutionKey() string {
	if s.names == nil {
		return ""
	}
	// A model that is posted again has new internal variables, and may number the others anew.
	names := s.names()
	xs := lo.Reject(lo.Times(names.Variables(), func(id int) *engine.Variable { return names.Variable(int32(id)) }), func(x *engine.Variable, _ int) bool { return x.Internal })
	address := func(x *engine.Variable) uintptr { return reflect.ValueOf(x).Pointer() }
	slices.SortFunc(xs, func(a, b *engine.Variable) int { return cmp.Compare(address(a), address(b)) })
	return string(lo.Reduce(xs, func(key []byte, x *engine.Variable, _ int) []byte {
		return binary.AppendVarint(binary.AppendUvarint(key, uint64(address(x))), int64(s.Value(Var{of: x})))
	}, nil))
}

// Recheck does nothing. It marks a Solution as bb.Recheckable.
func (Solution) Recheck(Solution) {}

func (s Solution) lookup(x Var) (int, bool) {
	if s.value == nil {
		return 0, false
	}
	return s.value(x)
}

// solutionIn returns the solution of a Space whose variables are all fixed.
func (o *optimization) solutionIn(s *engine.Space) (Solution, error) {
	found := o.solutionOf(lo.Times(s.Variables(), func(id int) int { return s.Min(engine.View{ID: int32(id)}) }))
	return found, o.checkCost(found)
}

// solutionOf takes the value of each variable.
func (o *optimization) solutionOf(values []int) Solution {
	names := o.start
	return Solution{values[o.reported.ID] + o.reported.Offset, func(x Var) (int, bool) {
		view, ok := find(names, x)
		if !ok {
			return 0, false
		}
		return values[view.ID] + view.Offset, true
	}, func() *engine.Space { return names }}
}

// checkCost refuses a search whose Cost is not the objective. To agree on the solutions
// that are found is not enough, as it may differ on those that the objective prunes. So
// Cost must also follow the objective when that alone is moved, to each end of its range.
func (o *optimization) checkCost(found Solution) error {
	if o.cost == nil {
		return nil
	}
	if cost := o.cost(found); cost != found.cost {
		return misuse("the search's Cost gives %d for a solution whose objective is %d; %s", cost, found.cost, costCure)
	}
	objective := o.start.Variable(o.objective.ID)
	least, most := objective.Ranges[0], objective.Ranges[len(objective.Ranges)-1]
	for _, end := range [...]int{least, most} {
		readsOthers := false
		moved := Solution{end + o.objective.Offset, func(x Var) (int, bool) {
			if x.of == objective {
				return end + x.offset, true
			}
			readsOthers = true
			return found.value(x)
		}, found.names}
		if o.cost(moved) != moved.cost || least == most && readsOthers {
			return misuse("the search's Cost is not the objective, though it agrees with it on one solution; %s", costCure)
		}
	}
	return nil
}

const costCure = "use fd.Solution.Cost, and give Minimize or Maximize a variable that equals what you want to optimise"

// completions unifies solution with each one that agrees with candidate on the variables
// that they share. A candidate that shares none is of another model, and has none.
func (o *optimization) completions(candidate Solution, solution logic.Term[Solution]) logic.Goal {
	s, shares := o.start.Clone(), o.start.Variables() == 1
	for id := int32(1); int(id) < s.Variables(); id++ { // the first is the constant
		v, ok := candidate.lookup(Var{of: s.Variable(id)})
		if ok && !s.Fix(engine.View{ID: id}, v) {
			return logic.Fail()
		}
		shares = shares || ok
	}
	if !shares || !s.Propagate(o.ctx) {
		return outcome(nil, s.Err, nil)
	}
	return labelling{s.Clone(), o.plan, func(answer *engine.Space) logic.Goal {
		found, err := o.solutionIn(answer)
		if err != nil {
			return logic.Error(err)
		}
		return logic.Eq(solution, logic.Val(found))
	}}.start()
}
