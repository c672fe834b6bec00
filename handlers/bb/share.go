package bb

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb/internal/number"
	"github.com/ramify/ramify/logic"
	"github.com/ramify/ramify/logic/explore"
)

// A Share is for schedulers: it makes a [Search] one of several, in different
// processes, that divide a goal. The cluster module is built on it, and most
// programs want that. The model must be as repeatable as for a [Checkpoint].
//
// The Outcome then speaks of the Subtrees alone. If its Cost is a rival's, its
// Solution is zero.
type Share[C Number] struct {
	// Subtrees are searched in place of the whole goal, which is the zero Place.
	Subtrees []Place[C]
	// Rivals brings the costs of solutions that were found elsewhere.
	Rivals <-chan C
	// OnSolution, if set, gets each improving solution; see [Search.SolutionAt].
	OnSolution func(Place[C])
	// Each number from Requests makes the search give away up to so many subtrees,
	// and call OnAccount; if that reports false, the search keeps them. It is also
	// called when the search ends without an error.
	Requests  <-chan int
	OnAccount func(Account[C]) bool
}

// An Account says what is left of a [Share].
type Account[C Number] struct {
	Given, Kept []Place[C]
	// Forgone has the best bound that a gap has pruned, if any has.
	Forgone Place[C]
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

// Fingerprint is for a [Share]. It returns text that is the same in each process that has the same
// model. It is made as for a [Checkpoint]: from its ID, or else from g's first bounds.
// It goes on for up to a second after ctx has ended.
func (s Search[S, C]) Fingerprint(ctx context.Context, g logic.Goal) (string, error) {
	if err := s.validate(ctx, g); err != nil {
		return "", err
	}
	witness, err := (&solver[S, C]{Search: s, ctx: ctx, goal: g}).identify(checkingGrace)
	return fmt.Sprintf("%s costs, %s%s", number.Kind[C](), s.Checkpoint.ID, witness), err
}

// SolutionAt returns the solution that a [Share] has reported. If g has none
// there at that cost, the error is [logic.ErrReplay]. It goes on for up to two
// seconds after ctx has ended, so that a stopped search still has its solution.
func (s Search[S, C]) SolutionAt(ctx context.Context, g logic.Goal, at Place[C]) (solution S, err error) {
	if err := s.validate(ctx, g); err != nil {
		return solution, err
	}
	replayer := &solver[S, C]{Search: s, ctx: ctx, goal: g}
	if solution, err = replayer.solutionAt(replayer.branchAt(at.Path)); err == nil && s.Cost(solution) != at.Cost {
		err = fmt.Errorf("%w: its solution cost %v, and now costs %v", logic.ErrReplay, at.Cost, s.Cost(solution))
	}
	return solution, err
}

// takeShare replaces the root task, and hears the rivals that are waiting.
func (s *solver[S, C]) takeShare() {
	s.queue.tasks = nil
	for _, p := range s.Share.Subtrees {
		s.enqueue(subtree[C]{part: part[C]{branch: s.branchAt(p.Path)}, bound: lo.Ternary(p.HasCost, p.Cost, s.ideal)})
		s.split = s.split || len(p.Path) > 0
	}
	for range len(s.Share.Rivals) {
		s.hear(<-s.Share.Rivals)
	}
}

func (s *solver[S, C]) hear(rival C) {
	if rival == rival && s.wanted(rival) {
		s.incumbent = &incumbent[S, C]{priced: priced[S, C]{cost: rival}, rival: true}
		s.alert()
	}
}

func (s *solver[S, C]) place(t subtree[C], _ int) Place[C] {
	if !s.proves(t.bound) {
		return Place[C]{Path: t.stored().Path()}
	}
	return Place[C]{t.stored().Path(), t.bound, true}
}

// account gives away up to n subtrees, the largest that there are.
func (s *solver[S, C]) account(n int) {
	var given []*task[C]
	for _, w := range s.workers {
		w.spare(n)
	}
	s.look()
	busy := lo.SomeBy(s.workers, func(w *worker[S, C]) bool { return w.task != nil })
	for len(given) < n && s.queue.Len() > lo.Ternary(busy, 0, 1) {
		if t := s.queue.take(); s.wanted(t.bound) {
			given = append(given, t)
		}
	}
	a := Account[C]{Kept: lo.Map(s.frontier(), s.place), Nodes: s.nodes()}
	a.Given = lo.Map(given, func(t *task[C], i int) Place[C] { return s.place(t.subtree(), i) })
	if s.hasGap() && s.incumbent != nil && s.wanted(s.forgone) {
		a.Forgone = Place[C]{Cost: s.forgone, HasCost: true}
	}
	if s.Share.OnAccount == nil || !s.Share.OnAccount(a) {
		lo.ForEach(given, func(t *task[C], _ int) { s.queue.add(t) })
	}
}
