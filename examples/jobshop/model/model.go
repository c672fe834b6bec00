// Package model states the job shop as finite-domain constraints.
//
// It has a variable for the order of each two operations that share a machine. An operation
// of no duration still waits for its machine: it cannot lie inside another.
package model

import (
	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/fd"
	"github.com/ramify/ramify/logic"
)

// An Operation needs a machine to itself for a time. A job is a list of them, each of
// which waits for the one before.
type Operation = struct{ Machine, Duration int }

// A Problem is a job shop: when is each operation to start, for all to end soonest?
type Problem struct {
	jobs        int
	tasks       []*task
	pairs       []pair
	orders      []fd.Var // by pair: 1 if its first task runs before its second
	makespan    fd.Var
	constraints fd.Constraint
}

type task struct {
	Operation
	job, index int
	start      fd.Var
}

func (t *task) end() fd.Var { return t.start.Plus(t.Duration) }

// A pair is two tasks that share a machine.
type pair struct{ first, second *task }

// New states the problem. No duration may be negative.
func New(jobs [][]Operation) *Problem {
	horizon := lo.SumBy(lo.Flatten(jobs), func(op Operation) int { return op.Duration })
	p := &Problem{jobs: len(jobs), makespan: fd.Int(0, horizon)}
	var rules []fd.Constraint
	for j, job := range jobs {
		ready := fd.Const(0)
		for _, op := range job {
			t := &task{op, j, len(p.tasks), fd.Int(0, horizon)}
			rules = append(rules, fd.Le(ready, t.start))
			p.tasks, ready = append(p.tasks, t), t.end()
		}
		rules = append(rules, fd.Le(ready, p.makespan))
	}
	for _, machine := range p.machines() {
		rules = append(rules, fd.NoOverlap(lo.Map(machine, func(t *task, _ int) fd.Task {
			return fd.Task{Start: t.start, Length: fd.Const(t.Duration)}
		})...))
		// NoOverlap says it all, but it is better to branch on orders than on times.
		for i, b := range machine {
			for _, a := range machine[:i] {
				before, after := fd.Bool(), fd.Bool()
				rules = append(rules, fd.Eq(fd.Sum(before, after), 1),
					fd.Implies(before, fd.Le(a.end(), b.start)), fd.Implies(after, fd.Le(b.end(), a.start)))
				p.pairs, p.orders = append(p.pairs, pair{a, b}), append(p.orders, before)
			}
		}
	}
	p.constraints = fd.All(rules...)
	return p
}

func (p *Problem) machines() [][]*task {
	return lo.PartitionBy(p.tasks, func(t *task) int { return t.Machine })
}

// Schedules is the goal to minimise.
func (p *Problem) Schedules(solution logic.Term[fd.Solution]) logic.Goal {
	return logic.Conj(p.constraints, p.order(solution, true))
}

// order takes first the pair with the least room for its failures so far. If guided,
// it tries the pair as it is in the best schedule.
func (p *Problem) order(solution logic.Term[fd.Solution], guided bool) logic.Goal {
	return fd.Minimize(p.makespan, solution, fd.Branching{
		Vars:         p.orders,
		TryIncumbent: guided,
		Score: func(d *fd.Domains, i int) float64 {
			a, b := p.pairs[i].first.start, p.pairs[i].second.start
			return float64(d.Size(a)+d.Size(b)) / (d.Weight(a) + d.Weight(b))
		},
		Value: func(d *fd.Domains, i int) int { // or else the order with more slack
			a, b := p.pairs[i].first, p.pairs[i].second
			return lo.Ternary(d.Max(b.start)-d.Min(a.end()) >= d.Max(a.start)-d.Min(b.end()), 1, 0)
		},
	})
}

// Starts returns when each operation of each job starts.
func (p *Problem) Starts(s fd.Solution) [][]int {
	starts := make([][]int, p.jobs)
	for _, t := range p.tasks {
		starts[t.job] = append(starts[t.job], s.Value(t.start))
	}
	return starts
}
