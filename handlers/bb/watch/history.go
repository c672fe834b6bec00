package watch

import (
	"cmp"
	"slices"
	"time"

	"github.com/ramify/ramify/handlers/bb"
)

const mostSteps = 400

// A step is a cost that holds from a time until the next step.
type step[C any] struct {
	at   time.Duration
	cost C
}

type series[C bb.Number] []step[C]

func (s *series[C]) add(at time.Duration, cost C) {
	if n := len(*s); cost != cost || n > 0 && (*s)[n-1].cost == cost {
		return
	}
	if len(*s) == mostSteps {
		s.thin()
	}
	*s = append(*s, step[C]{at, cost})
}

// thin drops a quarter of the steps: those that change the area under the line least.
// No two are neighbours, so a run of small steps merges into a large one, which stays.
func (s *series[C]) thin() {
	steps := *s
	var odd []int
	area := make([]float64, len(steps))
	for i := 1; i < len(steps)-1; i += 2 {
		odd = append(odd, i)
		area[i] = halfDistance(steps[i-1].cost, steps[i].cost) * float64(steps[i+1].at-steps[i].at+1)
	}
	slices.SortFunc(odd, func(a, b int) int { return cmp.Compare(area[a], area[b]) })
	const dropped = -1
	for _, i := range odd[:len(odd)/2] {
		steps[i].at = dropped
	}
	*s = slices.DeleteFunc(steps, func(s step[C]) bool { return s.at == dropped })
}

// A history is the best cost and the bound, on the search's clock. Solutions come with
// no time, so theirs is reckoned from the latest report.
type history[C bb.Number] struct {
	bests, bounds series[C]
	origin        time.Time // of the search; before a report, the first solution's time
	elapsed       time.Duration
	reported      bool
}

func (h *history[C]) solution(cost C, now time.Time) {
	if h.origin.IsZero() {
		h.origin = now
	}
	h.bests.add(now.Sub(h.origin), cost)
}

func (h *history[C]) report(p bb.Progress[C], now time.Time) {
	if p.Elapsed < h.elapsed {
		*h = history[C]{}
	}
	elapsed := max(p.Elapsed, 0)
	origin := now.Add(-elapsed)
	for i := range h.bests {
		s := &h.bests[i]
		if !h.reported {
			s.at += h.origin.Sub(origin)
		}
		s.at = min(max(s.at, 0), elapsed)
	}
	if h.origin, h.elapsed, h.reported = origin, elapsed, true; p.Found {
		h.bests.add(elapsed, p.Best)
	} else {
		h.bests = nil
	}
	if p.Bounded {
		h.bounds.add(elapsed, p.Bound)
	}
}
