package reference

import "slices"

// Interpret runs goal with the paper's meta-interpreter. Where the paper's
// toplevel rejects a shift, this one records it, and goes on with both
// continuations.
//
// The goals are true, fail, and/2, or/2, =/2, conj/N, copy_term/2, shift/1,
// reset/3, and calls of p's clauses. A goal that runs inside a reset is also
// counted as "name in reset".
func (p Program) Interpret(pattern, goal *Term) (Trace, error) {
	in := &interpreter{program: p, bound: substitution{}, counts: map[string]int{}}
	var events []Event
	for {
		out, result := in.eval([]*Term{goal}, pattern, emptyAlt())
		if in.err != nil {
			return Trace{}, in.err
		}
		switch r := result.Args; result.Name {
		case "success":
			events = append(events, Event{Pattern: in.copyTerms(in.bound, out)[0]})
			pattern, goal = r[0], r[1]
		case "shift":
			seen := in.copyTerms(in.bound, r[0], out)
			events = append(events, Event{seen[0], seen[1]})
			both := in.disjoin(alt{out, r[1]}, alt{r[2], r[3]})
			pattern, goal = both.pattern, both.goal
		default:
			return Trace{events, in.counts}, nil
		}
	}
}

// An interpreter never undoes a binding: each alternative is a copy.
type interpreter struct {
	budget
	program Program
	bound   substitution
	counts  map[string]int
	resets  int // around the present goal
}

// An alt is the branches not yet tried, with their own copy of the pattern.
type alt struct{ pattern, goal *Term }

func emptyAlt() alt { return alt{Var(), T("fail")} }

func (in *interpreter) isEmpty(a alt) bool { return in.bound.walk(a.goal).Name == "fail" }

// eval is the paper's eval/5, with a turn of the loop for each tail call.
func (in *interpreter) eval(conj []*Term, pattern *Term, disj alt) (patternOut, result *Term) {
	push := func(goals ...*Term) { conj = slices.Concat(goals, conj) }
	for in.spend() {
		if len(conj) == 0 {
			return pattern, T("success", disj.pattern, disj.goal)
		}
		goal := in.bound.walk(conj[0])
		conj = conj[1:]
		in.count(goal)
		switch a := goal.Args; goal.Name {
		case "true":
		case "and", "conj":
			push(a...)
		case "fail":
			if in.isEmpty(disj) {
				return Var(), T("failure")
			}
			conj, pattern, disj = []*Term{disj.goal}, disj.pattern, emptyAlt()
		case "or":
			branch := in.copyTerms(in.bound, pattern, T("conj", slices.Concat(a[1:], conj)...))
			disj = in.disjoin(alt{branch[0], branch[1]}, disj)
			push(a[0])
		case "=":
			if !in.unify(in.bound, a[0], a[1]) {
				push(T("fail"))
			}
		case "copy_term":
			push(Eq(a[1], in.copyTerms(in.bound, a[0])[0]))
		case "shift":
			return pattern, T("shift", a[0], T("conj", conj...), disj.pattern, disj.goal)
		case "reset":
			inner := in.copyTerms(in.bound, a[0], a[1])
			in.resets++
			out, result := in.eval(inner[1:], inner[0], emptyAlt())
			in.resets--
			push(Eq(a[0], out), Eq(a[2], result))
		default:
			push(in.disjoinClauses(goal))
		}
	}
	return Var(), T("failure")
}

func (in *interpreter) count(goal *Term) {
	in.counts[goal.Name]++
	if in.resets > 0 {
		in.counts[goal.Name+" in reset"]++
	}
}

func (in *interpreter) disjoin(a, b alt) alt {
	switch {
	case in.isEmpty(a):
		return b
	case in.isEmpty(b):
		return a
	}
	p := Var()
	return alt{p, Or(And(Eq(a.pattern, p), a.goal), And(Eq(b.pattern, p), b.goal))}
}

// disjoinClauses returns the disjunction of the clauses that match call.
func (in *interpreter) disjoinClauses(call *Term) *Term {
	var bodies []*Term
	for _, c := range in.program {
		if c.Head.Name != call.Name {
			continue
		}
		clause := in.copyTerms(nil, c.Head, c.Body)
		if in.unify(substitution{}, clause[0], in.copyTerms(in.bound, call)[0]) {
			bodies = append(bodies, And(Eq(clause[0], call), clause[1]))
		}
	}
	return Or(bodies...)
}
