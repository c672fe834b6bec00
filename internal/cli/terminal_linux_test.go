package cli_test

import (
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/internal/cli"
	"github.com/ramify/ramify/internal/oracle/program"
)

const asProgram = "RAMIFY_TEST_AS_PROGRAM"

func TestMain(m *testing.M) {
	if os.Getenv(asProgram) != "" {
		os.Exit(endless(os.Args[1:], os.Stdout, os.Stderr))
	}
	os.Exit(m.Run())
}

// A terminal is a pseudo-terminal, and the screen that its output makes.
type terminal struct {
	t             *testing.T
	keys, program *os.File
	width, column int
	screen        []string
}

func newTerminal(t *testing.T, width int) *terminal {
	keys, err := os.OpenFile("/dev/ptmx", os.O_RDWR|syscall.O_NOCTTY, 0)
	if err != nil {
		t.Skip("no pseudo-terminal: ", err)
	}
	require.NoError(t, unix.IoctlSetPointerInt(int(keys.Fd()), unix.TIOCSPTLCK, 0))
	name := fmt.Sprint("/dev/pts/", lo.Must(unix.IoctlGetInt(int(keys.Fd()), unix.TIOCGPTN)))
	term := &terminal{t: t, keys: keys, program: lo.Must(os.OpenFile(name, os.O_RDWR|syscall.O_NOCTTY, 0)), screen: []string{""}}
	t.Cleanup(func() { _, _ = keys.Close(), term.program.Close() })
	term.resize(width)
	return term
}

func (term *terminal) resize(width int) {
	term.width = width
	require.NoError(term.t, unix.IoctlSetWinsize(int(term.keys.Fd()), unix.TIOCSWINSZ, &unix.Winsize{Row: 24, Col: uint16(width)}))
}

// start runs the endless command with the terminal as its own.
func (term *terminal) start(kind string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(term.t.Context(), os.Args[0], append([]string{"-timeout", "1m"}, args...)...)
	cmd.Env = append(os.Environ(), asProgram+"=1", "TERM="+kind)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = term.program, term.program, term.program
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true, Setctty: true}
	require.NoError(term.t, cmd.Start())
	require.NoError(term.t, term.program.Close())
	return cmd
}

// until reads until the screen shows text, or with "" to the end, and returns the screen.
func (term *terminal) until(text string) string {
	for c := make([]byte, 1); text == "" || !strings.Contains(term.String(), text); {
		if _, err := term.keys.Read(c); err != nil {
			require.Empty(term.t, text, "never shown on %q", term)
			break
		}
		term.put(c[0])
	}
	return term.String()
}

func (term *terminal) put(c byte) {
	switch last := &term.screen[len(term.screen)-1]; c {
	case '\r':
		term.column = 0
	case '\n':
		term.screen = append(term.screen, "")
	default:
		padded := fmt.Sprintf("%-*s", term.column+1, *last)
		*last = padded[:term.column] + string(c) + padded[term.column+1:]
		if term.column++; term.column == term.width {
			term.column, term.screen = 0, append(term.screen, "")
		}
	}
}

func (term *terminal) String() string {
	return strings.Join(lo.Map(term.screen, func(row string, _ int) string { return strings.TrimRight(row, " ") }), "\n")
}

func TestCtrlCLeavesOnlyTheResult(t *testing.T) {
	for _, width := range []int{20, 25, 80} {
		t.Run(fmt.Sprint(width), func(t *testing.T) {
			t.Parallel()
			term := newTerminal(t, width)
			report := filepath.Join(t.TempDir(), "report.html")
			cmd := term.start("xterm", "-report", report)
			term.until("best 12.5")
			lo.Must(term.keys.WriteString("\x03"))
			assert.Equal(t, "feasible\n", term.until(""))
			assert.NoError(t, cmd.Wait())
			assert.Contains(t, program.Read(t, report), "· stopped")
		})
	}
}

func TestADumbTerminalGetsRows(t *testing.T) {
	term := newTerminal(t, 200)
	cmd := term.start("dumb", "-timeout", "1ms")
	assert.Regexp(t, `^ +time +nodes.*\n.*\nfeasible\n$`, term.until(""))
	assert.NoError(t, cmd.Wait())
}

func TestTheLine(t *testing.T) {
	t.Setenv("TERM", "xterm")
	const year = 365 * 24 * time.Hour
	running := bb.Progress[int64]{Elapsed: 61500 * time.Millisecond, Nodes: 77, Best: 1250, Found: true, Bound: 1000, Bounded: true, Gap: 0.2}
	estimated := func(searched float64, left time.Duration) bb.Progress[int64] {
		p := running
		p.Estimated, p.Searched, p.Left = true, searched, left
		return p
	}
	term := newTerminal(t, 120)
	var display cli.Display
	require.NoError(t, display.Open("", io.Discard, term.program))
	_, err := cli.Show(&display, search{}, view, func(s search) (outcome, error) {
		for _, c := range []struct {
			width int
			p     bb.Progress[int64]
			want  string
		}{
			{30, running, "best 12.5  gap 20.00%"},
			{50, estimated(0, 1<<63-1), "best 12.5  gap 20.00%  over 292 years left"},
			{70, estimated(0.9999, 0), "[#########.] 99%  best 12.5  gap 20.00%  about 1 second left"},
			{120, estimated(0.42, 3*year), "[####......] 42%  best 12.5  bound 10  gap 20.00%  about 3 years left  1m1s so far  77 nodes"},
			{120, running, "[          ]  ?%  best 12.5  bound 10  gap 20.00%  no estimate  1m1s so far  77 nodes"},
		} {
			term.resize(c.width)
			s.OnProgress(c.p)
			assert.Equal(t, c.want, term.until(c.want))
		}
		lo.Must(io.WriteString(display.Beside(term.program), "x = 1\n"))
		s.OnProgress(running)
		return outcome{}, errors.New("no good")
	})
	lo.Must(fmt.Fprintln(term.program, err))
	assert.Equal(t, "x = 1\nno good\n", term.until("good\n"))
}

func TestTheNullDeviceIsNoTerminal(t *testing.T) {
	null := lo.Must(os.OpenFile(os.DevNull, os.O_WRONLY, 0))
	defer func() { _ = null.Close() }()
	display := cli.Display{NoRows: true}
	require.NoError(t, display.Open("", io.Discard, null))
	lo.Must(cli.Show(&display, search{}, view, func(s search) (outcome, error) {
		assert.Nil(t, s.OnProgress)
		return outcome{}, nil
	}))
}
