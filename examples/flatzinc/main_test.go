package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/internal/cli"
)

const (
	separator     = "----------\n"
	complete      = "==========\n"
	unsatisfiable = "=====UNSATISFIABLE=====\n"
	unknown       = "=====UNKNOWN=====\n"
)

// asSolver, in the environment, makes the test binary the program itself.
const asSolver = "RAMIFY_TEST_AS_SOLVER"

func TestMain(m *testing.M) {
	if os.Getenv(asSolver) != "" {
		main()
	}
	os.Exit(m.Run())
}

func write(t require.TestingT, dir, model string) string {
	path := filepath.Join(dir, "m.fzn")
	_ = os.Remove(path) // to truncate a file may wait for the disk
	require.NoError(t, os.WriteFile(path, []byte(model), 0o600))
	return path
}

func solved(t require.TestingT, dir, model string, flags ...string) string {
	var stdout, stderr strings.Builder
	require.Equal(t, cli.ExitOK, run(append(flags, write(t, dir, model)), &stdout, &stderr), "%s\n%s", model, &stderr)
	return stdout.String()
}

func split(output string) (solutions []string, status string) {
	parts := strings.Split(output, separator)
	return parts[:len(parts)-1], parts[len(parts)-1]
}

func shown(values ...int) string {
	return strings.Join(lo.Map(values, func(v, _ int) string { return fmt.Sprintf("x = %d;\n%s", v, separator) }), "")
}

func TestFlagsDecideWhatIsPrinted(t *testing.T) {
	const head = "var 1..3: x :: output_var; solve :: int_search([x], input_order, indomain_min, complete) "
	for _, c := range []struct{ method, flags, want string }{
		{"satisfy", "", shown(1)},
		{"satisfy", "-i", shown(1)},
		{"satisfy", "-a", shown(1, 2, 3) + complete},
		{"satisfy", "-n 2", shown(1, 2)},
		{"satisfy", "-a -n 1", shown(1)},
		{"satisfy", "-n 4 -p 0 -r -1 -t 9223372036854775807", shown(1, 2, 3) + complete},
		{"maximize x", "", shown(3) + complete},
		{"maximize x", "-a", shown(1, 2, 3) + complete},
		{"maximize x", "-i", shown(1, 2, 3) + complete},
		{"maximize x", "-n 2", shown(1, 2)},
		{"minimize 7", "-a", shown(1) + complete},
	} {
		assert.Equal(t, c.want, solved(t, t.TempDir(), head+c.method+";", strings.Fields(c.flags)...), "%s with %s", c.method, c.flags)
	}
	assert.Regexp(t, `(?s)=\n%%%mzn-stat: initTime=[0-9.]+\n.* nodes=[1-9].* objective=3\n.* objectiveBound=3\n%%%mzn-stat-end\n$`,
		solved(t, t.TempDir(), head+"maximize x;", "-s"))
}

func TestArraysArePrintedWithTheirIndexSets(t *testing.T) {
	assert.Equal(t, "b = true;\ngrid = array2d(0..1, -1..0, [1, 5, -2, 5]);\nbs = array1d(1..2, [true, false]);\nnone = array1d(1..0, []);\n"+separator,
		solved(t, t.TempDir(), `var 5..5: x; var bool: b :: output_var = true;
			array [1..4] of var int: grid :: output_array([0..1, -1..0]) = [1, x, -2, x];
			array [1..2] of var bool: bs :: output_array([1..2]) = [b, false];
			array [1..0] of var int: none :: output_array([1..0]) = [];
			solve satisfy;`))
}

func TestHiddenVariablesNeitherRepeatNorInventASolution(t *testing.T) {
	// With x = 2, only a search shows that a, b and c cannot differ.
	assert.Equal(t, shown(3, 4)+complete, solved(t, t.TempDir(), `var 2..4: x :: output_var;
		var 1..4: a :: var_is_introduced; var 1..4: b; var 1..4: c :: is_defined_var;
		constraint int_le(a, x); constraint int_le(b, x); constraint int_le(c, x);
		constraint int_ne(a, b); constraint int_ne(a, c); constraint int_ne(b, c);
		solve satisfy;`, "-a"))
	assert.Equal(t, separator+complete, solved(t, t.TempDir(), "var 1..3: a; constraint int_ne(a, 2); solve satisfy;", "-a"))
	assert.Equal(t, unsatisfiable, solved(t, t.TempDir(), "var 1..0: unused; solve satisfy;"))
}

