package trace_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers"
	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/handlers/findall"
	"github.com/ramify/ramify/handlers/state"
	"github.com/ramify/ramify/handlers/trace"
	"github.com/ramify/ramify/internal/oracle/proptest"
	"github.com/ramify/ramify/logic"
)

const variables = 3

// A program is a random goal over a few variables.
type program struct {
	Op       string
	Variable int
	Value    int
	Parts    []program
}

var arities = map[string]int{"named": 1, "conj": 2, "disj": 2, "scope": 1, "if": 3, "findall": 1, "catch": 1, "keep": 1}

func drawProgram(t *rapid.T, depth int) program {
	ops := []string{"member", "eq", "range", "true", "tick", "cut", "fail"}
	if depth > 0 && rapid.IntRange(0, 9).Draw(t, "leaf") < 9 {
		ops = []string{"named", "conj", "disj", "named", "conj", "disj", "named", "scope", "if", "findall", "catch", "keep"}
	}
	p := program{
		Op:       rapid.SampledFrom(ops).Draw(t, "op"),
		Variable: rapid.IntRange(0, variables-1).Draw(t, "variable"),
		Value:    rapid.IntRange(0, 2).Draw(t, "value"),
	}
	for range arities[p.Op] {
		p.Parts = append(p.Parts, drawProgram(t, depth-1))
	}
	return p
}

func (p program) name() string { return fmt.Sprint("p", p.Value) }

func (p program) goal(xs []logic.Term[int], ticks *state.Cell[int]) logic.Goal {
	x := xs[p.Variable]
	gs := lo.Map(p.Parts, func(part program, _ int) logic.Goal { return part.goal(xs, ticks) })
	switch p.Op {
	case "eq":
		return logic.Eq(x, logic.Val(p.Value))
	case "member":
		return logic.Member(x, logic.Val([]int{0, 1}))
	case "range":
		return logic.Range(0, 2, func(i int) logic.Goal { return logic.Eq(x, logic.Val(i)) })
	case "tick":
		return ticks.Update(func(n int) int { return n + 1 })
	case "cut":
		return cut.Cut()
	case "named":
		return logic.Named(p.name(), gs[0], x)
	case "conj":
		return logic.Conj(gs...)
	case "disj":
		return logic.Disj(gs...)
	case "scope":
		return cut.Scope(gs[0])
	case "if":
		return cut.If(gs[0], gs[1], gs[2])
	case "findall":
		return logic.Fresh(func(all logic.Term[[]int]) logic.Goal { return findall.Into(x, gs[0], all) })
	case "catch":
		return handlers.Catch(gs[0], func(logic.Term[int]) logic.Goal { return logic.Fail() })
	case "keep":
		return ticks.Keep(0, cut.Scope(gs[0]))
	}
	// Delay hides from Conj and Disj what they would otherwise simplify.
	return logic.Delay(func() logic.Goal { return logic.When(p.Op == "true") })
}

// byrd is Byrd's box model, in which every goal that has exited is redone unless
// it is cut. It shares nothing with the runner.
type byrd struct{ lines []string }

type (
	values  map[int]int
	barrier struct{ _ int } // a cut is on its way back to one of these
	success func(values) *barrier
)

