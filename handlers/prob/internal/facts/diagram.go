// Package facts weighs sets of worlds: by a decision diagram, or by eliminating variables
// from the model's graph of calls.
package facts

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/ramify/ramify/handlers/prob/internal/effect"
	"github.com/ramify/ramify/handlers/prob/internal/eval"
	"github.com/ramify/ramify/handlers/prob/internal/mdd"
	"github.com/ramify/ramify/handlers/prob/internal/method"
	"github.com/ramify/ramify/handlers/prob/internal/proof"
	"github.com/ramify/ramify/handlers/prob/internal/weight"
	"github.com/ramify/ramify/logic"
)

// A Memo is the answers of a call, each with the worlds in which it is one.
type Memo = eval.Memo[mdd.Node]

// A Diagram is a decision diagram, with what each shared call has come to in it.
type Diagram struct {
	*mdd.Diagram
	// MaxNodes caps its nodes and, in proportion, the work of the other methods.
	MaxNodes int

	numbering
	memos     map[effect.Subgoal]*Memo
	switching map[effect.Subgoal]bool // the calls that are known to draw a switch
	mass      mdd.Notes[weight.Weight]
	proofs    map[mdd.Node]*proof.Set
	// allowed is the nodes that the branches so far have earned, while elimination may be better.
	allowed  int
	grounded *grounding
	tooWide  func(entries, limit float64) error
}

// A variable has only the values that are possible.
type variable struct {
	*effect.Draw
	possible []int
}

// A numbering has the variables that have been drawn, in that order.
type numbering struct {
	numbers   map[effect.Key]int32
	variables []variable
}

// number returns that of a draw's variable, and calls add if it is new.
func (n *numbering) number(d *effect.Draw, add func(variable)) (int32, error) {
	number, known := n.numbers[d.Key]
	if !known {
		number, n.variables = int32(len(n.variables)), append(n.variables, variable{d, d.Possible()})
		n.numbers[d.Key] = number
		add(n.variables[number])
	}
	return number, d.AgreesWith(n.variables[number].Weights)
}

// A diagram is worth going on with while it has no more nodes than this.
const firstNodes, nodesPerBranch = 1 << 13, 8

// New returns an empty Diagram. tooWide makes the ErrTooLarge of tables with too many entries.
func New(tooWide func(entries, limit float64) error) *Diagram {
	return &Diagram{
		tooWide: tooWide, allowed: firstNodes, numbering: numbering{map[effect.Key]int32{}, []variable{{}}},
		memos: map[effect.Subgoal]*Memo{}, switching: map[effect.Subgoal]bool{},
		proofs: map[mdd.Node]*proof.Set{mdd.True: proof.Certainty()},
	}
}

// Use readies d for a query.
func (d *Diagram) Use(ctx context.Context) {
	if d.Diagram == nil {
		d.Diagram = mdd.New(0)
	}
	d.Limit, d.Poll, d.Err = d.MaxNodes, ctx.Err, nil
}

// Allow adds to the nodes that d may make before it gives way to elimination.
func (d *Diagram) Allow(more int) { d.allowed = min(d.allowed+more, d.MaxNodes) }

// Variable returns the variable that is drawn, and its possible values. A new one is tested
// just after those that at depends on.
func (d *Diagram) Variable(draw *effect.Draw, at mdd.Node) (number int32, possible []int) {
	number, err := d.number(draw, func(v variable) { d.AddVariable(len(v.possible), at) })
	d.Err = cmp.Or(err, d.Err)
	return number, d.variables[number].possible
}

// Failure returns what has gone wrong in d.
func (d *Diagram) Failure() error {
	if errors.Is(d.Err, mdd.ErrFull) {
		return fmt.Errorf("%w: its diagram has reached %d nodes over %d variables; raise Diagram.MaxNodes, or sample with Estimate",
			effect.ErrTooLarge, d.Size(), len(d.numbers))
	}
	return d.Err
}

// count returns the probability of a set of worlds.
func (d *Diagram) count(n mdd.Node) weight.Weight {
	if n == mdd.True {
		return weight.One
	}
	mass := d.mass.At(n)
	if n == mdd.False || !mass.IsZero() {
		return *mass
	}
	number, children := d.Split(n)
	v := &d.variables[number]
	for i, child := range children {
		*mass = mass.Plus(d.count(child).Times(weight.Of(v.Weights[v.possible[i]])))
	}
	return *mass
}

