package watch

import (
	"strings"
	"time"

	"github.com/ramify/ramify/handlers/bb"
)

const (
	mostText = 64 << 10
	// Show may take showAllowance, and beyond that one part in showShare of the time.
	showAllowance = 20 * time.Millisecond
	showShare     = 20
)

// shown is a solution as text.
type shown[C any] struct {
	text string
	cost C
	cut  bool
}

// A display turns solutions into text. It does so as they come, while they are sure
// to be intact, unless that takes too long. It then holds on to the latest.
type display[S any, C bb.Number] struct {
	shown   *shown[C]
	held    S
	cost    C
	holding bool
	paidOff time.Time // when the time that Show has taken will be within its share

	price func(S) C // may be nil
}

func (d *display[S, C]) offer(solution S, cost C, show func(S) string) {
	if show == nil {
		return
	}
	if d.held, d.cost, d.holding = solution, cost, true; d.affordable() {
		d.render(show)
	}
}

// at returns the solution to go with a report. It may be older than the best.
func (d *display[S, C]) at(report bb.Progress[C], show func(S) string) *shown[C] {
	if !report.Found {
		return nil
	}
	// A solution whose cost has changed shares memory with the model, which has moved on.
	if d.holding && (report.Done || d.affordable()) && (d.price == nil || d.price(d.held) == d.cost) {
		d.render(show)
	}
	return d.shown
}

func (d *display[S, C]) affordable() bool { return time.Until(d.paidOff) < showShare*showAllowance }

func (d *display[S, C]) render(show func(S) string) {
	start := time.Now()
	text := show(d.held)
	kept := strings.Clone(valid(text[:min(len(text), mostText)]))
	if d.paidOff.Before(start) {
		d.paidOff = start
	}
	d.paidOff = d.paidOff.Add(showShare * time.Since(start))
	var none S
	d.shown, d.held, d.holding = &shown[C]{kept, d.cost, len(text) > mostText}, none, false
}
