package conformance

import (
	"fmt"

	. "github.com/ramify/ramify/internal/oracle/reference"
)

// lower writes each handle/4 of s as the paper would, with reset/3 and a
// predicate that has a clause for each result.
func lower(s sample) sample {
	var l lowering
	for _, c := range s.program {
		body := c.Body.Rewrite(l.goal)
		l.program = append(l.program, Clause{Head: c.Head, Body: body})
	}
	goal := s.goal.Rewrite(l.goal)
	return sample{l.program, s.pattern, goal}
}

type lowering struct {
	program  Program
	handlers int
}

func (l *lowering) goal(t *Term) *Term {
	switch t.Name {
	case "fresh":
		return t.Args[1].Rewrite(l.goal) // calling a clause renames its variables
	case "handle":
		return l.handler(t)
	}
	return nil
}

func (l *lowering) handler(t *Term) *Term {
	l.handlers++
	name, onResult := fmt.Sprint("handler", l.handlers), fmt.Sprint("result", l.handlers)
	vars := T("vars", t.Vars()...)
	goal, goalCopy, varsCopy, result := Var(), Var(), Var(), Var()
	ball, cont, branchVars, branch := Var(), Var(), Var(), Var()

	arm := func(result, body, cont *Term) Clause {
		var fill func(*Term) *Term
		fill = func(t *Term) *Term {
			switch t.Name {
			case "effect":
				return ball
			case "resume":
				return And(Eq(vars, varsCopy), t.Args[0].Rewrite(fill), cont)
			case "alt":
				return And(Eq(vars, branchVars), branch)
			case "again":
				return T(name, vars, t.Args[0].Rewrite(fill))
			}
			return nil
		}
		return Clause{Head: T(onResult, result, vars, varsCopy), Body: body.Rewrite(fill)}
	}
	l.program = append(l.program,
		// The goal runs on a copy, since a Reset leaves its caller's bindings alone.
		Clause{Head: T(name, vars, goal), Body: And(
			T("copy_term", T("f", vars, goal), T("f", varsCopy, goalCopy)),
			T("reset", varsCopy, goalCopy, result),
			T(onResult, result, vars, varsCopy))},
		arm(T("failure"), t.Args[1], nil),
		arm(T("success", branchVars, branch), t.Args[2], T("true")),
		arm(T("shift", ball, cont, branchVars, branch), t.Args[3], cont))
	return T(name, vars, t.Args[0].Rewrite(l.goal))
}
