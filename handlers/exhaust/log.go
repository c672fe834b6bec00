package exhaust

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"reflect"
	"runtime"
	"strings"
	"sync"

	"github.com/samber/lo"
)

// A log is the story of one run. Only a case that has failed is run with one.
type log struct {
	sync.Mutex
	lines   []string
	helpers sync.Map // by the name of the function
	label   string   // of the next choice
	nested  int      // choices of several parts that are being made
}

func (l *log) String() string { return strings.Join(l.lines, "\n") }

// retold runs a case again, and returns the T that has logged it.
func (t *T) retold(test func(*T), choices []int) *T {
	again := &T{ctx: context.WithoutCancel(t.ctx), answers: t.answers, log: new(log)}
	again.run(test, choices, len(choices))
	return again
}

var own = reflect.TypeFor[T]().PkgPath() + "."

// places returns the user's lines on the stack, innermost first, but for those of helpers.
func (l *log) places() (lines []string) {
	var callers [32]uintptr
	frames := runtime.CallersFrames(callers[:runtime.Callers(2, callers[:])])
	for f, more := frames.Next(); more && f.Function != own+"(*T).run"; f, more = frames.Next() {
		_, helps := l.helpers.Load(f.Function)
		if !helps && !lo.SomeBy([]string{own, "runtime.", "iter."}, func(p string) bool { return strings.HasPrefix(f.Function, p) }) {
			lines = append(lines, fmt.Sprintf("%s:%d", filepath.Base(f.File), f.Line))
		}
	}
	return lines
}

func (l *log) place() string { return lo.FirstOr(l.places(), "?") }

func (t *T) note(text func() string) {
	if l := t.log; l != nil {
		line := strings.ReplaceAll(strings.TrimRight(text(), "\n"), "\n", "\n    ")
		l.Lock()
		defer l.Unlock()
		l.lines = append(l.lines, fmt.Sprint(l.place(), ": ", t.task.prefix(), line))
	}
}

// shown logs a value that has been chosen, unless it is an unlabelled part of another.
func shown[V any](t *T, v V) V {
	if l := t.log; l != nil && (l.label != "" || l.nested == 0) {
		t.Logf(lo.Ternary(reflect.TypeFor[V]().Kind() == reflect.String, "%s %q", "%s %+v"), cmp.Or(l.label, "chose"), v)
		l.label = ""
	}
	return v
}

// whole logs a choice of several parts as one.
func whole[V any](t *T, parts func() V) V {
	if t.log == nil {
		return parts()
	}
	label := t.log.label
	t.log.label, t.log.nested = "", t.log.nested+1
	v := parts()
	t.log.label, t.log.nested = label, t.log.nested-1
	return shown(t, v)
}

// Label names the next choice in the report of a failure, and returns t.
func (t *T) Label(name string) *T {
	if t.log != nil {
		t.log.label = name + " ="
	}
	return t
}

// Helper leaves the calling function out of the lines that a report gives.
func (t *T) Helper() {
	if t.log != nil {
		callers := make([]uintptr, 1)
		caller, _ := runtime.CallersFrames(callers[:runtime.Callers(2, callers)]).Next()
		t.log.helpers.Store(caller.Function, nil)
	}
}

// Logf adds a line to the report, if this case is the smallest that fails.
func (t *T) Logf(f string, args ...any) { t.note(func() string { return fmt.Sprintf(f, args...) }) }

// Log is Logf with the formatting of Println.
func (t *T) Log(args ...any) { t.note(func() string { return fmt.Sprintln(args...) }) }
