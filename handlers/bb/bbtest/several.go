package bbtest

import (
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/bb/internal/keep"
	"github.com/ramify/ramify/handlers/internal/deep"
	"github.com/ramify/ramify/logic"
)

// A listing is solutions with their costs.
type listing[S any, C bb.Number] []priced[S, C]

// index returns a lookup of the cost of the first that a search would count as the same.
func (l listing[S, C]) index() func(S) (C, bool) {
	byHash := lo.GroupBy(l, func(p priced[S, C]) uint64 { return deep.Hash(keep.Identity(p.Solution)) })
	return func(solution S) (C, bool) {
		id := keep.Identity(solution)
		p, found := lo.Find(byHash[deep.Hash(id)], func(p priced[S, C]) bool { return reflect.DeepEqual(id, keep.Identity(p.Solution)) })
		return p.Cost, found
	}
}

// compareSeveral holds All to the search that prunes nothing, and then Keep and Ties to All.
func (k *trial[S, C]) compareSeveral(plain bb.Search[S, C]) error {
	if k.sampled {
		return nil
	}
	all, err := k.list(plain, "")
	if err != nil {
		return err
	}
	again, err := k.list(k.divided(plain, bb.DepthFirst, workers), fmt.Sprintf(" on %d workers", workers))
	if err != nil {
		return err
	}
	costOfSame := all.index()
	for _, p := range again {
		switch cost, found := costOfSame(p.Solution); {
		case !found && (k.search.Keep > 1 || k.search.Ties):
			return unrecognized{fmt.Errorf("%+v equals no solution of the run before", p.Solution)}
		case !found:
			return nil // the model is for one solution, and need not compare them
		case k.beats(cost, p.Cost) || k.beats(p.Cost, cost):
			return unrecognized{fmt.Errorf("%+v costs %v, and counts as the same as one that costs %v", p.Solution, p.Cost, cost)}
		}
	}
	for _, wish := range lo.Uniq([]lo.Tuple2[int, bool]{{A: 1, B: true}, {A: 3}, {A: max(k.search.Keep, 3), B: k.search.Ties}}) {
		plain.Keep, plain.Ties = wish.Unpack()
		k.doing = fmt.Sprintf("in a search with Keep %d and Ties %t", plain.Keep, plain.Ties)
		out, err := lo.Ternary(k.maximize, plain.Maximize, plain.Minimize)(k.ctx, k.audit.Goal)
		switch {
		case errors.Is(err, bb.ErrTooManyTies) || errors.Is(err, logic.ErrStepLimit): // it may go through the tree again
		case err != nil:
			return err
		case out.Status == bb.Optimal:
			if err := k.findMissing(plain, out.Solutions(), all); err != nil {
				return err
			}
		}
	}
	return nil
}

func (k *trial[S, C]) list(s bb.Search[S, C], how string) (all listing[S, C], _ error) {
	k.doing = "in a list of all solutions" + how
	for solution, err := range s.All(k.ctx, k.audit.Goal) {
		if err != nil {
			return nil, err
		}
		if all = append(all, priced[S, C]{Solution: solution, Cost: s.Cost(solution)}); int64(len(all)) > k.audit.Solutions {
			return nil, invented{fmt.Errorf("it has more than the %d of a search that prunes nothing", k.audit.Solutions)}
		}
	}
	if int64(len(all)) < k.audit.Solutions {
		return nil, lost{fmt.Errorf("it has %d, and a search that prunes nothing has %d", len(all), k.audit.Solutions)}
	}
	return all, nil
}

// findMissing returns the fault of a solution that s should have kept.
func (k *trial[S, C]) findMissing(s bb.Search[S, C], solutions []S, all listing[S, C]) error {
	kept := listing[S, C](lo.Map(solutions, func(solution S, _ int) priced[S, C] {
		return priced[S, C]{Solution: solution, Cost: s.Cost(solution)}
	}))
	costOfKept, last := kept.index(), kept[len(kept)-1].Cost
	if i := slices.IndexFunc(all, func(p priced[S, C]) bool {
		wanted := len(kept) < s.Keep || k.beats(p.Cost, last) || s.Ties && p.Cost == last
		_, found := costOfKept(p.Solution)
		return wanted && !found
	}); i >= 0 {
		return lost{fmt.Errorf("it keeps %d, the last of cost %v, but not the solution %+v, which costs %v", len(kept), last, all[i].Solution, all[i].Cost)}
	}
	return nil
}
