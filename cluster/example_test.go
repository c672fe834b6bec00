package cluster_test

import (
	"context"
	"fmt"
	"time"

	"github.com/samber/lo"

	"github.com/ramify/ramify/cluster"
	"github.com/ramify/ramify/cluster/embedded"
	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/fd"
	"github.com/ramify/ramify/logic"
)

func ExampleJob() {
	server := lo.Must(embedded.Start(embedded.Options{})) // or nats.Connect to your own
	defer func() { lo.Must0(server.Close()) }()
	conn := lo.Must(server.Connect())
	defer conn.Close()

	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	x := logic.Var[int]()
	search := bb.Search[int, int]{Solution: x, Cost: func(i int) int { return (i - 70) * (i - 70) }}
	goal := logic.Between(0, 999, x)

	search.Checkpoint.ID = "nearest to 70" // in a real job, a hash of the input
	job := cluster.Job[int, int]{Name: "demo", Search: search, Goal: goal}

	worked := make(chan error)
	go func() { worked <- job.Work(ctx, conn) }() // on each machine
	best, err := job.Solve(ctx, conn)             // on one

	fmt.Println(best.Status, best.Solution, err, <-worked)
	// Output: optimal 70 <nil> <nil>
}

// The most valuable load of at most 9 kg, as an fd.Problem.
func ExampleJob_problem() {
	server := lo.Must(embedded.Start(embedded.Options{}))
	defer func() { lo.Must0(server.Close()) }()
	conn := lo.Must(server.Connect())
	defer conn.Close()

	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	taken := fd.Bools(4)
	problem := fd.Problem{
		Rules:      []fd.Constraint{fd.Le(fd.WeightedSum([]int{2, 3, 4, 5}, taken), 9)},
		Objectives: []fd.Objective{{Sum: fd.WeightedSum([]int{3, 4, 6, 8}, taken), Maximize: true}},
	}

	search, goal, err := problem.Prepare(ctx)
	if err != nil {
		panic(err)
	}
	job := cluster.Job[fd.Solution, int]{Name: "load", Search: search, Goal: goal, Maximize: problem.Objectives[0].Maximize}

	worked := make(chan error)
	go func() { worked <- job.Work(ctx, conn) }()
	best, err := job.Solve(ctx, conn)

	fmt.Println(best.Status, best.Cost, best.Solution.Values(taken), err, <-worked)
	// Output: optimal 14 [0 0 1 1] <nil> <nil>
}
