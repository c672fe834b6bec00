package fd_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/fd"
	"github.com/ramify/ramify/logic"
)

// A storedModel is the model of a file in testdata/checkpoint-v2, which f857546 wrote
// in mid-search. Never regenerate a file or change its model: every release must
// resume them.
type storedModel struct {
	name      string
	post      func(x []fd.Var) fd.Constraint
	holds     func(v []int) bool
	values    []int // of each of the six variables; 0 to 5 if nil
	branching fd.Branching
	order     bb.Order
	maximize  bool
	noID      bool
}

var storedWeights = []int{-7, 5, -9, -4, 6, -8}

func storedCost(v []int) (cost int) {
	for i, weight := range storedWeights {
		cost += weight * v[i]
	}
	return cost
}

func storedDistinct(v []int) bool {
	for i := range v {
		if slices.Contains(v[:i], v[i]) {
			return false
		}
	}
	return true
}

// storedLoad is the most that is in use at once.
func storedLoad(starts, lengths, uses []int) (most int) {
	for _, time := range starts {
		load := 0
		for i, start := range starts {
			if start <= time && time < start+lengths[i] {
				load += uses[i]
			}
		}
		most = max(most, load)
	}
	return most
}

func storedTasks(starts, lengths, uses []fd.Var) (tasks []fd.Task) {
	for i, start := range starts {
		tasks = append(tasks, fd.Task{Start: start, Length: lengths[i], Use: uses[i]})
	}
	return tasks
}

