package backend

import (
	"context"
	"encoding/json"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb/internal/number"
	"github.com/ramify/ramify/logic/explore"
)

// A Share makes a bb.Search one of several, in different processes, that divide a goal. Most
// programs should use the cluster module, which is built on it. The model must be as repeatable as
// for a checkpoint.
//
// The Outcome then covers only the Subtrees. If its Cost came from Rivals, its Solution is zero.
type Share[C Number] struct {
	// Subtrees are searched in place of the whole goal, which is the zero Place.
	Subtrees []Place[C]
	// Rivals brings the costs of solutions that were found elsewhere. For a search that keeps
	// several, each is the cost of the worst of Keep different solutions.
	Rivals <-chan C
	// OnSolution, if set, gets each solution that the search keeps; see [Model].
	OnSolution func(Place[C])
	// For each n received from Requests, the search gives away up to n subtrees by calling
	// OnAccount. If OnAccount returns false, the search keeps them. OnAccount is also called when
	// the search ends without an error.
	Requests  <-chan int
	OnAccount func(Account[C]) bool
}

// An Account lists the subtrees of a [Share] that are still open: those that it gives away, and
// those that it keeps.
type Account[C Number] struct {
	Given, Kept []Place[C]
	// SkippedBound has the best bound that a gap has pruned, if any has.
	SkippedBound Place[C]
	// Solutions is for a search that keeps several. It lists the kept solutions that no earlier
	// accepted Account has listed. A Share does not report too many ties, since another process
	// may beat them all. Give the solutions to a [Keeper], which does.
	Solutions []Place[C]
	// Nodes counts those visited since the search began.
	Nodes int64
}

// A Place is a subtree with its bound, or a solution with its cost. Its JSON is
// exact for every cost, and stays readable in later releases.
type Place[C Number] struct {
	Path    explore.Path
	Cost    C
	HasCost bool
}

type placeRecord struct {
	Path []byte `json:"path,omitempty"`
	Cost string `json:"cost,omitempty"`
}

// MarshalJSON writes the path in base64, and the cost as a string.
func (p Place[C]) MarshalJSON() ([]byte, error) {
	return json.Marshal(placeRecord{p.Path, lo.Ternary(p.HasCost, number.Format(p.Cost), "")})
}

// UnmarshalJSON reads what MarshalJSON writes.
func (p *Place[C]) UnmarshalJSON(data []byte) error {
	var r placeRecord
	err := json.Unmarshal(data, &r)
	if *p = (Place[C]{Path: r.Path, HasCost: r.Cost != ""}); err == nil && p.HasCost {
		p.Cost, err = number.Parse[C](r.Cost)
	}
	return err
}

// A Model is a goal and its search, as the scheduler of a [Share] needs them. Get one from
// bb.Search.Model.
type Model[S any, C Number] interface {
	// Fingerprint returns text that is the same in each process that has the same model. It is
	// made as for a checkpoint: from its ID, or else from the first bounds. It goes on for up
	// to a second after ctx has ended.
	Fingerprint(ctx context.Context) (string, error)
	// SolutionAt returns the solution that a Share has reported. If there is none there at
	// that cost, the error is logic.ErrReplay. It goes on for up to two seconds after ctx has
	// ended, so that a stopped search still has its solution.
	SolutionAt(ctx context.Context, at Place[C]) (S, error)
	// WarmStart returns the search's WarmStart, with each bb.Recheckable solution checked and
	// priced again.
	WarmStart(ctx context.Context, d Direction) ([]S, error)
	// Keeper returns an empty Keeper for the search's Keep and Ties.
	Keeper(d Direction) Keeper[S, C]
}

// A Keeper gathers the solutions of several Shares, and keeps those that one search would: the
// best that differ. It is not safe for concurrent use.
type Keeper[S any, C Number] interface {
	// Wants reports whether a subtree with that bound may hold a solution to keep.
	Wants(bound C) bool
	// Take reports whether it keeps the solution, whose cost is that of at.
	Take(solution S, at Place[C]) bool
	// Kept returns the solutions, best first, and the place that each was given with.
	Kept() ([]S, []Place[C])
	// Err returns bb.ErrTooManyTies for as long as it has too many.
	Err() error
}
