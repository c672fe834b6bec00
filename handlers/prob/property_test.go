package prob_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/handlers/findall"
	"github.com/ramify/ramify/handlers/prob"
	"github.com/ramify/ramify/handlers/search"
	"github.com/ramify/ramify/internal/oracle/proptest"
	. "github.com/ramify/ramify/logic"
)

// Random programs have two switches, numbered from 0, and then two facts.
const switchCount, variableCount = 2, 4

// A node is a part of a random program, which has one logic variable, x.
type node struct {
	op       string
	variable int // or the strategy, or the shared relation
	value    int // none stands for x
	parts    []*node
}

func compound(op string, parts ...*node) *node { return &node{op: op, parts: parts} }

// GoString is how rapid prints a program that fails.
func (n *node) GoString() string { return n.String() }

func (n *node) String() string {
	value := lo.Ternary(n.value == none, "x", fmt.Sprint(n.value))
	switch n.op {
	case "draw":
		return fmt.Sprintf("%s=%s", []string{"s0", "s1", "f2", "f3"}[n.variable], value)
	case "eq":
		return "x=" + value
	case "skip", "strategy":
		return fmt.Sprint(n.op, n.variable, n.parts)
	case "call":
		return fmt.Sprintf("shared%d(%s)%v", n.variable, value, n.parts)
	}
	return fmt.Sprint(n.op, n.parts)
}

// A position says what a part of a program may contain.
type position struct {
	mayCut bool
	// ordered is set where the order of the part's answers can change the result.
	ordered bool
}

// A generator draws programs, which may call the same shared relations.
type generator struct {
	t         *rapid.T
	mayShare  bool
	relations []sharedBody
}

type sharedBody struct {
	body *node
	// ordered says that the body has no strategy whose order shows. drawsFirst says that
	// it always draws a switch, so that a call gives its answers in the body's order.
	ordered, drawsFirst bool
}

func (g *generator) below(n int) int { return rapid.IntRange(0, n-1).Draw(g.t, "n") }

func (g *generator) oneOf(ops ...string) string { return rapid.SampledFrom(ops).Draw(g.t, "op") }

func (g *generator) leaf(at position) *node {
	switch op := g.oneOf("test", "bind", "test", "fact", "test", "eq", "cut", "skip", "again", "true"); {
	case op == "bind":
		return &node{op: "draw", variable: g.below(switchCount), value: none}
	case op == "fact":
		return &node{op: "draw", variable: switchCount + g.below(variableCount-switchCount), value: g.below(2)}
	case op == "eq":
		return &node{op: op, value: g.below(size)}
	case op == "skip":
		return &node{op: op, variable: g.below(switchCount)}
	case op == "again" && len(g.relations) > 0:
		return g.again(at)
	case op == "cut" && at.mayCut, op == "true":
		return compound(op)
	}
	return &node{op: "draw", variable: g.below(switchCount), value: g.below(2)}
}

// scoped draws a part in which a cut is local.
func (g *generator) scoped(depth int, ordered bool) *node {
	if g.below(3) < 2 || depth == 0 {
		return g.part(depth, position{ordered: ordered})
	}
	at := position{mayCut: true, ordered: true}
	return compound("or", compound("and", g.part(depth-1, at), compound("and", compound("cut"), g.leaf(at))), g.part(depth-1, at))
}

func (g *generator) part(depth int, at position) *node {
	if depth == 0 {
		return g.leaf(at)
	}
	smaller := func() *node { return g.part(g.below(depth), at) }
	switch op := g.oneOf("or", "and", "shared", "not", "once", "or", "and", "if", "scope", "strategy", "shared", "again", "findall"); {
	case op == "or", op == "and":
		return compound(op, g.part(depth-1, at), smaller())
	case op == "not", op == "findall":
		return compound(op, g.scoped(depth-1, false))
	case op == "once":
		return compound(op, g.scoped(depth-1, true))
	case op == "if":
		return compound(op, g.scoped(depth-1, true), smaller(), smaller())
	case op == "strategy" && !at.ordered:
		return &node{op: op, variable: g.below(len(strategies)), parts: []*node{g.part(depth-1, position{})}}
	case op == "again" && len(g.relations) > 0:
		return compound(g.oneOf("and", "or"), g.again(at), g.part(depth-1, at))
	case op == "shared" && g.mayShare:
		r := sharedBody{ordered: at.ordered || g.below(2) == 1, drawsFirst: g.below(3) == 2}
		if r.body = g.scoped(depth-1, r.ordered); r.drawsFirst {
			r.body = compound("and", &node{op: "skip", variable: g.below(switchCount)}, r.body)
		}
		g.relations = append(g.relations, r)
		return g.call(len(g.relations)-1, at)
	}
	return compound("scope", g.scoped(depth-1, at.ordered))
}

