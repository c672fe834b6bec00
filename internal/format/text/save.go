package text

import (
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// Save writes data to the file at path, through gzip if the name ends in .gz.
// Whatever fails, the file has its old content or the new. It keeps its
// permissions, and a link to it stays a link. A device or a pipe is written to.
func Save(path string, data []byte) error {
	d, err := open(path)
	if err != nil {
		return fileError(path, err)
	}
	if strings.EqualFold(filepath.Ext(path), ".gz") {
		err = pack(d, data)
	} else {
		_, err = d.Write(data)
	}
	if err = d.finish(err); err != nil {
		return fileError(path, err)
	}
	return nil
}

// CheckSave returns the error that [Save] would begin with, so that no long
// work is done for a file that cannot be written. It leaves nothing behind.
func CheckSave(path string) error {
	if info, err := os.Stat(path); err == nil && info.Mode()&fs.ModeNamedPipe != 0 {
		return nil // its reader would take a trial for the end of the text
	}
	d, err := open(path)
	if err != nil {
		return fileError(path, err)
	}
	_ = d.finish(errors.ErrUnsupported) // any error discards the draft
	return nil
}

// A draft is a file being written.
type draft struct {
	*os.File
	replaces string // empty for a device or a pipe, which is written in place
}

func open(path string) (draft, error) {
	info, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) {
		return beside(linkTarget(path), 0o666)
	} else if err != nil {
		return draft{}, err
	}
	// A rename would replace even a file that is read-only.
	old, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil || !info.Mode().IsRegular() {
		return draft{File: old}, err
	}
	_ = old.Close() // nothing was written
	d, err := beside(linkTarget(path), info.Mode().Perm())
	if err == nil {
		_ = d.Chmod(info.Mode().Perm()) // undoes the umask, where the file system can
	}
	return d, err
}

func beside(path string, permissions fs.FileMode) (draft, error) {
	dir, _ := filepath.Split(path)
	f, err := os.OpenFile(dir+"."+rand.Text()+".tmp", os.O_WRONLY|os.O_CREATE|os.O_EXCL, permissions)
	return draft{f, path}, err
}

// linkTarget follows links, even to a file that is not there yet.
func linkTarget(path string) string {
	const mostLinks = 255
	for range mostLinks {
		target, err := os.Readlink(path)
		if err != nil {
			break
		}
		if dir, _ := filepath.Split(path); !filepath.IsAbs(target) {
			target = dir + target // Join would drop a ".." that follows a link
		}
		path = target
	}
	return path
}

// finish puts the draft in place, or discards it if writing ended in err.
func (d draft) finish(err error) error {
	if d.replaces == "" {
		return errors.Join(err, d.Close())
	}
	if err == nil {
		err = d.Sync()
	}
	if err = errors.Join(err, d.Close()); err == nil {
		err = os.Rename(d.Name(), d.replaces)
	}
	if err != nil {
		_ = os.Remove(d.Name()) // the first error is the one to report
	}
	return err
}
