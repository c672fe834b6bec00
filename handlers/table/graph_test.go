package table_test

import (
	"fmt"
	"math"
	"runtime"
	"testing"
	"time"

	"github.com/samber/lo"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/handlers/findall"
	"github.com/ramify/ramify/handlers/table"
	"github.com/ramify/ramify/internal/oracle/proptest"
	. "github.com/ramify/ramify/logic"
)

type (
	number = Term[int]
	ends   = Pair[int, int]
	arc    struct{ to, length int }
	graph  [][]arc
)

var recursions = []string{"left", "right", "double"}

func ring(n int) graph { return lo.Times(n, func(i int) []arc { return []arc{{(i + 1) % n, 1}} }) }

func drawGraph(t *rapid.T) graph {
	g := make(graph, rapid.IntRange(1, 7).Draw(t, "nodes"))
	node := rapid.IntRange(0, len(g)-1)
	for range rapid.IntRange(0, 14).Draw(t, "arcs") {
		from := node.Draw(t, "from")
		g[from] = append(g[from], arc{node.Draw(t, "to"), rapid.IntRange(0, 9).Draw(t, "length")})
	}
	return g
}

func (g graph) edge(from, to, length number) Goal {
	return Conj(Between(0, len(g)-1, from), With(from, func(i int) Goal {
		return Each(g[i], func(a arc) Goal { return Conj(Eq(to, Val(a.to)), Eq(length, Val(a.length))) })
	}))
}

// closure is the body of a path relation, given what one step of it may be.
func (g graph) closure(recursion string, path func(a, b, length number) Goal, a, b, length number) Goal {
	first, second := path, path
	switch recursion {
	case "left":
		second = g.edge
	case "right":
		first = g.edge
	}
	longer := Fresh3(func(via, x, y number) Goal {
		return Conj(first(a, via, x), second(via, b, y), IfBound(y, IfBound(x, Apply2(func(x, y int) int { return x + y }, x, y, length), True()), True()))
	})
	return Disj(longer, g.edge(a, b, length))
}

func (g graph) reaches(recursion string) (path func(a, b number) Goal) {
	path = table.Relation2("path", func(a, b number) Goal {
		return Fresh(func(length number) Goal {
			return g.closure(recursion, func(a, b, _ number) Goal { return path(a, b) }, a, b, length)
		})
	})
	return path
}

func (g graph) shortest(recursion string) (least func(Term[ends], number) Goal) {
	least = table.Min("least", func(key Term[ends], length number) Goal {
		return Match(key, PairCase(func(a, b number) Goal {
			return g.closure(recursion, func(a, b, length number) Goal { return least(PairOf(a, b), length) }, a, b, length)
		}))
	})
	return least
}

// floydWarshall gives the least length of one or more arcs between two nodes.
func (g graph) floydWarshall() map[ends]int {
	const far = math.MaxInt / 4
	d := lo.Times(len(g), func(int) []int { return lo.Times(len(g), func(int) int { return far }) })
	for i, arcs := range g {
		for _, a := range arcs {
			d[i][a.to] = min(d[i][a.to], a.length)
		}
	}
	lengths := map[ends]int{}
	for k := range g {
		for i := range g {
			for j := range g {
				if d[i][j] = min(d[i][j], d[i][k]+d[k][j]); d[i][j] < far {
					lengths[ends{First: i, Second: j}] = d[i][j]
				}
			}
		}
	}
	return lengths
}

func TestPathsAgreeWithFloydWarshallInAnyOrderOfQueries(t *testing.T) {
	proptest.Check(t, 400, func(t *rapid.T) {
		g, recursion := drawGraph(t), rapid.SampledFrom(recursions).Draw(t, "recursion")
		path, least, lengths := g.reaches(recursion), g.shortest(recursion), g.floydWarshall()
		var store table.Store
		for range 4 {
			a, b, length := Var[int](), Var[int](), Var[int]()
			from, to := rapid.IntRange(-1, len(g)-1).Draw(t, "from"), rapid.IntRange(-1, len(g)-1).Draw(t, "to")
			given := Conj(lo.Ternary(from < 0, True(), Eq(a, Val(from))), lo.Ternary(to < 0, True(), Eq(b, Val(to))))
			want := lo.PickBy(lengths, func(e ends, _ int) bool { return (from < 0 || e.First == from) && (to < 0 || e.Second == to) })

			reached, err := findall.All(t.Context(), PairOf(a, b), store.Scope(Conj(given, path(a, b))))
			require.NoError(t, err)
			require.ElementsMatch(t, lo.Keys(want), reached)
			measured, err := findall.All(t.Context(), PairOf(PairOf(a, b), length), store.Scope(Conj(given, least(PairOf(a, b), length))))
			require.NoError(t, err)
			require.ElementsMatch(t, lo.MapToSlice(want, func(e ends, n int) Pair[ends, int] { return Pair[ends, int]{First: e, Second: n} }), measured)
		}
	})
}

// A program's atom holds if all of some rule's literals do. Literal i is atom i,
// and ^i its negation.
type program [][][]int

// Atoms in one layer need each other freely, and negate only lower layers.
func TestStratifiedProgramsHaveTheirPerfectModel(t *testing.T) {
	const atoms, layer = 9, 3
	proptest.Check(t, 1000, func(t *rapid.T) {
		p, model := make(program, atoms), make([]bool, atoms)
		for head := range p {
			below := head / layer * layer
			p[head] = rapid.SliceOfN(rapid.SliceOfN(rapid.IntRange(-below, below+layer-1), 0, 2), 0, 3).Draw(t, "rules")
		}
		for first := 0; first < atoms; first += layer {
			for round := range layer * layer {
				head := first + round%layer
				model[head] = lo.SomeBy(p[head], func(rule []int) bool {
					return lo.EveryBy(rule, func(l int) bool { return l >= 0 && model[l] || l < 0 && !model[^l] })
				})
			}
		}
		var holds func(number) Goal
		holds = table.Relation("holds", func(atom number) Goal {
			return With(atom, func(head int) Goal {
				return Each(p[head], func(rule []int) Goal {
					return Conj(lo.Map(rule, func(l, _ int) Goal { return lo.Ternary(l >= 0, holds(Val(l)), cut.Not(holds(Val(^l)))) })...)
				})
			})
		})
		var store table.Store
		for _, atom := range rapid.Permutation(lo.Range(atoms)).Draw(t, "order") {
			n, err := findall.Count(t.Context(), store.Scope(holds(Val(atom))))
			require.NoError(t, err)
			require.Equal(t, lo.Ternary(model[atom], 1, 0), n, atom)
		}
	})
}

// BenchmarkRing reports how time and allocation grow from 10,000 nodes to 100,000.
func BenchmarkRing(b *testing.B) {
	var took, allocated [2]float64
	for b.Loop() {
		for i, size := range []int{10_000, 100_000} {
			g := table.Scope(ring(size).reaches("left")(Val(0), Var[int]()))
			var before, after runtime.MemStats
			runtime.GC()
			runtime.ReadMemStats(&before)
			start := time.Now()
			n, err := findall.Count(b.Context(), g)
			took[i] += time.Since(start).Seconds()
			runtime.ReadMemStats(&after)
			allocated[i] += float64(after.TotalAlloc - before.TotalAlloc)
			require.Equal(b, fmt.Sprint(size, nil), fmt.Sprint(n, err))
		}
	}
	b.ReportMetric(took[1]/took[0], "x-time")
	b.ReportMetric(allocated[1]/allocated[0], "x-memory")
}
