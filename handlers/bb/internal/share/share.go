// Package share runs a search as one of several that divide a goal, for a backend.Share.
package share

import (
	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb/backend"
	"github.com/ramify/ramify/handlers/bb/internal/sched"
)

// Join replaces a search's root task by the share's subtrees, and has it hear and answer the
// share's scheduler. It returns what gives the last account.
func Join[C backend.Number](s *sched.Scheduler, share *backend.Share[C]) (finish func()) {
	m := &member[C]{search: s, share: share}
	s.Queue.Tasks = nil
	for _, p := range share.Subtrees {
		bound := lo.Ternary(p.HasCost, backend.CostOf(p.Cost, s.Direction), s.Ideal)
		s.Queue.Add(&sched.Task{Subtree: sched.Subtree{Place: sched.Place{Branch: s.Model.Branch(s.Goal, p.Path)}, Bound: bound}})
		s.Divided = s.Divided || len(p.Path) > 0
	}
	for range len(share.Rivals) {
		m.hear(<-share.Rivals)
	}
	if share.OnSolution != nil {
		s.OnKept = func(kept *sched.Incumbent) { share.OnSolution(m.placeOf(kept)) }
	}
	m.listen()
	return func() { m.account(0) }
}

type member[C backend.Number] struct {
	search *sched.Scheduler
	share  *backend.Share[C]
	// accounted has the solutions that were kept at the last account that was accepted.
	accounted []*sched.Incumbent
}

func (m *member[C]) listen() {
	asked := 0
	accounting := m.search.NewChore(func() { m.account(asked); asked = 0 })
	m.search.Serve(func(done <-chan struct{}) {
		for rivals, requests := m.share.Rivals, m.share.Requests; ; {
			select {
			case <-done:
				return
			case rival, open := <-rivals:
				if !open {
					rivals = nil
					continue
				}
				m.search.Locked(func() { m.hear(rival) })
			case n, open := <-requests:
				if !open {
					requests = nil
					continue
				}
				m.search.Locked(func() { asked = max(asked, n); m.search.Request(accounting) })
			}
		}
	})
}

func (m *member[C]) hear(rival C) {
	if rival == rival && m.search.Offer(&sched.Incumbent{Cost: backend.CostOf(rival, m.search.Direction), Rival: true}) {
		m.search.Alert()
	}
}

func (m *member[C]) place(t sched.Subtree) backend.Place[C] {
	p := backend.Place[C]{Path: t.Stored().Path(), HasCost: m.search.Proves(t.Bound)}
	if p.HasCost {
		p.Cost = backend.NumberOf[C](t.Bound, m.search.Direction)
	}
	return p
}

func (m *member[C]) placeOf(solution *sched.Incumbent) backend.Place[C] {
	return backend.Place[C]{Path: solution.At.Stored().Path(), Cost: backend.NumberOf[C](solution.Cost, m.search.Direction), HasCost: true}
}

// account gives away up to n subtrees, the largest that there are.
func (m *member[C]) account(n int) {
	busy := false
	for _, w := range m.search.Pool {
		w.Spare(n)
		busy = busy || w.Task != nil
	}
	m.search.Tighten()
	a := backend.Account[C]{Given: []backend.Place[C]{}, Kept: []backend.Place[C]{}, Nodes: m.search.Nodes()}
	var given []*sched.Task
	for len(given) < n && m.search.Queue.Len() > lo.Ternary(busy, 0, 1) {
		if t := m.search.Queue.Take(); m.search.Wants(t.Bound) {
			given, a.Given = append(given, t), append(a.Given, m.place(t.Subtree))
		}
	}
	kept, _ := m.search.Frontier()
	for _, t := range kept {
		a.Kept = append(a.Kept, m.place(t))
	}
	if m.search.Gap.IsSet() && m.search.HasToBeat && m.search.Wants(m.search.SkippedBound) {
		a.SkippedBound = backend.Place[C]{Cost: backend.NumberOf[C](m.search.SkippedBound, m.search.Direction), HasCost: true}
	}
	solutions := lo.Filter(m.search.Keeper.Kept(), func(i *sched.Incumbent, _ int) bool { return !m.search.Wish.One() && !i.Warm })
	for _, solution := range lo.Without(solutions, m.accounted...) {
		a.Solutions = append(a.Solutions, m.placeOf(solution))
	}
	if m.share.OnAccount != nil && m.share.OnAccount(a) {
		m.accounted = solutions
		return
	}
	for _, t := range given {
		m.search.Queue.Add(t)
	}
}
