package logic

import (
	"fmt"
	"reflect"
	"strings"

	"github.com/samber/lo"
)

// None is an effect that nothing shifts: a Reset over a Result[None] sees only
// success and failure.
type None struct{ _ [0]func() }

// Shift suspends the branch and hands effect to the nearest [Reset] or
// [Intercept] whose effect type its dynamic value has. If there is none, the
// run ends with [ErrUnhandledShift], which names the effect's type. An effect with
// a method Hint() string adds that to the message, to say what handles it.
//
// Finding the handler takes time in proportion to the handlers in between.
func Shift[E any](effect E) Goal { return &shift[E]{effect} }

type shift[E any] struct{ effect E }

// ShiftOr is [Shift] if a Reset or Intercept would take effect, and otherwise if
// none would. It is for effects that a goal can run without. A [Confine] does not
// count as taking one.
func ShiftOr[E any](effect E, otherwise Goal) Goal {
	if otherwise == nil {
		return nilGoal("ShiftOr")
	}
	return &shiftOr[E]{shift[E]{effect}, otherwise}
}

type shiftOr[E any] struct {
	shift     shift[E]
	otherwise Goal
}

func (g *shiftOr[E]) run(m *machine) Goal {
	if in, level := m.handlerOf(&g.shift, true); in == nil && level == rootLevel {
		return g.otherwise
	}
	if in, _ := m.handlerOf(&g.shift, false); isConfine(in) {
		return m.reply(in, in.(*confine).f(g.shift.effect, g.otherwise))
	}
	return &g.shift
}

func (g *shiftOr[E]) String() string { return format(g) }
func (g *shiftOr[E]) describe() description {
	return call("ShiftOr", g.shift.shown(), g.otherwise)
}

// A shifter is a Shift of any effect type.
type shifter interface {
	Goal
	boxed() any
	dynamic() bool // whether its static type is an interface
}

func (s *shift[E]) boxed() any            { return s.effect }
func (s *shift[E]) dynamic() bool         { return isInterface[E]() }
func (s *shift[E]) String() string        { return format(s) }
func (s *shift[E]) describe() description { return call("Shift", s.shown()) }
func (s *shift[E]) run(m *machine) Goal   { return m.perform(s) }

// shown gives a number or a string its type, since that says where the effect goes.
func (s *shift[E]) shown() any {
	effect, t := Val(s.effect), reflect.TypeOf(s.effect)
	switch s.boxed().(type) {
	case nil, fmt.Stringer, error:
		return effect
	}
	isBasic := t.Kind() <= reflect.Complex128 || t.Kind() == reflect.String
	if isBasic && t.PkgPath() != "" && !strings.HasPrefix(effect.String(), t.Name()+"(") { // as a variant prints
		return call(t.Name(), effect)
	}
	return effect
}

func isInterface[T any]() bool {
	var zero T
	return any(zero) == nil
}

// effectOf returns the effect of s if it is an E. It boxes nothing when both
// types are concrete.
func effectOf[E any](s shifter) (effect E, ok bool) {
	if exact, ok := s.(*shift[E]); ok {
		_, isNone := s.(*shift[None])
		return exact.effect, !isNone
	}
	if !isInterface[E]() && !s.dynamic() {
		return effect, false
	}
	boxed := s.boxed()
	if _, takesAll := any(&effect).(*any); takesAll && boxed == nil {
		return effect, true
	}
	_, isNone := boxed.(None)
	effect, ok = boxed.(E)
	return effect, ok && !isNone
}

func takes[E any](s shifter) bool {
	_, ok := effectOf[E](s)
	return ok
}

func (m *machine) perform(s shifter) Goal {
	if m.scope != nil || m.level != rootLevel {
		switch in, level := m.handlerOf(s, false); {
		case in != nil:
			return m.reply(in, in.reply(s))
		case level != rootLevel:
			return m.delimiterAt(level).catch(m, level, s)
		}
	}
	if m.explorer != nil {
		return m.explorer.answer(s)
	}
	return unhandled(s)
}

func unhandled(s shifter) Goal {
	effect, hint := s.boxed(), ""
	if hinted, ok := effect.(interface{ Hint() string }); ok {
		hint = ": " + hinted.Hint()
	}
	return Error(fmt.Errorf("%w: nothing handles an effect of type %T%s", ErrUnhandledShift, effect, hint))
}

func (m *machine) reachesRoot(s shifter) bool {
	in, level := m.handlerOf(s, false)
	return in == nil && level == rootLevel
}

// handlerOf returns the Intercept that takes s, or else the level of the
// delimiter that does, or else the root level.
func (m *machine) handlerOf(s shifter, pastConfines bool) (interceptor, int) {
	var replying []interceptor
	for scope, level := m.scope, m.level; ; {
		for ; scope != nil; scope = scope.outer {
			if scope.replying {
				replying = append(replying, scope.interceptor)
			} else if i := lo.LastIndexOf(replying, scope.interceptor); i >= 0 {
				// This reply is part of the goal of every Intercept further out.
				replying = replying[:i]
			} else if scope.interceptor.takes(s) && (!pastConfines || !isConfine(scope.interceptor)) {
				return scope.interceptor, level
			}
		}
		if level == rootLevel || m.delimiterAt(level).takes(s) {
			return nil, level
		}
		scope, level = m.choices[level].then.scope, int(m.choices[level].level)
	}
}
