package release_test

import (
	"context"
	"fmt"

	"github.com/samber/lo"

	"github.com/ramify/ramify/cluster"
	"github.com/ramify/ramify/cluster/embedded"
	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/logic"
)

func ExampleJob() {
	server := lo.Must(embedded.Start(embedded.Options{})) // or nats.Connect to your own
	defer func() { lo.Must0(server.Close()) }()
	conn := lo.Must(server.Connect())
	defer conn.Close()

	ctx, x := context.Background(), logic.Var[int]()
	search := bb.Search[int, int]{Solution: x, Cost: func(i int) int { return (i - 70) * (i - 70) }}
	goal := logic.Between(0, 999, x)

	search.Checkpoint.ID = "nearest to 70" // a hash of the input, in earnest
	job := cluster.Job[int, int]{Name: "demo", Search: search, Goal: goal}

	worked := make(chan error)
	go func() { worked <- job.Work(ctx, conn) }() // on each machine
	best, err := job.Solve(ctx, conn)             // on one

	fmt.Println(best.Status, best.Solution, err, <-worked)
	// Output: optimal 70 <nil> <nil>
}
