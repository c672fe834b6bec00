package resume

import (
	"fmt"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb/internal/checkpoint"
	"github.com/ramify/ramify/handlers/bb/internal/sched"
)

// restoreSolutions takes the branches of those that have a path.
func (f *File) restoreSolutions(saved checkpoint.Record, branches []sched.Branch) error {
	var restored []*sched.Incumbent
	given := f.WarmStart
	for _, o := range saved.Solutions() {
		cost, err := f.Parse(o.Cost)
		if err != nil {
			return err
		}
		i := &sched.Incumbent{Cost: cost, Warm: o.Warm}
		switch {
		case o.Warm && !f.Wants(cost) && len(o.Moves) == 0:
			continue
		case !o.Warm:
			i.At.Branch, branches = branches[0], branches[1:]
			i.Solution, err = f.SolutionAt(i.At.Branch)
		case o.Solution != nil:
			i.Solution, err = f.Model.FromJSON(o.Solution)
		case len(o.Moves) > 0:
			i.Solution, _, err = f.warmStart(f.WarmStart, cost)
		default:
			i.Solution, given, err = f.warmStart(given, cost)
		}
		if err != nil {
			return err
		}
		if now := f.costOf(i.Solution); now != cost {
			return fmt.Errorf("it is of another model or input: its best solution cost %v, and now costs %v", f.Number(cost), f.Number(now))
		}
		if i, err = f.Neighborhood.Replay(f.Scheduler, i, o.Moves); err != nil {
			return err
		}
		restored = append(restored, i)
	}
	f.OfferFirst(restored) // a warm start that only ties would lose the path
	if several := saved.Several; several != nil && !f.Wish.All {
		f.Dominators, f.MetBefore = max(several.Dominators, 2), several.Met
		f.Dominated.Store(several.Dominated)
	}
	return nil
}

func (f *File) costOf(solution any) sched.Cost {
	cost, _ := f.Model.Price(solution)
	return cost
}

// warmStart takes from a list the first with a cost.
func (f *File) warmStart(list []any, cost sched.Cost) (_ any, rest []any, _ error) {
	solution, i, found := lo.FindIndexOf(list, func(warm any) bool { return f.costOf(warm) == cost })
	if !found {
		return nil, nil, fmt.Errorf("it rests on a warm start of cost %v, which must be given again", f.Number(cost))
	}
	return solution, lo.DropByIndex(list, i), nil
}
