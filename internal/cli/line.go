package cli

import (
	"fmt"
	"io"
	"os"
	"strings"

	"golang.org/x/term"
)

// A line is the last line of a terminal. It is redrawn by a carriage return and
// spaces alone, which every console understands. Errors in writing are ignored.
type line struct {
	terminal *os.File
	drawn    int // columns
}

// echoed is the room that the terminal takes to echo Ctrl-C as ^C.
const echoed = 2

// newLine returns nil unless w is a terminal that can redraw.
func newLine(w io.Writer) *line {
	f, ok := w.(*os.File)
	if !ok || os.Getenv("TERM") == "dumb" || !term.IsTerminal(int(f.Fd())) {
		return nil
	}
	return &line{terminal: f}
}

// room is asked at each drawing, as a window can be resized. It leaves out the
// last column, at which some terminals wrap.
func (l *line) room() int {
	width, _, err := term.GetSize(int(l.terminal.Fd()))
	if err != nil || width <= 0 {
		width = 80
	}
	return width - 1
}

func (l *line) draw(parts []part) {
	room := l.room()
	text := fit(parts, room-echoed)
	_, _ = fmt.Fprintf(l.terminal, "\r%-*s\r%s", min(l.drawn+echoed, room), "", text)
	l.drawn = len(text)
}

// erase leaves the cursor at the start of a blank line. l may be nil.
func (l *line) erase() {
	if l != nil && l.drawn > 0 {
		l.draw(nil)
	}
}

// A part is some ASCII text on a line. One of a lower rank is kept longer.
type part struct {
	text string
	rank int
}

// fit joins the parts that there is room for. It cuts none short, since half a
// number is another number.
func fit(parts []part, room int) string {
	const gap = "  "
	kept := make([]string, len(parts))
	room += len(gap)
	for rank := range len(parts) {
		for i, p := range parts {
			if need := len(p.text) + len(gap); p.rank == rank && need <= room {
				kept[i], room = p.text+gap, room-need
			}
		}
	}
	return strings.TrimSuffix(strings.Join(kept, ""), gap)
}

// An eraser takes the line away before each write. The next report brings it back.
type eraser struct {
	io.Writer
	line *line
}

func (e eraser) Write(p []byte) (int, error) {
	e.line.erase()
	return e.Writer.Write(p)
}
