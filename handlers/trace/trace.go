package trace

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"strings"
	"sync"
	"time"

	"github.com/ramify/ramify/logic"
)

// deepestIndent keeps the trace of a deep recursion from growing with its square.
const deepestIndent = 20

// writing is one lock for all traces, since any two may have the same writer.
var writing sync.Mutex

// To is g, with a line written to w at each port of the named goals inside it:
// the port, the depth, and the goal with its arguments.
//
//	call 1 grandparent(ann, _0)
//	  call 2 parent(ann, _0)
//
// Variables are numbered afresh on each line, so _0 on two lines need not be the same
// one. Each line is one Write, and no two happen at once. An error in writing ends
// the run.
func To(w io.Writer, g logic.Goal) logic.Goal {
	if w == nil || g == nil {
		return misuse("To needs a writer and a goal")
	}
	return logic.WatchPorts(g, func(_ context.Context, p logic.Passage) error {
		line := fmt.Sprintf("%s%v %d %s\n", strings.Repeat("  ", min(p.Depth-1, deepestIndent)), p.Port, p.Depth, p.Goal)
		writing.Lock()
		defer writing.Unlock()
		_, err := io.WriteString(w, line)
		return unwritten(err)
	})
}

// Log is [To] for a logger. Each record has the port as its message, the attributes
// name, goal and depth, and the run's context. An error from the logger's handler
// ends the run. If the level is not enabled when g starts, it is not traced at all.
func Log(logger *slog.Logger, level slog.Level, g logic.Goal) logic.Goal {
	if logger == nil || g == nil {
		return misuse("Log needs a logger and a goal")
	}
	logged := logic.WatchPorts(g, func(ctx context.Context, p logic.Passage) error {
		if !logger.Enabled(ctx, level) {
			return nil
		}
		record := slog.NewRecord(time.Now(), level, p.Port.String(), 0)
		record.AddAttrs(slog.String("name", p.Name), slog.String("goal", p.Goal), slog.Int("depth", p.Depth))
		return unwritten(logger.Handler().Handle(ctx, record))
	})
	return logic.WithContext(func(ctx context.Context) logic.Goal {
		if logger.Enabled(ctx, level) {
			return logged
		}
		return g
	})
}

func unwritten(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("trace: cannot write: %w", err)
}

func misuse(what string) logic.Goal {
	return logic.Error(fmt.Errorf("%w: trace.%s", logic.ErrMisuse, what))
}
