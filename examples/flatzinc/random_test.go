package main

import (
	"fmt"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/internal/oracle/installed"
	"github.com/ramify/ramify/internal/oracle/proptest"
)

// A random model has x0 to x3, which are integers, and x4 to x6, which are Booleans.
const integers, variables = 4, 7

type randomModel struct {
	t           *rapid.T
	forGecode   bool
	domains     [][]int
	text        strings.Builder
	constraints []func(values []int) bool
	mentioned   [variables]bool
	unused      []int // by the constraint that is being drawn
}

// A term is some FlatZinc, and its values given those of the variables.
type term struct {
	text   string
	values func([]int) []int
}

func constant(text string, values ...int) term {
	return term{text, func([]int) []int { return values }}
}

func joined[T any](items []T, text func(T) string) string {
	return strings.Join(lo.Map(items, func(item T, _ int) string { return text(item) }), ", ")
}

func (m *randomModel) number(least, most int) int { return rapid.IntRange(least, most).Draw(m.t, "n") }

func oneOf[T any](m *randomModel, items ...T) T { return rapid.SampledFrom(items).Draw(m.t, "choice") }

func (m *randomModel) set() term {
	if m.number(0, 1) == 0 {
		least := m.number(-3, 1)
		size := m.number(2, 5)
		return constant(fmt.Sprintf("%d..%d", least, least+size-1), lo.RangeFrom(least, size)...)
	}
	values := lo.Uniq(lo.Times(4, func(int) int { return m.number(-3, 4) }))
	slices.Sort(values)
	return constant("{"+joined(values, strconv.Itoa)+"}", values...)
}

func (m *randomModel) term(letter byte, length int) term {
	switch letter {
	case 's':
		return m.set()
	case 'c', 'n':
		v := m.number(lo.Ternary(letter == 'n', 0, -3), 3)
		return constant(strconv.Itoa(v), v)
	case 'x', 'b':
		free := lo.Filter(m.unused, func(i, _ int) bool { return i < integers == (letter == 'x') })
		if len(free) > 0 && m.number(0, 5) < 5 {
			i := oneOf(m, free...)
			if m.mentioned[i] = true; m.forGecode { // whose propagators may take their variables to be distinct
				m.unused = lo.Without(m.unused, i)
			}
			return term{fmt.Sprint("x", i), func(values []int) []int { return values[i : i+1] }}
		}
		if letter == 'x' {
			return m.term('c', 0)
		}
		v := m.number(0, 1)
		return constant(strconv.FormatBool(v == 1), v)
	case 'T':
		return m.term('C', length*m.number(0, 12))
	}
	items := lo.Times(length, func(int) term { return m.term(letter|0x20, 0) })
	return term{"[" + joined(items, func(item term) string { return item.text }) + "]", func(values []int) []int {
		return lo.Map(items, func(item term, _ int) int { return item.values(values)[0] })
	}}
}

func (m *randomModel) constrain(d definition) {
	m.unused = lo.Range(variables)
	needsItems := m.forGecode || d.name == "ramify_table" || d.name == "fzn_cumulative"
	length := m.number(lo.Ternary(needsItems, 1, 0), 3)
	terms := lo.Map([]byte(d.signature), func(letter byte, _ int) term { return m.term(letter, length) })
	fmt.Fprintf(&m.text, "constraint %s(%s)%s;\n", d.name, joined(terms, func(t term) string { return t.text }), oneOf(m, "", " :: domain", " :: bounds"))
	m.constraints = append(m.constraints, func(values []int) bool {
		return d.holds(lo.Map(terms, func(t term, _ int) []int { return t.values(values) }))
	})
}

// drawModel returns one with a constraint of the kind first, and up to two others.
func drawModel(t *rapid.T, first definition, forGecode bool) *randomModel {
	m := &randomModel{t: t, forGecode: forGecode}
	var unbounded []string
	for i := range variables {
		domain := constant("bool", 0, 1)
		if i < integers {
			domain = m.set()
		}
		m.domains = append(m.domains, domain.values(nil))
		if i < integers && !forGecode && m.number(0, 5) == 5 {
			unbounded, domain.text = append(unbounded, fmt.Sprintf("constraint set_in(x%d, %s);\n", i, domain.text)), "int"
		}
		fmt.Fprintf(&m.text, "var %s: x%d :: output_var;\n", domain.text, i)
	}
	m.text.WriteString(strings.Join(unbounded, ""))
	m.constrain(first)
	kinds := lo.Filter(definitions, func(d definition, _ int) bool { return !forGecode || d.inGecode() })
	// Every subtest has the same seed, so counting from first is what varies the others.
	start := slices.IndexFunc(kinds, func(d definition) bool { return d.name == first.name })
	for range m.number(0, 2) {
		m.constrain(kinds[(start+m.number(0, len(kinds)-1))%len(kinds)])
	}
	// One variable that is free tests as much as several, which multiply the solutions.
	for i := 1; i < variables; i++ {
		if !m.mentioned[i] {
			m.domains[i] = m.domains[i][:1]
			fmt.Fprintf(&m.text, lo.Ternary(i < integers, "constraint int_eq(x%d, %d);\n", "constraint bool2int(x%d, %d);\n"), i, m.domains[i][0])
		}
	}
	return m
}

