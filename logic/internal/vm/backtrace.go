package vm

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/ramify/ramify/logic/internal/caller"
)

// A builtBy marks the goal that a function of the user's has returned.
type builtBy struct {
	mark
	at string
}

// sourceOfNext returns what holds the function that the step from g may call.
func (m *Machine) sourceOfNext(g Goal) any {
	switch g := g.(type) {
	case FailGoal:
		if top := len(m.Choices) - 1; top >= 0 && m.Choices[top].Kind != Dead {
			return m.Choices[top].source
		}
	case *Remainder:
		return g.Of
	case matcher:
		if body := g.OnlyBody(m); body != nil {
			return body
		}
	case Shifter:
		if in, level := m.handlerOf(g, false); in != nil {
			return handling{in}
		} else if level != RootLevel {
			return handling{m.delimiterAt(level)}
		}
	}
	if m.Level != RootLevel && !builderOf(g).IsValid() {
		return handling{m.delimiterAt(m.Level)} // which g may succeed into
	}
	return g
}

// A matcher is a Match.
type matcher interface {
	// OnlyBody returns the function of the one case that fits, or nil.
	OnlyBody(m *Machine) CaseBody
}

// handling says that a handler built the next goal. Such a goal gets no mark, since the
// mark would come between the continuations in it and their Reset.
type handling struct{ handler any }

// enterFunction marks next, if a function of the user's in source has built it.
func (m *Machine) enterFunction(source any, next Goal) {
	switch source.(type) {
	case handling, delimiter, interceptor:
		return
	}
	if IsTrue(next) || IsFail(next) {
		return
	}
	at := caller.PositionOf(builderOf(source))
	if at == "" {
		return
	}
	if len(m.Pending) == 0 && m.frames == nil && m.Scope != nil {
		if _, lastCall := m.Scope.interceptor.(*builtBy); lastCall {
			m.leaveMark()
		}
	}
	m.EnterScope(&builtBy{at: at})
}

const (
	backtraceLines = 12
	backtraceWidth = 200
)

// withBacktrace adds the marks around the current goal to an error of this package.
func (m *Machine) withBacktrace(err error) error {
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

// builderOf returns the function from which a goal or a handler gets a goal, if
// it has one. Reflection keeps this away from the goals, which must be small.
func builderOf(source any) reflect.Value {
	if h, ok := source.(handling); ok {
		source = h.handler
	}
	return builderIn(reflect.Indirect(reflect.ValueOf(source)))
}

func builderIn(v reflect.Value) reflect.Value {
	switch v.Kind() {
	case reflect.Func:
		if t := v.Type(); t.NumOut() == 1 && t.Out(0) == reflect.TypeFor[Goal]() {
			return v
		}
	case reflect.Struct:
		for i := range v.NumField() {
			if f := builderIn(v.Field(i)); f.IsValid() {
				return f
			}
		}
	}
	return reflect.Value{}
}
