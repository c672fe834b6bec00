package bb

import (
	"context"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb/internal/calls"
	"github.com/ramify/ramify/handlers/bb/internal/deep"
	"github.com/ramify/ramify/logic"
	"github.com/ramify/ramify/logic/explore"
)

// An entry is a recursion that has been handed over to the search.
type entry[C Number] struct {
	recursion any
	top       *calls.Node[C]
	at        explore.Branch[promise[C]] // the way to it, if paths are recorded
	depth     int                        // of its first nodes, if there are gauges
}

// A part is some of a search: a branch of the goal, or calls of a recursion.
type part[C Number] struct {
	branch explore.Branch[promise[C]]
	entry  *entry[C]
	calls  []*calls.Node[C]
}

func (e *entry[C]) part(nodes ...*calls.Node[C]) part[C] {
	// The branch is for the worker's explorer, which has nothing to do.
	return part[C]{explore.NewBranch(logic.Fail(), promise[C]{e.top.Label, e.top.Tag}, nil), e, nodes}
}

// stored returns p with a path. Calls follow the path to their recursion, as the
// number of their words and then those.
func (p part[C]) stored() explore.Branch[promise[C]] {
	if p.entry == nil {
		return p.branch
	}
	words := calls.Encode(p.calls)
	return p.entry.at.Decided(uint64(len(words))).Decided(words...)
}

// withStoredCalls hands f the calls that come next in the path being replayed.
func withStoredCalls[C Number](top *calls.Node[C], f func([]*calls.Node[C]) logic.Goal) logic.Goal {
	var words []uint64
	short := false
	missing := func() uint64 { short = true; return 0 }
	return explore.Decide(missing, func(count uint64) logic.Goal {
		var next logic.Goal
		next = explore.Decide(missing, func(word uint64) logic.Goal {
			if words = append(words, word); uint64(len(words)) < count && !short {
				return next
			}
			nodes, err := calls.Decode(top, lo.Ternary(short, nil, words))
			if err != nil {
				return logic.Error(err)
			}
			return f(nodes)
		})
		return lo.Ternary(count > 1, next, logic.Error(logic.ErrReplay))
	})
}

// enter takes over a recursion, if its solutions are the search's own.
func (w *worker[S, C]) enter(r *recursion[S, C]) logic.Goal {
	s, label := w.solver, w.explorer.Label()
	if r.solution != s.Solution {
		return nil
	}
	e := &entry[C]{recursion: r, top: &calls.Node[C]{Label: label.cost, Tag: label.tag}}
	if s.needsPaths() {
		e.at = w.explorer.MarkHere(s.goal, s.rootLabel())
	}
	if w.atRoot {
		w.checkRoot(label.cost)
	}
	if w.gauge != nil {
		e.depth = w.depthOf(label)
		w.pass(e.depth)
	}
	adopt := func(nodes []*calls.Node[C]) logic.Goal {
		w.walker.adopt(e, nodes)
		w.explorer.Interrupt()
		return logic.Fail()
	}
	if w.explorer.Replaying() {
		return withStoredCalls(e.top, adopt)
	}
	return adopt([]*calls.Node[C]{e.top.Inside()})
}

// merged returns subtrees with the calls of each recursion as one, whose stored
// form shares their ancestors.
func (s *solver[S, C]) merged(subtrees []subtree[C]) (fewer []subtree[C]) {
	type group struct {
		entry   *entry[C]
		covered bool
	}
	places := map[group]int{}
	for _, t := range subtrees {
		i, known := places[group{t.entry, t.covered}]
		if t.entry == nil || !known {
			places[group{t.entry, t.covered}], t.calls = len(fewer), t.calls[:len(t.calls):len(t.calls)]
			fewer = append(fewer, t)
			continue
		}
		fewer[i].calls, fewer[i].bound = append(fewer[i].calls, t.calls...), s.best(fewer[i].bound, t.bound)
		fewer[i].course = fewer[i].course.With(t.course)
	}
	return fewer
}

// A finder is the host that fetches a solution by its path.
type finder[S any, C Number] struct {
	expansion[S, C]
	ctx      context.Context
	solution S
}

func (f *finder[S, C]) heed()            { f.fail(f.ctx.Err()) }
func (f *finder[S, C]) found(solution S) { f.solution = deep.Copy(solution) }

// solutionAt returns the solution of a call of Found.
func (r *recursion[S, C]) solutionAt(ctx context.Context, top, call *calls.Node[C]) (S, error) {
	f := &finder[S, C]{ctx: ctx}
	f.recursion, f.host, f.parts = r, f, []*calls.Node[C]{call}
	defer context.AfterFunc(ctx, f.interrupt)()
	f.run(r, top)
	return f.solution, f.err
}

// solutionIn returns the goal that gives the solution, if nodes are one.
func (r *recursion[S, C]) solutionIn(ctx context.Context, top *calls.Node[C], nodes []*calls.Node[C]) logic.Goal {
	if len(nodes) > 1 || nodes[0].Kind != calls.Answer {
		return logic.Fail()
	}
	solution, err := r.solutionAt(ctx, top, nodes[0])
	if err != nil {
		return logic.Error(err)
	}
	return logic.Eq(r.solution, logic.Val(solution))
}
