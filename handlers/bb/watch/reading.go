package watch

import (
	"cmp"
	"fmt"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/bb/internal/number"
)

// A reading is what one reader sees.
type reading[C bb.Number] struct {
	*snapshot[C]
	title  string
	format func(C) string
	shows  bool
}

func (p *Page[S, C]) reading() reading[C] {
	return reading[C]{p.snapshot(), valid(cmp.Or(p.Title, "Search")), p.FormatCost, p.Show != nil}
}

func (r reading[C]) text(cost C) string {
	switch _, printsItself := any(cost).(fmt.Stringer); {
	case r.format != nil:
		return valid(r.format(cost))
	case number.IsFloat[C]() && !printsItself:
		return fmt.Sprintf("%.10g", shortest(cost))
	}
	return valid(fmt.Sprint(cost))
}

func (r reading[C]) errorText() string {
	if r.Err == nil {
		return ""
	}
	text := r.Err.Error()
	return valid(text[:min(len(text), mostText)])
}

// status returns a word for the state of the search, and a sentence. Only the last
// report's Status is taken as a proof, and not even that after an error.
func (r reading[C]) status() (word, detail string) {
	switch {
	case r.received.IsZero():
		return "waiting", "The search has not reported yet."
	case !r.Done && !r.Found:
		return "running", "No solution has been found yet."
	case !r.Done:
		return "running", "There may be a better solution."
	case r.Err != nil:
		return "failed", "The search ended with an error: " + r.errorText()
	case r.Reason == bb.Failed:
		return "failed", "The search ended with an error."
	case r.Partial:
		return "stopped", "This was one part of a larger search, and proves nothing of the whole."
	case r.Status == bb.Optimal:
		return "optimal", "It is proven that no solution is better."
	case r.Status == bb.Infeasible:
		return "infeasible", "It is proven that there is no solution."
	case r.Reason == bb.WithinGap:
		return "within gap", "Any better solution is within the gap that was allowed."
	}
	why := cmp.Or(map[bb.Reason]string{
		bb.Canceled:      "The search was canceled, or ran out of time.",
		bb.NodeLimit:     "The search reached its limit of nodes.",
		bb.FirstSolution: "The search stopped at its first solution.",
	}[r.Reason], "The search ended without a proof.")
	if r.Found {
		return "stopped", why + " There may be a better solution."
	}
	return "stopped", why + " There may be a solution."
}
