package sched

// An Incumbent is a solution that was wanted when it was found.
type Incumbent struct {
	Solution any
	Cost     Cost
	At       Place
	Warm     bool // it is from a warm start, and has no path
	Rival    bool // it was found by another process, and is a cost alone
	// If Near is set, the path is in that one's neighbourhood for Seed.
	Near *Incumbent
	Seed uint64
	// changed is set if the solution is a pointer. It reports whether the value pointed to has
	// changed.
	changed func() bool
}

// NewIncumbent takes a solution from the model, which may go on to use its slices and maps.
func NewIncumbent(m Model, solution any, cost Cost) Incumbent {
	kept, changed := m.Keep(solution)
	return Incumbent{Solution: kept, Cost: cost, changed: changed}
}

// NewIncumbent is the function of that name, for this search.
func (s *Scheduler) NewIncumbent(solution any, cost Cost) *Incumbent {
	i := NewIncumbent(s.Model, solution, cost)
	if s.Wish.All {
		i.changed = nil // it will be the reader's to change
	}
	return &i
}

// takeAnswer takes the solution that the Explorer has come to.
func (w *Worker) takeAnswer() error {
	s := w.Scheduler
	cost, err := w.Explorer.Answer()
	if err != nil {
		return err
	}
	w.EndDive()
	label := w.Explorer.Label()
	if w.AtRoot = false; w.Wants(cost) {
		better := s.NewIncumbent(w.Explorer.Solution(), cost)
		if s.Paths {
			better.At.Branch = w.Explorer.MarkHere(s.Goal)
		}
		w.Improve(better, label)
		return w.Refutes(better.Solution, cost, label.Bound)
	}
	if cost >= label.Bound { // the usual case, in which the solution need not be boxed
		return w.Refutes(nil, cost, label.Bound)
	}
	return w.Refutes(w.Explorer.Solution(), cost, label.Bound)
}

// Improve calls Scheduler.Improve under the lock for an answer of the goal, and then reads what is still wanted.
func (w *Worker) Improve(found *Incumbent, under Label) {
	s := w.Scheduler
	s.mu.Lock()
	defer s.mu.Unlock()
	s.meet(found.Cost)
	s.Improve(found, under)
	w.learn()
}

// Improve takes a solution beneath a label, unless others have beaten it meanwhile.
func (s *Scheduler) Improve(found *Incumbent, under Label) {
	if !s.Offer(found) {
		return
	}
	isBest := s.Incumbent == found
	if isBest {
		if s.Notify(Event{Kind: Improved, Label: under}); s.OnSolution != nil {
			s.OnSolution(found)
		}
	}
	if s.OnKept != nil {
		s.OnKept(found)
	}
	s.Fail(s.boundAll(s.Ideal))
	if s.stopAtKnownBound(); s.StopAtFirst && isBest {
		s.Stop(FirstSolution)
	} else if s.Workers > 1 && s.HasToBeat {
		s.Alert()
	}
}
