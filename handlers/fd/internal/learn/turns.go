package learn

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb/backend"
	"github.com/ramify/ramify/handlers/fd/internal/engine"
)

// turns shares a worker's effort among the kinds of episode. The one that has had the least,
// for its share, is next.
type turns struct {
	*worker
	kinds   []*kind
	current *kind
	began   int64 // the log's work, when that did
	count   int64
	random  *rand.Rand
	advice  Advice
	// stride is by how much the next solution is wished to beat the last. It doubles while that works.
	stride backend.Cost
}

type kind struct {
	episode func(*turns, *kind) *episode
	// share is of the effort before the first solution, and after it.
	share  [2]float64
	near   bool // it is a neighbourhood, whose share falls while it finds nothing
	effort float64
	runs   int64
	misses int // in a row
}

const (
	// restartUnit is the conflicts of the shortest episode.
	restartUnit = 50
	// A neighbourhood's share is a quarter after so many misses, a ninth after twice as many, and so on.
	patience, leastShare = 20, 0.03
	// After so many misses the best solution is a poor guide, and what is left is likely a proof.
	missesToRoam = 10
)

func newTurns(w *worker) turns {
	t := turns{worker: w, random: rand.New(rand.NewPCG(w.Seed, w.workers.Add(1))), stride: 1}
	add := func(episode func(*turns, *kind) *episode, before, after float64, near bool) {
		t.kinds = append(t.kinds, &kind{episode: episode, share: [2]float64{before, after}, near: near})
	}
	if w.NewAdvice != nil {
		t.advice = w.NewAdvice()
		add((*turns).advised, 0.7, 0.4, false)
	}
	add((*turns).free, 1, 1, false)
	add((*turns).probe, 0, 0.3, false)
	add((*turns).nearRandom, 0, 0.4, true)
	add((*turns).nearLinked, 0, 0.4, true)
	if len(w.structure.Starts) > 0 {
		add((*turns).nearInTime, 0, 1.5, true)
	}
	return t
}

func (t *turns) next() *episode {
	t.end(false)
	phase := lo.Ternary(t.held, 1, 0)
	t.current = lo.MinBy(lo.Filter(t.kinds, func(k *kind, _ int) bool { return k.share[phase] > 0 }), func(a, b *kind) bool { return a.effort < b.effort })
	t.began, t.count, t.current.runs = t.log.Work, t.count+1, t.current.runs+1
	e := t.current.episode(t, t.current)
	if e.local = t.current.near; !t.held && t.count <= hintedEpisodes {
		e.wishes = append(slices.Clip(t.Hint), e.wishes...)
	}
	return e
}

// hintedEpisodes is how many start from the hint, unless a solution comes sooner.
const hintedEpisodes = 8

// end charges the episode that is over, if there is one, to its kind.
func (t *turns) end(found bool) {
	k := t.current
	if k == nil {
		return
	}
	share := k.share[lo.Ternary(t.held, 1, 0)]
	if k.misses++; found {
		k.misses = 0
	}
	if k.near {
		share *= max(leastShare, math.Pow(patience/float64(patience+k.misses), 2))
	}
	k.effort, t.current = k.effort+float64(t.log.Work-t.began+1)/share, nil
	if t.stride = lo.Ternary(found, min(2*t.stride, engine.Limit), 1); !t.held {
		for _, other := range t.kinds { // those that wait for a solution are owed nothing
			other.effort = lo.Ternary(other.share[0] == 0, k.effort, other.effort)
		}
	}
}

func (t *turns) lasting(conflicts int64) *episode { return &episode{until: t.conflicts + conflicts} }

// free decides by activity alone. After a run of small gains it wishes for a larger one.
func (t *turns) free(k *kind) *episode {
	e := t.lasting(restartUnit * luby(k.runs))
	e.wishes, e.roams = t.leap(), k.misses > missesToRoam
	return e
}

// target is the cost that a solution must beat to be the best. There is a solution already.
func (t *turns) target() backend.Cost { return min(t.cutoff, t.best) }

func (t *turns) leap() []engine.Atom {
	const smallGains = 8
	if !t.held || t.stride < smallGains {
		return nil
	}
	room := max(0, t.target()-t.cubes[0].bound)
	return []engine.Atom{t.beats(t.target() - min(t.stride/smallGains, room/2))}
}

func (t *turns) advised(k *kind) *episode {
	e := t.lasting(2 * restartUnit * luby(k.runs))
	e.wishes, e.advice = t.leap(), t.advice
	return e
}

// probe wishes for a cost near the bound. Where that is refuted, the bound rises.
func (t *turns) probe(k *kind) *episode {
	e, bound := t.lasting(restartUnit*luby(k.runs)), t.cubes[0].bound
	e.wishes = []engine.Atom{t.beats(bound + 1 + max(0, t.target()-bound)>>(2+k.runs%4))}
	return e
}
