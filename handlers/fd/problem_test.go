package fd_test

import (
	"cmp"
	"context"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/fd"
	"github.com/ramify/ramify/internal/oracle/proptest"
	"github.com/ramify/ramify/internal/oracle/skip"
	"github.com/ramify/ramify/logic"
)

// A puzzle is random rules, each beside its definition.
type puzzle struct {
	vars    []fd.Var
	domains [][]int
	rules   []fd.Constraint
	holds   []func(values []int) bool
}

func drawPuzzle(t *rapid.T, mostRules int) *puzzle {
	// rapid's own numbers favour the ends of a range, which makes most rules trivial.
	random, p := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0)), &puzzle{}
	for range 6 {
		values := lo.Filter(lo.Range(5), func(v, _ int) bool { return v == 2 || random.IntN(6) > 0 })
		p.vars, p.domains = append(p.vars, fd.OneOf(values...)), append(p.domains, values)
	}
	for range rapid.IntRange(1, mostRules).Draw(t, "rules") {
		rule, holds := p.drawRule(random, random.Perm(len(p.vars)))
		p.rules, p.holds = append(p.rules, rule), append(p.holds, holds)
	}
	t.Logf("domains %v, rules %v", p.domains, p.rules)
	return p
}

func dot(weights, values []int) int {
	return lo.Sum(lo.Map(weights, func(w, i int) int { return w * values[i] }))
}

func (p *puzzle) drawRule(random *rand.Rand, order []int) (fd.Constraint, func([]int) bool) {
	c := random.IntN(5)
	x := lo.Map(order, func(i, _ int) fd.Var { return p.vars[i] })
	weights := lo.Times(4, func(int) int { return random.IntN(7) - 3 })
	total, lengths := 2*lo.Sum(weights)+c, []int{1, 2, 1, 1}
	rows := lo.Times(40, func(int) []int { return lo.Times(3, func(int) int { return random.IntN(5) }) })
	tasks := storedTasks(x[:4], fd.Consts(lengths...), fd.Consts(1, 1, 2, 1))
	kinds := []lo.Tuple2[fd.Constraint, func(v []int) bool]{
		{A: fd.Le(fd.WeightedSum(weights, x[:4]), total), B: func(v []int) bool { return dot(weights, v) <= total }},
		{A: fd.Eq(fd.WeightedSum(weights, x[:4]), total), B: func(v []int) bool { return dot(weights, v) == total }},
		{A: fd.Ne(fd.Add(x[0], x[1]), x[2].Plus(c)), B: func(v []int) bool { return v[0]+v[1] != v[2]+c }},
		{A: fd.Or(fd.Lt(x[0], x[1]), fd.Eq(x[2], c), fd.In(x[3], 0, 3)), B: func(v []int) bool { return v[0] < v[1] || v[2] == c || v[3]%3 == 0 }},
		{A: fd.Or(fd.Ne(x[0], c), fd.Between(x[1].Plus(1), c, c+1), fd.Gt(c, x[2])), B: func(v []int) bool { return v[0] != c || v[1] == c || v[1] == c-1 || v[2] < c }},
		{A: fd.Not(fd.All(fd.Le(x[0], c), fd.Between(x[1], 1, c), fd.Ne(2, x[2]))), B: func(v []int) bool { return v[0] > c || v[1] < 1 || v[1] > c || v[2] == 2 }},
		{A: fd.Reify(fd.Or(fd.Eq(x[0], c), fd.Ge(x[1], 3)), x[2].Plus(-2)), B: func(v []int) bool { return v[2] == lo.Ternary(v[0] == c || v[1] >= 3, 3, 2) }},
		{A: fd.Not(fd.Between(x[0], c, c+1)), B: func(v []int) bool { return v[0] < c || v[0] > c+1 }},
		{A: fd.Distinct(x[:4]...), B: func(v []int) bool { return storedDistinct(v[:4]) }},
		{A: fd.DistinctBounds(x[:4]...), B: func(v []int) bool { return storedDistinct(v[:4]) }},
		{A: fd.DistinctDomain(x[:4]...), B: func(v []int) bool { return storedDistinct(v[:4]) }},
		{A: fd.Element(x[1:5], x[0], x[5]), B: func(v []int) bool { return v[0] < 4 && v[1+v[0]] == v[5] }},
		{A: fd.Max(x[:3], x[3]), B: func(v []int) bool { return slices.Max(v[:3]) == v[3] }},
		{A: fd.Product(x[0], x[1].Plus(-2), x[2]), B: func(v []int) bool { return v[0]*(v[1]-2) == v[2] }},
		{A: fd.Count(x[:4], x[4], x[5]), B: func(v []int) bool { return lo.Count(v[:4], v[4]) == v[5] }},
		{A: fd.Table(x[:3], rows), B: func(v []int) bool { return lo.SomeBy(rows, func(r []int) bool { return slices.Equal(r, v[:3]) }) }},
		{A: fd.NoOverlap(tasks[:3]...), B: func(v []int) bool { return storedLoad(v[:3], lengths, []int{1, 1, 1}) == 1 }},
		{A: fd.Cumulative(fd.Const(2), tasks...), B: func(v []int) bool { return storedLoad(v[:4], lengths, []int{1, 1, 2, 1}) <= 2 }},
		{A: oddSum(x[:3]), B: func(v []int) bool { return lo.Sum(v[:3])%2 == 1 }},
	}
	rule, holds := kinds[random.IntN(len(kinds))].Unpack()
	return rule, func(values []int) bool { return holds(lo.Map(order, func(i, _ int) int { return values[i] })) }
}

