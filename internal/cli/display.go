package cli

import (
	"cmp"
	"errors"
	"flag"
	"io"
	"path/filepath"
	"time"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/bb/watch"
)

const redrawEvery, rowEvery = 200 * time.Millisecond, time.Second

// A Display shows one search as it runs: on a line if standard error is a
// terminal and otherwise in rows, and on a page if the flags ask for one.
type Display struct {
	// NoRows keeps a standard error that is no terminal free of progress.
	NoRows bool
	// Title heads the page. Open adds the name of the instance.
	Title string

	stderr io.Writer
	line   *line
	server server
	report report
	// waiting is the page until the search begins.
	waiting watch.Page[int, int]
}

// NewDisplay declares -watch and -report.
func NewDisplay(flags *flag.FlagSet) *Display {
	d := &Display{Title: flags.Name()}
	flags.Func("watch", "serve a live page at `ADDR`: a port on loopback, 0 for any, or HOST:PORT", d.server.setAddress)
	flags.StringVar(&d.report.path, "report", "", "save the page in `FILE` when the search ends")
	return d
}

// HasPage reports whether -watch or -report was given.
func (d *Display) HasPage() bool { return d.server.address != "" || d.report.path != "" }

// Spare makes Open refuse any other file, the report too, that would replace what is at the path.
func (d *Display) Spare(what string, path *string) {
	d.report.spared = append(d.report.spared, spared{what, path})
}

// Open serves a waiting page and tries the report's file, so that no work is done in
// vain. instance is a path, or "" for the built-in one. Unless it fails, Close must follow.
func (d *Display) Open(instance string, stdout, stderr io.Writer) error {
	d.stderr, d.line = stderr, newLine(stderr)
	if instance == "" {
		d.Title += ": the built-in instance"
	} else {
		d.Title += ": " + filepath.Base(instance)
	}
	d.Spare("the instance", &instance)
	d.report.stdout = stdout
	if err := cmp.Or(apart(d.report.spared), d.report.check()); err != nil {
		return err
	}
	d.waiting.Title = d.Title
	d.server.show(&d.waiting)
	return d.server.start(stderr)
}

// Close stops the server, and returns err, which is the program's, with any error in
// saving the report. It is for after the result is printed, which then neither waits
// for a reader nor is lost with the report.
func (d *Display) Close(err error) error {
	if err != nil {
		d.waiting.Progress(bb.Progress[int]{Done: true, Err: err})
	}
	return errors.Join(err, d.report.err, d.server.close())
}

// Beside returns w for a callback of the search to write to without meeting the line.
func (d *Display) Beside(w io.Writer) io.Writer { return eraser{w, d.line} }

// Show runs s through optimize, and displays it meanwhile. It takes over OnProgress.
func Show[S any, C bb.Number](d *Display, s bb.Search[S, C], view View[S, C],
	optimize func(bb.Search[S, C]) (bb.Outcome[S, C], error),
) (bb.Outcome[S, C], error) {
	var listeners []func(bb.Progress[C])
	s.ProgressEvery = lo.Ternary(d.line != nil || d.HasPage(), redrawEvery, rowEvery)
	switch {
	case d.line != nil:
		defer d.line.erase()
		listeners = append(listeners, func(p bb.Progress[C]) {
			if !p.Done {
				d.line.draw(view.parts(p))
			}
		})
	case !d.NoRows:
		listeners = append(listeners, oneIn(int(rowEvery/s.ProgressEvery), view.rows(d.stderr)))
	}
	if !d.HasPage() {
		s.OnProgress = view.tell(listeners)
		return optimize(s)
	}

	page := watch.Attach(&s, view.Solution)
	page.Title, page.FormatCost = d.Title, view.Cost
	d.server.show(page)
	// A browser stops at the last report, so that waits for the outcome and its solution.
	var last bb.Progress[C]
	s.OnProgress = view.tell(append(listeners, func(p bb.Progress[C]) {
		if last = p; !p.Done {
			page.Progress(p)
		}
	}))
	out, err := optimize(s)
	if out.Found() {
		page.Solution(out.Solution, out.Cost)
	}
	refused := err != nil && !last.Done || errors.Is(err, bb.ErrCheckpoint)
	if !last.Done { // it ended before it could report
		last = view.amend(lastReport(out))
	}
	if err != nil {
		last.Reason, last.Err = bb.Failed, err
	}
	page.Progress(last)
	if !refused || !d.report.exists() { // an earlier run's report is worth more than a refusal
		d.report.save(page.WriteHTML)
	}
	return out, err
}

func lastReport[S any, C bb.Number](out bb.Outcome[S, C]) bb.Progress[C] {
	return bb.Progress[C]{
		Nodes: out.Nodes, Best: out.Cost, Found: out.Found(), Bound: out.Bound, Bounded: out.Bounded, Gap: out.Gap(),
		Done: true, Status: out.Status, Reason: out.Reason,
	}
}
