package handlertest

import (
	"cmp"
	"errors"
	"fmt"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/samber/lo"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/internal/harness"
	"github.com/ramify/ramify/logic"
)

// A Handler describes what [Check] is to test. Only Wrap is required.
type Handler struct {
	// Wrap puts the handler around g, with any handlers that it needs outside it.
	// For a handler with a result, see [Into].
	Wrap func(g logic.Goal) logic.Goal
	// Effects draws goals that shift the handler's own effects. Without it, Check
	// never sees what the handler does with one.
	Effects *rapid.Generator[logic.Goal]
	// Means, if set, is a plainer handler that must give the same answers. Without
	// it, Check knows whether Wrap nests, and not whether it is right.
	Means func(g logic.Goal) logic.Goal

	// LocalCut says that no cut may leave the handler, as for any that runs a goal
	// for its answers.
	LocalCut bool
	// Reorders says that it puts branches off, as a breadth-first search does, or
	// resumes one twice. A handler inside it then changes the order and number of
	// its answers, so those are compared as sets.
	Reorders bool
	// NestingMatters says that a handler inside it changes even the set, by design:
	// a depth limit abandons one whole, and a cut spares its alternatives. Rule 4 is
	// then not checked.
	NestingMatters bool
	// Errors lists those that the handler may end a run with.
	Errors []error

	// Cases is how many random goals each rule is tried on. Zero means 200.
	Cases int
	// Seed chooses them. The same seed gives the same goals.
	Seed uint64
}

const defaultCases = 200

// Check holds h to the rules of docs/handlers.md, on random goals:
//
//   - It handles each of its effects, wherever in the search that comes.
//   - An effect that is answered from outside it is as the same answer written in place.
//   - It can be run twice and resumed twice, in turns or on two goroutines. Use -race.
//   - It keeps the alternatives of a handler inside it.
//   - A cut either always stays inside it, or always reaches the enclosing scope.
//   - Inside and around each of this module's handlers, it gives the right answers
//     or a named error.
//
// At the first rule that is broken it fails t, with the smallest such goal that it
// can find, and the usual cause.
//
// Across a handler that gathers or reorders answers, it does not check what your effects
// mean. There it checks only errors, and the answers of goals without your effects.
//
// In a report, an answer shows X, Y and the handler's result, or true if it binds none.
func Check(t rapid.TB, h Handler) {
	t.Helper()
	if h.Wrap == nil || h.Cases < 0 {
		t.Errorf("handlertest: Check needs a Wrap, and Cases that are not negative")
		return
	}
	samples := h.samples()
	for i, l := range laws {
		judged := false
		for _, s := range samples {
			v := l.judge(h, s)
			if v.broken() {
				t.Errorf("%s", l.report(h, s, v))
				return
			}
			judged = judged || !v.excused
		}
		if !judged && i == 0 {
			t.Errorf("handlertest: nothing can be checked, since every run is too long or ends with one of Errors")
			return
		}
		if !judged {
			t.Logf("handlertest: not judged, since every run was too long or ended with one of Errors: %s", l.rule)
		}
	}
}

// A sample is what a law is tried on.
type sample struct {
	goal    Program
	replies [2]Program // to a Ping
	layer   int
}

func (h Handler) samples() []sample {
	goals, replies := Mix{Effects: h.Effects, Pings: true, Cuts: true}.Programs(), Mix{Effects: h.Effects}.branches(1)
	draw := rapid.Custom(func(t *rapid.T) sample {
		s := sample{goal: goals.Draw(t, "goal"), replies: [2]Program{replies.Draw(t, "reply"), replies.Draw(t, "other reply")}}
		if rapid.Bool().Draw(t, "revealing") {
			// An overwritten slice shows only if two resumptions gather different things, and one then pauses and answers.
			s.goal = join(disj, []Program{s.goal, pinging, {}})
			if h.Effects != nil {
				s.replies[1] = join(conj, []Program{effect(t, h.Effects), s.replies[1]})
			}
		}
		return s
	})
	cases := cmp.Or(h.Cases, defaultCases)
	return lo.Times(cases, func(i int) sample {
		n := h.Seed*uint64(cases) + uint64(i)
		s := draw.Example(int(n))
		s.layer = int(n % uint64(len(layers)))
		return s
	})
}

func (s sample) smaller() (all []sample) {
	for _, goal := range s.goal.smaller() {
		all = append(all, sample{goal, s.replies, s.layer})
	}
	for i, reply := range s.replies {
		for _, simpler := range reply.smaller() {
			next := s
			next.replies[i] = simpler
			all = append(all, next)
		}
	}
	return all
}

// A law is one rule, as a comparison of two runs.
type law struct {
	rule, cause string
	omits       []kind // from the goal
	try         func(Handler, sample) verdict
}

// A verdict is the zero value if the law holds.
type verdict struct {
	excused, panicked bool
	details           func() string // of how it is broken, in terms of g
}

func (v verdict) broken() bool { return v.details != nil }

func broke(format string, args ...any) verdict {
	return verdict{details: func() string { return fmt.Sprintf(format, args...) }}
}

func (l law) judge(h Handler, s sample) (v verdict) {
	defer v.recoverPanic()
	s.goal = s.goal.without(l.omits...)
	s.replies = [2]Program{s.replies[0].without(cutting), s.replies[1].without(cutting)} // shrinking may have taken a cut's scope
	return l.try(h, s)
}

func (v *verdict) recoverPanic() {
	if p := recover(); p != nil {
		*v = broke("panic: %v\n%s", p, debug.Stack())
		v.panicked = true
	}
}

func (l law) report(h Handler, s sample, v verdict) string {
	for shrunk := true; shrunk; {
		s.goal = s.goal.without(l.omits...)
		shrunk = slices.ContainsFunc(s.smaller(), func(simpler sample) bool {
			again := l.judge(h, simpler)
			if again.broken() {
				s, v = simpler, again
			}
			return again.broken()
		})
	}
	details := strings.ReplaceAll(fmt.Sprintf("g := %v\n%s", s.goal, v.details()), "\n", "\n    ")
	if v.panicked {
		return "handlertest: the handler panics\n    " + details
	}
	return fmt.Sprintf("handlertest: the handler breaks %s (docs/handlers.md)\n    %s\nUsual cause: %s", l.rule, details, l.cause)
}

// A run is a trace, with the words for how it was made.
type run struct {
	how string
	trace
}

// compare excuses what it cannot judge: a refusal, or two runs that were both cut short.
func (h Handler) compare(got, want run, agree func(a, b trace) bool) verdict {
	switch {
	case agree(got.trace, want.trace):
		return verdict{}
	case h.excuses(got.Err), h.excuses(want.Err), got.CutShort() && want.CutShort():
		return verdict{excused: true}
	}
	return verdict{details: func() string {
		return fmt.Sprintf(" got: %s\n      from %s\nwant: %s\n      from %s", got.Beside(want.trace), got.how, want.Beside(got.trace), want.how)
	}}
}

// excuses allows for the work that doubles with each effect which is resumed twice.
func (h Handler) excuses(err error) bool {
	return among(err, h.Errors) || errors.Is(err, harness.ErrMore) || h.Reorders && errors.Is(err, logic.ErrStepLimit)
}

// nested is how two runs must agree if one has a handler more inside h.
func (h Handler) nested() func(a, b trace) bool {
	return lo.Ternary(h.Reorders, trace.SameSet, trace.SameOrder)
}

func among(err error, named []error) bool {
	return slices.ContainsFunc(named, func(target error) bool { return errors.Is(err, target) })
}
