package backend

import (
	"context"
	"errors"
)

// A Problem is a goal that has an engine of its own. A model offers one to the search with
// explore.Handover, beside the plain goal that it means under any other handler.
type Problem interface {
	// Binds reports whether its solutions are the values of that logic.Term, and its
	// costs of the type that the func returns. A search asks with its own Solution and Cost.
	Binds(solution, costFunc any) bool
	// Enter is called each time that a search, or a replay, comes to it.
	Enter(Root) Space
}

// A Root is where a search has come to a [Problem].
type Root struct {
	Direction Direction
	Bound     Cost   // the tightest on the way
	Tag       uint64 // for the search's own use
}

// A Space is all that lies beneath a [Root]. Every worker may use it at once.
type Space interface {
	// Whole returns it as one part.
	Whole() Part
	// Engine returns what searches it for one worker.
	Engine(Host) Engine
	// Encode returns two words or more for some parts. They go into checkpoints and cluster
	// jobs, so Decode must read them in every later release. If they are not this space's, its
	// error is logic.ErrReplay.
	Encode([]Part) []uint64
	Decode([]uint64) ([]Part, error)
	// Solution returns what a part that was given to [Host.Found] stands for. For any
	// other part, the error is [ErrNoSolution].
	Solution(context.Context, Part) (any, error)
}

// ErrNoSolution reports a part that does not stand for one solution.
var ErrNoSolution = errors.New("bb: the part is not a solution")

// A Part is some of a [Space]. It is immutable.
type Part interface {
	// Bound returns a cost that none of its solutions beats.
	Bound() Cost
}

// An Engine searches parts of one [Space], for one worker.
type Engine interface {
	// Start drops what it had left, and takes up parts.
	Start([]Part)
	// Run searches until nothing is left, and then reports done, or until the host pauses it.
	Run() (done bool, err error)
	// Open returns all that is left, in the order in which it would be searched.
	Open() []Part
	// Split gives up some of what is left for an idle worker, or nothing.
	Split() []Part
}

// A Host is the worker that an [Engine] runs on.
type Host interface {
	// Visit counts a node, and reports whether a solution with that bound is still wanted.
	// Call it only while Paused is false.
	Visit(bound Cost) bool
	// Paused reports whether Run is to return, so that the worker can attend to the others.
	Paused() bool
	// Cutoff returns the cost that a solution must beat to be worth finding, if there is one.
	// The search takes it that the engine leaves out all else.
	Cutoff() (cost Cost, found bool)
	// Incumbent returns the best solution so far, if this worker has it.
	Incumbent() (solution any, ok bool)
	// Found gives a solution, and a part that stands for it alone.
	Found(solution any, at Part) error
	// Keep returns the engine that this worker has under a key, which it makes the first time.
	// It is for [Space.Engine], so that an engine can last from one task to the next.
	Keep(key any, newEngine func() Engine) Engine
}
