package main

import (
	"context"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/internal/cli"
	"github.com/ramify/ramify/internal/oracle/installed"
)

type example struct{ predicate, text string }

// Each model uses globals that mznlib maps to the predicate beside it. Gecode gets
// MiniZinc's own definitions of them.
var models = []example{
	{"ramify_regular", everyGlobal()},
	{"fzn_all_different_int", `array [1..6] of var 1..6: q;
		constraint all_different(q) :: domain; constraint all_different([q[i] + i | i in 1..6]) :: bounds;
		constraint all_different([q[i] - i | i in 1..6]);`},
	{"ramify_circuit", `array [-1..2] of var -2..3: next; constraint circuit(next);`},
	{"ramify_table", `array [1..2] of var 0..3: x; array [1..2] of var bool: b; var bool: listed;
		constraint table(x, [| 1, 2 | 3, 0 | 4, 1 |]) /\ table(b, [| true, false | false, false |]);
		constraint listed <-> table(x, [| 3, 0 | 2, 2 |]);`},
	{"fzn_count_eq", `array [1..5] of var 0..3: x; var 0..3: v; var 0..5: n;
		constraint count(x, v, n) /\ count_geq(x, 0, 2) /\ count_gt(x, 1, n) /\ count_leq(x, 2, 1) /\ count_lt(x, v, 1) /\ count_neq(x, 3, n);
		constraint global_cardinality(x, [0, 3], [1, 0], [2, 1]);`},
	{"fzn_cumulative", `array [1..3] of var 0..2: s; var 0..2: d; var 0..3: r; var -1..2: b;
		constraint cumulative(s, [d, 2, 1], [r, 1, 1], b);`},
	{"fzn_disjunctive(", `array [1..3] of var 0..3: s; var -1..1: d; constraint disjunctive(s, [d, 3, 0]);`},
	{"fzn_disjunctive_strict", `array [1..3] of var 0..3: s; var -1..1: d; constraint disjunctive_strict(s, [d, 3, 0]);`},
	{"ramify_regular", `array [1..4] of var 0..3: x; array [1..2] of var -1..2: y;
		constraint regular(x, 3, 2, [| 2, 1 | 3, 1 | 0, 1 |], 1, {1, 3});
		constraint regular(y, 2, -1..0, array2d(1..2, -1..0, [2, 1, 0, 1]), 1, 1..2);`},
	{"fzn_all_different_int", `array [0..3] of var 0..6: f; array [2..5] of var 0..4: g; constraint inverse(f, g);`},
	{"array_int_maximum", `array [0..1, 2..3] of var 0..2: a; var -1..2: i; var 2..4: j; var -2..2: k;
		constraint a[i, j] = max(a) /\ min(a) = abs(k) mod 2 /\ (a[0, 2] div k = 1 xor element(i + 1, [k, 2], j));`},
	{"int_lin_le_imp", `var 0..5: a; var 0..5: b; var bool: p; var bool: q; constraint a + b > 7 \/ a - b > 3;
		constraint p -> (a in {1, 3, 5} /\ (a != b \/ q)) \/ (a = 4 /\ (p xor q)); constraint (a < b) + (a + b = 8) + (p = q) >= 1;`},
	{"ramify_bin_packing", `array [1..3] of var -1..3: bin; array [0..2] of var int: load; array [1..3] of var 3..4: other;
		constraint bin_packing_load(load, bin, [2, 0, 3]) /\ bin_packing_capa(array1d(0..2, [2, 5, 3]), bin, [3, 1, 2]) /\ bin_packing(4, other, [1, 2, 3]);`},
	{"ramify_diffn", `array [1..3] of var 0..1: x; array [1..3] of var 0..1: y; var 0..2: w; var -1..1: h;
		constraint diffn(x, y, [w, 1, 2], [1, 2, 0]) /\ diffn(x[1..2], y[1..2], [2, 2], [h, 2]);`},
	{"ramify_cumulative_opt", `array [1..3] of var opt 1..2: s; var 0..2: d; var 1..2: r; var 0..2: b;
		constraint cumulative([s[1], s[2], s[3], <>], [d, 2, 1, 1], [1, r, 1, 3], b);`},
	{"ramify_cumulative_opt", `array [1..3] of var opt 0..2: s; var -1..1: d; constraint disjunctive(s, [d, 2, 0]);`},
	{"ramify_disjunctive_strict_opt", `array [1..3] of var opt -1..1: s; var -1..1: d; constraint disjunctive_strict(s, [d, 2, 0]);`},
	{"array_var_int_element", `array [0..2] of var 1..3: x; array [2..4] of var 0..4: y; constraint sort(x, y);`},
	{"int_lin_le", `array [1..4] of var 0..3: take; constraint sum(i in 1..4)([5, 4, 6, 3][i] * take[i]) <= 20;
		var int: value = sum(i in 1..4)([10, 9, 13, 5][i] * take[i]); solve maximize value; output [show(value), "\n"];`},
}

