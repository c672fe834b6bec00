package typed

import (
	"context"
	"iter"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb/backend"
	"github.com/ramify/ramify/handlers/bb/internal/effect"
	"github.com/ramify/ramify/handlers/bb/internal/number"
	"github.com/ramify/ramify/handlers/bb/internal/sched"
	"github.com/ramify/ramify/logic"
	"github.com/ramify/ramify/logic/explore"
)

// Costs is the part of a Model that depends on its costs alone.
type Costs[C backend.Number] struct {
	Direction backend.Direction
	Ideal     sched.Cost
}

func (c Costs[C]) number(cost sched.Cost) C { return backend.NumberOf[C](cost, c.Direction) }

func (c Costs[C]) price(cost C) (sched.Cost, error) {
	if cost != cost {
		return 0, effect.ErrNaNCost
	}
	return backend.CostOf(cost, c.Direction), nil
}

func (c Costs[C]) root() effect.Promise[C] { return effect.Promise[C]{Cost: c.number(c.Ideal)} }

func (c Costs[C]) label(p effect.Promise[C]) sched.Label {
	return sched.Label{Bound: backend.CostOf(p.Cost, c.Direction), Tag: p.Tag}
}

func (c Costs[C]) promise(l sched.Label) effect.Promise[C] {
	return effect.Promise[C]{Cost: c.number(l.Bound), Tag: l.Tag}
}

type branch[C backend.Number] struct {
	explore.Branch[effect.Promise[C]]
	direction backend.Direction
}

func (b *branch[C]) Label() sched.Label {
	return Costs[C]{Direction: b.direction}.label(b.Branch.Label())
}

func (b *branch[C]) Decided(values ...uint64) sched.Branch {
	return &branch[C]{b.Branch.Decided(values...), b.direction}
}

func (c Costs[C]) wrap(b explore.Branch[effect.Promise[C]], ok bool) (sched.Branch, bool) {
	if !ok {
		return nil, false
	}
	return &branch[C]{b, c.Direction}, true
}

// Branch implements sched.Model.
func (c Costs[C]) Branch(g logic.Goal, path explore.Path) sched.Branch {
	return &branch[C]{explore.NewBranch(g, c.root(), path), c.Direction}
}

// Pack implements sched.Model.
func (Costs[C]) Pack(branches []sched.Branch) ([]byte, error) {
	all := make([]explore.Branch[effect.Promise[C]], len(branches))
	for i, b := range branches {
		all[i] = b.(*branch[C]).Branch
	}
	return explore.PackPaths(all)
}

// Unpack implements sched.Model.
func (c Costs[C]) Unpack(g logic.Goal, packed []byte) (branches []sched.Branch, _ error) {
	all, err := explore.UnpackPaths(g, c.root(), packed)
	for _, b := range all {
		branches = append(branches, &branch[C]{b, c.Direction})
	}
	return branches, err
}

type explorer[C backend.Number] struct {
	*explore.Explorer[effect.Promise[C]]
	Costs[C]
	policy   sched.Policy
	costFunc any
	last     C
}

func (x *explorer[C]) init(ctx context.Context, c Costs[C], p sched.Policy, limits []logic.Option) {
	x.Costs, x.policy = c, p
	typed := explore.Policy[effect.Promise[C]]{Visit: x.visit, Reply: x.reply}
	switch fast := p.Fast; { // a direction that is a constant costs a node nothing
	case fast == nil:
	case c.Direction == backend.Minimize:
		typed.Visit = func(own, inherited effect.Promise[C]) (effect.Promise[C], bool) {
			if fast.Credit <= fast.ClosesAt || own.Cost != own.Cost {
				return x.visit(own, inherited)
			}
			fast.Credit--
			own.Cost = max(own.Cost, inherited.Cost)
			return own, backend.CostOf(own.Cost, backend.Minimize) <= fast.WorstPassing
		}
	default:
		typed.Visit = func(own, inherited effect.Promise[C]) (effect.Promise[C], bool) {
			if fast.Credit <= fast.ClosesAt || own.Cost != own.Cost {
				return x.visit(own, inherited)
			}
			fast.Credit--
			own.Cost = min(own.Cost, inherited.Cost)
			return own, backend.CostOf(own.Cost, backend.Maximize) <= fast.WorstPassing
		}
	}
	if p.Foresee != nil {
		typed.Foresee = x.foresee
	}
	if p.Paths {
		typed.Digest = func(p effect.Promise[C]) uint64 { return number.Bits(p.Cost) } // part of the stored format
	}
	x.Explorer = explore.NewExplorer(ctx, typed, limits...)
}

