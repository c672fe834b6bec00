package logic

import (
	"errors"
	"path"
	"reflect"
	"runtime"
	"slices"
	"strconv"
	"strings"
)

// A locatedError is an error with the file and line where it arose.
type locatedError struct {
	error
	at string
}

func (e *locatedError) Error() string { return e.error.Error() + " (at " + e.at + ")" }
func (e *locatedError) Unwrap() error { return e.error }

func located(err error, at string) error {
	if at == "" {
		return err
	}
	return &locatedError{err, at}
}

func wantsLocation(err error) bool {
	return (errors.Is(err, ErrMisuse) || errors.Is(err, ErrUnbound)) && !errors.As(err, new(*locatedError))
}

// A callStack is not read until it is needed, as many an Error never runs.
type callStack []uintptr

// callers returns the stack above the function that calls it.
func callers() callStack {
	var stack [32]uintptr
	return slices.Clone(stack[:runtime.Callers(3, stack[:])])
}

// position returns where the user's code has called the library, or "" if the
// machine has. direct says that no function of the library came between.
func (s callStack) position() (at string, direct bool) {
	frames := runtime.CallersFrames(s)
	for direct = true; ; direct = false {
		switch f, more := frames.Next(); {
		case isUsers(f.File):
			return f.File + ":" + strconv.Itoa(f.Line), direct
		case !more || strings.HasSuffix(f.Function, "/logic.(*machine).advance"):
			return "", false
		}
	}
}

// positionOf returns where a function of the user's begins, or "" for any other.
func positionOf(f reflect.Value) string {
	if !f.IsValid() {
		return ""
	}
	if file, line := fileAndLine(f); isUsers(file) {
		return file + ":" + strconv.Itoa(line)
	}
	return ""
}

func fileAndLine(f reflect.Value) (file string, line int) {
	if code := runtime.FuncForPC(f.Pointer()); code != nil {
		file, line = code.FileLine(code.Entry())
	}
	return file, line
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

// The directories of this module and of the standard library, as the compiler
// recorded them. With -trimpath the latter is ".".
var (
	moduleRoot   = grandparent(reflect.ValueOf(grandparent))
	standardRoot = grandparent(reflect.ValueOf(strings.Fields))
)

func grandparent(f reflect.Value) string {
	file, _ := fileAndLine(f)
	return path.Dir(path.Dir(file))
}

// isUsers goes by the file, since an inlined closure takes its caller's name.
func isUsers(file string) bool {
	switch {
	case !strings.HasSuffix(file, ".go"), strings.Contains(file, "github.com/samber/lo@"):
		return false
	case strings.HasSuffix(file, "_test.go"):
		return true
	case standardRoot == ".":
		return !isLibrary(file) && !isStandard(file)
	}
	return !isLibrary(file) && !strings.HasPrefix(file, standardRoot+"/")
}

func isLibrary(file string) bool {
	return strings.HasPrefix(file, moduleRoot+"/logic/") || strings.HasPrefix(file, moduleRoot+"/handlers/")
}

// isStandard knows the packages that are likely to give a callback, or to stand
// between a user's call and an error. A trimmed path cannot tell the rest.
func isStandard(file string) bool {
	switch first, _, _ := strings.Cut(file, "/"); first {
	case "bytes", "cmp", "iter", "maps", "math", "runtime", "slices", "strconv", "strings", "sync", "unicode":
		return true
	}
	return false
}
