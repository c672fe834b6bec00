package cli

import (
	"io"

	"github.com/ramify/ramify/handlers/bb"
)

// A Display shows one search as it runs: on a line if standard error is a
// terminal, and otherwise in rows.
type Display struct {
	// NoRows keeps a standard error that is no terminal free of progress.
	NoRows bool

	stderr io.Writer
	line   *line
}

// Open must come before [Show].
func (d *Display) Open(stderr io.Writer) {
	d.stderr, d.line = stderr, newLine(stderr)
}

// Beside returns w for a callback of the search to write to without meeting the line.
func (d *Display) Beside(w io.Writer) io.Writer { return eraser{w, d.line} }

// Show runs s through optimize, and displays it meanwhile.
func Show[S any, C bb.Number](d *Display, s bb.Search[S, C], view View[S, C],
	optimize func(bb.Search[S, C]) (bb.Outcome[S, C], error),
) (bb.Outcome[S, C], error) {
	switch {
	case d.line != nil:
		defer d.line.erase()
		s.ProgressEvery, s.OnProgress = redrawEvery, func(p bb.Progress[C]) {
			if !p.Done {
				d.line.draw(view.parts(p))
			}
		}
	case !d.NoRows:
		s.OnProgress = view.rows(d.stderr)
	}
	if report := s.OnProgress; report != nil && view.Amend != nil {
		s.OnProgress = func(p bb.Progress[C]) { report(view.Amend(p)) }
	}
	return optimize(s)
}