func TestAliasesShareTheirDomains(t *testing.T) {
	assert.Equal(t, shown(4, 8)+complete, solved(t, t.TempDir(), `var 0..8: x :: output_var; var {1, 2, 5, 7}: y; var int: z = y; var {3, 7, 9}: w;
		constraint int_lin_eq([1, -1], [x, z], 3); constraint int_lin_eq([-1, 1], [y, w], 2); constraint int_lin_eq([1, -1], [x, w], 1);
		solve satisfy;`, "-a"))
}

func TestValueChoicesGiveTheirOrder(t *testing.T) {
	for choice, want := range map[string][]int{
		"indomain_min": {1, 2, 3, 7, 12}, "indomain_split": {1, 2, 3, 7, 12}, "indomain_interval": {1, 2, 3, 7, 12}, "outdomain_max": {1, 2, 3, 7, 12},
		"indomain_max": {12, 7, 3, 2, 1}, "indomain_reverse_split": {12, 7, 3, 2, 1}, "outdomain_min": {12, 7, 3, 2, 1},
		"indomain_median": {3, 2, 7, 1, 12}, "indomain_middle": {7, 3, 2, 1, 12}, "unheard_of(1.5, \"a\")": {1, 2, 3, 7, 12},
	} {
		model := "var {1, 2, 3, 7, 12}: x :: output_var; solve :: int_search([x], input_order, " + choice + ", complete) satisfy;"
		assert.Equal(t, shown(want...)+complete, solved(t, t.TempDir(), model, "-a"), choice)
	}
}

func TestVariableChoicesTakeTheirVariableFirst(t *testing.T) {
	// Only the variable that is taken first can have its least value.
	for choice, c := range map[string]struct{ other, x string }{
		"first_fail": {"0..5", "0..2"}, "anti_first_fail": {"0..2", "0..5"}, "smallest": {"0..2", "-1..2"}, "largest": {"0..5", "{0, 9}"},
		"max_regret": {"0..9", "{0, 4, 5}"}, "occurrence": {"0..2", "0..5"}, "most_constrained": {"0..2", "0..2"}, "dom_w_deg": {"0..9", "0..2"},
	} {
		least := lo.Ternary(choice == "smallest", -1, 0)
		model := fmt.Sprintf(`var %s: other; var %s: x :: output_var; var 0..9: free;
			constraint int_lin_ne([1, 1], [other, x], %d); constraint int_ne(x, free);
			solve :: int_search([other, x], CHOICE, indomain_min, complete) satisfy;`, c.other, c.x, least)
		assert.Equal(t, shown(least), solved(t, t.TempDir(), strings.Replace(model, "CHOICE", choice, 1)), choice)
		assert.NotEqual(t, shown(least), solved(t, t.TempDir(), strings.Replace(model, "CHOICE", "input_order", 1)), choice)
	}
}

func TestEachUnknownAnnotationGetsOneWarning(t *testing.T) {
	path := write(t, t.TempDir(), `var 1..4: x :: output_var :: pretty; var 1..4: y :: var_is_introduced :: pretty :: mzn_path("m");
		constraint int_ne(x, y) :: domain :: strong(very);
		solve :: seq_search([int_search([x], frist_fail, indomain_mxa, complete), int_search([y], frist_fail, indomain, lds(2))])
			:: my_own(3) :: restart_luby(5) :: warm_start([y], [2]) satisfy;`)
	var want string
	for i, names := range [][]string{{"pretty"}, {"strong"}, {"frist_fail", "indomain_mxa", "lds", "my_own"}} {
		for _, name := range names {
			want += fmt.Sprintf("%s:%d: warning: the annotation %q is not known here, and is ignored\n", path, i+1, name)
		}
	}
	for _, flag := range []string{"-a", "-f"} {
		var stdout, stderr strings.Builder
		require.Equal(t, cli.ExitOK, run([]string{flag, path}, &stdout, &stderr))
		assert.Equal(t, want, stderr.String())
		assert.Contains(t, stdout.String(), separator)
	}
}

func TestAWarmStartIsTriedFirst(t *testing.T) {
	const model = `var 1..99: y; var bool: b; var 0..200: x :: output_var; var 1..9: unused; constraint int_lin_eq([1, -2], [x, y], 0); constraint int_le_reif(y, 50, b);
		solve :: warm_start_array([warm_start([y, 3, unused, x], [37, 3, 2]), warm_start([b], [true]), warm_start([y], [5])]) `
	assert.Equal(t, shown(74), solved(t, t.TempDir(), model+"satisfy;"))
	assert.Equal(t, shown(74), solved(t, t.TempDir(), model+"minimize x;", "-n", "1"))
	assert.Equal(t, shown(2)+complete, solved(t, t.TempDir(), model+"minimize x;"))
}

