package bb

import (
	"time"

	"github.com/samber/lo"
)

// A survey is what is left of a search whose workers are at rest.
type survey[C any] struct {
	open  uint64 // subtrees that may still hold a better solution
	bound C      // the best of their bounds
}

func (s *solver[S, C]) count(into *survey[C], bound C, subtrees uint64) {
	if s.wanted(bound) {
		into.open, into.bound = into.open+min(subtrees, 1<<40), s.best(into.bound, bound)
	}
}

func (s *solver[S, C]) survey() survey[C] {
	left := s.openWork()
	if s.rounds.number > 0 && s.roundFellShort() {
		s.count(&left, s.forgone, 1)
	}
	return left
}

// anyOpen reports whether the search has ended short of a proof.
func (s *solver[S, C]) anyOpen() bool { return s.reason != Finished && s.survey().open > 0 }

// openWork leaves out what a round has dropped.
func (s *solver[S, C]) openWork() survey[C] {
	s.look()
	left := survey[C]{bound: s.worst}
	for _, t := range s.queue.tasks {
		s.count(&left, t.bound, 1)
	}
	for _, w := range s.workers {
		w.survey(&left)
	}
	if s.order == Beam {
		s.beam.bounds(func(bound C) { s.count(&left, s.tighter(bound, s.rounds.floor), 1) })
	}
	return left
}

func (w *worker[S, C]) survey(into *survey[C]) {
	for _, n := range w.walker.parts {
		w.solver.count(into, w.within(n.Label), 1)
	}
	if w.herder.busy() {
		w.herder.batch.bounds(func(bound C) { w.solver.count(into, w.within(bound), 1) })
	}
	w.surveyExplorer(into)
}

func (w *worker[S, C]) surveyExplorer(into *survey[C]) {
	switch {
	case w.task == nil:
	case w.explorer.Replaying():
		w.solver.count(into, w.task.bound, 1)
	default:
		if w.failed {
			w.solver.count(into, lo.Ternary(w.herder != nil, w.task.bound, w.within(w.explorer.Label().cost)), 1)
		}
		for label, subtrees := range w.explorer.Open() {
			w.solver.count(into, w.within(label.cost), subtrees)
		}
	}
}

func (s *solver[S, C]) nodes() int64 {
	var nodes int64
	for _, w := range s.workers {
		nodes += w.claimed - w.credit
	}
	return nodes
}

func (s *solver[S, C]) outcome() Outcome[S, C] { return s.outcomeOf(s.survey()) }

func (s *solver[S, C]) outcomeOf(left survey[C]) Outcome[S, C] {
	out := Outcome[S, C]{Nodes: s.nodes(), Reason: s.reason}
	bound := s.best(left.bound, s.forgone)
	switch best := s.incumbent; {
	case discredits[S, C](s.err):
		if best != nil {
			out.Solution, out.Cost, out.Status = best.solution, best.cost, Feasible
		}
		return out
	case best != nil && s.wanted(bound):
		out.Solution, out.Cost, out.Status = best.solution, best.cost, Feasible
	case best != nil:
		out.Solution, out.Cost, out.Status, bound = best.solution, best.cost, Optimal, best.cost
	case left.open == 0:
		out.Status = Infeasible
	}
	if out.Status == Optimal || out.Status != Infeasible && s.proves(bound) {
		out.Bound, out.Bounded = bound, true
	}
	if left.open == 0 && s.err == nil {
		if out.Reason = Finished; out.Status == Feasible {
			out.Reason = WithinGap
		}
	}
	return out
}

func (s *solver[S, C]) progress(done bool) Progress[C] {
	left := s.survey()
	out, elapsed := s.outcomeOf(left), time.Since(s.started)
	p := Progress[C]{
		Elapsed: elapsed, Nodes: out.Nodes, Rate: float64(out.Nodes) / max(elapsed, 1).Seconds(), Open: int64(left.open),
		Best: out.Cost, Found: out.Found(), Bound: out.Bound, Bounded: out.Bounded, Gap: out.Gap(), Done: done,
		Depths: s.depths(), Err: s.err, Partial: s.Share != nil,
	}
	s.estimate(&p)
	return p
}