func storedConstraints() []storedModel {
	type vars = []fd.Var
	signed, sparse, bits := []int{-3, -2, -1, 0, 2, 3}, []int{0, 3, 70, 71, 200, 100000}, []int{0, 1}
	list, ones := []int{4, 0, 5, 2, 2, 1}, []int{1, 1, 1, 1, 1, 1}
	rows := [][]int{{0, 1, 2}, {0, 4, 4}, {1, 0, 3}, {2, 2, 0}, {2, 5, 5}, {3, 1, 1}, {4, 3, 4}, {5, 4, 2}}
	isRow := func(v []int) bool { return slices.ContainsFunc(rows, func(r []int) bool { return slices.Equal(r, v) }) }
	lengths, uses := []int{2, 3, 1, 2, 3, 2}, []int{2, 1, 3, 2, 1, 2}
	distinct := func(name string, of func(...fd.Var) fd.Constraint, values []int) storedModel {
		return storedModel{name: name, values: values, holds: storedDistinct, post: func(x vars) fd.Constraint { return of(x...) }}
	}
	return []storedModel{
		{
			name: "le", noID: true,
			post:  func(x vars) fd.Constraint { return fd.Le(fd.WeightedSum([]int{3, -1, 4, 2, -2, 5}, x), 23) },
			holds: func(v []int) bool { return 3*v[0]-v[1]+4*v[2]+2*v[3]-2*v[4]+5*v[5] <= 23 },
		}, {
			name:  "lt-ge-gt",
			post:  func(x vars) fd.Constraint { return fd.All(fd.Lt(x[0], x[1]), fd.Ge(x[4], x[2]), fd.Gt(x[3], x[5])) },
			holds: func(v []int) bool { return v[0] < v[1] && v[4] >= v[2] && v[3] > v[5] },
		}, {
			name:  "eq-sum",
			post:  func(x vars) fd.Constraint { return fd.Eq(fd.WeightedSum([]int{3, 1, 4, 2, 2, 5}, x), 37) },
			holds: func(v []int) bool { return 3*v[0]+v[1]+4*v[2]+2*v[3]+2*v[4]+5*v[5] == 37 },
		}, {
			name: "eq-short", values: signed,
			post:  func(x vars) fd.Constraint { return fd.All(fd.Eq(x[0], x[4].Plus(1)), fd.Eq(fd.Add(x[2], x[3]), x[1])) },
			holds: func(v []int) bool { return v[0] == v[4]+1 && v[2]+v[3] == v[1] },
		}, {
			name:  "ne",
			post:  func(x vars) fd.Constraint { return fd.All(fd.Ne(x[0], x[2]), fd.Ne(fd.Sum(x[2], x[3], x[5]), 15)) },
			holds: func(v []int) bool { return v[0] != v[2] && v[2]+v[3]+v[5] != 15 },
		}, {
			name: "or-not-in",
			post: func(x vars) fd.Constraint {
				return fd.All(fd.Or(fd.In(x[0], 0, 2), fd.Between(x[1], 3, 4), fd.Lt(x[2], x[4])), fd.Not(fd.Eq(x[3], x[5])))
			},
			holds: func(v []int) bool {
				return (v[0] == 0 || v[0] == 2 || v[1] == 3 || v[1] == 4 || v[2] < v[4]) && v[3] != v[5]
			},
		}, {
			name: "reify-implies",
			post: func(x vars) fd.Constraint {
				return fd.All(fd.Reify(fd.Ge(fd.Add(x[0], x[2]), 6), x[4]), fd.Implies(x[4], fd.Eq(fd.Add(x[3], x[5]), 7)))
			},
			holds: func(v []int) bool { return v[0]+v[2] < 6 && v[4] == 0 || v[0]+v[2] >= 6 && v[4] == 1 && v[3]+v[5] == 7 },
		}, {
			name: "clause", values: bits,
			post: func(x vars) fd.Constraint {
				return fd.All(fd.Clause(x[1:2], vars{x[0], x[2]}), fd.Clause(x[4:5], vars{x[3], x[5]}))
			},
			holds: func(v []int) bool { return v[1] >= v[0]*v[2] && v[4] >= v[3]*v[5] },
		}, {
			name: "product", values: signed,
			post: func(x vars) fd.Constraint {
				return fd.All(fd.Product(x[0], x[2], x[4]), fd.Product(x[3], x[3], x[1].Plus(1)))
			},
			holds: func(v []int) bool { return v[0]*v[2] == v[4] && v[3]*v[3] == v[1]+1 },
		}, {
			name: "quotient", values: signed,
			post: func(x vars) fd.Constraint {
				return fd.All(fd.Quotient(x[0], x[2], x[4]), fd.Quotient(x[5], fd.Const(2), x[1]))
			},
			holds: func(v []int) bool { return v[2] != 0 && v[0]/v[2] == v[4] && v[5]/2 == v[1] },
		}, {
			name: "remainder", values: signed,
			post: func(x vars) fd.Constraint {
				return fd.All(fd.Remainder(x[0], x[2], x[4]), fd.Remainder(x[5], fd.Const(2), x[1]))
			},
			holds: func(v []int) bool { return v[2] != 0 && v[0]%v[2] == v[4] && v[5]%2 == v[1] },
		}, {
			name: "abs", values: signed,
			post:  func(x vars) fd.Constraint { return fd.All(fd.Abs(x[0], x[1]), fd.Abs(x[2], x[4])) },
			holds: func(v []int) bool { return max(v[0], -v[0]) == v[1] && max(v[2], -v[2]) == v[4] },
		}, {
			name:  "min-max",
			post:  func(x vars) fd.Constraint { return fd.All(fd.Min(vars{x[0], x[2], x[5]}, x[4]), fd.Max(x[2:4], x[1])) },
			holds: func(v []int) bool { return min(v[0], v[2], v[5]) == v[4] && max(v[2], v[3]) == v[1] },
		},
		distinct("distinct", fd.Distinct, nil),
		distinct("distinct-sparse", fd.Distinct, sparse),
		distinct("distinct-bounds", fd.DistinctBounds, nil),
		distinct("distinct-domain", fd.DistinctDomain, nil),
		distinct("distinct-domain-sparse", fd.DistinctDomain, sparse),
		{
			name: "element-const", noID: true,
			post: func(x vars) fd.Constraint {
				return fd.All(fd.Element(fd.Consts(list...), x[0], x[2]), fd.Element(fd.Consts(list...), x[3], x[5]))
			},
			holds: func(v []int) bool { return list[v[0]] == v[2] && list[v[3]] == v[5] },
		}, {
			name:  "element",
			post:  func(x vars) fd.Constraint { return fd.Element(vars{x[2], x[3], x[5]}, x[0], x[4]) },
			holds: func(v []int) bool { return v[0] < 3 && [...]int{v[2], v[3], v[5]}[v[0]] == v[4] },
		}, {
			name:  "count-const",
			post:  func(x vars) fd.Constraint { return fd.Count(x[:5], fd.Const(2), x[5]) },
			holds: func(v []int) bool { return lo.Count(v[:5], 2) == v[5] },
		}, {
			name:  "count",
			post:  func(x vars) fd.Constraint { return fd.Count(x[:4], x[4], x[5]) },
			holds: func(v []int) bool { return lo.Count(v[:4], v[4]) == v[5] },
		}, {
			name:  "table",
			post:  func(x vars) fd.Constraint { return fd.All(fd.Table(x[:3], rows), fd.Table(x[2:5], rows)) },
			holds: func(v []int) bool { return isRow(v[:3]) && isRow(v[2:5]) },
		}, {
			name: "circuit",
			post: func(x vars) fd.Constraint { return fd.Circuit(x...) },
			holds: func(v []int) bool {
				at, steps := v[0], 1
				for ; at != 0 && steps <= len(v); steps++ {
					at = v[at]
				}
				return steps == len(v)
			},
		}, {
			name: "no-overlap", values: []int{0, 2, 3, 5, 8, 10, 12},
			post: func(x vars) fd.Constraint {
				return fd.NoOverlap(storedTasks(x, fd.Consts(lengths...), fd.Consts(ones...))...)
			},
			holds: func(v []int) bool { return storedLoad(v, lengths, ones) <= 1 },
		}, {
			name: "no-overlap-lengths",
			post: func(x vars) fd.Constraint {
				return fd.NoOverlap(storedTasks(x[:3], vars{x[3].Plus(1), x[4].Plus(1), x[5].Plus(1)}, fd.Consts(ones...))...)
			},
			holds: func(v []int) bool { return storedLoad(v[:3], []int{v[3] + 1, v[4] + 1, v[5] + 1}, ones) <= 1 },
		}, {
			name: "cumulative", noID: true,
			post: func(x vars) fd.Constraint {
				return fd.Cumulative(fd.Const(4), storedTasks(x, fd.Consts(lengths...), fd.Consts(uses...))...)
			},
			holds: func(v []int) bool { return storedLoad(v, lengths, uses) <= 4 },
		}, {
			name: "cumulative-variable",
			post: func(x vars) fd.Constraint {
				return fd.Cumulative(x[4], storedTasks(x[:3], vars{x[3], fd.Const(3), fd.Const(2)}, vars{fd.Const(2), fd.Const(1), x[5]})...)
			},
			holds: func(v []int) bool { return storedLoad(v[:3], []int{v[3], 3, 2}, []int{2, 1, v[5]}) <= v[4] },
		}, {
			name: "propagator",
			post: func(x vars) fd.Constraint {
				return fd.Propagator(x, func(n *fd.Narrower) bool {
					return n.AtMost(x[2], 7-n.Min(x[0])) && n.AtLeast(x[4], n.Min(x[5])-2)
				})
			},
			holds: func(v []int) bool { return v[0]+v[2] <= 7 && v[4] >= v[5]-2 },
		},
	}
}