func (b *byrd) solve(p program, vs values, depth int, scope *barrier, k success) *barrier {
	part := func(i int, vs values, scope *barrier, k success) *barrier {
		return b.solve(p.Parts[i], vs, depth, scope, k)
	}
	own := new(barrier)
	stopAtOwn := func(cutTo *barrier) *barrier { return lo.Ternary(cutTo == own, nil, cutTo) }
	is := func(value int) *barrier {
		if old, bound := vs[p.Variable]; bound && old != value {
			return nil
		}
		next := maps.Clone(vs)
		next[p.Variable] = value
		return k(next)
	}
	switch p.Op {
	case "fail":
		return nil
	case "eq":
		return is(p.Value)
	case "member", "range":
		if cutTo := is(0); cutTo != nil {
			return cutTo
		}
		return is(1)
	case "cut":
		return lo.CoalesceOrEmpty(k(vs), scope)
	case "named":
		return b.box(p, vs, depth+1, scope, k)
	case "conj":
		return part(0, vs, scope, func(vs values) *barrier { return part(1, vs, scope, k) })
	case "disj":
		if cutTo := part(0, vs, scope, k); cutTo != nil {
			return cutTo
		}
		return part(1, vs, scope, k)
	case "scope", "catch", "keep":
		return stopAtOwn(part(0, vs, own, k))
	case "if":
		var first values
		if part(0, vs, own, func(vs values) *barrier { first = vs; return new(barrier) }); first != nil {
			return part(1, first, scope, k)
		}
		return part(2, vs, scope, k)
	case "findall":
		part(0, vs, own, func(values) *barrier { return nil })
	}
	return k(vs)
}

func (b *byrd) box(p program, called values, depth int, scope *barrier, k success) *barrier {
	port := func(name string, vs values) {
		value, bound := vs[p.Variable]
		b.lines = append(b.lines, fmt.Sprintf("%s %d %s(%s)", name, depth, p.name(), lo.Ternary(bound, fmt.Sprint(value), "_0")))
	}
	port("call", called)
	inside := true
	cutTo := b.solve(p.Parts[0], called, depth, scope, func(vs values) *barrier {
		port("exit", vs)
		cutTo := k(vs)
		if inside = cutTo == nil; inside {
			port("redo", vs)
		}
		return cutTo
	})
	if inside {
		port("fail", called)
	}
	return cutTo
}

// withoutIdleRedos drops each redo that leads straight to its fail.
func withoutIdleRedos(lines []string) (kept []string) {
	for _, line := range lines {
		if last := len(kept) - 1; last >= 0 && strings.HasPrefix(line, "fail") && strings.HasPrefix(kept[last], "redo") {
			kept = kept[:last]
		} else {
			kept = append(kept, line)
		}
	}
	return kept
}

func isSubsequence(part, whole []string) bool {
	for _, line := range whole {
		if len(part) > 0 && part[0] == line {
			part = part[1:]
		}
	}
	return len(part) == 0
}

func linesOf(text string) (lines []string) {
	for line := range strings.Lines(text) {
		lines = append(lines, strings.TrimSpace(line))
	}
	return lines
}

func TestPortsAreThoseOfTheBoxModel(t *testing.T) {
	ports := map[string]int{}
	proptest.Check(t, 1500, func(t *rapid.T) {
		p := drawProgram(t, 5)
		var model byrd
		model.solve(p, values{}, 0, new(barrier), func(values) *barrier {
			model.lines = append(model.lines, "answer")
			return nil
		})

		var out strings.Builder
		xs, ticks := lo.Times(variables, func(int) logic.Term[int] { return logic.Var[int]() }), state.NewCell[int]()
		g := cut.Scope(p.goal(xs, ticks))
		g = rapid.SampledFrom([]logic.Goal{
			trace.To(&out, ticks.Undo(0, g)), ticks.Keep(0, trace.To(&out, g)), trace.To(&out, ticks.Keep(0, g)),
		}).Draw(t, "around")
		options := rapid.SampledFrom([][]logic.Option{nil, {logic.Backtrace()}}).Draw(t, "options")
		for _, err := range logic.Solve(t.Context(), g, options...) {
			require.NoError(t, err)
			out.WriteString("answer\n")
		}

		got := linesOf(out.String())
		require.True(t, slices.Equal(withoutIdleRedos(model.lines), withoutIdleRedos(got)) && isSubsequence(got, model.lines),
			"model: %q\ntrace: %q", model.lines, got)
		for _, line := range withoutIdleRedos(got) {
			ports[line[:4]]++
		}
	})
	for _, port := range []string{"call", "exit", "redo", "fail"} {
		require.Positive(t, ports[port], port)
	}
	t.Log(ports)
}
