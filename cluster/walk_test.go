package cluster_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/cluster"
	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/logic"
)

const people = 7

// prices says what each person asks for each seat. A seating gives each another seat.
type prices [people][people]int

func randomPrices(seed uint64) (p prices) {
	random := rand.New(rand.NewPCG(seed, 0))
	for i := range people * people {
		p[i/people][i%people] = 30 + random.IntN(60)
	}
	return p
}

func (p *prices) cost(seats []int) int {
	return lo.Sum(lo.Map(seats, func(seat, person int) int { return p[person][seat] }))
}

func (p *prices) bruteForce(seats []int) int {
	if len(seats) == people {
		return p.cost(seats)
	}
	least := math.MaxInt
	for _, seat := range lo.Without(lo.Range(people), seats...) {
		least = min(least, p.bruteForce(append(seats, seat)))
	}
	return least
}

// seat swaps each free seat into place, from a random one on, and skips by Best. So
// which child a path names rests on every value that was recorded above it.
func (p *prices) seat(w *bb.Walk[[]int, int], seats []int, seated int, atNode func()) {
	free := people - seated
	if free == 0 {
		w.Found(slices.Clone(seats))
		return
	}
	first := w.Decide(func() int { atNode(); return rand.IntN(free) })
	for i := range free {
		other := seated + (first+i)%free
		seats[seated], seats[other] = seats[other], seats[seated]
		bound := p.cost(seats[:seated+1]) + 30*(free-1)
		if best, found := w.Best(); !found || bound < best {
			for range w.Branch(bound) {
				p.seat(w, seats, seated+1, atNode)
			}
		}
		seats[seated], seats[other] = seats[other], seats[seated]
	}
}

func (p *prices) seating(atNode func()) cluster.Job[[]int, int] {
	seats := logic.Var[[]int]()
	return cluster.Job[[]int, int]{
		Name:   "seating",
		Lease:  500 * time.Millisecond, // a task on its way to a worker that stops waits this long
		Goal:   bb.Recursive(seats, func(w *bb.Walk[[]int, int]) { p.seat(w, lo.Range(people), 0, atNode) }),
		Search: bb.Search[[]int, int]{Solution: seats, Cost: p.cost, Workers: 1, Checkpoint: bb.Checkpoint{ID: "seating"}},
	}
}

// solveSeating runs a coordinator and three workers, one in each order, until they
// finish or have searched limit nodes. It also counts the workers that searched any.
func solveSeating(t *testing.T, p *prices, conn *nats.Conn, limit int32) (_ bb.Outcome[[]int, int], busy int) {
	t.Helper()
	ctx, cancel := context.WithCancel(within(t))
	defer cancel()
	var total atomic.Int32
	var visited [3]atomic.Int32
	waits := lo.Times(len(visited), func(i int) <-chan error {
		j := p.seating(func() {
			time.Sleep(2 * time.Millisecond)
			if visited[i].Add(1); total.Add(1) == limit {
				cancel()
			}
		})
		j.Search.Order, j.Search.Workers = bb.Order(i), 1+i%2
		return lo.Async(func() error { return j.Work(ctx, conn) })
	})
	got, err := p.seating(func() {}).Solve(ctx, conn)
	require.NoError(t, err)
	for _, wait := range waits {
		assert.NoError(t, <-wait)
	}
	return got, lo.CountBy(lo.Range(len(visited)), func(i int) bool { return visited[i].Load() > 0 })
}

func requireCheapest(t *testing.T, p *prices, got bb.Outcome[[]int, int]) {
	t.Helper()
	want := p.bruteForce(nil)
	require.ElementsMatch(t, lo.Range(people), got.Solution)
	require.Equal(t, []any{bb.Optimal, want, want}, []any{got.Status, got.Cost, p.cost(got.Solution)})
}

func TestWorkersShareAnAdaptiveWalk(t *testing.T) {
	p := randomPrices(1)
	got, busy := solveSeating(t, &p, connect(t), math.MaxInt32)
	requireCheapest(t, &p, got)
	assert.GreaterOrEqual(t, busy, 2)
}

func TestAnAdaptiveWalkGoesOnAfterEachStop(t *testing.T) {
	p, conn := randomPrices(2), connect(t)
	for range 3 {
		got, _ := solveSeating(t, &p, conn, 30)
		require.Equal(t, bb.Canceled, got.Reason)
		if got.Bounded {
			require.LessOrEqual(t, got.Bound, p.bruteForce(nil))
		}
	}
	got, _ := solveSeating(t, &p, conn, math.MaxInt32)
	requireCheapest(t, &p, got)
}
