package text

import (
	"errors"
	"fmt"
	"io/fs"
	"strconv"
)

// An Error is a fault in a file.
type Error struct {
	File  string
	Line  int // 0 if the file could not be read or written at all
	Cause error
}

// Error returns "file:line: cause".
func (e *Error) Error() string {
	if e.Line == 0 {
		return fmt.Sprintf("%s: %v", e.File, e.Cause)
	}
	return fmt.Sprintf("%s:%d: %v", e.File, e.Line, e.Cause)
}

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Cause }

// Errorf returns an [*Error] at the given line. If that line was not UTF-8, it says so.
func (f *File) Errorf(line int, format string, args ...any) error {
	if f.undecoded[line] {
		format += "; this line is in another encoding, so save the file as UTF-8"
	}
	return &Error{File: f.Name, Line: line, Cause: fmt.Errorf(format, args...)}
}

// Quote quotes text from a file for a message, shortened if it is long.
func Quote(text string) string {
	const longest = 40
	if len(text) > longest {
		return fmt.Sprintf("%.*q...", longest, text)
	}
	return strconv.Quote(text)
}

// FileError returns an [*Error] for a file that cannot be read or written, or nil for nil.
func FileError(name string, err error) error {
	var pathErr *fs.PathError
	if err == nil {
		return nil
	} else if errors.As(err, &pathErr) {
		err = pathErr.Err // or the path would be printed twice
	}
	return &Error{File: name, Cause: err}
}
