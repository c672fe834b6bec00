package checkpoint

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"

	"github.com/gofrs/flock"
	"github.com/moby/sys/atomicwriter"
)

// ErrInUse reports a file that is locked.
var ErrInUse = errors.New("another search is using it")

// FollowLink returns the file that a symbolic link names, so that every name
// of a checkpoint leads to one lock, and saving does not replace the link.
func FollowLink(name string) string {
	if _, err := os.Readlink(name); err == nil {
		if target, err := filepath.EvalSymlinks(name); err == nil {
			return target
		}
	}
	return name
}

// Lock keeps other searches from the file. The lock is the operating system's,
// so it ends with the process. It is on a second file, as saving replaces the first.
func Lock(name string) (unlock func(), err error) {
	for unlock == nil && err == nil {
		unlock, err = tryLock(name + ".lock")
	}
	return unlock, err
}

// tryLock returns neither result if the last holder removed the file meanwhile:
// a lock on a file that has lost its name keeps nobody out.
func tryLock(name string) (unlock func(), err error) {
	// A removed file never gets its name back. So if this one still has it after
	// the locking, it is the one that was locked.
	pinned, err := os.OpenFile(name, os.O_CREATE|os.O_RDONLY, 0o666)
	if err != nil {
		return nil, err
	}
	lock := flock.New(name)
	release := func() { _ = errors.Join(lock.Unlock(), pinned.Close()) } // nothing was written
	switch held, err := lock.TryLock(); {
	case errors.Is(err, errors.ErrUnsupported): // where there are no locks, search without
	case err != nil:
		release()
		return nil, err
	case !held:
		release()
		return nil, ErrInUse
	}
	if named, err := hasName(pinned, name); !named {
		release()
		return nil, err
	}
	return func() {
		err := os.Remove(name)
		if release(); err != nil && runtime.GOOS == "windows" {
			_ = os.Remove(name) // there, only a file that nobody has open can be removed
		}
	}, nil
}

func hasName(f *os.File, name string) (bool, error) {
	named, err := os.Stat(name)
	if errors.Is(err, fs.ErrNotExist) {
		return false, nil
	}
	opened, errOpened := f.Stat()
	if err = errors.Join(err, errOpened); err != nil {
		return false, err
	}
	return os.SameFile(opened, named), nil
}

// Replace leaves the old content or the new, whenever the process dies or
// the power fails.
func Replace(name string, data []byte) error {
	// A new file takes the permissions of its lock, which has been through the umask.
	for _, like := range []string{name, name + ".lock"} {
		if info, err := os.Stat(like); err == nil {
			return atomicwriter.WriteFile(name, data, info.Mode().Perm())
		}
	}
	return atomicwriter.WriteFile(name, data, 0o600)
}
