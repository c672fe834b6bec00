package watch

import (
	"crypto/sha256"
	_ "embed" // the page's parts
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"strings"
	"sync"
	"time"
)

var (
	//go:embed page.html
	markup string
	//go:embed page.css
	styleFile string
	//go:embed page.js
	scriptFile string

	// A browser hashes them with plain newlines, whatever the checkout has.
	style, script = strings.ReplaceAll(styleFile, "\r", ""), strings.ReplaceAll(scriptFile, "\r", "")
)

var layout = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("page").Funcs(template.FuncMap{
		"n":     func(x float64) string { return fmt.Sprintf("%.2f", x) },
		"minus": func(a, b float64) float64 { return a - b },
	}).Parse(markup))
})

// policy allows the page's own style and, if it is live, its own script.
func policy(live bool) string {
	hash := func(text string) string {
		sum := sha256.Sum256([]byte(text))
		return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
	}
	rules := "default-src 'none'; base-uri 'none'; form-action 'none'; img-src data:; style-src " + hash(style)
	if live {
		rules += "; connect-src 'self'; script-src " + hash(script)
	}
	return rules
}

// A view is what page.html is filled with. All that is plain string is escaped there.
type view struct {
	Title, Status, Detail, Policy string
	Style                         template.CSS
	Script                        template.JS
	Live, Done, Shows             bool
	Figures                       []figure
	Estimate                      estimate
	Costs, Depths                 *chart
	NoCosts, NoDepths             string
	Solution, SolutionNote        string
}

type figure struct{ ID, Name, Value, Note string }

type estimate struct {
	Known      bool
	Percent    float64
	Text, Left string
}

// WriteHTML writes the page as it stands, as one file that needs no other and has no script.
func (p *Page[S, C]) WriteHTML(w io.Writer) error { return p.reading().writeHTML(w, false) }

func (r reading[C]) writeHTML(w io.Writer, live bool) error {
	v := view{
		Title: r.title, Policy: policy(live), Style: template.CSS(style), Script: template.JS(script),
		Live: live, Done: r.Done, Shows: r.shows, Figures: r.figures(), Estimate: r.estimate(),
		Costs: r.costChart(), NoCosts: "No cost or bound to draw" + r.yet() + ".",
		Depths: r.depthChart(), NoDepths: "No nodes" + r.yet() + ".",
	}
	if r.Depths == nil && !r.received.IsZero() {
		v.NoDepths = "This search does not count its nodes by depth."
	}
	v.Status, v.Detail = r.status()
	switch silence := time.Since(r.received); {
	case v.Status != "running":
	case !live:
		v.Status, v.Detail = "unfinished", "This was saved before the search ended. "+v.Detail
	case silence > 10*time.Second:
		v.Detail += " The last report was " + elapsedText(silence.Truncate(10*time.Second)) + " ago."
	}
	v.Solution, v.SolutionNote = r.solutionText()
	return layout().Execute(w, v)
}

func (r reading[C]) yet() string {
	if r.Done {
		return ""
	}
	return " yet"
}

func (r reading[C]) figures() []figure {
	best, bound := figure{"best", "Best", "–", "none" + r.yet()}, figure{"bound", "Bound", "–", "none" + r.yet()}
	gap, rate := figure{"gap", "Gap", "–", ""}, figure{"rate", "Rate", "–", "nodes/s"}
	if r.Found {
		best.Value, best.Note = r.text(r.Best), ""
		if n := len(r.bests); n > 0 {
			best.Note = "since " + elapsedText(r.bests[n-1].at)
		}
	}
	if r.Bounded {
		bound.Value, bound.Note = r.text(r.Bound), "proven"
	}
	if r.Found && r.Bounded {
		if gap.Value, gap.Note = "∞", "of the best"; r.hasGap() {
			gap.Value = gapText(r.Gap)
		}
	}
	if r.Rate > 0 && finite(r.Rate) {
		rate.Value = compact(r.Rate)
	}
	nodes, elapsed := figure{"nodes", "Nodes", compact(float64(r.Nodes)), grouped(r.Open) + " open"}, figure{"time", "Time", "–", ""}
	if !r.received.IsZero() {
		elapsed.Value = elapsedText(r.Elapsed)
	}
	return []figure{best, bound, gap, nodes, rate, elapsed}
}

func (r reading[C]) estimate() estimate {
	switch status, _ := r.status(); {
	case status == "optimal" || status == "infeasible" || status == "within gap":
		return estimate{true, 100, "Finished", "nothing left to search"}
	case !r.hasEstimate():
		return estimate{Text: "No estimate of what is left"}
	case r.Searched == 1:
		return estimate{true, 100, "All searched", ""}
	case r.Done:
		return estimate{true, 100 * r.Searched, "An estimated " + shareText(r.Searched) + " searched", leftText(r.Left) + " to go when it ended"}
	}
	return estimate{true, 100 * r.Searched, "An estimated " + shareText(r.Searched) + " searched", leftText(r.Left) + " left"}
}

func (r reading[C]) solutionText() (text, note string) {
	s := r.solution
	switch {
	case !r.Found && r.Done:
		return "", "None was found."
	case !r.Found:
		return "", "No solution yet."
	case s == nil:
		return "", "The page was not given this solution."
	case s.cost != r.Best:
		note = "This is an earlier one, of cost " + r.text(s.cost) + ". "
	}
	if s.cut {
		note += fmt.Sprintf("Only the first %d KiB are shown.", mostText>>10)
	}
	return s.text, note
}