func (g *generator) again(at position) *node { return g.call(g.below(len(g.relations)), at) }

// call passes a value in place of x, or negates twice, where an order that is not
// specified would otherwise matter.
func (g *generator) call(relation int, at position) *node {
	r := g.relations[relation]
	n := &node{op: "call", variable: relation, value: none, parts: []*node{r.body}}
	if at.ordered && !r.drawsFirst || g.below(4) == 3 {
		n.value = g.below(size)
	}
	if at.ordered && !r.ordered {
		return compound("not", compound("not", n))
	}
	return n
}

// A translator turns programs into goals.
type translator struct {
	switches  prob.Family[int, prob.Switch[int]]
	facts     prob.Family[int, prob.Fact]
	relations map[int]func(Term[int]) Goal
}

func newTranslator(weights [][]float64) translator {
	return translator{
		prob.NewSwitches("switch", func(v int) ([]int, []float64) { return lo.Range(len(weights[v])), weights[v] }),
		prob.NewFacts("fact", func(v int) float64 { return weights[v][1] }),
		map[int]func(Term[int]) Goal{},
	}
}

func (tr translator) weightsUnder(l prob.Learned) [][]float64 {
	return lo.Times(variableCount, func(v int) []float64 {
		if v < switchCount {
			return probabilities(tr.switches.At(v).Learned(l))
		}
		p := tr.facts.At(v).Learned(l)
		return []float64{1 - p, p}
	})
}

func (tr translator) goal(n *node, x Term[int]) Goal {
	part := func(i int) Goal { return tr.goal(n.parts[i], x) }
	value := lo.Ternary(n.value == none, x, Val(n.value))
	switch n.op {
	case "true":
		return True()
	case "cut":
		return cut.Cut()
	case "eq":
		return Eq(x, value)
	case "skip":
		return Fresh(tr.switches.At(n.variable).Draw)
	case "draw":
		if n.variable >= switchCount {
			return tr.facts.At(n.variable).Is(n.value == 1)
		}
		return tr.switches.At(n.variable).Draw(value)
	case "and":
		return Conj(part(0), part(1))
	case "or": // The extra step makes a strategy change the order.
		return Disj(Conj(search.Step(), search.Step(), part(0)), Conj(search.Step(), part(1)))
	case "not":
		return cut.Not(part(0))
	case "once":
		return cut.Once(part(0))
	case "if":
		return cut.If(part(0), part(1), part(2))
	case "scope":
		return cut.Scope(part(0))
	case "strategy":
		return strategies[n.variable](part(0))
	case "findall": // It holds if there is an answer, and binds nothing.
		return Fresh(func(count Term[int]) Goal {
			return Conj(findall.CountInto(part(0), count), Guard(count, func(n int) bool { return n > 0 }))
		})
	}
	if tr.relations[n.variable] == nil {
		tr.relations[n.variable] = prob.Shared(fmt.Sprint("shared", n.variable), func(arg Term[int]) Goal { return tr.goal(n.parts[0], arg) })
	}
	return tr.relations[n.variable](value)
}

// A cell is one value in a world: that of a fact, or of the nth draw of a switch by
// one part of the query. The parts are each Given, and then the goal.
type cell struct{ variable, part, nth int }

// A branch has a value of x, or none, and the draws of switches that it has made.
type branch struct {
	x, part int
	draws   []cell
}

// An interpreter runs programs in one world, with no help from the library.
type interpreter struct {
	cells  []cell // all that any world has been asked for
	values []int
}

func (in *interpreter) read(c cell) int {
	i := slices.Index(in.cells, c)
	if i < 0 {
		i, in.cells, in.values = len(in.cells), append(in.cells, c), append(in.values, 0)
	}
	return in.values[i]
}

func (b branch) onlyIf(holds bool) []branch {
	if holds {
		return []branch{b}
	}
	return nil
}

