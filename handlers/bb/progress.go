package bb

import (
	"fmt"
	"io"
	"math"
	"time"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb/backend"
	"github.com/ramify/ramify/handlers/bb/internal/costs"
	"github.com/ramify/ramify/handlers/bb/internal/solve"
)

// Progress is the state of a running search.
type Progress[C Number] struct {
	Elapsed time.Duration
	Nodes   int64
	Rate    float64 // nodes a second, since the start
	Open    int64   // subtrees still to search
	// Best is the cost of the best solution, if Found.
	Best  C
	Found bool
	// Bound is a cost that no solution beats, if Bounded.
	Bound   C
	Bounded bool
	Gap     float64 // as Outcome.Gap
	Done    bool    // this is the last report
	// Status and Reason are those of the Outcome, if Done.
	Status Status
	Reason Reason
	// Err is the error that has ended the search, if any.
	Err error
	// Partial says that the search has a Share, so it proves nothing of the whole goal.
	Partial bool

	// Searched is the estimated share of the whole search's nodes that is done,
	// and Left the time that the rest will take at this call's Rate. Searched is 1
	// only when nothing is left, and it may fall. Left stops at the longest Duration.
	// A checkpoint carries the estimate on. Both are zero if Estimated is false, as it is:
	//
	//   - in the first 100 nodes, and after an error;
	//   - under Beam, Discrepancy or Restarts, or with a Neighborhood or a Share, until the
	//     search is over;
	//   - in a best-first order whose queue still grows, if no solution limits it;
	//   - for a while after the search has taken over twice the nodes that an earlier report
	//     said were left;
	//   - while most of an irregular tree lies beside a long first dive;
	//   - after resuming from a checkpoint that has no estimate, or with a stricter gap;
	//   - after resuming from a checkpoint that was written with no OnProgress, until this call
	//     has added an eighth to its nodes.
	Searched  float64
	Left      time.Duration
	Estimated bool
	// Depths is nil unless [Search.CountDepths] is set. Each report has its own.
	Depths *Depths
}

func progressOf[C Number](r solve.Report, d backend.Direction, partial bool) Progress[C] {
	out := outcomeOf[any, C](r.Outcome, d)
	p := Progress[C]{
		Elapsed: r.Elapsed, Nodes: r.Nodes, Rate: float64(r.Nodes) / max(r.Elapsed, 1).Seconds(), Open: int64(r.Open),
		Best: out.Cost, Found: r.Best != nil, Bound: out.Bound, Bounded: out.Bounded, Gap: out.Gap(),
		Done: r.Done, Err: r.Err, Partial: partial, Estimated: r.Estimated,
	}
	if r.Done {
		p.Status, p.Reason = out.Status, out.Reason
	}
	if r.Estimated {
		p.Searched = r.Searched
	}
	if wait := r.Left / p.Rate * float64(time.Second); r.Estimated && r.Left > 0 {
		p.Left = lo.Ternary(wait < math.MaxInt64, time.Duration(wait), math.MaxInt64)
	}
	if r.Step > 0 {
		p.Depths = &Depths{r.ByDepth, r.PrunedByDepth, r.Step}
	}
	return p
}

// Depths counts a search's nodes by how many nodes lie above them. Index i covers
// the depths from i*Step up to (i+1)*Step. Step grows with the depth of the
// search, so that there are at most 256 entries. Past its first few thousand nodes,
// the counts of a [Recursive] goal are from a sample.
type Depths struct {
	Nodes  []int64 // adds up to Progress.Nodes, less those in neighbourhoods
	Pruned []int64 // of those, the ones whose bound failed
	Step   int
}

// Log returns an OnProgress that writes a table to w, a row for each report. A
// star marks a row with a new best solution. Errors in writing are ignored. Go
// cannot infer the cost type: write Log[int](os.Stderr).
func Log[C Number](w io.Writer) func(Progress[C]) {
	const row, headerEvery = "%1s %9s %14s %11s %10s %16s %16s %8s\n", 25
	var rows int
	var last Progress[C]
	return func(p Progress[C]) {
		if rows%headerEvery == 0 {
			_, _ = fmt.Fprintf(w, row, "", "time", "nodes", "nodes/s", "open", "best", "bound", "gap")
		}
		star, gap := "", "-"
		if p.Found && (!last.Found || p.Best != last.Best) {
			star = "*"
		}
		if !math.IsInf(p.Gap, 0) {
			gap = fmt.Sprintf("%.2f%%", math.Ceil(p.Gap*1e4)/100) // up, so that 0.00% means proven
		}
		_, _ = fmt.Fprintf(w, row, star, fmt.Sprintf("%.1fs", p.Elapsed.Seconds()), fmt.Sprint(p.Nodes),
			fmt.Sprintf("%.0f", p.Rate), fmt.Sprint(p.Open), costText(p.Best, p.Found), costText(p.Bound, p.Bounded), gap)
		rows, last = rows+1, p
	}
}

func costText[C Number](cost C, known bool) string { return lo.Ternary(known, costs.Text(cost), "-") }
