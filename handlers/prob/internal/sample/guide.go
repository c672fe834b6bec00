package sample

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/prob/internal/effect"
	"github.com/ramify/ramify/handlers/prob/internal/weight"
)

// A guide is an adaptive importance sampler. It draws worlds that favour the evidence,
// and gives each the weight that undoes the favour. A world follows one proposal
// throughout, but is weighed against the mixture of them all. So a proposal that does
// not suit the model only wastes its share, however many draws a world has.
type guide struct {
	numbers    *rand.Rand
	posteriors map[situation]*posterior
	// The weight of the heaviest world so far, and its number of guided draws.
	heaviest weight.Weight
	length   int
	// A model that draws until it stops may never stop when guided. So a world may
	// have twice the guided draws of the heaviest, and spare more.
	spare     int
	shrinking bool
	// busy says that a tracker has a world to start from, and is not yet redundant.
	busy [trackers]bool

	// Of the world being drawn.
	follows proposal
	taken   []taken
	prior   weight.Weight            // the probability of its guided draws
	chance  [proposals]weight.Weight // the same under each proposal, times that one's share
	odds    [proposals][]float64
	room    []float64 // that odds are slices of
}

// A proposal is a way to pick among the values that are not sure to fail the evidence.
type proposal int

const (
	byPrior   proposal = iota // by their weights, which is likelihood weighting
	passing                   // the same, among those that do not fail their branch at once
	halfway                   // either of those, anew at each draw
	negating                  // passing, but among those that do fail in a call that may be negated
	uniform                   // all alike, which finds rare causes in a small model
	tempered                  // mostly byPrior, which finds a cause of a few unlikely values among many
	unlikely                  // mostly the least likely, which finds a cause that needs many of them
	uncommon                  // the same, but it leaves the very rare alone, as they may be a rival cause
	adapted                   // as the earlier worlds did, by their weights
	exploring                 // the same, but uniform for about one draw
	// A tracker repeats its own last success, less a rare value or two. So it narrows
	// a world of many rare values down to one cause, and then keeps to that.
	firstTracker
	proposals = firstTracker + trackers
)

const trackers = 4

var shares = [proposals]float64{
	byPrior: 0.05, passing: 0.05, halfway: 0.05, negating: 0.05, uniform: 0.05, tempered: 0.04, unlikely: 0.04, uncommon: 0.03,
	adapted: 0.3, exploring: 0.1, firstTracker: 0.06, 0.06, 0.06, 0.06,
}

const (
	leastSpare, firstSpare, mostSpare = 1 << 6, 1 << 12, 1 << 18
	// priorWorlds is how many worlds the declared weights count for in adapted.
	priorWorlds = 6
)

// A situation is a variable, and which of its values failed at once.
type situation struct {
	variable effect.Variable
	failing  uint64
}

// A posterior sums the weights of the worlds that took each value in a situation.
type posterior struct {
	byValue []weight.Weight
	Moments
	// The value that each tracker repeats, and how often.
	kept [trackers]int
	keep [trackers]float64
}

type taken struct {
	posterior *posterior
	index     int
	prior     float64
}

func newGuide(numbers *rand.Rand) *guide {
	return &guide{numbers: numbers, posteriors: map[situation]*posterior{}, spare: firstSpare}
}

// begin starts a world.
func (g *guide) begin() {
	g.follows, g.taken, g.prior = proposal(spin(g.numbers, shares[:])), g.taken[:0], weight.One
	for q, share := range shares {
		g.chance[q] = weight.Of(share)
	}
}

func (g *guide) hasPatience() bool { return len(g.taken) < 2*g.length+g.spare }

// pick draws a value. Those that fail at once are ruled out if that is fatal to the
// evidence, and there are others.
func (g *guide) pick(d *effect.Draw, fails []bool, fatal, mayBeNegated bool) int {
	known := g.posterior(d, fails)
	g.propose(d.Weights, fails, fatal, mayBeNegated, known)
	index := spin(g.numbers, g.odds[g.follows])
	g.taken, g.prior = append(g.taken, taken{known, index, d.Weights[index]}), g.prior.Times(weight.Of(d.Weights[index]))
	for q, odds := range g.odds {
		// Rescaling at every draw would take most of the time.
		if c := &g.chance[q]; c.Frac*odds[index] > 0x1p-500 {
			c.Frac *= odds[index]
		} else {
			*c = weight.Scaled(c.Frac, c.Exp).Times(weight.Of(odds[index]))
		}
	}
	return index
}

