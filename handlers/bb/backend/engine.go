package backend

import (
	"context"
	"errors"
)

// A Problem is a goal that has an engine of its own. A model offers one to the search with
// explore.Handover, beside the plain goal that it means under any other handler.
type Problem interface {
	// Binds reports whether the problem fits a search: solution, the search's Solution, must be the
	// logic.Term that the problem binds, and costFunc, the search's Cost, must return the problem's
	// type of cost. If not, the search runs the plain goal.
	Binds(solution, costFunc any) bool
	// Enter is called each time that a search, or a replay, comes to it.
	Enter(Root) Space
}

// A Root describes the point at which a search has reached a [Problem].
type Root struct {
	Direction Direction
	Bound     Cost   // the tightest on the way
	Tag       uint64 // for the search's own use
	// All says that the search lists every solution, and so must be given each just once. Any other
	// may be given one again.
	All bool
}

// A Space is the search tree beneath a [Root]. It must be safe for concurrent use by all workers.
type Space interface {
	// Whole returns the entire space as one part.
	Whole() Part
	// Engine returns the engine that searches the space for one worker.
	Engine(Host) Engine
	// Encode returns the stored form of parts, which must be at least two words long. It goes into
	// checkpoints and cluster jobs, so Decode must read it in every later release. Decode returns
	// logic.ErrReplay for words that do not belong to this space.
	Encode([]Part) []uint64
	Decode([]uint64) ([]Part, error)
	// Solution returns what a part that was given to [Host.Found] stands for. For any
	// other part, the error is [ErrNoSolution].
	Solution(context.Context, Part) (any, error)
}

// ErrNoSolution reports a part that does not stand for one solution.
var ErrNoSolution = errors.New("bb: the part is not a solution")

// A Part is an immutable piece of a [Space], such as a subtree or a single solution.
type Part interface {
	// Bound returns a cost that none of its solutions beats.
	Bound() Cost
}

// An Engine searches parts of one [Space], for one worker.
type Engine interface {
	// Start discards any remaining work, and makes the given parts the work to do.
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
	// Context is the search's, for a step that may take long.
	Context() context.Context
	// Visit counts a node, and reports whether a solution with that bound is still wanted.
	// Call it only while Paused is false.
	Visit(bound Cost) bool
	// Paused reports whether Run is to return, so that the worker can attend to the others.
	Paused() bool
	// Cutoff returns the cost that a solution must beat to be worth finding, if there is one. After
	// a call, the search assumes that the engine has pruned by it, and so proves no bound beyond
	// it.
	Cutoff() (cost Cost, found bool)
	// Incumbent returns the best solution so far, if this worker has it.
	Incumbent() (solution any, ok bool)
	// Found gives a solution, and a part that stands for it alone.
	Found(solution any, at Part) error
	// Keep returns the engine that this worker has cached under key, calling newEngine the first
	// time. [Space.Engine] uses it to reuse an engine from one task to the next.
	Keep(key any, newEngine func() Engine) Engine
}
