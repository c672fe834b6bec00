package watch

import (
	"encoding/json"
	"fmt"
	"io"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb/internal/number"
)

// A record is the JSON of a page. What is unknown or infinite is null.
type record struct {
	Title    string          `json:"title"`
	Status   string          `json:"status"`
	Done     bool            `json:"done"`
	Reason   *string         `json:"reason"`
	Error    *string         `json:"error"`
	Seconds  float64         `json:"seconds"`
	Nodes    int64           `json:"nodes"`
	Rate     *float64        `json:"rate"`
	Open     int64           `json:"open"`
	Best     *costRecord     `json:"best"`
	Bound    *costRecord     `json:"bound"`
	Gap      *float64        `json:"gap"`
	Searched *float64        `json:"searched"`
	Left     *float64        `json:"secondsLeft"`
	Bests    []stepRecord    `json:"bests"`
	Bounds   []stepRecord    `json:"bounds"`
	Depths   *depthsRecord   `json:"depths"`
	Solution *solutionRecord `json:"solution"`
}

type costRecord struct {
	Cost string `json:"cost"` // a JSON number holds neither infinity nor, for most readers, every int64
	Text string `json:"text"`
}

type stepRecord struct {
	Seconds float64 `json:"seconds"`
	costRecord
}

type depthsRecord struct {
	Step   int     `json:"step"`
	Nodes  []int64 `json:"nodes"`
	Pruned []int64 `json:"pruned"`
}

type solutionRecord struct {
	costRecord
	Shown string `json:"shown"`
	Cut   bool   `json:"cut"`
}

// WriteJSON writes the page's current data as one object. What is unknown is null, and later
// releases may add fields.
//
//   - title and status are as on the page, with the status in lower case.
//   - done, reason and error say whether the search has ended, its bb.Reason, and its error's text.
//   - seconds, nodes, rate, open, gap, searched and secondsLeft are as in bb.Progress. An infinite
//     gap is null.
//   - best and bound each have a cost, which is the exact number as a string, such as "1250" or
//     "+Inf", and a text, which is what the page shows.
//   - bests and bounds are their histories: the same objects, each with its seconds. A history
//     keeps at most 400 steps, and drops those that change it least.
//   - depths has step, nodes and pruned, as in bb.Depths.
//   - solution has cost and text; shown, which is the text from Show; and cut, if that was too long.
func (p *Page[S, C]) WriteJSON(w io.Writer) error {
	r := p.reading()
	status, _ := r.status()
	out := record{
		Title: r.title, Status: status, Done: r.Done, Reason: when(r.Done, r.Reason.String()), Error: when(r.Err != nil, r.errorText()),
		Seconds: r.Elapsed.Seconds(), Nodes: r.Nodes, Rate: when(finite(r.Rate), r.Rate), Open: r.Open,
		Gap:      when(r.hasGap(), r.Gap),
		Searched: when(r.hasEstimate(), r.Searched), Left: when(r.hasEstimate(), r.Left.Seconds()),
		Bests: r.steps(r.bests), Bounds: r.steps(r.bounds),
	}
	if r.Found {
		out.Best = lo.ToPtr(r.cost(r.Best))
	}
	if r.Bounded {
		out.Bound = lo.ToPtr(r.cost(r.Bound))
	}
	if d := r.Depths; d != nil {
		out.Depths = &depthsRecord{d.Step, append([]int64{}, d.Nodes...), append([]int64{}, d.Pruned...)}
	}
	if s := r.solution; s != nil {
		out.Solution = &solutionRecord{r.cost(s.cost), s.text, s.cut}
	}
	return json.NewEncoder(w).Encode(out)
}

func (r reading[C]) hasGap() bool      { return r.Found && r.Bounded && finite(r.Gap) }
func (r reading[C]) hasEstimate() bool { return r.Estimated && r.Searched >= 0 && r.Searched <= 1 }

func (r reading[C]) cost(c C) costRecord {
	switch {
	case number.IsFloat[C]():
		return costRecord{fmt.Sprint(shortest(c)), r.text(c)}
	case c < 0:
		return costRecord{fmt.Sprint(int64(c)), r.text(c)}
	}
	return costRecord{fmt.Sprint(uint64(c)), r.text(c)}
}

func (r reading[C]) steps(s series[C]) []stepRecord {
	return lo.Map(s, func(s step[C], _ int) stepRecord { return stepRecord{s.at.Seconds(), r.cost(s.cost)} })
}

func when[T any](known bool, value T) *T { return lo.Ternary(known, &value, nil) }
