package cluster_test

import (
	"context"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/cluster"
	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/fd"
	"github.com/ramify/ramify/logic"
)

// shortestRuler is the published length of a Golomb ruler with 8 marks.
const shortestRuler = 34

// A ruler is one process's copy of the job, with variables and nogoods of its own.
type ruler struct {
	cluster.Job[fd.Solution, int]
	marks []fd.Var
}

// newRuler calls atSolution with the length of each ruler that its process prices.
func newRuler(t *testing.T, n int, atSolution func(length int) logic.Goal) ruler {
	marks := append(fd.Consts(0), fd.Ints(n-1, 1, n*n)...)
	var rules []fd.Constraint
	var distances []fd.Var
	for j := range marks {
		for i := range j {
			distances = append(distances, fd.Int(1, n*n))
			rules = append(rules, fd.Eq(fd.Sub(marks[j], marks[i]), distances[len(distances)-1]))
		}
	}
	search, goal, err := fd.Problem{Rules: append(rules, fd.Distinct(distances...)), Objectives: []fd.Objective{{Var: marks[n-1]}}}.Prepare(t.Context())
	require.NoError(t, err)
	search.Workers, search.Cost = 1, func(s fd.Solution) int { atSolution(s.Cost()); return s.Cost() }
	return ruler{cluster.Job[fd.Solution, int]{Name: "haystack", Search: search, Goal: goal, Lease: 500 * time.Millisecond}, marks}
}

func (r ruler) requireShortest(t *testing.T, got bb.Outcome[fd.Solution, int]) {
	t.Helper()
	require.Equal(t, []any{bb.Optimal, shortestRuler, shortestRuler}, []any{got.Status, got.Cost, got.Bound})
	marks := got.Solution.Values(r.marks)
	require.IsIncreasing(t, marks)
	require.Equal(t, shortestRuler, marks[len(marks)-1])
	distances := lo.FlatMap(marks, func(to, j int) []int { return lo.Map(marks[:j], func(from, _ int) int { return to - from }) })
	require.Empty(t, lo.FindDuplicates(distances))
}

// The survivors are left with nogoods that assume the optimum, which the store has lost.
func TestAProblemOutlivesAKilledWorkerAndAnOlderStore(t *testing.T) {
	t.Parallel()
	s, coordinator := newSite(t), newRuler(t, 8, quickly)
	begin(t, coordinator.Job, s.conn) // and nobody ends the job until the store has gone back

	// The victim is alone, so it meets both gates: at its first solution, and at the optimum.
	first, optimum := newGate(0), newGate(shortestRuler)
	victim := newRuler(t, 8, optimum.before(func(int) logic.Goal { return first.before(quickly)(0) }))
	ctx, kill := context.WithCancel(within(t))
	defer kill()
	line := dial(t, s, nats.MaxReconnects(-1), nats.ReconnectWait(10*time.Millisecond))
	died := work(ctx, line, victim.Job)
	first.await(t)
	rollBack := s.backUp()
	close(first.open)
	optimum.await(t)
	line.Close() // so that it hands nothing back
	kill()
	close(optimum.open)
	defer died()

	other := newRuler(t, 8, quickly)
	other.Search.Workers = 2
	worked := work(within(t), s.conn, newRuler(t, 8, quickly).Job, other.Job)
	awaitBest(t, s.conn, shortestRuler)
	rollBack("")

	got, err := coordinator.Solve(within(t), s.conn)
	require.NoError(t, err)
	coordinator.requireShortest(t, got)
	assert.Equal(t, make([]error, 2), worked())
}

func TestAProblemsJobIsKnownByItsDigest(t *testing.T) {
	conn, other := connect(t), newRuler(t, 5, quickly)
	begin(t, newRuler(t, 4, quickly).Job, conn)
	assert.ErrorIs(t, other.Work(within(t), conn), cluster.ErrOtherModel)

	worked := work(within(t), conn, newRuler(t, 4, quickly).Job)
	assert.Equal(t, 6, lo.Must(newRuler(t, 4, quickly).Solve(within(t), conn)).Cost)
	assert.NoError(t, worked()[0])
}
