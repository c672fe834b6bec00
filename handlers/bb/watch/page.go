// Package watch shows a running [bb.Search] as a web page: the best cost and the
// bound against time, the gap, the rate, an estimate of what is left, the nodes by
// depth, and the best solution.
//
//	page := watch.Attach(&search, show)
//	http.Handle("/search", page)
//
// No reader can hold the search up, and a page's memory is bounded however long the
// search runs. The page only reads, and loads nothing from elsewhere. It asks for no
// password, so serve it only to those who may see the solutions.
package watch

import (
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/ramify/ramify/handlers/bb"
)

// A Page shows one search at a time. [Attach] makes one that a search feeds; the
// zero value is ready to be fed by hand, through Progress and Solution. Set the
// fields before the page is fed or served. Its methods may be called concurrently.
type Page[S any, C bb.Number] struct {
	// Title heads the page.
	Title string
	// Show, if set, returns the text for a solution, of which 64 KiB are kept. It is
	// called by whatever feeds the page, never by a reader. It gets about a twentieth of
	// the time: a slow Show skips solutions, but always sees the final one.
	Show func(S) string
	// FormatCost, if set, returns the text for a cost, a bound or a mark on their
	// axis. Readers call it, concurrently.
	FormatCost func(C) string

	// published is all that readers touch, so they take no lock.
	published atomic.Pointer[snapshot[C]]

	mu      sync.Mutex
	history history[C]
	display display[S, C]
}

// A snapshot is what is known at one report. It never changes.
type snapshot[C bb.Number] struct {
	bb.Progress[C]
	received      time.Time // zero before the first report
	bests, bounds series[C]
	solution      *shown[C]
}

// Attach returns a page that follows search, with show as its Show. It sets
// CountDepths, and adds to the three callbacks, so set your own first. The page
// changes at each report; see ProgressEvery. If the search is run again, the page
// starts afresh.
func Attach[S any, C bb.Number](search *bb.Search[S, C], show func(S) string) *Page[S, C] {
	p := &Page[S, C]{Show: show}
	p.display.price = search.Cost
	onProgress := search.OnProgress
	search.CountDepths = true
	search.OnProgress = func(report bb.Progress[C]) {
		if p.Progress(report); onProgress != nil {
			onProgress(report)
		}
	}
	search.OnInitialSolution, search.OnSolution = p.before(search.OnInitialSolution), p.before(search.OnSolution)
	return p
}

// before returns a callback that gives its solution to the page, and then to next.
func (p *Page[S, C]) before(next func(S, C)) func(S, C) {
	return func(solution S, cost C) {
		if p.Solution(solution, cost); next != nil {
			next(solution, cost)
		}
	}
}

// Progress brings the page up to date, as a search's OnProgress. A report that
// follows the last one, or whose Elapsed has gone back, starts a new search.
func (p *Page[S, C]) Progress(report bb.Progress[C]) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.restartIfDone()
	now := time.Now()
	p.history.report(report, now)
	if d := report.Depths; d != nil {
		report.Depths = &bb.Depths{Nodes: slices.Clone(d.Nodes), Pruned: slices.Clone(d.Pruned), Step: max(d.Step, 1)}
	}
	p.published.Store(&snapshot[C]{
		Progress: report, received: now, solution: p.display.at(report, p.Show),
		bests: slices.Clone(p.history.bests), bounds: slices.Clone(p.history.bounds),
	})
}

// Solution gives the page a new best solution, as a search's OnInitialSolution and
// OnSolution. It appears with the next report, and Show may not see it until then.
func (p *Page[S, C]) Solution(solution S, cost C) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.restartIfDone()
	p.history.solution(cost, time.Now())
	p.display.offer(solution, cost, p.Show)
}

func (p *Page[S, C]) restartIfDone() {
	if p.snapshot().Done {
		p.history, p.display.shown = history[C]{}, nil
		p.published.Store(nil)
	}
}

func (p *Page[S, C]) snapshot() *snapshot[C] {
	if s := p.published.Load(); s != nil {
		return s
	}
	return &snapshot[C]{}
}