func oddSum(xs []fd.Var) fd.Constraint {
	return fd.Propagator(xs, func(d *fd.Narrower) bool {
		return lo.SomeBy(xs, func(x fd.Var) bool { return d.Min(x) < d.Max(x) }) || lo.SumBy(xs, d.Min)%2 == 1
	})
}

// solutions is the brute force, for some of the rules.
func (p *puzzle) solutions(rules []int) [][]int {
	return tuples(p.domains, func(v []int) bool { return lo.EveryBy(rules, func(i int) bool { return p.holds[i](v) }) })
}

// A weighted is a puzzle with objectives.
type weighted struct {
	*puzzle
	problem fd.Problem
	weights [][]int
	all     [][]int // the solutions
}

func drawWeighted(t *rapid.T, mostObjectives int) weighted {
	w := weighted{puzzle: drawPuzzle(t, 5)}
	w.all, w.problem = w.solutions(lo.Range(len(w.rules))), fd.Problem{Rules: w.rules, Hint: map[fd.Var]int{}}
	for range rapid.IntRange(1, mostObjectives).Draw(t, "objectives") {
		weights := rapid.SliceOfN(rapid.IntRange(-4, 4), 6, 6).Draw(t, "weights")
		w.weights = append(w.weights, weights)
		w.problem.Objectives = append(w.problem.Objectives, fd.Objective{Sum: fd.WeightedSum(weights, w.vars), Maximize: rapid.Bool().Draw(t, "Maximize")})
	}
	for i, value := range rapid.SliceOfN(rapid.IntRange(-1, 5), 0, 6).Draw(t, "Hint") {
		w.problem.Hint[w.vars[i]] = value
	}
	if rapid.Bool().Draw(t, "advised") {
		w.problem.Branchings = []fd.Branching{{Vars: w.vars, Pick: fd.Pick(rapid.IntRange(0, 3).Draw(t, "Pick")), Try: fd.Try(rapid.IntRange(0, 4).Draw(t, "Try"))}}
	}
	w.problem.Search.Workers = rapid.IntRange(1, 3).Draw(t, "Workers")
	return w
}

// costs are those of a solution, each as one to minimise.
func (w weighted) costs(values []int) []int {
	return lo.Map(w.weights, func(weights []int, i int) int { return w.sign(i) * dot(weights, values) })
}

func (w weighted) sign(objective int) int {
	return lo.Ternary(w.problem.Objectives[objective].Maximize, -1, 1)
}

// check holds all that an outcome claims to brute force.
func (w weighted) check(t *rapid.T, out bb.Outcome[fd.Solution, int]) {
	if len(w.all) == 0 {
		require.False(t, out.Found())
		return
	}
	best := slices.MinFunc(lo.Map(w.all, func(v []int, _ int) []int { return w.costs(v) }), slices.Compare)
	require.NotEqual(t, bb.Infeasible, out.Status)
	if out.Bounded {
		require.LessOrEqual(t, w.sign(0)*out.Bound, best[0])
	}
	if out.Found() {
		values := out.Solution.Values(w.vars)
		require.True(t, lo.EveryBy(w.holds, func(holds func([]int) bool) bool { return holds(values) }), "%v breaks a rule", values)
		require.Equal(t, dot(w.weights[0], values), out.Cost)
		if out.Status == bb.Optimal {
			require.Equal(t, best, w.costs(values))
		}
	}
}

func (w weighted) proof() bb.Status { return lo.Ternary(len(w.all) > 0, bb.Optimal, bb.Infeasible) }

func TestSolveAgreesWithBruteForce(t *testing.T) {
	proptest.Check(t, 200, func(t *rapid.T) {
		w := drawWeighted(t, 3)
		out, err := w.problem.Solve(context.Background())
		require.NoError(t, err)
		w.check(t, out)
		require.Equal(t, w.proof(), out.Status)
	})
}

