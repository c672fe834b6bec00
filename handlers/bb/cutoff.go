package bb

import "math"

// Cutoff is [Walk.Best] moved by the Search's gaps: the cost that a solution has to
// beat to be worth finding. Use it where the model reasons from that cost, as by
// propagation, so that a gap prunes there too. The search takes it that all else is
// left out, and so proves no bound beyond the cutoff. It is recorded as Best is.
func (w *Walk[S, C]) Cutoff() (cost C, found bool) { return w.costToBeat(true) }

func (w *Walk[S, C]) cutoffOf(best C) C {
	if k, inPlace := w.host.(*walker[S, C]); inPlace && !w.paused && k.worker.solver.hasGap() {
		return k.worker.cutoff()
	}
	return best
}

// cutoff returns the cost that the model is to beat, and notes it as forgone.
func (j *judge[S, C]) cutoff() C {
	s := j.solver
	edge := s.edgeOfGap(j.best)
	if edge != j.best && s.saving() && !j.covered {
		// The task is deferred first, for a later search with a stricter gap.
		if j.intent == proceed {
			j.stopAt(forgo)
		}
		return j.best
	}
	j.forgone = s.best(j.forgone, edge)
	return edge
}

// edgeOfGap returns the best cost that is within the gap of best, or best itself if
// the cost type cannot hold that.
func (s *solver[S, C]) edgeOfGap(best C) C {
	slack := max(float64(s.AbsoluteGap), s.RelativeGap*math.Abs(float64(best)))
	for _, slack := range [...]C{C(slack), C(slack * 0.999)} { // the first may be rounded out of the gap
		edge := best - slack
		if s.maximize {
			edge = best + slack
		}
		if s.better(edge, best) && s.withinGap(best, edge) {
			return edge
		}
	}
	return best
}