func (m *randomModel) search() string {
	pick := oneOf(m, "input_order", "first_fail", "anti_first_fail", "smallest", "largest", "occurrence", "most_constrained", "max_regret", "dom_w_deg", "impact")
	try := oneOf(m, "indomain", "indomain_min", "indomain_max", "indomain_middle", "indomain_median", "indomain_random", "indomain_split",
		"indomain_split_random", "indomain_reverse_split", "indomain_interval", "outdomain_min", "outdomain_max", "outdomain_median", "outdomain_random")
	return oneOf(m, "", ":: restart_luby(10)",
		fmt.Sprintf(":: seq_search([int_search([x2, 1, x0, x3], %s, %s, complete), bool_search([x5, x4], %[1]s, %[2]s, complete)])", pick, try))
}

// bruteForce returns the solutions, as they are printed.
func (m *randomModel) bruteForce() map[string][]int {
	found := map[string][]int{}
	var extend func(values []int)
	extend = func(values []int) {
		if len(values) < variables {
			for _, v := range m.domains[len(values)] {
				extend(append(values, v))
			}
		} else if lo.EveryBy(m.constraints, func(holds func([]int) bool) bool { return holds(values) }) {
			var b strings.Builder
			for i, v := range values {
				b.WriteString("x" + strconv.Itoa(i) + " = " + lo.Ternary(i < integers, strconv.Itoa(v), strconv.FormatBool(v == 1)) + ";\n")
			}
			found[b.String()] = slices.Clone(values)
		}
	}
	extend(make([]int, 0, variables))
	return found
}

func sorted(texts []string) string { return strings.Join(slices.Sorted(slices.Values(texts)), "\n") }

func TestRandomModelsAgreeWithBruteForce(t *testing.T) {
	dir := t.TempDir()
	for _, d := range definitions {
		t.Run(d.name, func(t *testing.T) {
			proptest.Check(t, lo.Ternary(testing.Short(), 1, 8), func(t *rapid.T) {
				m := drawModel(t, d, false)
				want, head := m.bruteForce(), m.text.String()+"solve "+m.search()
				flags := oneOf(m, nil, []string{"-f"}, []string{"-p", "2"})
				solutions, status := split(solved(t, dir, head+" satisfy;", append(flags, "-a")...))
				require.Equal(t, sorted(lo.Keys(want)), sorted(solutions), head)
				require.Equal(t, lo.Ternary(len(want) > 0, complete, unsatisfiable), status, head)

				method, i := oneOf(m, "minimize", "maximize"), m.number(0, integers-1)
				solutions, ending := split(solved(t, dir, fmt.Sprintf("%s %s x%d;", head, method, i), flags...))
				require.Equal(t, status, ending, head)
				if costs := lo.MapToSlice(want, func(_ string, values []int) int { return values[i] }); len(costs) > 0 {
					require.Len(t, solutions, 1)
					require.Contains(t, want, solutions[0], head)
					require.Equal(t, lo.Ternary(method == "minimize", lo.Min(costs), lo.Max(costs)), want[solutions[0]][i], head)
				}
			})
		})
	}
}

func TestRandomModelsAgreeWithGecode(t *testing.T) {
	installed.Program(t, "fzn-gecode", "flatzinc")
	for _, d := range lo.Filter(definitions, func(d definition, i int) bool { return d.inGecode() && (!testing.Short() || i%4 == 0) }) {
		t.Run(d.name, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			proptest.Check(t, 1, func(t *rapid.T) {
				model := drawModel(t, d, true).text.String() + "solve satisfy;\n"
				theirs, err := exec.Command("fzn-gecode", "-a", write(t, dir, model)).CombinedOutput()
				require.NoError(t, err, "%s\n%s", model, theirs)
				want, wantStatus := split(string(theirs))
				got, status := split(solved(t, dir, model, "-a"))
				require.Equal(t, sorted(want), sorted(got), model)
				require.Equal(t, wantStatus, status, model)
			})
		})
	}
}
