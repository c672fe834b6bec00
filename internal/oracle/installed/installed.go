// Package installed finds the outside programs that some tests run. A test is
// skipped without its program, or fails if RAMIFY_NEED_PROGRAMS is set.
package installed

import (
	"os"
	"os/exec"
	"testing"
)

// Program returns the path of a program that comes in the given Debian package,
// which .ci/run must install.
func Program(t testing.TB, name, debianPackage string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Missing(t, name+" is not on the PATH; Debian has it in the package "+debianPackage)
	}
	return path
}

// Missing ends a test that cannot run its program, for the given reason.
func Missing(t testing.TB, reason string) {
	t.Helper()
	if os.Getenv("RAMIFY_NEED_PROGRAMS") != "" {
		t.Fatal(reason)
	}
	t.Skip(reason)
}