// storedBranchings vary the search of one model.
func storedBranchings() (models []storedModel) {
	add := func(m storedModel) {
		m.post = func(x []fd.Var) fd.Constraint {
			return fd.All(fd.Distinct(x[1:]...), fd.Ne(x[3], 2), fd.Eq(fd.WeightedSum([]int{3, 1, 4, 2, 2, 5}, x), 47))
		}
		m.holds = func(v []int) bool {
			return 3*v[0]+v[1]+4*v[2]+2*v[3]+2*v[4]+5*v[5] == 47 && v[3] != 2 && storedDistinct(v[1:])
		}
		models = append(models, m)
	}
	for _, pick := range []lo.Entry[string, fd.Pick]{
		{Key: "in-order", Value: fd.InOrder}, {Key: "first-fail", Value: fd.FirstFail},
		{Key: "weighted-degree", Value: fd.WeightedDegree}, {Key: "random", Value: fd.RandomVar},
	} {
		for name, try := range map[string]fd.Try{
			"least": fd.Least, "greatest": fd.Greatest, "split": fd.Split, "split-high": fd.SplitHigh, "random": fd.RandomValue,
		} {
			add(storedModel{
				name: fmt.Sprintf("pick-%s-try-%s", pick.Key, name), noID: try == fd.Split,
				branching: fd.Branching{Pick: pick.Value, Try: try, Seed: 7},
			})
		}
	}
	add(storedModel{name: "try-incumbent", branching: fd.Branching{TryIncumbent: true}})
	add(storedModel{name: "score-value", branching: fd.Branching{
		Score: func(_ *fd.Domains, i int) float64 { return float64(storedWeights[i]) },
		Value: func(_ *fd.Domains, i int) int { return i % 3 },
	}})
	add(storedModel{name: "maximize", maximize: true, branching: fd.Branching{Try: fd.Greatest}})
	add(storedModel{name: "order-dive", order: bb.BestFirstDive})
	add(storedModel{name: "order-restarts", order: bb.Restarts, branching: fd.Branching{Pick: fd.WeightedDegree, Try: fd.RandomValue}})
	return models
}