func TestASearchLearnsUnlessItsOrderIsGiven(t *testing.T) {
	const head = `var 1..3: x :: output_var; var 1..3: y; var 1..3: z; var 1..3: w;
		constraint fzn_all_different_int([x, y, z, w]); solve `
	const order = ":: int_search([x], input_order, indomain_min, complete) "
	const learned = `(?s)UNSATISFIABLE.* failures=[1-9].* nogoods=[1-9]`
	assert.Regexp(t, learned, solved(t, t.TempDir(), head+"satisfy;", "-s"))
	assert.Regexp(t, learned, solved(t, t.TempDir(), head+order+"maximize x;", "-s", "-f"))
	assert.NotContains(t, solved(t, t.TempDir(), head+order+"satisfy;", "-s"), "nogoods")
	assert.NotContains(t, solved(t, t.TempDir(), head+"satisfy;", "-s", "-f", "-a"), "nogoods")
}

// To label the outputs first would go through every increasing y.
func TestOutputsThatHiddenVariablesDecideAreFound(t *testing.T) {
	values := []int{170, 120, 190, 120, 150, 140, 160}
	var model strings.Builder
	for i := range values {
		fmt.Fprintf(&model, "var 0..200: y%d; var 1..7: p%[1]d :: var_is_introduced;\n", i)
	}
	model.WriteString("array [1..7] of var int: y :: output_array([1..7]) = [y0, y1, y2, y3, y4, y5, y6];\n")
	for i, v := range values {
		fmt.Fprintf(&model, "constraint array_var_int_element(p%d, y, %d); constraint int_le(y%d, y%[1]d);\n", i, v, max(i-1, 0))
	}
	model.WriteString("constraint fzn_all_different_int([p0, p1, p2, p3, p4, p5, p6]); solve satisfy;")
	assert.Equal(t, "y = array1d(1..7, [120, 120, 140, 150, 160, 170, 190]);\n"+separator, solved(t, t.TempDir(), model.String()))
}

func TestADefaultRangeProvesNothing(t *testing.T) {
	const doubt = "% The search ended, but"
	for _, c := range []struct{ items, solutions, status string }{
		{"solve maximize x;", shown(1<<31 - 1), doubt},
		{"constraint int_lin_eq([1, -2], [x, y], 0); solve maximize x;", shown(1<<31 - 2), doubt},
		{"constraint int_div(x, 3000000000, 1); solve satisfy;", "", doubt},
		{"constraint int_le(5, y); constraint int_lt(y, x); solve minimize x;", shown(6), complete},
		{"constraint int_eq(y, 100000); constraint int_times(y, y, x); solve maximize x;", shown(1e10), complete},
		{"constraint int_eq(y, 40); constraint int_pow(2, y, x); solve minimize x;", shown(1 << 40), complete},
		{"constraint int_abs(x, y); constraint int_le(y, 3); solve minimize x;", shown(-3), complete},
		{"constraint int_lt(x, 0); constraint int_lt(0, x); solve satisfy;", "", unsatisfiable},
	} {
		output := solved(t, t.TempDir(), "var int: x :: output_var; var int: y;"+
			strings.Replace(c.items, "solve", "solve :: int_search([x], input_order, "+lo.Ternary(strings.Contains(c.items, "maximize"), "indomain_max", "indomain_min")+", complete)", 1))
		assert.True(t, strings.HasPrefix(output, c.solutions+c.status), "%s\n%s", c.items, output)
		if c.status == doubt {
			assert.NotContains(t, output, complete)
			assert.Equal(t, c.solutions == "", strings.HasSuffix(output, unknown))
		}
	}
}

// pigeons has solutions in which x, the greatest of 20 distinct values, is 20, and
// takes far too long to show that it cannot be less.
func pigeons(most int) string {
	names := lo.Times(20, func(i int) string { return fmt.Sprint("p", i) })
	model := fmt.Sprintf("var 1..%d: x :: output_var;\n", most)
	for _, name := range names {
		model += fmt.Sprintf("var 1..20: %s; constraint int_le(%[1]s, x);\n", name)
	}
	return model + fmt.Sprintf("constraint fzn_all_different_int([%s]); solve :: int_search([%[1]s], input_order, indomain_min, complete) ", strings.Join(names, ","))
}

func TestATimeLimitPrintsTheBestSoFar(t *testing.T) {
	assert.Contains(t, []string{shown(20), unknown}, solved(t, t.TempDir(), pigeons(20)+"minimize x;", "-t", "100"))
	assert.Equal(t, unknown, solved(t, t.TempDir(), pigeons(19)+"satisfy;", "-t", "20"))
	assert.Equal(t, unknown, solved(t, t.TempDir(), pigeons(19)+"satisfy;", "-t", "20", "-a"))
}

