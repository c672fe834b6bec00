package cli

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/ramify/ramify/internal/format/output"
)

// A report is the file of -report, if there is one.
type report struct {
	path   string
	spared []spared
	stdout io.Writer
	err    error // of saving it
}

type spared struct {
	what string
	path *string
}

// apart refuses two roles for one file, since writing it for one would destroy the other.
func apart(files []spared) error {
	for i, a := range files {
		if info, err := os.Stat(*a.path); *a.path == "" || err == nil && !info.Mode().IsRegular() {
			continue
		}
		for _, b := range files[i+1:] {
			if *b.path != "" && samePlace(*a.path, *b.path) {
				return fmt.Errorf("%s is both %s and %s; name another file", *a.path, a.what, b.what)
			}
		}
	}
	return nil
}

func (r *report) check() error {
	if r.path == "" {
		return nil
	}
	if what := r.wouldReplace(); what != "" {
		return fmt.Errorf("-report: %s is %s; name another file", r.path, what)
	}
	if err := output.Check(r.path); err != nil {
		return fmt.Errorf("-report: %w", err)
	}
	return nil
}

func (r *report) exists() bool {
	info, err := os.Stat(r.path)
	return err == nil && info.Size() > 0
}

// save checks again, since two names may turn out to be one only once the file exists.
func (r *report) save(write func(io.Writer) error) {
	if r.err = r.check(); r.path == "" || r.err != nil {
		return
	}
	var page bytes.Buffer
	err := write(&page)
	if err == nil {
		err = output.Save(r.path, page.Bytes())
	}
	if err != nil {
		r.err = fmt.Errorf("-report: %w", err)
	}
}

func (r *report) wouldReplace() string {
	for _, s := range r.spared {
		if *s.path != "" && samePlace(r.path, *s.path) {
			return s.what
		}
	}
	if stdout, ok := r.stdout.(*os.File); ok {
		if info, err := stdout.Stat(); err == nil && info.Mode().IsRegular() && isAt(info, r.path) {
			return "where the result goes"
		}
	}
	return ""
}

// samePlace reports whether two paths name one file, which need not exist yet.
func samePlace(a, b string) bool {
	if info, err := os.Stat(a); err == nil {
		return isAt(info, b)
	}
	dir, err := os.Stat(filepath.Dir(a))
	return err == nil && filepath.Base(a) == filepath.Base(b) && isAt(dir, filepath.Dir(filepath.Clean(b)))
}

func isAt(file os.FileInfo, path string) bool {
	other, err := os.Stat(path)
	return err == nil && os.SameFile(file, other)
}
