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

func price[C backend.Number](cost C, d backend.Direction) (sched.Cost, error) {
	if cost != cost {
		return 0, effect.ErrNaNCost
	}
	return backend.CostOf(cost, d), nil
}

func labelOf[C backend.Number](p effect.Promise[C], d backend.Direction) sched.Label {
	return sched.Label{Bound: backend.CostOf(p.Cost, d), Tag: p.Tag}
}

func promiseOf[C backend.Number](l sched.Label, d backend.Direction) effect.Promise[C] {
	return effect.Promise[C]{Cost: backend.NumberOf[C](l.Bound, d), Tag: l.Tag}
}

type branch[C backend.Number] struct {
	of        explore.Branch[effect.Promise[C]]
	direction backend.Direction
}

func (b *branch[C]) Label() sched.Label { return labelOf(b.of.Label(), b.direction) }
func (b *branch[C]) Path() explore.Path { return b.of.Path() }

func (b *branch[C]) Decided(values ...uint64) sched.Branch {
	return &branch[C]{b.of.Decided(values...), b.direction}
}

// An explorer is a sched.Labeled.
type explorer[C backend.Number] struct {
	core      *explore.Explorer[effect.Promise[C]]
	direction backend.Direction
	root      effect.Promise[C]
	policy    sched.Policy
	costFunc  any
	last      C
}

func (x *explorer[C]) wrap(b explore.Branch[effect.Promise[C]], ok bool) (sched.Branch, bool) {
	if !ok {
		return nil, false
	}
	return &branch[C]{b, x.direction}, true
}

func (x *explorer[C]) init(ctx context.Context, p sched.Policy, limits []logic.Option) {
	x.policy = p
	typed := explore.Policy[effect.Promise[C]]{Visit: x.visit, Reply: x.reply}
	switch fast := p.Fast; { // a direction that is a constant costs a node nothing
	case fast == nil:
	case x.direction == backend.Minimize:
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
	x.core = explore.NewExplorer(ctx, typed, limits...)
}

func (x *explorer[C]) visit(own, inherited effect.Promise[C]) (effect.Promise[C], bool) {
	if x.last = own.Cost; own.Cost != own.Cost && x.policy.NaN != nil {
		x.policy.NaN()
		return inherited, true
	}
	label, passes := x.policy.Visit(labelOf(own, x.direction), labelOf(inherited, x.direction))
	return promiseOf[C](label, x.direction), passes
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
			return logic.Eq(e.Cost, logic.Val(backend.NumberOf[C](best, x.direction)))
		}
		return logic.True()
	case effect.ObjectiveWanted[C]:
		if x.policy.Best == nil || x.policy.Undirected {
			return logic.True()
		}
		return e.Tell(effect.Objective{Maximize: x.direction == backend.Maximize, Cost: x.costFunc})
	case effect.Effect:
		return effect.WrongType[C](e)
	}
	return x.policy.Other(other)
}

func (x *explorer[C]) foresee(label effect.Promise[C], siblings iter.Seq[effect.Promise[C]]) effect.Promise[C] {
	return promiseOf[C](x.policy.Foresee(labelOf(label, x.direction), func(yield func(sched.Cost) bool) {
		for p := range siblings {
			if !yield(labelOf(lo.Ternary(p.Cost == p.Cost, p, x.root), x.direction).Bound) { // a NaN proves nothing
				return
			}
		}
	}), x.direction)
}

func (x *explorer[C]) Start(b sched.Branch) {
	if b == nil {
		x.core.Start(explore.NewBranch(logic.Fail(), x.root, nil))
	} else {
		x.core.Start(b.(*branch[C]).of)
	}
}

func (x *explorer[C]) Open() iter.Seq2[sched.Label, uint64] {
	return func(yield func(sched.Label, uint64) bool) {
		x.core.Open()(func(p effect.Promise[C], n uint64) bool { return yield(labelOf(p, x.direction), n) })
	}
}

func (x *explorer[C]) MarkHere(g logic.Goal) sched.Branch {
	return &branch[C]{x.core.MarkHere(g, x.root), x.direction}
}

func (x *explorer[C]) MarkRest(g logic.Goal) (sched.Branch, bool) {
	return x.wrap(x.core.MarkRest(g, x.root))
}

func (x *explorer[C]) Label() sched.Label           { return labelOf(x.core.Label(), x.direction) }
func (x *explorer[C]) Steal() (sched.Branch, bool)  { return x.wrap(x.core.Steal()) }
func (x *explorer[C]) Detach() (sched.Branch, bool) { return x.wrap(x.core.Detach()) }
func (x *explorer[C]) LastNumber() string           { return number.Format(x.last) }

// Site, StartAt and CostOf are for a beam's nodes.
func (x *explorer[C]) Site() explore.Site[effect.Promise[C]] { return x.core.Site() }

func (x *explorer[C]) StartAt(site explore.Site[effect.Promise[C]], g logic.Goal, bound sched.Cost) {
	x.core.Start(site.Branch(g, promiseOf[C](sched.Label{Bound: bound}, x.direction)))
}

func (x *explorer[C]) CostOf(bound C) (sched.Cost, float64) {
	return backend.CostOf(bound, x.direction), float64(bound)
}
