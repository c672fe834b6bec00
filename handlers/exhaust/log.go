package exhaust

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"reflect"
	"regexp"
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
	parts   []any    // so far, of a choice of several; nil outside one
}

func (l *log) String() string { return strings.Join(l.lines, "\n") }

// retold runs a case again, and returns the T that has logged it.
func (t *T) retold(test func(*T), choices []int) *T {
	again := &T{ctx: context.WithoutCancel(t.ctx), answers: t.answers, log: new(log)}
	if again.run(test, choices, len(choices)); len(again.log.parts) > 0 {
		again.log.lines = append(again.log.lines, fmt.Sprintf("in the middle of a slice, after choosing %+v", again.log.parts))
	}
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

// ownTrace is the end of testify's Error Trace, from where it enters this package.
var ownTrace = regexp.MustCompile(`\n[ \t]+.*/handlers/exhaust/[a-z]+\.go:\d+(?s:.*?)(\n\tError:)`)

func (t *T) note(text func() string) {
	if l := t.log; l != nil {
		line := strings.ReplaceAll(strings.TrimRight(ownTrace.ReplaceAllString(text(), "$1"), "\n"), "\n", "\n    ")
		l.Lock()
		defer l.Unlock()
		l.lines = append(l.lines, fmt.Sprint(l.place(), ": ", t.task.prefix(), line))
	}
}

// shown logs a value that has been chosen, unless it is an unlabelled part of another.
func shown[V any](t *T, v V) V {
	if l := t.log; l != nil && (l.label != "" || l.parts == nil) {
		quoted := reflect.TypeFor[V]().Kind() == reflect.String || reflect.TypeFor[V]() == reflect.TypeFor[[]string]()
		t.Logf(lo.Ternary(quoted, "%s %q", "%s %+v"), cmp.Or(l.label, "chose"), v)
		l.label = ""
	} else if l != nil {
		l.parts = append(l.parts, v)
	}
	return v
}

// whole logs a choice of several parts as one.
func whole[V any](t *T, parts func() V) V {
	if t.log == nil {
		return parts()
	}
	label, outer := t.log.label, t.log.parts
	t.log.label, t.log.parts = "", []any{}
	v := parts()
	t.log.label, t.log.parts = label, outer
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
		caller, _, _, _ := runtime.Caller(1)
		t.log.helpers.Store(runtime.FuncForPC(caller).Name(), nil)
	}
}

// Logf adds a line to the report, if this case is the smallest that fails.
func (t *T) Logf(f string, args ...any) { t.note(func() string { return fmt.Sprintf(f, args...) }) }

// Log is Logf with the formatting of Println.
func (t *T) Log(args ...any) { t.note(func() string { return fmt.Sprintln(args...) }) }
