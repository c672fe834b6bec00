package main

import (
	"math/rand/v2"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/fd"
	"github.com/ramify/ramify/internal/format/jobshop"
	"github.com/ramify/ramify/internal/format/psplib"
)

// project is the textbook model: precedences, and a Cumulative for each resource.
func project(p psplib.Project) fd.Problem {
	horizon := lo.SumBy(p.Jobs, func(j psplib.Job) int { return j.Duration })
	starts, end := fd.Ints(len(p.Jobs), 0, horizon), fd.Int(0, horizon)
	var rules []fd.Constraint
	for i, job := range p.Jobs {
		rules = append(rules, fd.Le(starts[i].Plus(job.Duration), end))
		for _, next := range job.Successors {
			rules = append(rules, fd.Le(starts[i].Plus(job.Duration), starts[next]))
		}
	}
	for r, capacity := range p.Capacities {
		rules = append(rules, fd.Cumulative(fd.Const(capacity), lo.Map(p.Jobs, func(job psplib.Job, i int) fd.Task {
			return fd.Task{Start: starts[i], Length: fd.Const(job.Duration), Use: fd.Const(job.Needs[r])}
		})...))
	}
	return fd.Problem{Rules: rules, Objectives: []fd.Objective{{Var: end}}}
}

// shop is precedences, and a NoOverlap for each machine.
func shop(jobs [][]jobshop.Operation) fd.Problem {
	horizon := lo.SumBy(lo.Flatten(jobs), func(o jobshop.Operation) int { return o.Duration })
	end, machines := fd.Int(0, horizon), make([][]fd.Task, len(jobs[0])+1)
	var rules []fd.Constraint
	for _, job := range jobs {
		starts := append(fd.Ints(len(job), 0, horizon), end)
		for i, o := range job {
			rules = append(rules, fd.Le(starts[i].Plus(o.Duration), starts[i+1]))
			machines[o.Machine] = append(machines[o.Machine], fd.Task{Start: starts[i], Length: fd.Const(o.Duration)})
		}
	}
	for _, tasks := range machines {
		rules = append(rules, fd.NoOverlap(tasks...))
	}
	return fd.Problem{Rules: rules, Objectives: []fd.Objective{{Var: end}}}
}

// resolver has a variable for each package: its version, or 0 if it is not installed. Each
// version needs three later packages, in ranges that one hidden choice satisfies. But the
// last three, which are wanted, each come in two flavours, and no two may have the same.
func resolver(packages, versions int) fd.Problem {
	random, version := rand.New(rand.NewPCG(1, 2)), fd.Ints(packages, 0, versions)
	hidden := lo.Times(packages, func(int) int { return 1 + random.IntN(versions) })
	rules, first := []fd.Constraint{fd.Ge(version[0], 1)}, packages-3
	for p := range first - 1 {
		for v := 1; v <= versions; v++ {
			for range 3 {
				q := p + 1 + random.IntN(first-p-1)
				middle := lo.Ternary(v == hidden[p], hidden[q], 1+random.IntN(versions))
				rules = append(rules, fd.Or(fd.Ne(version[p], v), fd.Between(version[q], max(1, middle-random.IntN(versions)), middle+random.IntN(versions))))
			}
		}
	}
	for p := first; p < packages; p++ {
		rules = append(rules, fd.Ge(version[p], 1))
		for _, other := range version[first:p] {
			for _, flavour := range [][2]int{{1, versions / 2}, {versions/2 + 1, versions}} {
				rules = append(rules, fd.Not(fd.All(fd.Between(version[p], flavour[0], flavour[1]), fd.Between(other, flavour[0], flavour[1]))))
			}
		}
	}
	return fd.Problem{Rules: rules}
}
