package fd_test

import (
	"context"
	"fmt"

	"github.com/ramify/ramify/handlers/fd"
)

// A package resolver that says why the packages cannot be installed. Each variable is
// the version of a package, or 0 if it is left out.
func ExampleProblem_Explain() {
	web, orm, log, yaml := fd.Int(0, 3), fd.Int(0, 2), fd.Int(0, 3), fd.Int(0, 2)
	var problem fd.Problem
	var texts []string
	rule := func(text string, c fd.Constraint) {
		texts, problem.Rules = append(texts, text), append(problem.Rules, c)
	}
	needs := func(when, then fd.Constraint) fd.Constraint { return fd.Or(fd.Not(when), then) }
	rule("the app needs web 2 or later", fd.Ge(web, 2))
	rule("the app needs orm", fd.Ge(orm, 1))
	rule("web needs yaml", needs(fd.Ge(web, 1), fd.Ge(yaml, 1)))
	rule("web 2 and later need log 3", needs(fd.Ge(web, 2), fd.Eq(log, 3)))
	rule("orm 1 needs log 1", needs(fd.Eq(orm, 1), fd.Eq(log, 1)))
	rule("orm 2 needs yaml 2", needs(fd.Eq(orm, 2), fd.Eq(yaml, 2)))
	rule("orm 2 needs log 1 or 2", needs(fd.Eq(orm, 2), fd.Between(log, 1, 2)))

	conflict, err := problem.Explain(context.Background())
	if err != nil {
		panic(err)
	}
	for _, i := range conflict {
		fmt.Println(texts[i])
	}
	// Output:
	// the app needs web 2 or later
	// the app needs orm
	// web 2 and later need log 3
	// orm 1 needs log 1
	// orm 2 needs log 1 or 2
}

// A week's roster, with one nurse on call each night, that is solved again when one falls ill.
func ExampleProblem_roster() {
	const ann, bob, cat = 0, 1, 2
	ctx := context.Background()
	dislike := [][]int{{0, 2, 3}, {1, 0, 4}, {0, 3, 1}, {2, 0, 3}, {4, 1, 0}, {0, 2, 5}, {3, 4, 0}} // of each night, by each nurse
	onCall, grumbles, busiest := fd.Ints(7, ann, cat), fd.Ints(7, 0, 5), fd.Int(0, 7)
	var problem fd.Problem
	for night, nurse := range onCall {
		problem.Rules = append(problem.Rules, fd.Element(fd.Consts(dislike[night]...), nurse, grumbles[night]))
		if night > 0 {
			problem.Rules = append(problem.Rules, fd.Ne(nurse, onCall[night-1]))
		}
	}
	for nurse, nights := range fd.Ints(3, 0, 7) {
		problem.Rules = append(problem.Rules, fd.Count(onCall, fd.Const(nurse), nights), fd.Le(nights, busiest))
	}

	problem.Objectives = []fd.Objective{{Var: busiest}, {Sum: fd.Sum(grumbles...)}} // fairness first, then preferences
	out, err := problem.Solve(ctx)
	if err != nil || !out.Found() {
		panic(fmt.Sprint(out.Status, err))
	}
	fmt.Println(out.Status, out.Solution.Values(onCall), out.Solution.Values(grumbles))

	problem.Rules = append(problem.Rules, fd.Ne(onCall[3], bob)) // Bob cannot do Thursday after all
	problem.Hint = map[fd.Var]int{}
	for _, nurse := range onCall {
		problem.Hint[nurse] = out.Solution.Value(nurse)
	}
	out, err = problem.Solve(ctx)
	if err != nil || !out.Found() {
		panic(fmt.Sprint(out.Status, err))
	}
	fmt.Println(out.Status, out.Solution.Values(onCall), out.Solution.Values(grumbles))
	// Output:
	// optimal [0 1 0 1 2 0 2] [0 0 0 0 0 0 0]
	// optimal [0 1 2 0 2 0 2] [0 0 1 2 0 0 0]
}
