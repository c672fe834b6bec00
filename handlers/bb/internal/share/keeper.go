package share

import (
	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb/backend"
	"github.com/ramify/ramify/handlers/bb/internal/keep"
	"github.com/ramify/ramify/handlers/bb/internal/sched"
	"github.com/ramify/ramify/handlers/bb/internal/typed"
)

// NewKeeper returns what gathers the solutions of all the members of a search.
func NewKeeper[S any, C backend.Number](c sched.Config) backend.Keeper[S, C] {
	return &keeper[S, C]{keep.Several{Wish: c.Wish, Scale: c.Scale}, c, map[*sched.Incumbent]backend.Place[C]{}}
}

type keeper[S any, C backend.Number] struct {
	several keep.Several
	config  sched.Config
	places  map[*sched.Incumbent]backend.Place[C]
}

func (k *keeper[S, C]) Wants(bound C) bool {
	toBeat, full := k.several.ToBeat()
	return !full || backend.CostOf(bound, k.config.Direction) < toBeat
}

func (k *keeper[S, C]) Take(solution S, at backend.Place[C]) bool {
	if !k.Wants(at.Cost) {
		return false
	}
	i := &sched.Incumbent{Cost: backend.CostOf(at.Cost, k.config.Direction)}
	i.Solution, _ = k.config.Model.Keep(solution)
	kept := k.several.Take(i)
	if kept {
		k.places[i] = at
	}
	return kept
}

func (k *keeper[S, C]) Kept() (solutions []S, places []backend.Place[C]) {
	kept := k.several.Kept()
	if len(k.places) > 2*len(kept) {
		k.places = lo.PickByKeys(k.places, kept)
	}
	for _, i := range kept {
		solutions, places = append(solutions, typed.As[S](i.Solution)), append(places, k.places[i])
	}
	return solutions, places
}

func (k *keeper[S, C]) Err() error { return k.several.Err() }
