package fd

import (
	"context"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
	"github.com/ramify/ramify/handlers/internal/constrained"
	"github.com/ramify/ramify/handlers/internal/register"
	"github.com/ramify/ramify/logic"
)

// This file deals with the constraints that an answer leaves open.

// providedSolvable follows each write of a store.
var providedSolvable = logic.Provided(constrained.Stores.Read(func(s constrained.Store, _ register.Writer[constrained.Store]) logic.Goal {
	return logic.WithContext(s.(*store).solvable)
}, logic.True()))

// solvedStore is for a frozen Space that is known to have a solution.
func solvedStore(frozen *engine.Space) *store {
	s := &store{frozen: frozen}
	s.solved.Store(true)
	return s
}

// solvable returns a goal that has an answer if s has a solution.
func (s *store) solvable(ctx context.Context) logic.Goal {
	if s.solved.Load() {
		return logic.True()
	}
	root, err := s.space(ctx)
	if err != nil {
		return logic.Error(err)
	}
	if dive(ctx, root) {
		return s.solvedBy(root)
	}
	// Weights lead to a clash that lies among easy variables, and halving refutes wide ranges.
	all := everything(root)
	all.Pick, all.Try = WeightedDegree, Split
	return labelling{root, []phase{all}, s.solvedBy}.start()
}

func (s *store) solvedBy(*engine.Space) logic.Goal {
	s.solved.Store(true)
	return logic.True()
}

// dive gives each variable in turn its least value, and reports whether that ends in a
// solution. It mostly does, and needs neither a choice of variable nor a way back.
func dive(ctx context.Context, frozen *engine.Space) bool {
	s := frozen
	for id := range int32(s.Variables()) {
		x := engine.View{ID: id}
		if s.Fixed(x) {
			continue
		}
		if s == frozen {
			s = frozen.Clone()
		}
		if !s.Fix(x, s.Min(x)) || !s.Propagate(ctx) {
			return false
		}
	}
	return true
}

// Hidden implements [constrained.Store].
func (s *store) Hidden() logic.Goal {
	hidden, err := s.space(context.Background()) // an answer's store is within the trail, unless it is run twice
	if err != nil {
		return logic.Error(err)
	}
	return readStore(func(ctx context.Context, caller *store, write register.Writer[constrained.Store]) logic.Goal {
		space, err := caller.space(ctx)
		if err != nil {
			return logic.Error(err)
		}
		space, ok := space.Hide(hidden)
		if !ok {
			return logic.Error(errTabled)
		}
		next := &store{frozen: space}
		next.solved.Store(caller.solved.Load())
		return write(next)
	})
}

var errTabled = misuse("a variable is used both inside a tabled relation and by its caller, but a table keeps no constraints; " +
	"give the relation variables of its own and pass values by Value, or do not table it")
