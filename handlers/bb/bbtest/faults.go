package bbtest

import (
	"errors"
	"fmt"
	"runtime"
	"strings"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/bb/internal/audit"
	"github.com/ramify/ramify/logic"
)

var (
	errBareCut     = errors.New("the model cuts outside any cut.Scope, and the Search's order or workers may prune that cut unseen")
	errNothingSeen = errors.New("the goal ran out of steps before its first bound or solution")
)

// The kinds of fault that the kit finds itself.
type (
	leftBehind   struct{ error } // a Walk runs otherwise than it replays
	lost         struct{ error } // a search has missed a solution
	invented     struct{ error } // a search has one that the tree has not
	unrecognized struct{ error } // solutions are not told apart as they should be
	changed      struct{ error }
	panicked     struct{ error }
)

func is[E error](err error) bool {
	var target E
	return errors.As(err, &target)
}

func isOfPruning(err error) bool {
	return is[*audit.WrongBound](err) || is[*audit.WrongDominance](err)
}

// advice gives the likely cause of a fault, and what to do about it.
func advice[S any, C bb.Number](err error) string {
	var dominance *audit.WrongDominance
	switch {
	case is[leftBehind](err):
		return "the Walk does one thing when it runs straight through, and another when it is replayed, which skips the bodies of earlier children. " +
			"Most likely an undo is forgotten: the body of a `for range w.Branch(c)` changes something and leaves it changed. " +
			"Undo each change before the body ends, also where a call returns early, or give the child a copy."
	case is[*audit.WrongBound](err) || is[*bb.BoundError[S, C]](err):
		return "a bound is too tight, so a search may prune the optimum and still report Optimal. " +
			"When minimising, no solution beneath a bound may cost less than it, and when maximising none may cost more. " +
			"The path has an entry for each bound from the root down: the index of that child among those offered, or 0 for a further bound in one node. " +
			"Work out that node's bound by hand, and look for a term counted twice, an off-by-one, or rounding in the wrong direction."
	case errors.As(err, &dominance) && dominance.SameBranch:
		return "a node is dominated by one above it, so a search drops it and all beneath it. " +
			"Most likely the state omits how far the branch has come, such as the depth or the next item, or Reached is called twice for one node. " +
			"Put in the state something that changes at every step."
	case dominance != nil:
		return "a search that meets the kept branch first drops the other, and loses its better solution. " +
			"Most likely the state omits a field on which the rest of the branch depends, or the cost or the comparison leaves something out. " +
			"See what differs between the two branches, and add it to the state, or to the Dominance as a resource."
	case is[*audit.Difference](err) || errors.Is(err, logic.ErrReplay):
		return "the model does not repeat itself, so checkpoints, workers and replays may search the wrong nodes. " +
			"Most likely it ranges over a map, whose order is random: sort the keys first, as by slices.Sorted(maps.Keys(m)). " +
			"Or it reads a clock or a random number, or state that outlives a run: make that state anew in each run, and put what may vary in Decide."
	case is[lost](err):
		return "a search that prunes has lost a solution, though no wrong bound or dominance was seen. " +
			"If the model reads Best or WithBest, it may leave out only what cannot beat that cost: look for an off-by-one. " +
			"If it uses Decide, the same solutions must lie beneath every choice. With workers, look for state that they share, by go test -race. " +
			"If the tree was only sampled, raise Options.Nodes to find the node."
	case is[invented](err):
		return "a search has a solution that is not in the model's tree. " +
			"If it has a Neighborhood, either that gives infeasible solutions or the model leaves out feasible ones. " +
			"If not, the model depends on what was searched before: look for a forgotten undo, or state that branches or workers share."
	case is[unrecognized](err):
		return "Keep and Ties count two solutions as one if they are reflect.DeepEqual, or have the same SolutionKey, and those must cost the same. " +
			"Give the solution's type a SolutionKey that has all that its cost depends on, and no function, address or counter."
	case is[changed](err):
		return "a solution has changed since it was found. Most likely it points to something that the model goes on to use: give the search a pointer to a copy."
	case is[panicked](err):
		return "the model has panicked. If it does so only here, it may count on pruning, or on being run once and in order. " +
			"It must be able to run any node, many times, and on several goroutines."
	case errors.Is(err, errBareCut):
		return "put the part of the model that cuts in a cut.Scope, or search depth first on one worker."
	case errors.Is(err, errNothingSeen):
		return "nothing could be checked. Look for a recursion that never ends or, if the goal just needs more steps, raise Options.Nodes or the Search's Limits."
	}
	return "the test could not go on. Put right what the error above names, and run it again."
}

// recovering turns a panic into an error that says where it was.
func recovering(f func() error) (err error) {
	defer func() {
		if r := recover(); r != nil {
			err = panicked{fmt.Errorf("panic: %v%s", r, panicSite())}
		}
	}()
	return f()
}

// panicSite lists the innermost calls, in a deferred function.
func panicSite() string {
	const skipped, shown = 4, 10 // Callers, this, the deferred function and panic
	var site strings.Builder
	callers := make([]uintptr, shown)
	frames := runtime.CallersFrames(callers[:runtime.Callers(skipped, callers)])
	for more := true; more; {
		var f runtime.Frame
		if f, more = frames.Next(); !strings.HasPrefix(f.Function, "runtime.") {
			fmt.Fprintf(&site, "\n  %s:%d", f.File, f.Line)
		}
	}
	return site.String()
}
