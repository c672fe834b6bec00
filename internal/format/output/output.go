// Package output writes the files that a command is asked for.
package output

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/moby/sys/atomicwriter"

	"github.com/ramify/ramify/internal/format/text"
)

// Save writes data to the file at path, through gzip if the name ends in .gz.
// Whatever fails, the file has its old content or the new. It keeps its
// permissions, and a link to it stays a link. A device or a pipe is written to.
func Save(path string, data []byte) error {
	if strings.EqualFold(filepath.Ext(path), ".gz") {
		var packed bytes.Buffer
		packer := gzip.NewWriter(&packed)
		_, _ = packer.Write(data) // a buffer takes everything
		_ = packer.Close()
		data = packed.Bytes()
	}
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return text.FileError(path, os.WriteFile(path, data, 0))
	}
	target, permissions, err := resolve(path)
	if err == nil {
		err = atomicwriter.WriteFile(target, data, permissions)
	}
	return text.FileError(path, err)
}

// Check returns the error that [Save] would begin with, so that no long
// work is done for a file that cannot be written. It leaves nothing behind.
func Check(path string) error {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() && !info.IsDir() {
		return nil // a pipe's reader would take a trial for the end of the text
	}
	target, permissions, err := resolve(path)
	if err != nil {
		return text.FileError(path, err)
	}
	draft, err := atomicwriter.New(target, permissions)
	if err == nil {
		err = draft.Close() // with nothing written, it replaces nothing
	}
	return text.FileError(path, err)
}

// resolve opens the file as a plain write would. So the system follows any link,
// applies the umask to a new file, and refuses one that is read-only.
func resolve(path string) (target string, permissions fs.FileMode, err error) {
	_, absent := os.Stat(path)
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE, 0o666)
	if err != nil {
		return "", 0, err
	}
	info, err := f.Stat()
	if err = errors.Join(err, f.Close()); err == nil {
		target, err = filepath.EvalSymlinks(path)
	}
	if err != nil {
		return "", 0, err
	}
	if errors.Is(absent, fs.ErrNotExist) {
		err = os.Remove(target)
	}
	return target, info.Mode().Perm(), err
}
