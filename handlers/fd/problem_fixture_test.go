package fd_test

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/fd"
)

// The files testdata/checkpoint-v2/problem* have no ID but the digest of their rules. Never
// regenerate one or change its model: every release must resume them.

// storedKinds has every kind of constraint that a digest can note.
func storedKinds() []storedModel {
	type vars = []fd.Var
	sizes := []int{1, 2, 2, 3}
	optional := func(x vars) []fd.Task {
		return lo.Times(3, func(i int) fd.Task {
			return fd.Task{Start: x[i], Length: fd.Const(3), Use: fd.Const(2), Present: x[3+i]}
		})
	}
	fits := func(most int) func([]int) bool {
		return func(v []int) bool { return slices.Max(v[3:]) <= 1 && storedLoad(v[:3], []int{3, 3, 3}, v[3:]) <= most }
	}
	return append(lo.Reject(storedConstraints(), func(m storedModel, _ int) bool { return m.name == "propagator" }),
		storedModel{post: func(x vars) fd.Constraint { return fd.NoOverlap(optional(x)...) }, holds: fits(1)},
		storedModel{post: func(x vars) fd.Constraint { return fd.Cumulative(fd.Const(4), optional(x)...) }, holds: fits(2)},
		storedModel{
			post: func(x vars) fd.Constraint { return fd.BinPacking(x[4:], x[:4], sizes) },
			holds: func(v []int) bool {
				return slices.Max(v[:4]) <= 1 && v[5] == dot(sizes, v[:4]) && v[4]+v[5] == lo.Sum(sizes)
			},
		},
		storedModel{
			post: func(x vars) fd.Constraint {
				return fd.NoOverlap2D(fd.Rectangle{X: x[0], Y: x[1], Width: fd.Const(3), Height: x[2].Plus(1)}, fd.Rectangle{X: x[3], Y: x[4], Width: x[5].Plus(1), Height: fd.Const(2)})
			},
			holds: func(v []int) bool { return v[0]+3 <= v[3] || v[3]+v[5] < v[0] || v[1]+v[2] < v[4] || v[4]+2 <= v[1] },
		})
}

func (m storedModel) counts() bool {
	return m.name == "eq-sum" || m.name == "circuit" || m.name == "cumulative"
}

// storedProblem gives each model variables of its own. Its objective is the cost of those that count.
func storedProblem(models []storedModel, file string) (p fd.Problem, xs [][]fd.Var) {
	var weights []int
	var priced []fd.Var
	for _, m := range models {
		x := lo.Times(len(storedWeights), func(int) fd.Var { return fd.OneOf(m.domain()...) })
		if p.Rules, xs = append(p.Rules, m.post(x)), append(xs, x); m.counts() {
			weights, priced = append(weights, storedWeights...), append(priced, x...)
		}
	}
	p.Branchings = []fd.Branching{{Vars: lo.Flatten(xs)}} // a rule may leave some out
	p.Objectives, p.Search.Checkpoint.File = []fd.Objective{{Sum: fd.WeightedSum(weights, priced)}}, file
	return p, xs
}

func copyOfStored(t *testing.T, name string) string {
	file := filepath.Join(t.TempDir(), "copy")
	require.NoError(t, os.WriteFile(file, lo.Must(os.ReadFile("testdata/checkpoint-v2/"+name)), 0o600))
	return file
}

// The file has a solution, open cubes and nogoods.
func TestAStoredProblemResumes(t *testing.T) {
	models := storedKinds()
	optimum := lo.SumBy(lo.Filter(models, func(m storedModel, _ int) bool { return m.counts() }), storedModel.bruteForce)
	for _, workers := range []int{1, 2} {
		p, xs := storedProblem(models, copyOfStored(t, "problem"))
		stored := optimum
		p.Search.Workers, p.Search.OnInitialSolution = workers, func(_ fd.Solution, cost int) { stored = cost }
		out, err := p.Solve(t.Context())
		require.NoError(t, err)
		require.Equal(t, lo.T2(bb.Optimal, optimum), lo.T2(out.Status, out.Cost))
		require.Greater(t, stored, optimum, "the optimum lies in a stored cube")
		for i, m := range models {
			require.True(t, m.holds(out.Solution.Values(xs[i])), "rule %d", i)
		}
	}
}

func storedSum() storedModel {
	m, _ := lo.Find(storedConstraints(), func(m storedModel) bool { return m.name == "eq-sum" })
	return m
}

func TestAStoredListOfAProblemGoesOn(t *testing.T) {
	const given, costOfGiven = 500, -14953
	m := storedSum()
	all := tuples(slices.Repeat([][]int{m.domain()}, len(storedWeights)), m.holds)
	for _, workers := range []int{1, 2} {
		p, xs := storedProblem([]storedModel{m}, copyOfStored(t, "problem-all"))
		p.Search.Workers = workers
		var got [][]int
		for solution, err := range p.All(t.Context()) {
			require.NoError(t, err)
			got = append(got, solution.Values(xs[0]))
		}
		require.True(t, lo.EveryBy(got, m.holds))
		require.Empty(t, lo.FindDuplicatesBy(got, func(v []int) [6]int { return [6]int(v) }))
		require.Len(t, got, len(all)-given)
		require.Equal(t, lo.SumBy(all, storedCost)-costOfGiven, lo.SumBy(got, storedCost))
	}
}
