// Flatzinc times the example of that name against fzn-gecode, on MiniZinc models with a
// fixed search. Each is flattened once, and Gecode gets the same FlatZinc with its own
// names for the global constraints. Run it inside the module:
//
//	go run ./internal/bench/flatzinc [-runs 3] [-only REGEXP] [-keep DIR]
//
// With -suite it runs a free search on each family of MiniZinc's benchmarks in a
// directory, and checks the results against those of other runs. That needs Linux.
//
//	go run ./internal/bench/flatzinc -suite DIR [-cpu 5s] [-cache DIR] [-only REGEXP] [-keep DIR]
//
// DIR holds the models, a list.txt with each one's files on a line, and a reference.tsv of
// other runs' results, which ours must not contradict. The FlatZinc is cached in the user's
// cache directory. With a fixed search, the two solvers must agree on the solutions or the
// optimum.
package main

import (
	"embed"
	"flag"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/samber/lo"
)

//go:embed models
var models embed.FS

var toGecode = strings.NewReplacer(
	"fzn_all_different_int(", "all_different_int(",
	"fzn_count_eq(", "count(",
	"fzn_cumulative(", "cumulatives(",
	"ramify_circuit(", "gecode_circuit(",
	"ramify_regular(", "gecode_regular(",
)

// limit, in milliseconds, ends a search that has gone wrong.
const limit = "60000"

type trial struct {
	runs         int
	only, dir    string
	suite, cache string
	cpu          time.Duration
}

func main() {
	var t trial
	flag.IntVar(&t.runs, "runs", 3, "take the least of `N` runs of each solver, by turns")
	flag.StringVar(&t.only, "only", "", "run only the models that match this `REGEXP`")
	flag.StringVar(&t.dir, "keep", "", "leave the solver and the FlatZinc in `DIR`")
	flag.StringVar(&t.suite, "suite", "", "run the families in `DIR`, which has list.txt and reference.tsv")
	flag.DurationVar(&t.cpu, "cpu", 5*time.Second, "give each family this much CPU `TIME`")
	flag.StringVar(&t.cache, "cache", "", "keep the suite's FlatZinc in `DIR` (default: ramify/flatzinc in the user's cache)")
	flag.Parse()
	if err := t.run(os.Stdout); err != nil {
		_, _ = fmt.Fprintln(os.Stderr, "flatzinc:", err)
		os.Exit(1)
	}
}

func (t trial) run(table io.Writer) error {
	only, err := regexp.Compile(t.only)
	if err != nil {
		return err
	}
	if t.dir == "" {
		if t.dir, err = os.MkdirTemp("", "flatzinc"); err != nil {
			return err
		}
		defer func() { _ = os.RemoveAll(t.dir) }()
	}
	if t.dir, err = filepath.Abs(t.dir); err != nil {
		return err
	}
	if _, _, err := execute(exec.Command("go", "build", "-o", t.path("solver"), "github.com/ramify/ramify/examples/flatzinc")); err != nil {
		return err
	}
	if _, _, err := execute(t.command(t.path("solver"), "-install")); err != nil {
		return err
	}
	if t.suite != "" {
		return t.runSuite(table, only)
	}
	_, _ = fmt.Fprintln(table, "| Model | Solutions | ramify | Gecode | Ratio | ramify's nodes | Gecode's nodes |\n|---|---|---|---|---|---|---|")
	for _, entry := range lo.Must(models.ReadDir("models")) {
		if name := strings.TrimSuffix(entry.Name(), ".mzn"); only.MatchString(name) {
			if err := t.compare(table, name); err != nil {
				return fmt.Errorf("%s: %w", name, err)
			}
		}
	}
	return nil
}

func (t trial) path(name string) string { return filepath.Join(t.dir, name) }

// command has t.dir as its home, so that the user's own solvers are left alone.
func (t trial) command(name string, args ...string) *exec.Cmd {
	c := exec.Command(name, args...)
	c.Dir, c.Env = t.dir, append(os.Environ(), "HOME="+t.dir)
	return c
}

func execute(c *exec.Cmd) (output string, cpu time.Duration, err error) {
	var stdout, stderr strings.Builder
	c.Stdout, c.Stderr = &stdout, &stderr
	if err := c.Run(); err != nil {
		return "", 0, fmt.Errorf("%s: %w\n%s", c, err, &stderr)
	}
	return stdout.String(), c.ProcessState.UserTime() + c.ProcessState.SystemTime(), nil
}

func (t trial) flatten(name string) error {
	if err := os.WriteFile(t.path(name+".mzn"), lo.Must(fs.ReadFile(models, "models/"+name+".mzn")), 0o644); err != nil {
		return err
	}
	if _, _, err := execute(t.command("minizinc", "--solver", "ramify", "-c", name+".mzn")); err != nil {
		return err
	}
	flat, err := os.ReadFile(t.path(name + ".fzn"))
	if err != nil {
		return err
	}
	return os.WriteFile(t.path(name+".gecode.fzn"), []byte(toGecode.Replace(string(flat))), 0o644)
}

// A side is what one solver did.
type side struct {
	cpu       time.Duration
	solutions int
	answer    []string // the optimum, or the lines of all solutions
	nodes     string
}

var objective = regexp.MustCompile(`(?m)^cost = .*`)

func (s *side) measure(c *exec.Cmd) error {
	output, cpu, err := execute(c)
	if err != nil {
		return err
	}
	printed, statistics, finished := strings.Cut(output, "==========\n")
	if !finished {
		return fmt.Errorf("%s did not finish its search", c)
	}
	s.cpu, s.nodes = min(s.cpu, cpu), statistic(statistics, "nodes")
	s.solutions, s.answer = strings.Count(printed, "----------\n"), slices.Sorted(strings.Lines(printed))
	if costs := objective.FindAllString(printed, -1); costs != nil {
		s.answer = costs[len(costs)-1:]
	}
	return nil
}

func (t trial) compare(table io.Writer, name string) error {
	if err := t.flatten(name); err != nil {
		return err
	}
	ours, theirs := side{cpu: math.MaxInt64}, side{cpu: math.MaxInt64}
	for range max(t.runs, 1) {
		if err := ours.measure(t.command(t.path("solver"), "-a", "-s", "-t", limit, name+".fzn")); err != nil {
			return err
		}
		if err := theirs.measure(t.command("fzn-gecode", "-a", "-s", "-t", limit, name+".gecode.fzn")); err != nil {
			return err
		}
	}
	if !slices.Equal(ours.answer, theirs.answer) {
		return fmt.Errorf("the solvers disagree, with %d and %d solutions", ours.solutions, theirs.solutions)
	}
	_, err := fmt.Fprintf(table, "| %s | %d | %.2f s | %.2f s | %.2f | %s | %s |\n",
		name, ours.solutions, ours.cpu.Seconds(), theirs.cpu.Seconds(), ours.cpu.Seconds()/theirs.cpu.Seconds(), ours.nodes, theirs.nodes)
	return err
}
