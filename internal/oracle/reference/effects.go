package reference

import "maps"

// Step is the value that step(Cell, n) gives a cell. Two steps do not commute.
func Step(value, n int) int { return (3*value + n) % 7 }

// perform runs an effect, which but for shift and return must have a handler:
//
//	cut  throw(T)  bound(N)  get(Cell, T)  step(Cell, N)
//	next(Engine, T)  return(T)  fact(F)  ask(T)  shift(T)
func (s *searcher) perform(goal *Term, bound substitution, k *frame) *frame {
	switch a := goal.Args; goal.Name {
	case "cut":
		scope := s.nearest(goal, k, nil, "scope", "if", "findall", "catch", "best", "prob", "running")
		if unwind := s.proceed(bound, k); unwind != nil {
			return unwind
		}
		return scope
	case "throw":
		h := s.nearest(goal, k, nil, "catch")
		h.value = s.copyTerms(bound, a[0])[0]
		return h
	case "bound":
		h := s.nearest(goal, k, nil, "best")
		if h.value != nil && a[0].Int() >= h.value.Int() {
			return nil
		}
		// A branch's tightest bound is kept among its bindings, under its handler.
		if tightest := bound[h.handler]; tightest == nil || tightest.Int() < a[0].Int() {
			bound = maps.Clone(bound)
			bound[h.handler] = a[0]
		}
	case "get", "step":
		return s.access(goal, bound, k)
	case "next":
		answer, ok := s.nearest(goal, k, a[0], "engine").pull(k)
		if !ok {
			return nil
		}
		return s.solve(Eq(a[1], answer), bound, k)
	case "return":
		h := s.nearest(goal, k, nil, "running")
		if h == nil {
			s.record(a[0], bound)
		} else if !h.yield(s.copyTerms(bound, a[0])[0]) {
			return h
		}
	case "fact":
		if !s.nearest(goal, k, nil, "prob").world[a[0].Name] {
			return nil
		}
	case "ask":
		return s.solve(Eq(a[0], s.nearest(goal, k, nil, "serve").handler.Args[1]), bound, k)
	case "shift":
		if h := s.nearest(goal, k, nil, "nd_reset"); h != nil {
			return s.solve(shiftedGoal(a[0], k, h), bound, h.next.next)
		}
		s.record(a[0], bound)
	}
	return s.proceed(bound, k)
}

func (s *searcher) record(effect *Term, bound substitution) {
	seen := s.copyTerms(bound, effect, s.pattern)
	s.Events = append(s.Events, Event{seen[0], seen[1]})
}

// access reads or writes a cell. One that backtracking undoes is a binding of
// its handler's first value.
func (s *searcher) access(goal *Term, bound substitution, k *frame) *frame {
	h := s.nearest(goal, k, goal.Args[0], "keep", "undo")
	value := h.value
	if written := bound[h.value]; written != nil {
		value = written
	}
	if goal.Name == "get" {
		return s.solve(Eq(goal.Args[1], value), bound, k)
	}
	value = Number(float64(Step(value.Int(), goal.Args[1].Int())))
	if h.handler.Name == "keep" {
		h.value = value
	} else {
		bound = maps.Clone(bound)
		bound[h.value] = value
	}
	return s.proceed(bound, k)
}

// shiftedGoal is what the nd_reset h does with a ball. The continuation is the
// goals from k up to h, among which there must be no other handler.
func shiftedGoal(ball *Term, k, h *frame) *Term {
	var rest []*Term
	for ; k != h; k = k.next {
		rest = append(rest, k.goal)
	}
	var fill func(*Term) *Term
	fill = func(t *Term) *Term {
		switch t.Name {
		case "effect":
			return ball
		case "resume":
			return And(t.Args[0].Rewrite(fill), And(rest...))
		}
		return nil
	}
	return h.handler.Args[2].Rewrite(fill)
}
