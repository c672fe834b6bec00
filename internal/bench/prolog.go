package main

import (
	"context"
	"embed"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/samber/lo"
)

//go:embed prolog
var programs embed.FS

// A prolog times itself from the inside, which leaves out loading and start-up.
type prolog struct {
	command string
	isSWI   bool
	prelude string // defines now/1, in whole milliseconds
	steps   func(source, binary string) [][]string
}

var prologs = []prolog{
	{
		command: "swipl", isSWI: true, prelude: "now(T) :- get_time(S), T is truncate(S * 1000).\n",
		steps: func(source, _ string) [][]string {
			return [][]string{{"swipl", "-O", "-q", "-g", "main", "-t", "halt(1)", source}}
		},
	},
	{
		command: "gplc", prelude: ":- initialization(main).\nnow(T) :- real_time(T).\n",
		steps: func(source, binary string) [][]string {
			return [][]string{{"gplc", "--no-top-level", "--fast-math", "-o", binary, source}, {binary}}
		},
	},
}

// samples returns the seconds of w several times over, or none if p cannot run it.
func (p prolog) samples(ctx context.Context, w work, answer string) ([]float64, error) {
	if _, err := exec.LookPath(p.command); err != nil || w.program == "" || w.onlySWI && !p.isSWI {
		return nil, nil
	}
	out, err := p.run(ctx, w)
	if err != nil {
		return nil, err
	}
	lines := strings.Fields(out)
	if len(lines) < 2 || !strings.EqualFold(lines[0], answer) {
		return nil, fmt.Errorf("ramify answers %s, and Prolog prints %q", answer, out)
	}
	return lo.MapErr(lines[1:], func(line string, _ int) (float64, error) {
		nanoseconds, err := strconv.ParseFloat(line, 64)
		return nanoseconds / 1e9, err
	})
}

func (p prolog) run(ctx context.Context, w work) (output string, err error) {
	dir, err := os.MkdirTemp("", "bench")
	if err != nil {
		return "", err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	source := filepath.Join(dir, "work.pl")
	text := p.prelude + string(lo.Must(programs.ReadFile("prolog/driver.pl"))) + string(lo.Must(programs.ReadFile("prolog/"+w.program))) + w.facts
	if err := os.WriteFile(source, []byte(text), 0o600); err != nil {
		return "", err
	}
	for _, step := range p.steps(source, filepath.Join(dir, "work")) {
		out, err := exec.CommandContext(ctx, step[0], step[1:]...).CombinedOutput()
		if output = string(out); err != nil {
			return "", fmt.Errorf("%w: %s", err, out)
		}
	}
	return output, nil
}