func (b branch) bind(x int) []branch {
	holds := b.x == none || b.x == x
	b.x = x
	return b.onlyIf(holds)
}

func (in *interpreter) run(n *node, b branch) (answers []branch, wasCut bool) {
	switch n.op {
	case "true", "cut":
		return []branch{b}, n.op == "cut"
	case "eq":
		return b.bind(n.value), false
	case "draw", "skip":
		c := cell{variable: n.variable}
		if n.variable < switchCount {
			c.part = b.part
			c.nth = lo.CountBy(b.draws, func(d cell) bool { return d.variable == c.variable && d.part == c.part })
			b.draws = append(slices.Clip(b.draws), c)
		}
		if n.op == "skip" {
			in.read(c)
			return []branch{b}, false
		}
		if n.value == none {
			return b.bind(in.read(c)), false
		}
		return b.onlyIf(in.read(c) == n.value), false
	case "call":
		inner := b
		inner.x = lo.Ternary(n.value == none, b.x, n.value)
		answers, _ = in.run(n.parts[0], inner)
		for i := range answers {
			answers[i].x = lo.Ternary(n.value == none, answers[i].x, b.x)
		}
		return answers, false
	}
	firsts, wasCut := in.run(n.parts[0], b)
	switch n.op {
	case "and":
		for _, first := range firsts {
			more, cutHere := in.run(n.parts[1], first)
			if answers = append(answers, more...); cutHere {
				return answers, true
			}
		}
		return answers, wasCut
	case "or":
		if !wasCut {
			answers, wasCut = in.run(n.parts[1], b)
		}
		return append(firsts, answers...), wasCut
	case "not", "findall":
		return b.onlyIf(len(firsts) == 0 == (n.op == "not")), false
	case "once":
		return firsts[:min(len(firsts), 1)], false
	case "if":
		if len(firsts) == 0 {
			return in.run(n.parts[2], b)
		}
		return in.run(n.parts[1], firsts[0])
	}
	return firsts, false // a scope or a strategy
}

// A truthTable has what a query does in every world. The first cell's value changes fastest.
type truthTable struct {
	cells []cell
	rows  []truthRow
}

type truthRow struct {
	values   []int
	evidence bool
	answers  []branch
}

// tabulate runs the parts of a query in every world, unless those are too many.
func tabulate(parts []*node, weights [][]float64) (table truthTable, fits bool) {
	const mostWorlds = 2000
	var in interpreter
	// A cell that is first read in some world was not read in the earlier ones, which
	// therefore stand for its first value.
	for more := true; more; {
		if lo.ProductBy(in.cells, func(c cell) int { return len(weights[c.variable]) }) > mostWorlds {
			return table, false
		}
		row := truthRow{answers: []branch{{x: none}}}
		for i, part := range parts {
			row.evidence = len(row.answers) > 0
			row.answers = lo.FlatMap(row.answers, func(b branch, _ int) []branch {
				b.part = i
				return lo.T2(in.run(part, b)).A
			})
		}
		row.values = slices.Clone(in.values)
		table.rows, more = append(table.rows, row), false
		for i := 0; i < len(in.cells) && !more; i++ {
			in.values[i] = (in.values[i] + 1) % len(weights[in.cells[i].variable])
			more = in.values[i] > 0
		}
	}
	table.cells = in.cells
	return table, true
}

// sum is the probability of the worlds that pass a test.
func (table truthTable) sum(weights [][]float64, test func(truthRow) bool) float64 {
	return lo.SumBy(table.rows, func(row truthRow) float64 {
		mass := lo.Ternary(test(row), 1.0, 0)
		for i, c := range table.cells {
			mass *= weights[c.variable][lo.NthOrEmpty(row.values, i)]
		}
		return mass
	})
}

func (row truthRow) holds() bool { return len(row.answers) > 0 }

// likeliest is the greatest probability of values that make sure of an answer with some
// one sequence of draws, and that include those draws and the given facts.
func (table truthTable) likeliest(weights [][]float64, facts []cell) (best float64) {
	all := lo.FlatMap(table.rows, func(row truthRow, _ int) []branch { return row.answers })
	var tried [][]cell
	for _, b := range all {
		same := func(draws []cell) bool { return slices.Equal(draws, b.draws) }
		if slices.ContainsFunc(tried, same) {
			continue
		}
		tried = append(tried, b.draws)
		reached := lo.Map(table.rows, func(row truthRow, _ int) bool {
			return lo.SomeBy(row.answers, func(other branch) bool { return same(other.draws) })
		})
		best = max(best, likeliestImplicant(reached, table.cells, slices.Concat(facts, b.draws), weights))
	}
	for _, unread := range lo.Without(facts, table.cells...) {
		best *= slices.Max(weights[unread.variable])
	}
	return best
}