func (m storedModel) domain() []int { return lo.Ternary(m.values == nil, lo.Range(6), m.values) }

func (m storedModel) bruteForce() int {
	sign, least := lo.Ternary(m.maximize, -1, 1), math.MaxInt
	domain, v := m.domain(), make([]int, len(storedWeights))
	var fill func(i int)
	fill = func(i int) {
		if i < len(v) {
			for _, v[i] = range domain {
				fill(i + 1)
			}
		} else if cost := sign * storedCost(v); cost < least && m.holds(v) {
			least = cost
		}
	}
	fill(0)
	return sign * least
}

// solve also checks the solution.
func (m storedModel) solve(t *testing.T, s bb.Search[fd.Solution, int]) bb.Outcome[fd.Solution, int] {
	t.Helper()
	x := lo.Times(len(storedWeights), func(int) fd.Var { return fd.OneOf(m.domain()...) })
	cost := fd.Int(-10_000_000, 10_000_000)
	s.Solution, s.Cost, s.Order, m.branching.Vars = logic.Var[fd.Solution](), fd.Solution.Cost, m.order, x
	if s.Checkpoint.File != "" && !m.noID {
		s.Checkpoint.ID = m.name
	}
	model := fd.All(m.post(x), fd.Eq(fd.WeightedSum(storedWeights, x), cost))
	label := lo.Ternary(m.maximize, fd.Maximize, fd.Minimize)(cost, s.Solution, m.branching)
	out, err := lo.Ternary(m.maximize, s.Maximize, s.Minimize)(t.Context(), logic.Conj(model, label))
	require.NoError(t, err)
	if out.Found() {
		require.True(t, m.holds(out.Solution.Values(x)))
		require.Equal(t, storedCost(out.Solution.Values(x)), out.Cost)
	}
	return out
}

func TestStoredCheckpointsResume(t *testing.T) {
	for _, m := range slices.Concat(storedConstraints(), storedBranchings()) {
		t.Run(m.name, func(t *testing.T) {
			file, optimum := filepath.Join(t.TempDir(), "copy"), m.bruteForce()
			require.NoError(t, os.WriteFile(file, lo.Must(os.ReadFile("testdata/checkpoint-v2/"+m.name)), 0o600))
			var stored []int
			out := m.solve(t, bb.Search[fd.Solution, int]{
				Checkpoint:        bb.Checkpoint{File: file},
				OnInitialSolution: func(_ fd.Solution, cost int) { stored = append(stored, cost) },
			})
			require.Equal(t, []any{bb.Optimal, optimum}, []any{out.Status, out.Cost})
			require.Len(t, stored, 1, "the stored solution")
			require.NotEqual(t, optimum, stored[0], "the optimum lies in a stored subtree")
		})
	}
}