func TestSolveWithAGapIsWithinIt(t *testing.T) {
	proptest.Check(t, 200, func(t *rapid.T) {
		w, gap := drawWeighted(t, 2), rapid.IntRange(1, 6).Draw(t, "gap")
		w.problem.Search.AbsoluteGap = gap
		out, err := w.problem.Solve(context.Background())
		require.NoError(t, err)
		w.check(t, out)
		if require.Equal(t, len(w.all) > 0, out.Found()); out.Found() {
			require.LessOrEqual(t, w.sign(0)*(out.Cost-out.Bound), gap)
		}
	})
}

func TestSolveResumesInPieces(t *testing.T) {
	directory, files := t.TempDir(), 0
	proptest.Check(t, 30, func(t *rapid.T) {
		w := drawWeighted(t, 2)
		files++
		w.problem.Search.Checkpoint = bb.Checkpoint{File: filepath.Join(directory, strconv.Itoa(files)), ID: "some have a Propagator"}
		for nodes := int64(1); ; nodes *= 2 {
			w.problem.Search.MaxNodes, w.problem.Search.Workers = nodes, rapid.IntRange(1, 2).Draw(t, "Workers")
			w.problem.Search.AbsoluteGap = lo.Ternary(nodes < 64, rapid.IntRange(0, 3).Draw(t, "gap"), 0)
			out, err := w.problem.Solve(context.Background())
			require.NoError(t, err)
			if w.check(t, out); out.Status == w.proof() {
				return
			}
			require.Less(t, nodes, int64(1<<20))
		}
	})
}

func TestExplainGivesAMinimalConflict(t *testing.T) {
	proptest.Check(t, 200, func(t *rapid.T) {
		p := drawPuzzle(t, 14)
		conflict, err := fd.Problem{Rules: p.rules}.Explain(context.Background())
		require.NoError(t, err)
		if len(conflict) == 0 {
			require.NotEmpty(t, p.solutions(lo.Range(len(p.rules))))
			return
		}
		require.IsIncreasing(t, conflict)
		require.Empty(t, p.solutions(conflict), "%v can hold", conflict)
		for _, rule := range conflict {
			require.NotEmpty(t, p.solutions(lo.Without(conflict, rule)), "%d is spare in %v", rule, conflict)
		}
	})
}

// golomb is the shortest ruler with so many marks, no two pairs of which are equally far apart.
func golomb(n int) fd.Problem {
	marks := append(fd.Consts(0), fd.Ints(n-1, 1, n*n)...)
	var rules []fd.Constraint
	var distances []fd.Var
	for j := range marks {
		for i := range j {
			distances = append(distances, fd.Int(1, n*n))
			rules = append(rules, fd.Eq(fd.Sub(marks[j], marks[i]), distances[len(distances)-1]))
		}
	}
	return fd.Problem{Rules: append(rules, fd.Distinct(distances...)), Objectives: []fd.Objective{{Var: marks[n-1]}}}
}

// This one has enough failures to drop nogoods, and for workers to divide it.
func TestSolveProvesAPublishedRuler(t *testing.T) {
	for _, workers := range lo.Ternary(testing.Short(), []int{3}, []int{1, 3}) {
		p := golomb(8)
		p.Search.Workers, p.Statistics = workers, new(fd.Statistics)
		out, err := p.Solve(t.Context())
		require.NoError(t, err)
		assert.Equal(t, bb.Optimal, out.Status)
		assert.Equal(t, 34, out.Cost)
		assert.Greater(t, p.Statistics.Nogoods.Load(), int64(1000))
	}
}

func TestAResumedProblemKeepsWhatItLearned(t *testing.T) {
	whole, err := golomb(7).Solve(t.Context())
	require.NoError(t, err)
	file := filepath.Join(t.TempDir(), "ruler")
	// No piece could finish alone.
	for piece := 0; ; piece++ {
		p := golomb(7)
		p.Search.Checkpoint.File, p.Search.MaxNodes, p.Search.Seed = file, whole.Nodes/4, uint64(piece)
		out, err := p.Solve(t.Context())
		require.NoError(t, err)
		if require.Less(t, piece, 40); out.Status == bb.Optimal {
			assert.Equal(t, 25, out.Cost)
			return
		}
	}
}

func TestACheckpointKnowsItsProblem(t *testing.T) {
	file := filepath.Join(t.TempDir(), "knapsack")
	solve := func(capacity int, more func(xs []fd.Var) fd.Constraint) error {
		xs := fd.Bools(4)
		p := fd.Problem{
			Rules:      []fd.Constraint{fd.Le(fd.WeightedSum([]int{2, 3, 4, 5}, xs), capacity), more(xs)},
			Objectives: []fd.Objective{{Sum: fd.WeightedSum([]int{3, 4, 6, 7}, xs), Maximize: true}},
		}
		p.Search.Checkpoint.File = file
		_, err := p.Solve(t.Context())
		return err
	}
	nothing := func([]fd.Var) fd.Constraint { return fd.All() }
	require.ErrorContains(t, solve(9, oddSum), "ID", "a function cannot be digested")
	require.NoError(t, solve(9, nothing))
	require.NoError(t, solve(9, nothing))
	require.ErrorIs(t, solve(8, nothing), bb.ErrCheckpoint)
	require.ErrorIs(t, solve(9, func(xs []fd.Var) fd.Constraint { return fd.Ne(xs[0], xs[1]) }), bb.ErrCheckpoint)
}