// likeliestImplicant tries each value of the last cell and, if it is not needed, no value.
func likeliestImplicant(holds []bool, cells, needed []cell, weights [][]float64) (best float64) {
	if !slices.Contains(holds, true) {
		return 0
	}
	if len(cells) == 0 {
		return 1
	}
	last, rest := cells[len(cells)-1], cells[:len(cells)-1]
	n := len(holds) / len(weights[last.variable])
	always := slices.Repeat([]bool{true}, n)
	for value, weight := range weights[last.variable] {
		given := holds[value*n:][:n]
		best = max(best, weight*likeliestImplicant(given, rest, needed, weights))
		for i := range always {
			always[i] = always[i] && given[i]
		}
	}
	if !slices.Contains(needed, last) {
		best = max(best, likeliestImplicant(always, rest, needed, weights))
	}
	return best
}

// A trial is a random query, and the truth about it.
type trial struct {
	t *rapid.T
	translator
	table    truthTable
	weights  [][]float64
	x        Term[int]
	query    Goal
	given    []prob.Option
	evidence float64
	mayShare bool
	counts   map[string]int
}

// answered says whether a query has a result to check. Only a shared model may be refused.
func (tr trial) answered(method string, err error, impossible bool) bool {
	tr.counts["queries"]++
	switch {
	case tr.mayShare && errors.Is(err, prob.ErrNotExclusive):
		tr.counts["refused"]++
	case impossible:
		require.ErrorIs(tr.t, err, prob.ErrImpossible, method)
		tr.counts["impossible"]++
	default:
		require.NoError(tr.t, err, method)
	}
	return err == nil
}

func (tr trial) wantByValue() []float64 {
	return lo.Times(size+1, func(x int) float64 {
		return tr.table.sum(tr.weights, func(row truthRow) bool {
			return lo.SomeBy(row.answers, func(b branch) bool { return b.x == x })
		}) / tr.evidence
	})
}

// bound is the query, with none for an x that it leaves unbound.
func (tr trial) bound() Goal { return Conj(tr.query, IfBound(tr.x, True(), Eq(tr.x, Val(none)))) }

func (tr trial) checkExact(method string, option prob.Option) {
	opts, joint := append(slices.Clip(tr.given), option), tr.table.sum(tr.weights, truthRow.holds)
	p, err := prob.Probability(tr.t.Context(), tr.query, opts...)
	if tr.answered(method+" Probability", err, tr.evidence == 0) {
		require.InDelta(tr.t, joint/tr.evidence, p, 1e-9, "%s Probability", method)
	}

	outcomes, err := prob.Distribution(tr.t.Context(), tr.x, tr.bound(), opts...)
	if tr.answered(method+" Distribution", err, tr.evidence == 0) {
		got := make([]float64, size+1)
		for _, o := range outcomes {
			require.Positive(tr.t, o.Probability)
			require.Zero(tr.t, got[o.Value], "a value is listed twice")
			got[o.Value] = o.Probability
		}
		require.InDeltaSlice(tr.t, tr.wantByValue(), got, 1e-9, "%s Distribution", method)
	}

	why, err := prob.Likeliest(tr.t.Context(), tr.query, opts...)
	if tr.answered(method+" Likeliest", err, joint == 0) {
		var facts []cell
		product := 1.0
		for _, d := range why.Draws {
			variable := d.Variable.Key().(int)
			if variable < switchCount {
				product *= tr.weights[variable][d.Value.(int)]
				continue
			}
			facts, product = append(facts, cell{variable: variable}), product*tr.weights[variable][lo.Ternary(d.Value.(bool), 1, 0)]
		}
		require.Empty(tr.t, lo.FindDuplicates(facts), "%s Likeliest: %v", method, why.Draws)
		require.InDelta(tr.t, product, why.Probability(), 1e-9, "%s Likeliest, against its own draws: %v", method, why.Draws)
		require.InDelta(tr.t, tr.table.likeliest(tr.weights, facts), why.Probability(), 1e-9, "%s Likeliest: %v", method, why.Draws)
	}
}