func (x *explorer[C]) visit(own, inherited effect.Promise[C]) (effect.Promise[C], bool) {
	if x.last = own.Cost; own.Cost != own.Cost && x.policy.NaN != nil {
		x.policy.NaN()
		return inherited, true
	}
	label, passes := x.policy.Visit(x.label(own), x.label(inherited))
	return x.promise(label), passes
}

func (x *explorer[C]) reply(other any) logic.Goal {
	if a, ok := effect.ArrivalOf[C](other); ok {
		return x.policy.Arrive(a)
	}
	switch e := other.(type) {
	case effect.BestWanted[C]:
		if x.policy.Best == nil {
			return logic.True()
		}
		if best, found := x.policy.Best(); found {
			return logic.Eq(e.Cost, logic.Val(x.number(best)))
		}
		return logic.True()
	case effect.ObjectiveWanted[C]:
		if x.policy.Best == nil || x.policy.Undirected {
			return logic.True()
		}
		return e.Tell(effect.Objective{Maximize: x.Direction == backend.Maximize, Cost: x.costFunc})
	case effect.Effect:
		return effect.WrongType[C](e)
	}
	return x.policy.Other(other)
}

func (x *explorer[C]) foresee(label effect.Promise[C], siblings iter.Seq[effect.Promise[C]]) effect.Promise[C] {
	return x.promise(x.policy.Foresee(x.label(label), func(yield func(sched.Cost) bool) {
		for p := range siblings {
			if !yield(lo.Ternary(p.Cost == p.Cost, x.label(p).Bound, x.Ideal)) { // a NaN proves nothing
				return
			}
		}
	}))
}

func (x *explorer[C]) Start(b sched.Branch) {
	if b == nil {
		x.Explorer.Start(explore.NewBranch(logic.Fail(), x.root(), nil))
	} else {
		x.Explorer.Start(b.(*branch[C]).Branch)
	}
}

func (x *explorer[C]) Open() iter.Seq2[sched.Label, uint64] {
	return func(yield func(sched.Label, uint64) bool) {
		x.Explorer.Open()(func(p effect.Promise[C], n uint64) bool { return yield(x.label(p), n) })
	}
}

func (x *explorer[C]) MarkHere(g logic.Goal) sched.Branch {
	return &branch[C]{x.Explorer.MarkHere(g, x.root()), x.Direction}
}

func (x *explorer[C]) MarkRest(g logic.Goal) (sched.Branch, bool) {
	return x.wrap(x.Explorer.MarkRest(g, x.root()))
}

func (x *explorer[C]) Label() sched.Label           { return x.label(x.Explorer.Label()) }
func (x *explorer[C]) Steal() (sched.Branch, bool)  { return x.wrap(x.Explorer.Steal()) }
func (x *explorer[C]) Detach() (sched.Branch, bool) { return x.wrap(x.Explorer.Detach()) }
func (x *explorer[C]) LastNumber() string           { return number.Format(x.last) }

// StartAt and CostOf are for a beam's nodes.
func (x *explorer[C]) StartAt(site explore.Site[effect.Promise[C]], g logic.Goal, bound sched.Cost) {
	x.Explorer.Start(site.Branch(g, x.promise(sched.Label{Bound: bound})))
}

func (x *explorer[C]) CostOf(bound C) (sched.Cost, float64) {
	return backend.CostOf(bound, x.Direction), float64(bound)
}
