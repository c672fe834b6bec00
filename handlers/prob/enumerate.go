package prob

import (
	"context"
	"fmt"
	"slices"

	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/handlers/prob/internal/mdd"
	"github.com/ramify/ramify/logic"
)

// maxDepth bounds the work that waits in Go values, which the runner's own limit
// on pending work cannot see.
const maxDepth = 1 << 20

// enumerate runs the handler of switches inside that of worlds, and hands done the
// distribution. If g calls a shared relation, it runs otherwise.
func enumerate[T any](q query[T], g logic.Goal, done func([]weighed[T], weight) logic.Goal, otherwise logic.Goal) logic.Goal {
	return logic.Fresh2(func(inWorld, total logic.Term[*tally[T]]) logic.Goal {
		summed := q.sumBranches(modelGoal(g), branch{mass: sure}, findings[T]{}, func(all findings[T], _ float64) logic.Goal {
			return logic.WithContext(func(ctx context.Context) logic.Goal {
				sum, err := q.total(ctx, all)
				if err != nil {
					return logic.Error(err)
				}
				return logic.Eq(inWorld, logic.Val(&sum))
			})
		})
		inAll := q.sumWorlds(summed, inWorld, world{mass: sure}, tally[T]{}, func(sum tally[T]) logic.Goal {
			return logic.Eq(total, logic.Val(&sum))
		})
		return logic.Reset(inAll, func(r logic.Result[sharedCall]) logic.Goal {
			if r.Kind() == logic.Shifted {
				return otherwise
			}
			t, err := total.Value(r)
			if err != nil {
				return logic.Error(err)
			}
			return done(t.weighed(), t.left)
		})
	})
}

// modelGoal is g as a handler of draws runs it: a cut is an effect of that handler's,
// and an answer counts only if its open constraints have a solution.
func modelGoal(g logic.Goal) logic.Goal {
	return logic.Conj(cut.As(cutBranches{}, g), logic.CheckProvided())
}

// enumerateUnshared is enumerate with each shared call run in its place, or
// read from d if it is there, as one with a cycle is. If that takes more than a
// little work, it runs otherwise.
func enumerateUnshared[T any](q query[T], g logic.Goal, d *Diagram, done func([]weighed[T], weight) logic.Goal, otherwise logic.Goal) logic.Goal {
	q.allowance = &allowance{mostUnshared}
	var unshared func(logic.Goal) logic.Goal
	unshared = func(g logic.Goal) logic.Goal {
		return logic.Intercept(g, func(c sharedCall) logic.Goal {
			if !q.allowance.spend() {
				return logic.Shift(c)
			}
			if compiled := d.memos[c.subgoal]; compiled != nil {
				return eachAnswer(compiled, c.site, d.worlds.drawing)
			}
			return unshared(cut.Scope(c.site.inPlace()))
		})
	}
	return enumerate(q, unshared(g), done, otherwise)
}

// drawing returns a goal that holds in a set of worlds, and draws to find out.
func (w *worlds) drawing(n mdd.Node) logic.Goal {
	if n == mdd.True || n == mdd.False {
		return logic.When(n == mdd.True)
	}
	variable, children := w.Split(n)
	l := w.variables[variable]
	d := *l.draw
	d.target = redirected{d.target, func(index int) logic.Goal {
		if i := slices.Index(l.possible, index); i >= 0 {
			return w.drawing(children[i])
		}
		return logic.Fail()
	}}
	return d.shift()
}

// redirected is a target whose outcomes are other goals.
type redirected struct {
	target
	instead func(index int) logic.Goal
}

func (r redirected) outcome(index int) logic.Goal { return r.instead(index) }

// mostUnshared is the branches and calls that enumerateUnshared may run.
const mostUnshared = 1 << 14

// An allowance is the work that is left. Nil is endless.
type allowance struct{ left int }

func (a *allowance) spend() bool {
	if a != nil {
		a.left--
	}
	return a == nil || a.left >= 0
}

// total weighs the answers of one world.
func (q query[T]) total(ctx context.Context, all findings[T]) (tally[T], error) {
	sum := all.sum
	if all.answers == nil {
		return sum, nil
	}
	var answers []*found[T]
	for f := all.answers; f != nil; f = f.older {
		answers = append(answers, f)
	}
	entries := sum.inOrder()
	byRank := make([]proofs, len(entries))
	for _, f := range slices.Backward(answers) {
		e, _ := sum.entries.get(f.key)
		byRank[e.rank].add(f.proof)
	}
	for i, e := range entries {
		// A shared call gives each answer once, so in its place it may well overlap.
		p, known, err := weighProofs(ctx, byRank[i].all, q.allowance != nil)
		if err != nil {
			return sum, err
		}
		if all := p.plus(e.weight); !known || !exclusive(all) {
			return sum, notExclusive(fmt.Sprintf("%s overlap, and sum to %.12g", q.branchesOf(e.value), all.float()))
		}
		sum = sum.add(e.key, e.value, p)
	}
	return sum, nil
}

func (q query[T]) branchesOf(value T) string {
	if q.oneValue {
		return "they"
	}
	return fmt.Sprintf("those that give %v", logic.Val(value))
}

func exclusive(sum weight) bool { return sum.float() <= 1+tolerance }

func notExclusive(why string) error {
	return fmt.Errorf("%w: %s; with switches no two branches may hold at once, "+
		"so draw once and branch on the value, or use facts, whose proofs may overlap", ErrNotExclusive, why)
}