func (g *guide) posterior(d *effect.Draw, fails []bool) *posterior {
	s := situation{d.Variable, uint64(len(fails))}
	for i, failed := range fails {
		if failed {
			s.failing = (s.failing ^ uint64(i+1)) * 0x9E3779B97F4A7C15
		}
	}
	known := g.posteriors[s]
	if known == nil {
		known = &posterior{byValue: make([]weight.Weight, len(fails))}
		g.posteriors[s] = known
	}
	return known
}

// propose sets the odds of each value under each proposal.
func (g *guide) propose(weights []float64, fails []bool, fatal, mayBeNegated bool, known *posterior) {
	var canFail, canPass bool
	for i, p := range weights {
		canFail, canPass = canFail || p > 0 && fails[i], canPass || p > 0 && !fails[i]
	}
	odds := &g.odds
	n := len(weights)
	g.room = append(g.room[:0], make([]float64, n*len(odds))...)
	for q := range odds {
		odds[q] = g.room[q*n:][:n]
	}
	for i, p := range weights {
		avoided := fails[i] && canPass
		if p > 0 && (!avoided || !fatal) {
			odds[byPrior][i], odds[passing][i], odds[uniform][i] = p, lo.Ternary(avoided, 0, p), 1
			odds[negating][i] = lo.Ternary(mayBeNegated && canFail, lo.Ternary(fails[i], p, 0), odds[passing][i])
			odds[unlikely][i], odds[uncommon][i] = 1/max(p*p, 1e-6), lo.Ternary(p < 1e-3, p, 1/max(p*p, 1e-3))
		}
	}
	for _, q := range [...]proposal{byPrior, passing, negating, uniform, unlikely, uncommon} {
		weight.Normalize(odds[q])
	}
	seen := known.effective()
	for i, p := range odds[byPrior] {
		if odds[adapted][i] = p; p > 0 && seen > 0 {
			odds[adapted][i] += seen / priorWorlds * known.byValue[i].Over(known.sum).Float()
		}
	}
	weight.Normalize(odds[adapted])
	once := 1 / float64(max(g.length, len(g.taken))+2)
	if seen == 0 {
		once = 0.5 // no world has shown yet which values will do here
	}
	for i, p := range odds[byPrior] {
		blend := func(main, share float64) float64 { return (1-share)*main + share*odds[uniform][i] }
		odds[halfway][i], odds[tempered][i] = (p+odds[passing][i])/2, blend(p, 0.4)
		odds[uncommon][i] = 0.9*odds[uncommon][i] + 0.1*p
		odds[unlikely][i], odds[exploring][i] = blend(odds[unlikely][i], 0.15), blend(odds[adapted][i], once)
	}
	for t, kept := range known.kept {
		own, keep := odds[firstTracker+proposal(t)], lo.Ternary(odds[byPrior][kept] > 0, known.keep[t], 0)
		for i, p := range odds[byPrior] {
			own[i] = (1 - keep) * p
		}
		own[kept] += keep
	}
}

// end returns the weight of the world, and learns from it if the evidence held.
func (g *guide) end(held bool) weight.Weight {
	var mixture weight.Weight
	for q, c := range g.chance {
		g.chance[q] = weight.Scaled(c.Frac, c.Exp)
		mixture = mixture.Plus(g.chance[q])
	}
	w, ranOut := g.prior.Over(mixture), !g.hasPatience()
	if held {
		for _, t := range g.taken {
			t.posterior.byValue[t.index] = t.posterior.byValue[t.index].Plus(w)
			t.posterior.add(w)
		}
		g.track()
		if g.heaviest.Less(w) {
			g.heaviest, g.length = w, len(g.taken)
		}
	}
	if ranOut {
		// The evidence may just be long, until some world shows that it can be shorter.
		g.shrinking = g.shrinking || g.spare == mostSpare || !g.heaviest.IsZero()
		g.spare = lo.Ternary(g.shrinking, max(g.spare/4, leastSpare), g.spare*4)
	}
	return w
}

// track hands a world in which the evidence held to the tracker that drew it, or to
// an idle one if unlikely or uncommon did.
func (g *guide) track() {
	t, anew := int(g.follows-firstTracker), g.follows == unlikely || g.follows == uncommon
	if anew {
		t = slices.Index(g.busy[:], false)
	}
	if t < 0 {
		return
	}
	// A tracker is redundant once some other proposal draws its worlds more often.
	g.busy[t] = anew || g.busy[t] && !slices.ContainsFunc(g.chance[adapted:], g.chance[g.follows].Less)
	log := g.prior.Log() - 1
	for _, v := range g.taken {
		// Rival causes are about equally rare, so each is as likely to be let go.
		v.posterior.kept[t], v.posterior.keep[t] = v.index, math.Exp(-2*math.Log(v.prior)/log)
	}
}
