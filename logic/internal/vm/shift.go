package vm

import (
	"fmt"
	"reflect"
	"strings"

	"github.com/samber/lo"

	"github.com/ramify/ramify/logic/internal/term"
)

// None is documented in package logic.
type None struct{ _ [0]func() }

// ShiftGoal is the goal of Shift.
type ShiftGoal[E any] struct{ Effect E }

// ShiftOrGoal is the goal of ShiftOr.
type ShiftOrGoal[E any] struct {
	Shift     ShiftGoal[E]
	Otherwise Goal
}

// Step implements Goal.
func (g *ShiftOrGoal[E]) Step(m *Machine) Goal {
	in, level := m.handlerOf(&g.Shift, false)
	switch {
	case in == nil && level == RootLevel:
		return g.Otherwise
	case !isConfine(in):
		return &g.Shift
	}
	if outer, level := m.handlerOf(&g.Shift, true); outer == nil && level == RootLevel {
		return g.Otherwise
	}
	return m.Reply(in, in.(*ConfineGoal).F(g.Shift.Effect, g.Otherwise))
}

func (g *ShiftOrGoal[E]) String() string { return Format(g) }

// Describe implements Goal.
func (g *ShiftOrGoal[E]) Describe() term.Call {
	return Call("ShiftOr", shown(&g.Shift), g.Otherwise)
}

// A Shifter is a Shift of any effect type.
type Shifter interface {
	Goal
	Boxed() any
	dynamic() bool // whether its static type is an interface
}

// Boxed implements Shifter.
func (s *ShiftGoal[E]) Boxed() any { return s.Effect }

func (s *ShiftGoal[E]) dynamic() bool  { return IsInterface[E]() }
func (s *ShiftGoal[E]) String() string { return Format(s) }

// Describe implements Goal.
func (s *ShiftGoal[E]) Describe() term.Call { return Call("Shift", shown(s)) }

// Step implements Goal.
func (s *ShiftGoal[E]) Step(m *Machine) Goal { return m.Perform(s) }

// shown returns the effect for printing. A number or a string is shown with its type, since the
// type decides which handler takes it.
func shown(s Shifter) any {
	boxed := s.Boxed()
	effect, t := term.Text(term.Of(boxed)), reflect.TypeOf(boxed)
	switch boxed.(type) {
	case nil, fmt.Stringer, error:
		return effect
	}
	isBasic := t.Kind() <= reflect.Complex128 || t.Kind() == reflect.String
	if isBasic && t.PkgPath() != "" && !strings.HasPrefix(Format(effect), t.Name()+"(") { // as a variant prints
		return Call(t.Name(), effect)
	}
	return effect
}

// IsInterface reports whether T is an interface type.
func IsInterface[T any]() bool {
	var zero T
	return any(zero) == nil
}

// EffectOf returns the effect of s if it is an E. It boxes nothing when both
// types are concrete.
func EffectOf[E any](s Shifter) (effect E, ok bool) {
	if exact, ok := s.(*ShiftGoal[E]); ok {
		_, isNone := s.(*ShiftGoal[None])
		return exact.Effect, !isNone
	}
	if !IsInterface[E]() && !s.dynamic() {
		return effect, false
	}
	boxed := s.Boxed()
	if _, takesAll := any(&effect).(*any); takesAll && boxed == nil {
		return effect, true
	}
	_, isNone := boxed.(None)
	effect, ok = boxed.(E)
	return effect, ok && !isNone
}

// Takes reports whether the effect of s is an E.
func Takes[E any](s Shifter) bool {
	_, ok := EffectOf[E](s)
	return ok
}

// Perform gives an effect to its nearest handler.
func (m *Machine) Perform(s Shifter) Goal {
	if m.Scope != nil || m.Level != RootLevel {
		switch in, level := m.handlerOf(s, false); {
		case in != nil:
			return m.Reply(in, in.Reply(s))
		case level != RootLevel:
			return m.delimiterAt(level).Catch(m, level, s)
		}
	}
	if m.Scheduler != nil {
		return m.Scheduler.Answer(s)
	}
	return Unhandled(s)
}

// Unhandled returns the error goal for an effect that no handler takes.
func Unhandled(s Shifter) Goal {
	effect, hint := s.Boxed(), ""
	if hinted, ok := effect.(interface{ Hint() string }); ok {
		hint = ": " + hinted.Hint()
	}
	return Error(fmt.Errorf("%w: nothing handles an effect of type %T%s", ErrUnhandledShift, effect, hint))
}

// ReachesRoot reports whether s would get past every handler, to the scheduler.
func (m *Machine) ReachesRoot(s Shifter) bool {
	in, level := m.handlerOf(s, false)
	return in == nil && level == RootLevel
}

// handlerOf returns the Intercept that takes s, or else the level of the
// delimiter that does, or else the root level.
func (m *Machine) handlerOf(s Shifter, pastConfines bool) (interceptor, int) {
	replying := make([]interceptor, 0, 4)
	for scope, level := m.Scope, m.Level; ; {
		for ; scope != nil; scope = scope.outer {
			if scope.replying {
				replying = append(replying, scope.interceptor)
			} else if i := lo.LastIndexOf(replying, scope.interceptor); i >= 0 {
				// This reply is part of the goal of every Intercept further out.
				replying = replying[:i]
			} else if scope.interceptor.Takes(s) && (!pastConfines || !isConfine(scope.interceptor)) {
				return scope.interceptor, level
			}
		}
		if level == RootLevel || m.delimiterAt(level).Takes(s) {
			return nil, level
		}
		scope, level = m.Choices[level].Then.Scope, int(m.Choices[level].Level)
	}
}
