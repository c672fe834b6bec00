package main

import (
	"crypto/sha256"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/samber/lo"
)

// A family is one instance of a benchmark model.
type family struct {
	name, sense string
	files       []string  // the model, and its data
	references  []verdict // Chuffed's is the first
}

// readSuite reads list.txt, which has a family's files on each line, and reference.tsv.
// That has a heading, and for each family its name, its sense, and the status, objective and
// seconds of each run.
func readSuite(dir string) ([]family, error) {
	dir, err := filepath.Abs(dir)
	list, listErr := os.ReadFile(filepath.Join(dir, "list.txt"))
	reference, referenceErr := os.ReadFile(filepath.Join(dir, "reference.tsv"))
	reader := csv.NewReader(strings.NewReader(string(reference)))
	reader.Comma = '\t'
	rows, rowsErr := reader.ReadAll()
	if err := errors.Join(err, listErr, referenceErr, rowsErr); err != nil {
		return nil, err
	}
	var families []family
	for line := range strings.Lines(string(list)) {
		files := strings.Fields(line)
		if len(files) == 0 {
			continue
		}
		name := path.Dir(files[0])
		row, _ := lo.Find(rows, func(row []string) bool { return row[0] == name })
		if len(row) < 5 || len(row)%3 != 2 {
			return nil, fmt.Errorf("reference.tsv has no whole row for %s", name)
		}
		families = append(families, family{
			name: name, sense: row[1],
			files: lo.Map(files, func(file string, _ int) string { return filepath.Join(dir, file) }),
			references: lo.Map(lo.Chunk(row[2:], 3), func(run []string, _ int) verdict {
				objective, _ := strconv.Atoi(run[1]) // 0 for "-"
				return verdict{run[0], objective}
			}),
		})
	}
	return families, nil
}

// flattened returns the path of f's FlatZinc, which is compiled only if the cache has none
// from the same files, library and MiniZinc.
func (t trial) flattened(f family) (string, error) {
	version, _, err := execute(t.command("minizinc", "--version"))
	if err != nil {
		return "", err
	}
	digest := sha256.New()
	_, _ = io.WriteString(digest, version)
	library, _ := filepath.Glob(t.path(".minizinc/solvers/ramify/mznlib/*"))
	for _, file := range slices.Concat(f.files, library) {
		text, err := os.ReadFile(file)
		if err != nil {
			return "", err
		}
		_, _ = fmt.Fprintf(digest, "%s %d %s", filepath.Base(file), len(text), text)
	}
	flat := filepath.Join(t.cache, fmt.Sprintf("%s-%x.fzn", f.name, digest.Sum(nil)[:8]))
	if _, err := os.Stat(flat); err == nil {
		return flat, nil
	}
	if _, _, err := execute(t.command("minizinc", append([]string{"--solver", "ramify", "-c", "--no-output-ozn", "--fzn", flat + ".part"}, f.files...)...)); err != nil {
		return "", err
	}
	return flat, os.Rename(flat+".part", flat)
}

func (t *trial) openCache() (err error) {
	if t.cache == "" {
		if t.cache, err = os.UserCacheDir(); err != nil {
			return err
		}
		t.cache = filepath.Join(t.cache, "ramify", "flatzinc")
	}
	if t.cache, err = filepath.Abs(t.cache); err != nil {
		return err
	}
	return os.MkdirAll(t.cache, 0o755)
}

// runSuite goes on past a family that fails, and then returns all the errors.
func (t trial) runSuite(table io.Writer, only *regexp.Regexp) error {
	families, err := readSuite(t.suite)
	if err = errors.Join(err, t.openCache()); err != nil {
		return err
	}
	families = lo.Filter(families, func(f family, _ int) bool { return only.MatchString(f.name) })
	_, _ = fmt.Fprintln(table, "| Family | ramify | CPU | Failures | Chuffed |\n|---|---|---|---|---|")
	finished := 0
	for _, f := range families {
		v, failed := t.runFamily(table, f)
		if failed != nil {
			err = errors.Join(err, fmt.Errorf("%s: %w", f.name, failed))
		}
		if v.finished() {
			finished++
		}
	}
	_, _ = fmt.Fprintf(table, "\nFinished: %d of %d. Chuffed: %d.\n", finished, len(families),
		lo.CountBy(families, func(f family) bool { return f.references[0].finished() }))
	return err
}

func (t trial) runFamily(table io.Writer, f family) (verdict, error) {
	flat, err := t.flattened(f)
	if err != nil {
		return verdict{}, err
	}
	solver := t.command(t.path("solver"), "-f", "-s", flat)
	solver.Env = append(solver.Env, "GOMAXPROCS=1")
	output, cpu, err := executeFor(solver, t.cpu)
	if err != nil {
		return verdict{}, err
	}
	v := verdictOf(output, f.sense)
	_, _ = fmt.Fprintf(table, "| %s | %s | %.2f s | %s | %s |\n",
		f.name, v.describe(f.sense), cpu.Seconds(), statistic(output, "failures"), f.references[0].describe(f.sense))
	if other, ok := lo.Find(f.references, func(other verdict) bool { return contradict(v, other, f.sense) }); ok {
		return v, fmt.Errorf("%s contradicts the reference, %s", v.describe(f.sense), other.describe(f.sense))
	}
	return v, nil
}
