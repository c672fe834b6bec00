package facts

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"hash/maphash"
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/prob/internal/effect"
	"github.com/ramify/ramify/handlers/prob/internal/eval"
	"github.com/ramify/ramify/handlers/prob/internal/method"
	"github.com/ramify/ramify/handlers/prob/internal/network"
	"github.com/ramify/ramify/logic"
)

// A grounding is the algebra in which a branch has the draws and answers that it rests
// on, as a formula that nothing simplifies. It keeps what each call comes to.
type grounding struct {
	network.Circuit
	mostNodes int

	numbering
	firsts  []network.Formula // of each variable
	weights []float64         // of the possible values of each variable in turn
	memos   map[effect.Subgoal]*grounded
	alike   map[uint64]int32 // the first call that drew and called the same
	err     error
	// unsuited says why no more observations are to be grounded.
	unsuited error
}

type grounded = eval.Memo[network.Formula]

var (
	errGroundCycle = errors.New("it has a cycle")
	errGroundSize  = errors.New("it has too many branches")
)

func (d *Diagram) grounding() *grounding {
	if d.grounded == nil {
		d.grounded = &grounding{numbering: numbering{numbers: map[effect.Key]int32{}}, memos: map[effect.Subgoal]*grounded{}, alike: map[uint64]int32{}}
	}
	d.grounded.mostNodes = d.MaxNodes * formulasPerNode
	return d.grounded
}

// ground returns the answers of a query, under the bindings that here makes.
//
// It cannot tell every branch that no world takes, and the model's code may fail, panic
// or never end on those. So it has a run of its own, and its error says only that this
// method does not suit.
func (g *grounding) ground(ctx context.Context, here logic.Goal, q method.Query, steps int64) (found *grounded, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			found, err = nil, fmt.Errorf("the model panicked: %v", cause)
		}
	}()
	g.err = nil
	e := &eval.Evaluation[network.Formula]{Algebra: g, Memos: g.memos, OneAnswer: q.OneAnswer()}
	run := e.Run(q, func(m *grounded) logic.Goal { found = m; return logic.True() }, logic.Error)
	err = method.Run(ctx, logic.Conj(here, run), append(slices.Clip(q.Limits), logic.MaxSteps(steps)))
	return found, err
}

var seed = maphash.MakeSeed()

// Completed makes a literal of each answer of a call.
func (g *grounding) Completed(m *grounded) {
	var h maphash.Hash
	h.SetSeed(seed)
	for _, variable := range m.Drawn {
		maphash.WriteComparable(&h, variable)
	}
	for _, called := range m.Calls {
		maphash.WriteComparable(&h, called)
	}
	like, signature := int32(-1), h.Sum64()
	if earlier, ok := g.alike[signature]; ok {
		like = earlier
	}
	if call := g.AddCall(like); like < 0 && len(m.Drawn) > 0 {
		g.alike[signature] = call
	}
	for i := range m.Answers.Entries {
		a := &m.Answers.Entries[i].Value
		a.At = g.Answer(a.At)
	}
}

func (*grounding) All() network.Formula                                      { return network.True }
func (*grounding) IsAll(f network.Formula) bool                              { return f == network.True }
func (g *grounding) AndNot(a, b network.Formula) (network.Formula, bool)     { return g.Unless(a, b) }
func (g *grounding) Or(a, b network.Formula) (network.Formula, bool)         { return g.Circuit.Or(a, b), true }
func (*grounding) Entered(*eval.Evaluation[network.Formula], effect.Subgoal) {}
func (g *grounding) Cycled()                                                 { g.err = errGroundCycle }

func (g *grounding) Err() error {
	if g.Size() > g.mostNodes {
		return errGroundSize
	}
	return g.err
}

func (g *grounding) Draw(e *eval.Evaluation[network.Formula], r eval.Result, d *effect.Draw, at network.Formula) {
	if d.Switch {
		g.err = method.ErrSwitch
		return
	}
	number, err := g.number(d, func(v variable) {
		g.firsts = append(g.firsts, g.AddChoice(len(v.possible)))
		g.weights = append(g.weights, lo.Without(d.Weights, 0)...)
	})
	g.err = cmp.Or(err, g.err)
	e.NoteDrawn(number)
	possible, first := g.variables[number].possible, g.firsts[number]
	switch {
	case len(possible) == 1:
		e.Later(r.Resume(d.Outcome(possible[0])), at)
	case r.Nested():
		e.Later(r.Resume(EachTested(d, possible, func(i int) network.Formula { return first + network.Formula(i) })), at)
	default:
		for i, index := range slices.Backward(possible) {
			if both, ok := g.And(at, first+network.Formula(i)); ok {
				e.Later(r.Resume(d.Outcome(index)), both)
			}
		}
	}
}
