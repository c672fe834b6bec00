package prob

import (
	"math/rand/v2"
	"slices"

	"github.com/samber/lo"
)

// A guide draws worlds that favour the evidence, and gives each the weight that
// undoes the favour. A world follows one leaning throughout, but is weighed against
// the mixture of them all. So a leaning that does not suit the model only wastes its
// share, however many draws a world has.
type guide struct {
	numbers *rand.Rand
	habits  map[situation]*habit
	// Of the heaviest world so far.
	heaviest weight
	length   int
	// A model that draws until it stops may never stop when guided. So a world has
	// only so many guided draws more than the heaviest.
	spare     int
	shrinking bool

	// Of the world being drawn.
	follows leaning
	taken   []taken
	prior   weight           // the probability of its guided draws
	chance  [leanings]weight // and the same under each leaning
	odds    [leanings][]float64
}

// A leaning is a way to pick among the values that are not sure to fail the evidence.
type leaning int

const (
	plain    leaning = iota // by their weights, which is likelihood weighting
	eager                   // the same, among those that do not fail their branch at once
	wavering                // either of those, anew at each draw
	contrary                // eager, but among those that do fail in a call that may be negated
	even                    // all alike, which finds rare causes in a small model
	learned                 // as the earlier worlds did, by their weights
	straying                // the same, but even for about one draw, which finds them in a large one
	leanings
)

var shares = [leanings]float64{plain: 0.1, eager: 0.06, wavering: 0.08, contrary: 0.06, even: 0.1, learned: 0.45, straying: 0.15}

const (
	leastSpare, firstSpare, mostSpare = 1 << 6, 1 << 12, 1 << 18
	// doubt is how many worlds' worth of trust a habit gives the declared weights.
	doubt = 6
)

// A situation is a variable, and which of its values failed at once.
type situation struct {
	variable Variable
	failing  uint64
}

// A habit sums the weights of the worlds that took each value in a situation.
type habit struct {
	byValue        []weight
	total, squares weight
}

type taken struct {
	habit *habit
	index int
}

func newGuide(numbers *rand.Rand) *guide {
	return &guide{numbers: numbers, habits: map[situation]*habit{}, spare: firstSpare}
}

// begin starts a world.
func (g *guide) begin() {
	g.follows, g.taken, g.prior = leaning(spin(g.numbers, shares[:])), g.taken[:0], sure
	for l, share := range shares {
		g.chance[l] = weightOf(share)
	}
}

func (g *guide) hasPatience() bool { return len(g.taken) < 2*g.length+g.spare }

// pick draws a value. Those that fail at once are ruled out if that is fatal to the
// evidence, and there are others.
func (g *guide) pick(d *draw, fails []bool, fatal, mayBeNegated bool) int {
	known := g.habit(d, fails)
	g.lean(d.weights, fails, fatal, mayBeNegated, known)
	index := spin(g.numbers, g.odds[g.follows])
	g.taken, g.prior = append(g.taken, taken{known, index}), g.prior.times(weightOf(d.weights[index]))
	for l, odds := range g.odds {
		g.chance[l] = g.chance[l].times(weightOf(odds[index]))
	}
	return index
}

func (g *guide) habit(d *draw, fails []bool) *habit {
	s := situation{d.variable, uint64(len(fails))}
	for i, failed := range fails {
		if failed {
			s.failing = mix(s.failing, uint64(i))
		}
	}
	known := g.habits[s]
	if known == nil {
		known = &habit{byValue: make([]weight, len(fails))}
		g.habits[s] = known
	}
	return known
}

// lean sets the odds of each value under each leaning.
func (g *guide) lean(weights []float64, fails []bool, fatal, mayBeNegated bool, known *habit) {
	var canFail, canPass bool
	for i, p := range weights {
		canFail, canPass = canFail || p > 0 && fails[i], canPass || p > 0 && !fails[i]
	}
	for l := range g.odds {
		g.odds[l] = slices.Grow(g.odds[l][:0], len(weights))[:len(weights)]
		clear(g.odds[l])
	}
	odds := &g.odds
	for i, p := range weights {
		avoided := fails[i] && canPass
		if p > 0 && (!avoided || !fatal) {
			odds[plain][i], odds[eager][i], odds[even][i] = p, lo.Ternary(avoided, 0, p), 1
			odds[contrary][i] = lo.Ternary(mayBeNegated && canFail, lo.Ternary(fails[i], p, 0), odds[eager][i])
		}
	}
	for _, l := range [...]leaning{plain, eager, contrary, even} {
		normalize(odds[l])
	}
	seen := effectiveCount(known.total, known.squares)
	for i, p := range odds[plain] {
		odds[wavering][i] = (p + odds[eager][i]) / 2
		if odds[learned][i] = p; p > 0 && seen > 0 {
			odds[learned][i] += seen / doubt * known.byValue[i].over(known.total).float()
		}
	}
	normalize(odds[learned])
	stray := 1 / float64(max(g.length, len(g.taken))+2)
	for i, p := range odds[learned] {
		odds[straying][i] = (1-stray)*p + stray*odds[even][i]
	}
}

// end returns the weight of the world, and learns from it if the evidence held.
func (g *guide) end(held bool) weight {
	var mixture weight
	for _, chance := range g.chance {
		mixture = mixture.plus(chance)
	}
	w, ranOut := g.prior.over(mixture), !g.hasPatience()
	if held {
		for _, t := range g.taken {
			l := t.habit
			l.byValue[t.index], l.total, l.squares = l.byValue[t.index].plus(w), l.total.plus(w), l.squares.plus(w.times(w))
		}
		if g.heaviest.less(w) {
			g.heaviest, g.length = w, len(g.taken)
		}
	}
	if ranOut {
		// The evidence may just be long, until some world shows that it can be shorter.
		g.shrinking = g.shrinking || g.spare == mostSpare || !g.heaviest.isZero()
		g.spare = lo.Ternary(g.shrinking, max(g.spare/4, leastSpare), g.spare*4)
	}
	return w
}

// effectiveCount is Kish's: how many equal weights would vary as little as those
// with this sum, and sum of squares.
func effectiveCount(sum, squares weight) float64 {
	if sum.isZero() {
		return 0
	}
	return sum.times(sum).over(squares).float()
}

func normalize(odds []float64) {
	sum := lo.Sum(odds)
	for i := range odds {
		odds[i] /= sum
	}
}
