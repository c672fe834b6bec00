package prob

import (
	"context"
	"errors"
	"fmt"
	"hash/maphash"
	"slices"

	"github.com/ramify/ramify/handlers/prob/internal/network"
	"github.com/ramify/ramify/logic"
)

// A grounding is the algebra in which a branch has the draws and answers that it
// rests on, as a formula that nothing simplifies. It keeps what each call comes to.
type grounding struct {
	network.Circuit
	mostNodes int

	numbers map[version[Variable]]int32
	levels  []level
	firsts  []network.Formula // of each level
	weights []float64         // of the possible values of each level in turn
	memos   map[subgoal]*memo[network.Formula]
	alike   map[uint64]int32 // the first call that drew and called the same
	err     error
}

var (
	errGroundCycle  = errors.New("it has a cycle")
	errGroundSwitch = errors.New("it draws a switch")
	errGroundSize   = errors.New("it has too many branches")
)

func newGrounding() *grounding {
	return &grounding{numbers: map[version[Variable]]int32{}, memos: map[subgoal]*memo[network.Formula]{}, alike: map[uint64]int32{}}
}

// ground returns the answers of a query, under the bindings that here makes.
//
// It cannot tell every branch that no world takes, and the model's code may fail,
// panic or never end on those. So it has a run of its own, and its error says only
// that this method does not suit.
func (g *grounding) ground(ctx context.Context, here logic.Goal, q source, oneValue bool, limits []logic.Option) (found *memo[network.Formula], err error) {
	defer func() {
		if cause := recover(); cause != nil {
			found, err = nil, fmt.Errorf("the model panicked: %v", cause)
		}
	}()
	g.err = nil
	e := &evaluation[network.Formula]{
		algebra: g, memos: g.memos, oneValue: oneValue, unfit: logic.Error(errGroundSwitch),
		onCycle: func() { g.err = errGroundCycle }, onFinish: g.seal,
		done: func(m *memo[network.Formula]) logic.Goal {
			found = m
			return logic.True()
		},
	}
	_, err = solve(ctx, unit.x, logic.Conj(here, e.evaluate(q)), settings{limits: limits})
	return found, err
}

// seal makes a literal of each answer of a call.
func (g *grounding) seal(m *memo[network.Formula]) {
	like, signature := int32(-1), uint64(0)
	for _, variable := range m.drawn {
		signature = mix(signature, uint64(variable))
	}
	for _, called := range m.calls {
		signature = mix(signature, maphash.Comparable(trieSeed, called))
	}
	if earlier, ok := g.alike[signature]; ok {
		like = earlier
	}
	if call := g.AddCall(like); like < 0 && len(m.drawn) > 0 {
		g.alike[signature] = call
	}
	for i := range m.answers {
		m.answers[i].at = g.Answer(m.answers[i].at)
	}
	m.drawn, m.calls = nil, nil
}

func (*grounding) one() network.Formula           { return network.True }
func (*grounding) certain(f network.Formula) bool { return f == network.True }

func (g *grounding) times(a, b network.Formula) (network.Formula, bool)  { return g.And(a, b) }
func (g *grounding) unless(a, b network.Formula) (network.Formula, bool) { return g.Unless(a, b) }
func (g *grounding) plus(a, b network.Formula) (network.Formula, bool)   { return g.Or(a, b), true }

func (g *grounding) failure() error {
	if g.Size() > g.mostNodes {
		return errGroundSize
	}
	return g.err
}

func (g *grounding) draw(e *evaluation[network.Formula], r logic.Result[effect], d *draw, at network.Formula) bool {
	if d.redrawn {
		return false
	}
	variable := g.numberOf(d)
	e.top.memo.drawn = append(e.top.memo.drawn, variable)
	possible, first := g.levels[variable].possible, g.firsts[variable]
	switch {
	case len(possible) == 1:
		e.later(r.Resume(d.outcome(possible[0])), at)
	case r.Nested():
		e.later(r.Resume(eachTested(d, possible, func(i int) network.Formula { return first + network.Formula(i) })), at)
	default:
		for i, index := range slices.Backward(possible) {
			if both, ok := g.And(at, first+network.Formula(i)); ok {
				e.later(r.Resume(d.outcome(index)), both)
			}
		}
	}
	return true
}

func (g *grounding) numberOf(d *draw) int32 {
	variable, known := g.numbers[d.version()]
	if !known {
		l := levelFor(d)
		variable = int32(len(g.levels))
		g.numbers[d.version()], g.levels, g.firsts = variable, append(g.levels, l), append(g.firsts, g.AddChoice(len(l.possible)))
		for _, index := range l.possible {
			g.weights = append(g.weights, d.weights[index])
		}
	}
	if err := d.agreesWith(g.levels[variable].weights); err != nil {
		g.err = err
	}
	return variable
}