func (tr trial) checkLearn() {
	before := tr.table.sum(tr.weights, truthRow.holds)
	l, err := prob.Learn(tr.t.Context(), []prob.Observation{prob.Observe(tr.query)}, prob.MaxRounds(1))
	if tr.answered("Learn", err, before == 0) {
		after := tr.table.sum(tr.weightsUnder(l), truthRow.holds)
		require.InDelta(tr.t, math.Log(before), l.Rounds[0].LogLikelihood, 1e-9, "Learn, at the start")
		require.InDelta(tr.t, math.Log(after), lo.LastOrEmpty(l.Rounds).LogLikelihood, 1e-9, "Learn, after a round")
		require.GreaterOrEqual(tr.t, after, before-1e-9, "Learn has lowered the likelihood")
	}
}

// checkSampling allows six times the greatest standard error.
func (tr trial) checkSampling(seed uint64) {
	const worlds = 300
	opts := append(slices.Clip(tr.given), prob.Seed(seed))
	e, err := prob.Estimate(tr.t.Context(), worlds, tr.query, opts...)
	require.NoError(tr.t, err, "Estimate")
	want := tr.table.sum(tr.weights, truthRow.holds) / tr.evidence
	require.InDelta(tr.t, want, e.Probability, 3/math.Sqrt(float64(e.Samples)), "Estimate")

	values, err := prob.Sample(tr.t.Context(), worlds, tr.x, tr.bound(), opts...)
	require.NoError(tr.t, err, "Sample")
	for x, p := range tr.wantByValue() {
		share := float64(lo.Count(values, x)) / worlds
		require.InDelta(tr.t, p*tr.evidence, share, lo.Ternary(p == 0, 0, 3/math.Sqrt(worlds)), "Sample of %d", x)
	}
}

func TestSwitchesAgreeWithSumOverWorlds(t *testing.T) {
	counts := map[string]int{}
	proptest.Check(t, lo.Ternary(*long, 40_000, 130), func(t *rapid.T) {
		p := rapid.SliceOfN(rapid.SampledFrom([]float64{0.3, 0.6, 0.45, 0.85, 0.15}), variableCount, variableCount).Draw(t, "weights")
		weights := [][]float64{{1 - p[0], p[0]}, {0.7 * (1 - p[1]), p[1], 0.3 * (1 - p[1])}, {1 - p[2], p[2]}, {1 - p[3], p[3]}}
		mayShare := rapid.IntRange(0, 2).Draw(t, "plain") < 2
		parts := rapid.Custom(func(t *rapid.T) []*node {
			g := generator{t: t, mayShare: mayShare}
			goal := g.scoped(2+g.below(4), false)
			givens := rapid.SampledFrom([]int{0, 0, 1, 0, 1, 2}).Draw(t, "givens")
			return append(lo.Times(givens, func(int) *node { return g.scoped(g.below(3), false) }), goal)
		}).Draw(t, "the evidence, and then the goal")
		table, fits := tabulate(parts, weights)
		if !fits {
			t.Skip("too many worlds")
		}
		tr := trial{t: t, translator: newTranslator(weights), table: table, weights: weights, x: Var[int](), mayShare: mayShare, counts: counts}
		tr.query = tr.goal(parts[len(parts)-1], tr.x)
		tr.given = lo.Map(parts[:len(parts)-1], func(n *node, _ int) prob.Option { return prob.Given(tr.goal(n, tr.x)) })
		tr.evidence = table.sum(weights, func(row truthRow) bool { return row.evidence })
		tr.mayShare = len(tr.relations) > 0
		counts[lo.Ternary(tr.mayShare, "shared models", "plain models")]++

		tr.checkExact("default", prob.Option{})
		tr.checkExact("Compiled", prob.Compiled(new(prob.Diagram)))
		if len(tr.given) == 0 {
			tr.checkLearn()
		}
		if seed := rapid.Uint64().Draw(t, "seed"); seed%8 == 7 && tr.evidence > 0.3 {
			counts["sampled models"]++
			tr.checkSampling(seed)
		}
	})
	refused := float64(counts["refused"]) / float64(max(counts["queries"], 1))
	t.Logf("%.3f%% of queries refused: %v", 100*refused, counts)
	assert.Less(t, refused, 0.01, "models this small are computed exactly")
}
