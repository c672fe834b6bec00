package prob

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/samber/lo"

	"github.com/ramify/ramify/logic"
)

// Sample runs g in n random worlds, and returns the values of x that it has in
// each. A world in which the evidence fails gives none, and nor does one in
// which g does; if the evidence fails in all, the error is [ErrImpossible].
//
// The result depends on [Seed] alone. Sampling takes every kind of model, at any
// size, but rare evidence needs many worlds: see [Weighted].
func Sample[T any](ctx context.Context, n int, x logic.Term[T], g logic.Goal, opts ...Option) ([]T, error) {
	s := settle(opts)
	if s.weighted {
		return []T{}, fmt.Errorf("%w: the values of Sample have no weights; use EstimateDistribution with Weighted", logic.ErrMisuse)
	}
	var values [readings][]T
	chosen, err := sample(ctx, n, query[T]{x: x}, g, s, func(as reading, _ weight, _ float64, found []sampled[T]) {
		for _, s := range found {
			for range int(s.count) {
				values[as] = append(values[as], s.value)
			}
		}
	})
	if err != nil || values[chosen] == nil {
		return []T{}, err
	}
	return values[chosen], nil
}

// A sampled value is found once in a world of facts. Branches over switches draw
// independently and are summed, so there it may be found several times.
type sampled[T any] struct {
	value T
	key   logic.Key
	count float64
}

// A reading is a way to count the proofs in a world. Which is right shows only
// when all the worlds have been seen, so both are kept.
type reading int

const (
	summed reading = iota // each that is no repeat, with its own draws
	united                // one at most, with one value in each place
	readings
)

// A survey is what the sampled worlds have shown about overlap, as weighProofs
// finds it when enumerating.
type survey struct {
	accepted              [readings]int
	overlap, freshOverlap bool
	// endless says that a run with one value in each place did not end.
	endless bool
	// The weighted sums of how many more proofs the free runs had, how many fewer,
	// and the square of either.
	more, fewer, squares [2]weight
}

// sample calls found for each world in which the evidence holds, in each reading,
// and returns the reading that is right.
func sample[T any](ctx context.Context, n int, q query[T], g logic.Goal, s settings, found func(_ reading, _ weight, evidence float64, _ []sampled[T])) (reading, error) {
	if n <= 0 || s.diagram != nil {
		return summed, fmt.Errorf("%w: sampling needs a positive number of worlds, and no Diagram", logic.ErrMisuse)
	}
	var seen survey
	report := func(as reading, r *run, w weight) {
		if evidence := r.evidence.count(as); evidence > 0 {
			seen.accepted[as]++
			found(as, w, evidence, lo.Map(r.answers, func(a answer[bool], _ int) sampled[T] {
				value, _ := a.term.(T)
				return sampled[T]{value, a.key, lo.Ternary(a.at, a.proofs.count(as), 1)}
			}))
		}
	}
	site := &asked[T]{q.x, s.withEvidence(g)}
	// The second runs have numbers of their own, so that they change no first one.
	first, second := rand.New(rand.NewPCG(s.seed, 0)), rand.New(rand.NewPCG(s.seed, 1))
	var guided *guide
	if s.weighted && len(s.evidence) > 0 {
		guided = newGuide(first)
	}
	world := func(int) logic.Goal {
		free := newRun(first, len(s.evidence))
		if free.guide = guided; guided != nil {
			guided.begin()
		}
		return free.evaluate(site, q.oneValue, func() logic.Goal {
			w := sure
			if guided != nil {
				w = guided.end(len(free.evidence.all) > 0)
			}
			report(summed, free, w)
			finish := func(tied *run) logic.Goal {
				if seen.endless = seen.endless || tied.endless; tied.endless {
					return logic.Fail()
				}
				report(united, tied, w)
				if clash := seen.note(free, tied, w); clash != nil {
					value, _ := clash.term.(T)
					return logic.Error(notExclusive(q.branchesOf(value) + " overlap in a sampled world"))
				}
				return logic.Fail()
			}
			switch {
			case !free.disagrees:
				return finish(free)
			case seen.endless:
				return logic.Fail()
			}
			tied := free.tied(second)
			return tied.evaluate(site, q.oneValue, func() logic.Goal { return finish(tied) })
		})
	}
	if _, err := solve(ctx, unit.x, logic.Range(0, n, world), s); err != nil {
		return summed, err
	}
	chosen, err := seen.verdict()
	if err == nil && seen.accepted[chosen] == 0 {
		advice := lo.Ternary(s.weighted, "", "; if it is only rare, estimate with Weighted")
		err = fmt.Errorf("%w: the evidence holds in none of %d sampled worlds%s", ErrImpossible, n, advice)
	}
	return chosen, err
}

// note adds a world, and returns any answer whose proofs clash in it.
func (s *survey) note(free, tied *run, w weight) *answer[bool] {
	for i, more := range [...]int{len(free.evidence.all) - len(tied.evidence.all), free.proofCount() - tied.proofCount()} {
		by, side := w.times(weightOf(math.Abs(float64(more)))), lo.Ternary(more > 0, &s.more[i], &s.fewer[i])
		*side, s.squares[i] = side.plus(by), s.squares[i].plus(by.times(by))
	}
	s.noteOverlap(tied.evidence)
	for i, a := range tied.answers {
		if a.at && s.noteOverlap(a.proofs) {
			return &tied.answers[i]
		}
	}
	return nil
}

// noteOverlap is given proofs that all hold, and reports whether two clash.
func (s *survey) noteOverlap(ps proofs) (clash bool) {
	for i := 1; i < len(ps.all); i++ {
		p := ps.all[i]
		s.overlap = s.overlap || p.repeat != sureRepeat
		if p.repeat == fresh {
			s.freshOverlap = true
			earlier, _, _ := lo.FindLastIndexOf(ps.all[:i], func(p proof) bool { return p.repeat == fresh })
			clash = clash || earlier.clashes(p)
		}
	}
	return clash
}

func (s *survey) verdict() (reading, error) {
	// The tied runs stand for the free ones if they have as many proofs, to within
	// so many standard errors.
	const leeway = 4.5
	alike := func(i int) bool {
		errors := func(sum weight) float64 { return math.Sqrt(effectiveCount(sum, s.squares[i])) }
		return math.Abs(errors(s.more[i])-errors(s.fewer[i])) <= leeway
	}
	switch {
	case s.overlap && !s.endless && alike(0) && alike(1):
		return united, nil
	case s.freshOverlap:
		return summed, notExclusive("they overlap in a sampled world")
	}
	return summed, nil
}

func (ps proofs) count(as reading) float64 {
	if as == united {
		return float64(min(len(ps.all), 1))
	}
	return float64(lo.CountBy(ps.all, func(p proof) bool { return p.repeat == fresh }))
}
