package reference

import (
	"maps"
	"slices"
)

// Search runs goal by SLD resolution, left to right and depth first. It has no
// reset: an alternative is a Go call that has yet to be made. A shift that no
// nd_reset takes is recorded, and succeeds.
//
// The goals are true, fail, and/2, or/2, =/2, calls of p's clauses, fresh(V, G)
// for a local variable, ground(T), which binds T's variables to u, and those of
// handlers.go and effects.go. An effect that passes a handler on the way to its
// own is counted as "effect through handler".
func (p Program) Search(pattern, goal *Term) (Trace, error) {
	s := &searcher{program: p, pattern: pattern, Trace: Trace{Counts: map[string]int{}}}
	top := &frame{exit: func(bound substitution) *frame {
		s.Events = append(s.Events, Event{Pattern: s.copyTerms(bound, pattern)[0]})
		return nil
	}}
	s.solve(goal, substitution{}, top)
	return s.Trace, s.err
}

type searcher struct {
	budget
	Trace
	program Program
	pattern *Term
}

// A frame is a goal still to run, or the end of a handler's goal.
type frame struct {
	goal    *Term
	handler *Term
	next    *frame
	// exit, if set, takes the answers that reach this frame, in place of next.
	exit func(substitution) *frame

	value *Term            // a kept cell's value, the least cost so far, or a ball
	world map[string]bool  // of a prob
	yield func(*Term) bool // of an engine's goal
	pull  func(asker *frame) (*Term, bool)
}

// solve runs goal and then k, for each answer. It returns nil to ask for the
// next alternative, or else the handler up to which all of them are dropped.
func (s *searcher) solve(goal *Term, bound substitution, k *frame) *frame {
	if !s.spend() {
		return nil
	}
	goal = bound.walk(goal)
	s.Counts[goal.Name]++
	switch a := goal.Args; goal.Name {
	case "true":
		return s.proceed(bound, k)
	case "fail":
		return nil
	case "and":
		return s.solve(a[0], bound, &frame{goal: a[1], next: k})
	case "or":
		if unwind := s.solve(a[0], bound, k); unwind != nil {
			return unwind
		}
		return s.solve(a[1], bound, k)
	case "=":
		if bound = maps.Clone(bound); !s.unify(bound, a[0], a[1]) {
			return nil
		}
		return s.proceed(bound, k)
	case "fresh":
		renamed := map[*Term]*Term{a[0]: Var()}
		return s.solve(a[1].Rewrite(func(t *Term) *Term { return renamed[t] }), bound, k)
	case "ground":
		copied := s.copyTerms(bound, a[0])[0]
		goals := []*Term{Eq(copied, a[0])}
		for _, v := range copied.Vars() {
			goals = append(goals, Eq(v, T("u")))
		}
		return s.solve(And(goals...), bound, k)
	case "scope", "if", "findall", "catch", "best", "keep", "undo", "engine", "prob", "serve", "nd_reset":
		return s.handle(goal, bound, &frame{handler: goal, next: k})
	case "cut", "throw", "bound", "get", "step", "next", "return", "fact", "ask", "shift":
		return s.perform(goal, bound, k)
	}
	var bodies []*Term
	for _, c := range s.program {
		if c.Head.Name == goal.Name {
			clause := s.copyTerms(nil, c.Head, c.Body)
			bodies = append(bodies, And(Eq(clause[0], goal), clause[1]))
		}
	}
	return s.solve(Or(bodies...), bound, k)
}

func (s *searcher) proceed(bound substitution, k *frame) *frame {
	switch {
	case k.exit != nil:
		return k.exit(bound)
	case k.goal != nil:
		return s.solve(k.goal, bound, k.next)
	}
	return s.proceed(bound, k.next)
}

// nearest returns the first handler in k with one of the given names and, if
// id is not nil, that first argument.
func (s *searcher) nearest(effect *Term, k *frame, id *Term, names ...string) *frame {
	for ; k != nil; k = k.next {
		h := k.handler
		if h == nil {
			continue
		}
		if slices.Contains(names, h.Name) && (id == nil || id.Name == h.Args[0].Name) {
			return k
		}
		s.Counts[effect.Name+" through "+h.Name]++
	}
	return nil
}