// Proofs gives a set of worlds, not empty, as proofs that draw the variables which it
// tests. The likeliest is relative to the world in which each has its likeliest value.
func (d *Diagram) Proofs(n mdd.Node) *proof.Set {
	set := d.proofs[n]
	if set == nil {
		number, children := d.Split(n)
		v := d.variables[number]
		set = new(proof.Set)
		for i, child := range children {
			if child != mdd.False {
				set.Add((*proof.Step)(nil).Drawing(v.Draw, v.possible[i], slices.Max(v.Weights)).Using(d.Proofs(child)))
			}
		}
		d.proofs[n] = set
	}
	return set
}

// Call hands done the answers of a call. If that draws a switch, it hands aborted
// [method.ErrSwitch].
func (d *Diagram) Call(c effect.Call, done func(*Memo) logic.Goal, aborted func(error) logic.Goal) logic.Goal {
	switch {
	case d.switching[c.Subgoal]:
		return aborted(method.ErrSwitch)
	case d.memos[c.Subgoal] != nil:
		return done(d.memos[c.Subgoal])
	}
	e := &eval.Evaluation[mdd.Node]{Algebra: &compiler{Diagram: d}, Memos: d.memos}
	ask := method.Query{Parts: []logic.Goal{logic.Shift(effect.Call{Subgoal: c.Subgoal, Site: unheard{c.Site}})}}
	return e.Run(ask, func(*Memo) logic.Goal { return done(d.memos[c.Subgoal]) }, aborted)
}

// unheard is a caller that wants its call worked out, and takes no answer.
type unheard struct{ effect.Site }

func (unheard) Unify(any) logic.Goal { return logic.Fail() }

// A compiler is the algebra in which a branch has its worlds as a node of the diagram.
type compiler struct {
	*Diagram
	// takesSwitches makes each numbered draw a variable. The calls that draw them are not
	// shared, so there is a limit on their branches.
	takesSwitches  bool
	limited        bool
	branches, most int
	err            error
}

var errManyBranches = fmt.Errorf("%w: it has too many branches that draw switches", effect.ErrTooLarge)

func (*compiler) All() mdd.Node         { return mdd.True }
func (*compiler) IsAll(n mdd.Node) bool { return n == mdd.True }
func (*compiler) Completed(*Memo)       {}

// Cycled lifts the limit, since elimination cannot take a cycle.
func (c *compiler) Cycled() { c.Limit = c.MaxNodes }

func (c *compiler) And(a, b mdd.Node) (mdd.Node, bool) {
	if c.Limit < c.MaxNodes {
		c.Allow(nodesPerBranch)
		c.Limit = c.allowed
	}
	both := c.Diagram.And(a, b)
	return both, both != mdd.False
}

func (c *compiler) AndNot(a, b mdd.Node) (mdd.Node, bool) {
	rest := c.Diagram.AndNot(a, b)
	return rest, rest != mdd.False
}

func (c *compiler) Or(a, b mdd.Node) (mdd.Node, bool) {
	either := c.Diagram.Or(a, b)
	return either, either != a
}

func (c *compiler) Err() error {
	if c.branches++; c.limited && c.branches > c.most {
		return errManyBranches
	}
	if c.err != nil {
		return c.err
	}
	return c.Failure()
}

func (c *compiler) Entered(e *eval.Evaluation[mdd.Node], called effect.Subgoal) {
	if c.switching[called] {
		c.meetSwitch(e)
	}
}

func (c *compiler) meetSwitch(e *eval.Evaluation[mdd.Node]) {
	if !c.takesSwitches {
		c.err = method.ErrSwitch
	}
	for running := range e.Running() {
		if c.takesSwitches {
			c.limited = true
			return
		}
		c.switching[running] = true
	}
}

// Draw unifies first, and so spends nothing on a value that is not wanted.
func (c *compiler) Draw(e *eval.Evaluation[mdd.Node], r eval.Result, d *effect.Draw, at mdd.Node) {
	if d.Switch {
		if c.meetSwitch(e); c.err != nil {
			return
		}
	}
	number, possible := c.Variable(d, at)
	e.NoteDrawn(number)
	e.Later(r.Resume(EachTested(d, possible, func(i int) mdd.Node { return c.Is(number, i) })), at)
}

// EachTested gives a draw each possible value, where the ith of those holds.
func EachTested[W any](d *effect.Draw, possible []int, is func(i int) W) logic.Goal {
	return logic.Range(0, len(possible), func(i int) logic.Goal {
		return logic.Conj(d.Outcome(possible[i]), logic.Shift(effect.Test[W]{Holds: is(i)}))
	})
}
