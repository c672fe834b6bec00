package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/samber/lo"
)

// A reference is the path of the program that has the models in Gecode.
type reference string

// findReference takes the program in dir, or else builds its source there into scratch.
func findReference(ctx context.Context, dir, scratch string) (reference, error) {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return "", err
	}
	if program, err := exec.LookPath(filepath.Join(dir, "models")); err == nil {
		return reference(program), nil
	}
	source, program := filepath.Join(dir, "models.cpp"), filepath.Join(scratch, "models")
	if _, err := os.Stat(source); err != nil {
		return "", fmt.Errorf("no program called models, and no source for it: %w", err)
	}
	out, err := exec.CommandContext(ctx, "g++", "-O2", "-std=c++17", "-DNDEBUG", source, "-o", program,
		"-lgecodesearch", "-lgecodeint", "-lgecodekernel", "-lgecodesupport").CombinedOutput()
	if err != nil {
		return "", fmt.Errorf("building %s, which needs g++ and Gecode: %w\n%s", source, err, out)
	}
	return reference(program), nil
}

func (r reference) run(ctx context.Context, w work) (result, error) {
	out, err := exec.CommandContext(ctx, string(r), w.model, w.argument).CombinedOutput()
	if err != nil {
		return result{}, fmt.Errorf("%s: %w: %s", r, err, out)
	}
	return parseReport(string(out))
}

var reportLine = regexp.MustCompile(`^(complete|stopped) solutions=(\d{1,9})(?: best=(\d{1,9}))? .*cpu_ms=(\d{1,9})$`)

// parseReport adds up the lines, one for each search.
func parseReport(report string) (sum result, err error) {
	for line := range strings.SplitSeq(strings.TrimSpace(report), "\n") {
		parts := reportLine.FindStringSubmatch(line)
		if parts == nil {
			return sum, fmt.Errorf("cannot read the reference's line %q", line)
		}
		sum.stopped = sum.stopped || parts[1] == "stopped"
		sum.answer += lo.Must(strconv.Atoi(lo.CoalesceOrEmpty(parts[3], parts[2])))
		sum.took += time.Duration(lo.Must(strconv.Atoi(parts[4]))) * time.Millisecond
	}
	return sum, nil
}

// readSquares reads, again and again, an order and then the cells of a square of it.
func readSquares(file string) (squares []partial, err error) {
	text, err := os.ReadFile(file)
	if err != nil {
		return nil, err
	}
	numbers, err := lo.MapErr(strings.Fields(string(text)), func(word string, _ int) (int, error) { return strconv.Atoi(word) })
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file, err)
	}
	for len(numbers) > 0 {
		n, rest := numbers[0], numbers[1:]
		if n < 1 || n > len(rest)/n || lo.Min(rest[:n*n]) < 0 || lo.Max(rest[:n*n]) > n {
			return nil, fmt.Errorf("%s: square %d is not one of order %d", file, len(squares)+1, n)
		}
		squares, numbers = append(squares, partial{n, rest[:n*n]}), rest[n*n:]
	}
	return squares, nil
}
