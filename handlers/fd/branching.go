package fd

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
)

// A Branching says how to label some variables: again and again, pick one that is
// not fixed, and divide its values in two. With only Vars, it takes them in order,
// and the least value first. It changes the order of the answers, and never which
// they are.
type Branching struct {
	Vars []Var // with none, the Branching labels nothing
	Pick Pick
	Try  Try
	// TryIncumbent tries first the value that the variable has in the best solution so
	// far, if it still can. It is for [Minimize] and [Maximize]; [Label] ignores it.
	TryIncumbent bool
	// Seed decides [RandomVar] and [RandomValue].
	Seed uint64

	// Score, if set, replaces Pick: of the Vars that are not fixed, the one whose
	// index has the least score is next.
	Score func(d *Domains, i int) float64
	// Value, if set, replaces Try: it returns the value of Vars[i] to try first.
	// If it has no such value, the nearest above, or else its greatest, is tried.
	Value func(d *Domains, i int) int
}

// A Pick says which variable is next. Ties go to the first.
type Pick int

// The ways to pick a variable.
const (
	InOrder        Pick = iota
	FirstFail           // the one with the fewest values
	WeightedDegree      // the least number of values over [Domains.Weight], which learns from failures
	RandomVar
)

// A Try says how a variable's values are divided.
type Try int

// The ways to divide a domain. For all but the splits, the second branch has the other values.
const (
	Least Try = iota
	Greatest
	Split     // the lower half of its range, and then the upper
	SplitHigh // the upper half first
	RandomValue
)

// A decision divides the values of a variable in two.
type decision struct {
	id       int32
	relation relation
	value    int
}

// A relation is what the first branch says of the variable and the value.
type relation int

const (
	equal relation = iota
	atMost
	above
)

// apply takes the first branch or the second.
func (d decision) apply(s *engine.Space, first bool) bool {
	switch x := (engine.View{ID: d.id}); {
	case d.relation == equal && first:
		return s.Fix(x, d.value)
	case d.relation == equal:
		return s.Remove(x, d.value)
	case d.relation == atMost == first:
		return s.AtMost(x, d.value)
	default:
		return s.AtLeast(x, d.value+1)
	}
}

// A phase is a Branching in one Space.
type phase struct {
	Branching
	views []engine.View
}

// varsOf returns the variables of all the branchings, or what is wrong with one.
func varsOf(branchings []Branching) ([]Var, error) {
	for _, b := range branchings {
		if b.Pick < InOrder || b.Pick > RandomVar || b.Try < Least || b.Try > RandomValue {
			return nil, misuse("a Branching cannot have Pick %d and Try %d", b.Pick, b.Try)
		}
	}
	return lo.FlatMap(branchings, func(b Branching, _ int) []Var { return b.Vars }), nil
}

// phasesOf gives each branching its share of views.
func phasesOf(branchings []Branching, views []engine.View) []phase {
	return lo.Map(branchings, func(b Branching, _ int) phase {
		p := phase{b, views[:len(b.Vars)]}
		views = views[len(b.Vars):]
		return p
	})
}

// everything is the phase of all the variables of s.
func everything(s *engine.Space) phase {
	return phase{views: lo.Times(s.Variables(), func(id int) engine.View { return engine.View{ID: int32(id)} })}
}

// A cursor is where the variables that may not be fixed begin.
type cursor struct{ phase, index int }

// A chooser makes the decisions of one labelling, and learns from its failures.
type chooser struct {
	Domains
	phases []phase
	// unrecorded says that a stored path has only the number of each answer, so the order of
	// those must stay as it is in every release.
	unrecorded bool
	random     *rand.Rand
	best       func() (Solution, bool)
}

// prepare keeps what was learned, if that may be of the same variables.
func (c *chooser) prepare(s *engine.Space, phases []phase) {
	if c.space, c.phases = s, phases; c.weights != nil && len(c.weights.Of) == s.Variables() {
		return
	}
	c.weights = nil
	if slices.ContainsFunc(phases, func(p phase) bool { return p.Pick == WeightedDegree || p.Score != nil }) {
		c.weights = engine.NewWeights(s, !c.unrecorded)
	}
}

// settle propagates, and blames a failure on the propagator that found it.
func (c *chooser) settle(ctx context.Context) bool {
	if c.space.Propagate(ctx) {
		return true
	}
	if c.weights != nil && c.space.Err == nil {
		c.weights.Blame(c.space)
	}
	return false
}

// skip moves at to the first variable that is not fixed, and reports whether there is one.
func (c *chooser) skip(at *cursor) bool {
	for ; at.phase < len(c.phases); at.phase, at.index = at.phase+1, 0 {
		for views := c.phases[at.phase].views; at.index < len(views); at.index++ {
			if !c.space.Fixed(views[at.index]) {
				return true
			}
		}
	}
	return false
}

// choose returns the next decision. at is where skip has left it.
func (c *chooser) choose(at cursor) decision {
	p := &c.phases[at.phase]
	return c.divide(p, c.pick(p, at.index))
}

// divide returns the decision on the i'th variable of p.
func (c *chooser) divide(p *phase, i int) decision {
	s, x := c.space, engine.View{ID: p.views[i].ID}
	least, most := s.Bounds(x)
	if p.TryIncumbent && c.best != nil {
		if best, ok := c.best(); ok {
			if v, ok := best.lookup(Var{of: s.Variable(x.ID)}); ok && s.Has(x, v) {
				return decision{x.ID, equal, v}
			}
		}
	}
	switch {
	case p.Value != nil:
		v := min(max(p.Value(&c.Domains, i), -MaxInt), MaxInt) - p.views[i].Offset
		return decision{x.ID, equal, s.Next(x, min(v, most))}
	case p.Try == Least:
		return decision{x.ID, equal, least}
	case p.Try == Greatest:
		return decision{x.ID, equal, most}
	case p.Try == RandomValue:
		return decision{x.ID, equal, nth(s, x, c.source(p).IntN(s.Size(x)))}
	}
	return c.halve(p, x)
}

func (c *chooser) halve(p *phase, x engine.View) decision {
	least, most := c.space.Bounds(x)
	return decision{x.ID, lo.Ternary(p.Try == Split, atMost, above), least + (most-least)/2}
}

func (c *chooser) source(p *phase) *rand.Rand {
	if c.random == nil {
		c.random = rand.New(rand.NewPCG(p.Seed, 0))
	}
	return c.random
}

func nth(s *engine.Space, x engine.View, n int) int {
	for first, last := range s.Ranges(x) {
		if n <= last-first {
			return first + n
		}
		n -= last - first + 1
	}
	return s.Max(x)
}

func (c *chooser) pick(p *phase, first int) int {
	s, best := c.space, first
	switch {
	case p.Score == nil && p.Pick == InOrder:
	case p.Score == nil && p.Pick == FirstFail:
		for i, fewest := first+1, s.Size(p.views[first]); i < len(p.views) && fewest > 2; i++ {
			if size := s.Size(p.views[i]); size > 1 && size < fewest {
				best, fewest = i, size
			}
		}
	default:
		for i, least := first+1, c.score(p, first); i < len(p.views); i++ {
			if s.Fixed(p.views[i]) {
				continue
			}
			if score := c.score(p, i); score < least {
				best, least = i, score
			}
		}
	}
	return best
}

func (c *chooser) score(p *phase, i int) float64 {
	switch x := p.views[i]; {
	case p.Score != nil:
		return p.Score(&c.Domains, i)
	case p.Pick == WeightedDegree:
		return float64(c.space.Size(x)) / max(1, c.weights.Of[x.ID])
	}
	return c.source(p).Float64()
}
