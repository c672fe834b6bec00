package conformance

import (
	"context"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	ref "github.com/ramify/ramify/internal/oracle/reference"
	"github.com/ramify/ramify/logic"
)

// limit turns a runner that loops into a failure. The reference gives up sooner.
var limit = logic.MaxSteps(2_000_000)

// An observer runs a goal and writes down its answers and effects.
type observer struct {
	t       *rapid.T
	pattern term
	events  []string
}

func (o *observer) write(kind string, x term, in logic.Bindings) {
	copied, err := x.Copy(in)
	require.NoError(o.t, err)
	o.events = append(o.events, kind+" "+copied.String())
}

func (o *observer) solve(g logic.Goal, answer func(logic.Bindings)) {
	for in, err := range logic.Solve(context.Background(), g, limit) {
		require.NoError(o.t, err)
		answer(in)
	}
}

// inPlace captures nothing, so the goal runs on the runner's own stacks.
func (o *observer) inPlace(g logic.Goal) {
	o.solve(logic.Intercept(g, o.noteEffect), func(in logic.Bindings) { o.write("answer", o.pattern, in) })
}

func (o *observer) noteEffect(s shifted) logic.Goal {
	return logic.WithCopy(binary.Of(s.ball, o.pattern), func(seen term) logic.Goal {
		o.write("effect", seen, nil)
		return logic.True()
	})
}

// after writes down an outcome, and returns what is left to run.
func (o *observer) after(r logic.Result[shifted]) logic.Goal {
	if r.Kind() == logic.Success {
		o.write("answer", o.pattern, r)
		return r.Alt()
	}
	o.write("effect", binary.Of(r.Effect().ball, o.pattern), r)
	return logic.Disj(r.Cont(), r.Alt())
}

// capturing freezes the search at every event, and resumes it in the same run.
func (o *observer) capturing(g logic.Goal) {
	var loop func(logic.Result[shifted]) logic.Goal
	loop = func(r logic.Result[shifted]) logic.Goal {
		if r.Kind() == logic.Failure {
			return logic.True()
		}
		return logic.Reset(o.after(r), loop)
	}
	o.solve(logic.Reset(g, loop), func(logic.Bindings) {})
}

// restarting takes each step in a run of its own, which first runs on from the
// outcome with no choice point pending. A Result that its use changes shows here.
func (o *observer) restarting(g logic.Goal, most int) {
	for len(o.events) <= most {
		early := len(o.events) < 20 // going on twice throughout would be quadratic
		var outcome logic.Result[shifted]
		step := logic.Reset(g, func(r logic.Result[shifted]) logic.Goal {
			if outcome = r; !early {
				return logic.True()
			}
			return logic.Intercept(r.Cont(), func(shifted) logic.Goal { return logic.True() })
		})
		// A local bound just before the Reset leaves the runner binding in place.
		if early {
			step = logic.Conj(logic.Fresh(func(x term) logic.Goal { return logic.Eq(x, atom("a")) }), step)
		}
		for _, err := range logic.Solve(context.Background(), step, limit) {
			require.NoError(o.t, err)
			break
		}
		if outcome.Kind() == logic.Failure {
			return
		}
		g = o.after(outcome)
	}
}

func lines(trace ref.Trace) []string {
	return lo.Map(trace.Events, func(e ref.Event, _ int) string { return e.String() })
}

// requireEvents checks the runner on s, driven in each of three ways.
func requireEvents(t *rapid.T, s sample, want []string) {
	pattern, goal := translate(s)
	check := func(how string, drive func(*observer)) {
		o := &observer{t, pattern, []string{}}
		drive(o)
		require.Equal(t, want, o.events, "%s:\n%v", how, s)
	}
	check("in place", func(o *observer) { o.inPlace(goal) })
	check("capturing", func(o *observer) { o.capturing(goal) })
	check("restarting", func(o *observer) { o.restarting(goal, len(want)) })
}

// A census counts the samples that have each feature.
type census struct {
	samples int
	having  map[string]int
}

func newCensus() *census { return &census{having: map[string]int{}} }

// admit counts a run of the reference, and reports whether it gave a verdict.
func (c *census) admit(trace ref.Trace, err error) bool {
	c.samples++
	if err != nil {
		return false
	}
	answers := lo.CountBy(trace.Events, func(e ref.Event) bool { return e.Effect == nil })
	c.note("a verdict", true)
	c.note("several answers", answers > 1)
	c.note("an effect", len(trace.Events) > answers)
	for feature := range trace.Counts {
		c.note(feature, true)
	}
	c.note("repeated calls", trace.Counts["p"]+trace.Counts["q"] > 1)
	return true
}

func (c *census) note(feature string, has bool) {
	if has {
		c.having[feature]++
	}
}

// assertShares checks that at least the given percentages of samples have each feature.
func (c *census) assertShares(t *testing.T, least map[string]int) {
	t.Helper()
	if t.Failed() {
		return // shrinking has skewed the counts
	}
	for feature, want := range least {
		share := 100 * c.having[feature] / c.samples
		t.Logf("%s: %d%% of %d", feature, share, c.samples)
		assert.GreaterOrEqual(t, share, want, "percentage of samples with %s", feature)
	}
}
