package logic

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Backtrace makes an error of this package say where the run was, innermost first.
// It lists the [Named] goals and the calls of defined relations that were open, and
// the file and line of each function, such as one given to [Delay], [Fresh] or [With],
// whose goal was running. As on a Prolog stack, a function is not listed once it has
// made its last call.
//
// Answers are the same. The run is several times slower, and each open named goal
// counts as pending work, so use it to look into an error.
func Backtrace() Option { return Option{func(l *limits) { l.backtrace = true }} }

// A builtBy marks the goal that a function of the user's has returned.
type builtBy struct {
	mark
	at string
}

// sourceOfNext returns what holds the function that the step from g may call.
func (m *machine) sourceOfNext(g Goal) any {
	switch g := g.(type) {
	case failGoal:
		if top := len(m.choices) - 1; top >= 0 && m.choices[top].kind != dead {
			return m.choices[top].source
		}
	case *remainder:
		return g.of
	case *matched:
		if len(g.fields) > 0 {
			return g.then
		}
	case *match:
		if body := g.onlyBody(m); body != nil {
			return body
		}
	case shifter:
		if in, level := m.handlerOf(g, false); in != nil {
			return handling{in}
		} else if level != rootLevel {
			return handling{m.delimiterAt(level)}
		}
	}
	if m.level != rootLevel && !builderOf(g).IsValid() {
		return handling{m.delimiterAt(m.level)} // which g may succeed into
	}
	return g
}

// onlyBody returns the function of the one case that fits, if there is such.
func (g *match) onlyBody(m *machine) (body caseBody) {
	if known := m.bindings.Deref(g.term); known != nil {
		if only, _, fitting := onlyFit(g.clauses, known, nil); fitting == 1 {
			body, _ = g.clauses[only].then.(caseBody)
		}
	}
	return body
}

// handling is a handler as the source of a goal. That gets no mark, which would
// come between the continuations in it and their Reset.
type handling struct{ handler any }

// enterFunction marks next, if a function of the user's in source has built it.
func (m *machine) enterFunction(source any, next Goal) {
	switch source.(type) {
	case handling, delimiter, interceptor:
		return
	}
	if isTrue(next) || isFail(next) {
		return
	}
	at := positionOf(builderOf(source))
	if at == "" {
		return
	}
	if len(m.pending) == 0 && m.frames == nil && m.scope != nil {
		if _, lastCall := m.scope.interceptor.(*builtBy); lastCall {
			m.leaveMark()
		}
	}
	m.enterMark(&builtBy{at: at})
}

const (
	backtraceLines = 12
	backtraceWidth = 200
)

// withBacktrace adds the marks around the current goal to an error of this package.
func (m *machine) withBacktrace(err error) error {
	ours := []error{ErrUnbound, ErrMisuse, ErrCyclic, ErrUnhandledShift, ErrPendingLimit, ErrStepLimit}
	if !slices.ContainsFunc(ours, func(target error) bool { return errors.Is(err, target) }) {
		return err
	}
	var lines []string
	for around := range m.surroundings {
		if len(lines) > backtraceLines {
			lines[backtraceLines] = "..."
			break
		}
		switch around := around.(type) {
		case *builtBy:
			lines = append(lines, "in the function at "+around.at)
		case *box:
			if around.named != nil {
				lines = append(lines, "in "+shortened(around.named.textIn(m)))
			}
		}
	}
	if len(lines) == 0 {
		return err
	}
	return fmt.Errorf("%w\n\t%s", err, strings.Join(lines, "\n\t"))
}

func shortened(text string) string {
	if len(text) <= backtraceWidth {
		return text
	}
	return strings.ToValidUTF8(text[:backtraceWidth], "") + "..."
}
