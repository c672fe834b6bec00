package prob

import (
	"cmp"
	"context"
	"math"

	"github.com/ramify/ramify/handlers/prob/internal/chart"
	"github.com/ramify/ramify/handlers/prob/internal/facts"
	"github.com/ramify/ramify/handlers/prob/internal/method"
	"github.com/ramify/ramify/logic"
)

// A plan is the exact methods, with the work that they keep from one query to the next.
type plan struct {
	diagram *facts.Diagram
	methods []method.Method
}

// plan lists the methods in the order in which they are tried, for queries, Likeliest and
// Learn. Each either gives the exact result, or says why it does not suit.
//
// Elimination grounds the calls to a graph, orders it by min-fill, and sums along a
// junction tree. A model too wide for that may still fit a diagram if many of its weights
// are 0, so a diagram is tried again after it. A diagram iterates cycles to their least
// fixed point.
func (s settings) plan() plan {
	d := cmp.Or(s.diagram, new(Diagram)).open()
	methods := []method.Method{
		enumerateFew,   // a plain model, as in the paper
		d.CompileSmall, // facts with few distinct cases, or with cycles
		d.Eliminate,    // facts with a small treewidth
		d.Compile,      // any other facts
		(&chart.Chart{Diagram: d, Vouched: s.exclusive}).Sum, // switches whose proofs exclude each other
		d.CompileSwitches, // any other switches, in a small model
		enumerateAll,      // a plain model that none of those takes
	}
	if s.diagram != nil {
		methods = methods[1:]
	}
	return plan{d, methods}
}

// result answers q from Go.
func (p plan) result(ctx context.Context, q method.Query) (result method.Result, err error) {
	err = method.Run(ctx, method.First(p.methods, q, func(r method.Result) logic.Goal { result = r; return logic.True() }), q.Limits)
	return result, err
}

// DefaultMaxNodes is a [Diagram]'s MaxNodes when that is zero. So many take about
// half a gigabyte.
const DefaultMaxNodes = 1 << 23

// A Diagram is what queries over facts and choices are compiled to; see [Compiled].
// It keeps what each [Shared] call compiles to, so later queries reuse the work of
// earlier ones. The zero Diagram is empty and ready. It serves one query at a time,
// and stays usable after an error.
//
// It holds a decision diagram, which tests a variable just after those that led to
// its first draw. Where that grows fast and the model has no cycle, it holds the
// model's graph of calls too, and a query eliminates variables along that.
type Diagram struct {
	// MaxNodes caps the decision diagram's nodes, the intermediate ones too, and
	// elimination's tables, at eight entries for each. A query that fits neither ends
	// with [ErrTooLarge].
	MaxNodes int

	compiled *facts.Diagram
}

func (d *Diagram) open() *facts.Diagram {
	if d.compiled == nil {
		d.compiled = facts.New(func(entries, limit float64) error { return &SizeError{entries, limit} })
	}
	d.compiled.MaxNodes = min(cmp.Or(d.MaxNodes, DefaultMaxNodes), math.MaxInt/4)
	return d.compiled
}

// Nodes returns the number of nodes that d has made.
func (d *Diagram) Nodes() int {
	if d.compiled == nil || d.compiled.Diagram == nil {
		return 0
	}
	return d.compiled.Size()
}
