package main

import (
	"cmp"
	"context"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/internal/oracle/installed"
	"github.com/ramify/ramify/internal/oracle/program"
)

// uses has, for each file of mznlib, a constraint that needs it.
var uses = map[string]string{
	"fzn_all_different_int":         "all_different(x)",
	"fzn_bin_packing":               "bin_packing(5, y, [1, 2, 1, 2])",
	"fzn_bin_packing_capa":          "bin_packing_capa([4, 3, 3, 4], y, [2, 1, 1, 2])",
	"fzn_bin_packing_load":          "bin_packing_load([z[k] | k in 1..4], x, [1, 2, 3, 4])",
	"fzn_cumulative_opt":            "cumulative([if b[1] then <> else x[1] endif, y[1], y[2]], [2, 1, 1], [1, 1, 2], 2)",
	"fzn_diffn":                     "diffn(x, y, [2, 1, 1, 1], [1, 1, n, 1])",
	"fzn_disjunctive_opt":           "disjunctive([if b[2] then x[3] else <> endif, x[1]], [n, 2])",
	"fzn_disjunctive_strict_opt":    "disjunctive_strict([if b[1] then x[4] else <> endif, x[2]], [n, 2])",
	"fzn_sort":                      "sort(z, [1, 2, 3, 4])",
	"fzn_table_bool_reif":           "", // in knownAnswers, as the standard definition aborts
	"redefinitions":                 "n + 1 in [{1, 2}, {2}, {1}, {1, 2}][x[1]] /\\ (y[1] + y[2] > 4 \\/ y[3] - y[4] > 0)",
	"fzn_circuit":                   "circuit(x)",
	"fzn_count_eq":                  "count(y, x[1], n)",
	"fzn_count_geq":                 "count_geq(y, x[2], n + 1)",
	"fzn_count_gt":                  "count_gt(y, x[3], n + 2)",
	"fzn_count_leq":                 "count_leq(y, x[4], n - 1)",
	"fzn_count_lt":                  "count_lt(y, x[2], n - 2)",
	"fzn_count_neq":                 "count_neq(y, x[3], n + 2)",
	"fzn_cumulative":                "cumulative(y, [2, 1, 2, 1], [1, 2, 1, 1], n + 2)",
	"fzn_disjunctive":               "disjunctive(x, [1, n, 1, 1])",
	"fzn_disjunctive_strict":        "disjunctive_strict(y[1..3], [n, 1, 1])",
	"fzn_global_cardinality_low_up": "global_cardinality(y, [1, 4], [0, 1], [1, 2])",
	"fzn_inverse":                   "inverse(x, z)",
	"fzn_regular":                   "regular(y, 2, 4, [| 1, 1, 2, 1 | 2, 2, 0, 2 |], 1, {1, 2})",
	"fzn_regular_set":               "regular([v + 1 | v in z], 2, 2..5, array2d(1..2, 2..5, [2, 1, 1, 1, 2, 2, 2, 2]), 1, {2})",
	"fzn_table_bool":                "table(b, [| true, false | false, false | false, true |])",
	"fzn_table_int":                 "table([y[1], n], [| 1, 0 | 2, 1 | 4, 1 | 3, 0 |])",
	"fzn_table_int_reif":            "b[1] <-> table([x[1], y[2]], [| 2, 4 | 3, 1 |])",
	"redefinitions-2.0":             "max(y) - min(y) >= 2 /\\ (b[2] <-> b[1] \\/ not (n = 0) \\/ y[4] = 1)",
}

func everyGlobal() string {
	return `array [1..4] of var 1..4: x; array [1..4] of var 1..4: y; array [1..4] of var 1..4: z; array [1..2] of var bool: b; var 0..1: n;
		constraint ` + strings.Join(lo.Compact(slices.Sorted(maps.Values(uses))), ";\nconstraint ") + ";"
}

func TestOneModelUsesTheWholeLibrary(t *testing.T) {
	files := lo.Map(lo.Must(library.ReadDir("mznlib")), func(f fs.DirEntry, _ int) string { return strings.TrimSuffix(f.Name(), ".mzn") })
	assert.ElementsMatch(t, files, lo.Keys(uses))
}

func output(t *testing.T, name string, args ...string) string {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	defer cancel()
	var stderr strings.Builder
	command := exec.CommandContext(ctx, name, args...)
	command.Stderr = &stderr
	stdout, err := command.Output()
	require.NoError(t, err, stderr.String())
	return string(stdout)
}

// introduced matches the names of the outputs that stand for an optional variable.
var introduced = regexp.MustCompile(`X_INTRODUCED_\d+_`)

// distinct returns the solutions that a FlatZinc solver printed, whatever its order, its
// spacing and the numbers that the compiler gave to its own variables.
func distinct(t *testing.T, printed string) string {
	names := lo.Uniq(introduced.FindAllString(printed, -1))
	slices.SortFunc(names, func(a, b string) int { return cmp.Or(len(a)-len(b), cmp.Compare(a, b)) })
	printed = introduced.ReplaceAllStringFunc(printed, func(name string) string { return fmt.Sprint("introduced", slices.Index(names, name)) })
	solutions, status := split(printed)
	require.Equal(t, complete, status)
	return sorted(lo.Uniq(lo.Map(solutions, func(s string, _ int) string {
		return sorted(strings.Fields(strings.ReplaceAll(s, " ", "")))
	})))
}

// TestThroughMiniZinc has the same models under the MiniZinc that is on the PATH. To
// include globals.mzn is enough to meet an overload that mznlib has left out.
//
// MiniZinc's standard files change between releases, so the library is also compiled by the
// newest, which its makers publish as WebAssembly in the npm package minizinc. The
// solutions must be those that Gecode finds from the standard definitions.
func TestTheNewestMiniZincCompilesTheLibrary(t *testing.T) {
	node, gecode := installed.Program(t, "node", "nodejs"), installed.Program(t, "fzn-gecode", "flatzinc")
	npmPackage := os.Getenv("RAMIFY_MINIZINC_JS")
	if npmPackage == "" {
		installed.Missing(t, "RAMIFY_MINIZINC_JS does not name the directory of the npm package minizinc, which .ci/run installs")
	}
	if testing.Short() {
		t.Skip("runs a compiler for some seconds")
	}
	t.Parallel()
	cases := lo.Ternary(*long, models, models[:1])
	dir := t.TempDir()
	paths := lo.Map(cases, func(m example, i int) string {
		path := filepath.Join(dir, fmt.Sprint(i, ".mzn"))
		require.NoError(t, os.WriteFile(path, []byte(`include "globals.mzn"; `+m.text), 0o600))
		return path
	})
	// To optimise the WebAssembly would take longer than to run it.
	t.Log(output(t, node, append([]string{"--liftoff-only", "testdata/compile.cjs", npmPackage, "mznlib"}, paths...)...))
	for i, m := range cases {
		stem := strings.TrimSuffix(paths[i], ".mzn")
		flat := program.Read(t, stem+".fzn")
		assert.Contains(t, flat, "constraint "+m.predicate)
		flags := lo.Ternary(strings.Contains(m.text, "maximize"), nil, []string{"-a"})
		want := distinct(t, output(t, gecode, append(flags, stem+".std.fzn")...))
		assert.Equal(t, want, distinct(t, solved(t, dir, flat, flags...)), m.text)
	}
}
