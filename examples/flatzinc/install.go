package main

import (
	"embed"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"

	"github.com/moby/sys/atomicwriter"
	"github.com/samber/lo"
)

//go:embed mznlib
var library embed.FS

// configuration has paths that are relative to where it is installed.
//
//go:embed ramify.msc
var configuration []byte

// install puts a copy of this program, its library and its configuration where MiniZinc
// looks for the user's solvers. A copy outlives the temporary binary of go run.
func install(stdout io.Writer) error {
	solvers, err := solversDir()
	if err == nil {
		err = installIn(solvers)
	}
	if err != nil {
		return fmt.Errorf("cannot install: %w", err)
	}
	_, err = fmt.Fprintf(stdout, "Installed in %s. Run: minizinc --solver ramify MODEL.mzn\n", solvers)
	return err
}

func solversDir() (string, error) {
	if runtime.GOOS == "windows" {
		dir, err := os.UserConfigDir()
		return filepath.Join(dir, "MiniZinc", "solvers"), err
	}
	home, err := os.UserHomeDir()
	return filepath.Join(home, ".minizinc", "solvers"), err
}

func installIn(solvers string) error {
	self, err := os.Executable()
	if err != nil {
		return err
	}
	program, err := os.ReadFile(self)
	if err != nil {
		return err
	}
	dir := filepath.Join(solvers, "ramify")
	if err := os.RemoveAll(filepath.Join(dir, "mznlib")); err != nil {
		return err
	}
	if err := os.CopyFS(dir, library); err != nil {
		return err
	}
	// A program that is running cannot be written to, but it can be replaced.
	target := filepath.Join(dir, "fzn-ramify"+lo.Ternary(runtime.GOOS == "windows", ".exe", ""))
	if err := atomicwriter.WriteFile(target, program, 0o755); err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(solvers, "ramify.msc"), configuration, 0o644)
}
