package reference

import (
	"errors"
	"iter"
	"strconv"
)

// Facts returns the probability of each fact. They are sums of powers of two,
// so that a result is exact in whatever order it is added up.
func Facts() map[string]float64 { return map[string]float64{"a": 0.25, "b": 0.5, "c": 0.875} }

// Worlds yields every assignment to the [Facts], with its probability.
func Worlds() iter.Seq2[map[string]bool, float64] {
	return func(yield func(map[string]bool, float64) bool) {
		for bits := range 8 {
			world, weight := map[string]bool{}, 1.0
			for i, name := range []string{"a", "b", "c"} {
				if world[name] = bits>>i&1 == 1; world[name] {
					weight *= Facts()[name]
				} else {
					weight *= 1 - Facts()[name]
				}
			}
			if !yield(world, weight) {
				return
			}
		}
	}
}

// Cost is what best minimises: a number from 0 to 4, from a solution's text.
func Cost(text string) int {
	cost := 0
	for _, c := range text {
		cost += int(c)
	}
	return cost % 5
}

// Number returns the atom for n.
func Number(n float64) *Term { return T(strconv.FormatFloat(n, 'g', -1, 64)) }

// Int is the inverse of [Number] for whole numbers. It panics on any other term.
func (t *Term) Int() int {
	n, err := strconv.Atoi(t.Name)
	if err != nil {
		panic(err)
	}
	return n
}

// handle runs a handler, whose goal ends at the frame h:
//
//	scope(G)                    the reach of a cut
//	if(Cond, Then, Else)
//	findall(X, G, List)
//	catch(G, Ball, Recovery)
//	best(X, G, Best)            the first X of least Cost
//	keep(Cell, G)               state, from 0, that survives backtracking
//	undo(Cell, G)               state that does not
//	engine(Name, X, G, Body)
//	prob(G, P)
//	serve(G, Reply)             answers each ask(T) with T = Reply
//	nd_reset(G, Done, Shifted)  in Shifted, effect is the ball and resume(G) the continuation
func (s *searcher) handle(goal *Term, bound substitution, h *frame) *frame {
	a, k := goal.Args, h.next
	// run searches g, and finish goes on unless an outer handler is unwinding.
	var unwind *frame
	run := func(g *Term) bool {
		unwind = s.solve(g, bound, h)
		stopped := unwind == h
		if stopped {
			unwind = nil
		}
		return stopped
	}
	finish := func(g *Term) *frame {
		if unwind != nil {
			return unwind
		}
		return s.solve(g, bound, k)
	}

	switch goal.Name {
	case "scope", "serve":
		run(a[0])
	case "nd_reset":
		h.next = &frame{goal: a[1], next: k}
		run(a[0])
	case "keep", "undo":
		h.value = Number(0)
		run(a[1])
	case "if":
		then := a[2]
		h.exit = func(answer substitution) *frame {
			then, bound = a[1], answer
			return h
		}
		run(a[0])
		return finish(then)
	case "findall":
		var all []*Term
		h.exit = func(answer substitution) *frame {
			all = append(all, s.copyTerms(answer, a[0])[0])
			return nil
		}
		run(a[1])
		return finish(Eq(a[2], List(all...)))
	case "catch":
		if run(a[0]); h.value != nil {
			return finish(And(Eq(a[1], h.value), a[2]))
		}
	case "best":
		result := T("fail")
		h.exit = func(answer substitution) *frame {
			x := s.copyTerms(answer, a[0])[0]
			if cost, tightest := Cost(x.String()), answer[h.handler]; tightest != nil && cost < tightest.Int() {
				s.stop(errors.New("a solution beats its bound"))
			} else if h.value == nil || cost < h.value.Int() {
				h.value, result = Number(float64(cost)), Eq(a[2], x)
			}
			return nil
		}
		run(a[1])
		return finish(result)
	case "prob":
		sum := 0.0
		for world, weight := range Worlds() {
			h.world, h.exit = world, func(substitution) *frame {
				sum += weight
				return h
			}
			if run(a[0]); unwind != nil {
				break
			}
		}
		return finish(Eq(a[1], Number(sum)))
	case "engine":
		defer s.startEngine(h, bound)()
		run(a[3])
	}
	return unwind
}

// startEngine gives h a coroutine that searches the engine's goal.
func (s *searcher) startEngine(h *frame, bound substitution) (stop func()) {
	pattern, goal := h.handler.Args[1], h.handler.Args[2]
	end := &frame{handler: T("running")}
	end.exit = func(answer substitution) *frame {
		if !end.yield(s.copyTerms(answer, pattern)[0]) {
			return end
		}
		return nil
	}
	next, stop := iter.Pull(func(yield func(*Term) bool) {
		end.yield = yield
		s.solve(goal, bound, end)
	})
	h.pull = func(asker *frame) (*Term, bool) {
		end.next = asker // whose handlers get the engine's effects
		return next()
	}
	return stop
}