// knownAnswers are models with all their solutions.
var knownAnswers = map[string]struct {
	text      string
	solutions []string
}{
	"a set variable":               {`var set of 1..3: s; constraint card(s) = 2; output [show([i | i in fix(s)])];`, []string{"[1, 2]", "[1, 3]", "[2, 3]"}},
	"a model that includes nosets": {`include "nosets.mzn"; var set of 1..2: s; constraint 1 in s; output [show(card(s))];`, []string{"1", "2"}},
	"an array of sets": {`array [1..3] of set of 1..3: near = [{2}, {1, 3}, {2}]; var 1..3: a; var 1..3: b;
		constraint b in near[a]; output ["\(a) \(b)"];`, []string{"1 2", "2 1", "2 3", "3 2"}},
	"a reified table of Booleans": {`array [1..2] of var bool: b; var bool: listed;
		constraint listed <-> table(b, [| true, false | false, false |]); output [show([bool2int(v) | v in b ++ [listed]])];`,
		[]string{"[0, 0, 1]", "[1, 0, 1]", "[0, 1, 0]", "[1, 1, 0]"}},
	"a sort": {`array [1..7] of var 0..200: y; constraint sort([170, 120, 190, 120, 150, 140, 160], y); output [show(y)];`,
		[]string{"[120, 120, 140, 150, 160, 170, 190]"}},
}

func TestThroughMiniZinc(t *testing.T) {
	installed.Program(t, "minizinc", "minizinc")
	installed.Program(t, "fzn-gecode", "flatzinc")
	if runtime.GOOS == "windows" {
		t.Skip("the solver would be installed outside the test's directory")
	}
	home := t.TempDir()
	t.Setenv("HOME", home)
	t.Setenv(asSolver, "1")
	t.Setenv("GORACE", "atexit_sleep_ms=0")
	for range 2 { // the second replaces the first
		require.Equal(t, cli.ExitOK, run([]string{"-install"}, io.Discard, os.Stderr))
	}
	minizinc := func(t *testing.T, model string, flags ...string) (stdout, stderr string) {
		ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
		defer cancel()
		var out, errs strings.Builder
		command := exec.CommandContext(ctx, "minizinc", append(flags, "m.mzn")...)
		command.Dir, command.Stdout, command.Stderr = t.TempDir(), &out, &errs
		require.NoError(t, os.WriteFile(filepath.Join(command.Dir, "m.mzn"), []byte(model), 0o600))
		_ = command.Run() // the callers look at what it printed
		return out.String(), errs.String()
	}
	for _, m := range lo.Ternary(testing.Short(), models[:1], models) {
		t.Run(strings.Trim(m.predicate, "("), func(t *testing.T) {
			t.Parallel()
			model, flat := `include "globals.mzn"; `+m.text, filepath.Join(t.TempDir(), "m.fzn")
			which := lo.Ternary(strings.Contains(model, "maximize"), "-f", "-a")
			theirs, complaint := minizinc(t, model, "--solver", "gecode", "-G", "std", which)
			want, status := split(theirs)
			require.Equal(t, complete, status, complaint)
			ours, complaint := minizinc(t, model, "--solver", "ramify", "--fzn", flat, which, "-p", "2", "-r", "5")
			got, status := split(ours)
			assert.Equal(t, complete, status, complaint)
			assert.NotContains(t, complaint, "annotation")
			assert.Equal(t, sorted(want), sorted(got))
			assert.Contains(t, string(lo.Must(os.ReadFile(flat))), "constraint "+m.predicate)
		})
	}
	for name, c := range knownAnswers {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			ours, complaint := minizinc(t, `include "globals.mzn"; `+c.text, "--solver", "ramify", "-a", "--non-unique")
			got, status := split(ours)
			assert.Equal(t, complete, status)
			assert.Empty(t, complaint)
			assert.ElementsMatch(t, c.solutions, lo.Map(got, func(s string, _ int) string { return strings.TrimSpace(s) }))
		})
	}
}