func TestProblemsWithOneDigestHaveTheSameSolutions(t *testing.T) {
	skip.IfShort(t)
	known := map[string]string{}
	for seed := range uint64(800) {
		// The rules are over the same variables in the same places, so they differ in little.
		p := &puzzle{vars: fd.Ints(6, 0, 3), domains: slices.Repeat([][]int{{0, 1, 2, 3}}, 6)}
		rule, holds := p.drawRule(rand.New(rand.NewPCG(seed, 0)), lo.Range(6))
		search, _, err := fd.Problem{Rules: []fd.Constraint{fd.Ge(fd.Sum(p.vars...), 0), rule}}.Prepare(t.Context())
		require.NoError(t, err)
		if id := search.Checkpoint.ID; id != "" {
			solutions := lo.Map(tuples(p.domains, holds), func(v []int, _ int) rune { return rune(dot([]int{1, 4, 16, 64, 256, 1024}, v)) })
			known[id] = cmp.Or(known[id], "of "+string(solutions))
			require.Equal(t, known[id], "of "+string(solutions), "%v from seed %d", rule, seed)
		}
	}
	assert.Less(t, len(known), 400, "many rules come again")
}

func TestAHintIsTheFirstSolution(t *testing.T) {
	xs, wanted := fd.Ints(20, 0, 19), rand.New(rand.NewPCG(1, 2)).Perm(20)
	p := fd.Problem{Rules: []fd.Constraint{fd.Distinct(xs...)}, Hint: lo.FromPairs(lo.ZipBy2(xs, wanted, func(x fd.Var, v int) lo.Entry[fd.Var, int] {
		return lo.Entry[fd.Var, int]{Key: x, Value: v}
	}))}
	out, err := p.Solve(t.Context())
	require.NoError(t, err)
	assert.Equal(t, wanted, out.Solution.Values(xs))

	p.Rules = append(p.Rules, fd.Ne(xs[3], wanted[3]))
	out, err = p.Solve(t.Context())
	require.NoError(t, err)
	moved := lo.CountBy(xs, func(x fd.Var) bool { return out.Solution.Value(x) != p.Hint[x] })
	assert.Equal(t, 2, moved, "one swap mends it")
}

func TestAProblemThatIsMisusedSaysSo(t *testing.T) {
	x := fd.Int(0, 3)
	for name, p := range map[string]fd.Problem{
		"a zero rule":        {Rules: []fd.Constraint{{}}},
		"an empty objective": {Objectives: []fd.Objective{{}}},
		"a Var and a Sum":    {Objectives: []fd.Objective{{Var: x, Sum: fd.Sum(x)}}},
		"an order":           {Search: bb.Search[fd.Solution, int]{Order: bb.Beam}},
	} {
		_, err := p.Solve(t.Context())
		assert.ErrorIs(t, err, logic.ErrMisuse, name)
	}
	_, err := fd.Problem{Rules: []fd.Constraint{fd.Le(x, 2), {}}}.Explain(t.Context())
	require.ErrorContains(t, err, "Rules[1]")
	_, _, err = fd.Problem{Objectives: []fd.Objective{{Var: x}, {Var: x}}}.Prepare(t.Context())
	require.ErrorIs(t, err, logic.ErrMisuse)
}

func TestACancelledProblemProvesNothing(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	p := golomb(14)
	p.Search.OnSolution = func(fd.Solution, int) { cancel() }
	out, err := p.Solve(ctx)
	require.NoError(t, err)
	assert.Equal(t, bb.Feasible, out.Status)
	assert.Equal(t, bb.Canceled, out.Reason)

	out, err = p.Solve(ctx)
	require.NoError(t, err)
	assert.Equal(t, bb.Unknown, out.Status)
	_, err = p.Explain(ctx)
	require.ErrorIs(t, err, context.Canceled)
}

func TestThePreparedGoalIsALabellingElsewhere(t *testing.T) {
	search, goal, err := golomb(4).Prepare(t.Context())
	require.NoError(t, err)
	best := logic.Var[fd.Solution]()
	assert.Equal(t, 6, answers(t, best, bb.Best(search.Solution, goal, search.Cost, cmp.Compare[int], best))[0].Cost())
	_, err = search.Maximize(t.Context(), goal)
	require.ErrorIs(t, err, logic.ErrMisuse)
}
