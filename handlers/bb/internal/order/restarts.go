package order

import (
	"math/rand/v2"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb/internal/sched"
)

// Restarts gives each round a budget of nodes, which grows by half. In every other round, the first
// dive postpones about two nodes, chosen at random, so that it ends somewhere new.
type Restarts struct {
	Rounds
	seed  uint64
	dived map[*sched.Worker]*int64 // the nodes of each one's last such dive
}

// NewRestarts returns one whose first round has 128 nodes.
func NewRestarts(seed uint64) sched.Strategy {
	return &Restarts{Rounds{Name: "restarts", Size: 128}, seed, map[*sched.Worker]*int64{}}
}

// Begin implements sched.Strategy.
func (r *Restarts) Begin(s *sched.Scheduler) {
	r.Rounds.Begin(s)
	r.budget()
}

func (r *Restarts) budget() {
	s := r.Scheduler
	left := s.Credit + s.Reserve
	s.Credit = min(left, r.Size)
	s.Reserve = left - s.Credit
}

// Placement implements sched.Strategy.
func (r *Restarts) Placement(w *sched.Worker, t *sched.Task) *sched.Placement {
	if !t.Opens || r.Number%2 != 0 || r.Scheduler.QueueRoom() <= 0 {
		return nil
	}
	expected, dived := max(lo.FromPtr(r.dived[w]), 4), new(int64)
	r.dived[w] = dived
	random := rand.New(rand.NewPCG(r.seed, uint64(r.Number)))
	return &sched.Placement{Diving: true, Place: func(own, _ uint32) (uint32, sched.Action) {
		*dived++
		return own, lo.Ternary(random.Int64N(expected+2) < 2, sched.Postpone, sched.Descend)
	}}
}

// Advance implements sched.Strategy.
func (r *Restarts) Advance() bool {
	if !r.Another() {
		return false
	}
	r.Size += min(r.Size/2, mostSize-r.Size)
	r.Reopen(true)
	r.budget()
	return true
}
