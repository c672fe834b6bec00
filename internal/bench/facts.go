package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"strings"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/findall"
	"github.com/ramify/ramify/logic"
)

const population = 100_000

type citizen struct {
	name             string
	id, parent, year int
}

// A census is the relations of prolog/facts.pl.
type census struct {
	parent func(parent, child logic.Term[int]) logic.Goal
	person func(name logic.Term[string], id, year logic.Term[int]) logic.Goal
}

func (c census) lookups() logic.Goal {
	return logic.Fresh4(func(name logic.Term[string], year, same, parent logic.Term[int]) logic.Goal {
		return logic.Range(0, population, func(i int) logic.Goal {
			id := logic.Val(i * 7919 % population)
			return logic.Conj(c.person(name, id, year), c.person(name, same, year), c.parent(parent, id))
		})
	})
}

func (c census) grandparents() logic.Goal {
	return logic.Fresh5(func(name logic.Term[string], a, b, grandchild, year logic.Term[int]) logic.Goal {
		return logic.Conj(c.parent(a, b), c.parent(b, grandchild), c.person(name, a, year))
	})
}

func (c census) twins() logic.Goal {
	return logic.Fresh6(func(first, second logic.Term[string], a, b, parent, year logic.Term[int]) logic.Goal {
		return logic.Conj(c.person(first, a, year), c.parent(parent, a), c.parent(parent, b), c.person(second, b, year))
	})
}

// factsWork times a query whose indexes are built, as Prolog's are after its first run.
func factsWork(name, predicate string, query func(census) logic.Goal) work {
	return work{name: name, program: "facts.pl", onlySWI: true, load: func(_ context.Context, w *work) error {
		random := rand.New(rand.NewPCG(1, 1))
		citizens := lo.Map(random.Perm(population), func(id, _ int) citizen {
			return citizen{fmt.Sprint("p", id), id, random.IntN(population), 1950 + random.IntN(50)}
		})
		var parents, persons strings.Builder
		for _, c := range citizens {
			_, _ = fmt.Fprintf(&parents, "parent(%d,%d).\n", c.parent, c.id)
			_, _ = fmt.Fprintf(&persons, "person(%s,%d,%d).\n", c.name, c.id, c.year)
		}
		w.facts = parents.String() + persons.String() + "run(Count) :- " + predicate + "(Count).\n"
		g := query(census{
			parent: logic.Facts2(citizens, func(c citizen) (int, int) { return c.parent, c.id }),
			person: logic.Facts3(citizens, func(c citizen) (string, int, int) { return c.name, c.id, c.year }),
		})
		w.ours = func(ctx context.Context) (any, error) { return findall.Count(ctx, g) }
		return nil
	}}
}