func TestASignalEndsTheSearchInOrder(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows cannot send these signals")
	}
	for _, signal := range []os.Signal{os.Interrupt, syscall.SIGTERM} {
		command := exec.CommandContext(t.Context(), os.Args[0], "-i", "-s", write(t, t.TempDir(), pigeons(20)+"minimize x;"))
		command.Env = append(os.Environ(), asSolver+"=1", "GORACE=atexit_sleep_ms=0")
		stdout := bufio.NewReader(lo.Must(command.StdoutPipe()))
		require.NoError(t, command.Start())
		require.Equal(t, "x = 20;\n", lo.Must(stdout.ReadString('\n')))
		require.NoError(t, command.Process.Signal(signal))
		rest := string(lo.Must(io.ReadAll(stdout)))
		require.NoError(t, command.Wait())
		assert.Contains(t, rest, "objective=20")
		assert.NotContains(t, rest, complete)
	}
}

type brokenPipe struct{}

func (brokenPipe) Write([]byte) (int, error) { return 0, errors.New("broken pipe") }

func TestOutputThatFailsEndsTheSearch(t *testing.T) {
	var stderr strings.Builder
	path := write(t, t.TempDir(), "var 1..1000000000000: x :: output_var; solve satisfy;")
	assert.Equal(t, cli.ExitFailed, run([]string{"-a", path}, brokenPipe{}, &stderr))
	assert.Contains(t, stderr.String(), "broken pipe")
}

func TestABadModelGetsItsLineAndCause(t *testing.T) {
	for item, want := range map[string]string{
		"var 0.0..1.0: f;":                                         "float variable",
		"var set of 1..3: s;":                                      "set variable",
		"var 0..9223372036854775807: y;":                           "beyond the limit",
		"constraint float_le(1.0, 2.0);":                           "floats and set variables",
		"constraint gecode_nooverlap([x]);":                        "no such constraint",
		"constraint int_times_reif(x, x, x, true);":                "no such constraint",
		"constraint int_le(x);":                                    "expected 2 arguments, found 1",
		"constraint int_le([x], 1);":                               "argument 1: expected var int",
		"constraint int_le(x, 9223372036854775807);":               "beyond the limit",
		"constraint bool_clause([x], []);":                         "argument 1: expected an array of var bool",
		"constraint int_lin_le([1, 2], [x], 1);":                   "2 and 1 items",
		"constraint ramify_bin_packing([x], [-1], 1, [z]);":        "a size is negative",
		"constraint ramify_table([x, x], [1]);":                    "in each row",
		"constraint ramify_regular([x], 2, 2, [1], 1, {1});":       "each state and symbol",
		"constraint int_lin_le([4000000000000000, 3], [x, z], 1);": "could overflow",
	} {
		var stdout, stderr strings.Builder
		path := write(t, t.TempDir(), "var 0..1000000: x; var -5..5: z;\n"+item+"\nsolve satisfy;")
		assert.Equal(t, cli.ExitFailed, run([]string{path}, &stdout, &stderr), item)
		assert.Contains(t, stderr.String(), path+":2: ", item)
		assert.Contains(t, stderr.String(), want, item)
		assert.Empty(t, stdout.String(), item)
	}
}

func TestBadFlagsAreRefused(t *testing.T) {
	for _, args := range []string{"", "a b", "-n -1 a", "-t 1s a", "-p 99999 a", "-install a", "-z a"} {
		assert.Equal(t, cli.ExitUsage, run(strings.Fields(args), io.Discard, io.Discard), args)
	}
	assert.Equal(t, cli.ExitOK, run([]string{"-h"}, io.Discard, io.Discard))
}

func FuzzSolve(f *testing.F) {
	f.Add(pigeons(20) + "minimize x;")
	f.Add("var int: x :: output_var; var {1, 5}: y = x; constraint int_pow(x, y, x); constraint ramify_regular([x], 1, 1, [1], 1, 1..1); solve satisfy;")
	f.Add("var 0..3: x; var 0..9: y; var bool: b; constraint int_lin_eq([2, -1], [x, y], 1) :: domain; constraint array_bool_xor([b, b], b); solve maximize y;")
	f.Fuzz(func(t *testing.T, model string) {
		var stderr strings.Builder
		if run([]string{"-t", "20", "-n", "3", write(t, t.TempDir(), model)}, io.Discard, &stderr) != cli.ExitOK {
			require.Regexp(t, `m\.fzn:[1-9]\d*: `, stderr.String())
		}
	})
}
