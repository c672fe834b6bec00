package cli_test

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/internal/cli"
	"github.com/ramify/ramify/internal/oracle/program"
)

type (
	search  = bb.Search[int64, int64]
	outcome = bb.Outcome[int64, int64]
)

var view = cli.NewView[int64](2, func(s int64) ([]int64, string) { return []int64{s}, fmt.Sprint(s, " cents") })

// searcher returns a command that starts from a solution of 1250, and prints its status.
func searcher(root func(*bb.Walk[int64, int64])) program.Main {
	return func(args []string, stdout, stderr io.Writer) int {
		flags := cli.New("searcher", "Searches.").SearchFlags(1)
		return flags.Run(args, stdout, stderr, func(ctx context.Context, _ string) (fmt.Stringer, error) {
			s := search{Cost: func(s int64) int64 { return s }, WarmStart: []int64{1250}}
			out, err := cli.Optimize(flags, s, "id", view, func(s search) (outcome, error) { return s.MinimizeWalk(ctx, root) })
			return out.Status, err
		})
	}
}

var (
	quick   = searcher(func(w *bb.Walk[int64, int64]) { w.Found(1105) })
	endless = searcher(func(w *bb.Walk[int64, int64]) { dawdle(w, 60) })
)

func dawdle(w *bb.Walk[int64, int64], depth int) {
	for range min(depth, 2) {
		for range w.Branch(1000) {
			time.Sleep(10 * time.Microsecond)
			dawdle(w, depth-1)
		}
	}
}

func TestAPipeGetsRowsInTheUnitsOfTheResult(t *testing.T) {
	_, stdout, stderr := quick.Execute()
	assert.Equal(t, "optimal\n", stdout)
	assert.Regexp(t, `^ +time +nodes +nodes/s +open +best +bound +gap\n\* .* 11\.05 +11\.05 +0\.00%\n$`, stderr)
}

func TestAPageAddsNoRows(t *testing.T) {
	_, _, stderr := endless.Execute("-timeout", "300ms", "-report", filepath.Join(t.TempDir(), "r.html"))
	assert.NotRegexp(t, `(?s) 0\.2s .*\n.`, stderr)
}
