// Package caller finds the file and line in the user's code that an error should name.
package caller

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

// Located adds a file and line to err, unless at is empty.
func Located(err error, at string) error {
	if at == "" {
		return err
	}
	return &locatedError{err, at}
}

// IsLocated reports whether err already says where it arose.
func IsLocated(err error) bool { return errors.As(err, new(*locatedError)) }

// A Stack is not read until it is needed, as many an Error never runs.
type Stack []uintptr

// Capture returns the present stack, less the innermost skip functions.
func Capture(skip int) Stack {
	var frames [32]uintptr
	return slices.Clone(frames[:runtime.Callers(skip+2, frames[:])])
}

// Position returns where the user's code has called the library, or "" if the
// machine has. direct says that no function of the library came between.
func (s Stack) Position() (at string, direct bool) {
	frames := runtime.CallersFrames(s)
	for direct = true; ; direct = false {
		switch f, more := frames.Next(); {
		case isUsers(f.File):
			return f.File + ":" + strconv.Itoa(f.Line), direct
		case !more || strings.HasSuffix(f.Function, "/vm.(*Machine).Advance"):
			return "", false
		}
	}
}

// PositionOf returns where a function of the user's begins, or "" for any other.
func PositionOf(f reflect.Value) string {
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

// The directories of this module and of the standard library, as the compiler
// recorded them. With -trimpath the latter is ".".
var (
	moduleRoot   = path.Dir(path.Dir(grandparent(reflect.ValueOf(grandparent))))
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
