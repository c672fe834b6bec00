// Knapsack solves a 0/1 knapsack problem on many machines. It has the model, the
// input, the output and the flags of the plain example, and these:
//
//	knapsack [-nats URL [-worker]] [-job NAME] [-listen ADDRESS] [FILE]
//
// With -nats it coordinates the job on that server or, with -worker, works on it.
// Otherwise it runs an embedded server and works on the job itself.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/ramify/ramify/cluster"
	"github.com/ramify/ramify/cluster/embedded"
	"github.com/ramify/ramify/examples/knapsack/model"
	"github.com/ramify/ramify/internal/cli"
	"github.com/ramify/ramify/internal/knapsack"
)

const about = `Chooses the items of greatest value that fit in a knapsack, on many machines.

FILE is as for the plain example, and every process must be given the same one.
With -nats, start one process to coordinate and any number with -worker. Without,
the server is embedded, and -checkpoint names the directory that it keeps the job in.
A job that has ended is replaced when its name is used for another instance.`

type job = cluster.Job[model.Packing, int64]

// A role is what this process does for the job.
type role struct {
	url, name, listen string
	worker            bool
}

func main() { os.Exit(run(os.Args[1:], os.Stdout, os.Stderr)) }

func run(args []string, stdout, stderr io.Writer) int {
	command, r := cli.New("knapsack", about), role{}
	flags, dominance := command.SearchFlags(0), knapsack.DominanceFlag(command)
	command.Flags.StringVar(&r.url, "nats", "", "use the NATS server at `URL`")
	command.Flags.BoolVar(&r.worker, "worker", false, "work on the job; needs -nats")
	command.Flags.StringVar(&r.name, "job", "knapsack", "the job's `NAME`")
	command.Flags.StringVar(&r.listen, "listen", "", "let workers reach the embedded server at `ADDRESS`: a port on loopback, or HOST:PORT")
	command.Check = func() error { return r.check(flags) }
	return command.Run(args, stdout, stderr, func(path string) (fmt.Stringer, error) {
		ctx, cancel := flags.Start()
		defer cancel()
		instance, err := knapsack.Load(path)
		if err != nil {
			return nil, err
		}
		search, goal := instance.Search(*dominance)
		search.OnProgress = instance.Log(stderr)
		outcome, err := cli.Optimize(flags, search, instance.ID(), stderr, func(s knapsack.Search) (knapsack.Outcome, error) {
			store := s.Checkpoint.File
			s.Checkpoint.File = ""
			return r.play(ctx, job{Name: r.name, Search: s, Goal: goal, Maximize: true}, store, stderr)
		})
		if r.worker {
			return nil, err
		}
		return instance.Report(outcome), err
	})
}

func (r role) check(flags *cli.SearchFlags) error {
	switch {
	case r.url == "" && r.worker:
		return errors.New("-worker needs -nats")
	case r.url != "" && (r.listen != "" || flags.Checkpoint != ""):
		return errors.New("-listen and -checkpoint are for the embedded server; with -nats, that server keeps the job")
	case r.url != "" && !r.worker && flags.DOT != "":
		return errors.New("-dot draws a worker's first task, and with -nats needs -worker")
	}
	return nil
}

func (r role) play(ctx context.Context, j job, store string, stderr io.Writer) (knapsack.Outcome, error) {
	if r.url == "" {
		return r.alone(ctx, j, store, stderr)
	}
	conn, err := nats.Connect(r.url, nats.MaxReconnects(-1), nats.ReconnectWait(250*time.Millisecond))
	if err != nil {
		return knapsack.Outcome{}, fmt.Errorf("connecting to NATS: %w", err)
	}
	defer conn.Close()
	if r.worker {
		return knapsack.Outcome{}, work(ctx, j, conn)
	}
	outcome, err := j.Solve(ctx, conn)
	if !errors.Is(err, cluster.ErrEnded) {
		return outcome, err
	}
	if err := cluster.Delete(ctx, conn, j.Name); err != nil {
		return outcome, err
	}
	return j.Solve(ctx, conn)
}

// work gives a coordinator a few seconds to replace an old job of the same name.
func work(ctx context.Context, j job, conn *nats.Conn) error {
	err := j.Work(ctx, conn)
	for tries := 0; errors.Is(err, cluster.ErrEnded) && tries < 20; tries++ {
		time.Sleep(250 * time.Millisecond)
		err = j.Work(ctx, conn)
	}
	return err
}

func (r role) alone(ctx context.Context, j job, store string, stderr io.Writer) (outcome knapsack.Outcome, err error) {
	server, err := embedded.Start(embedded.Options{Dir: store, Listen: r.listen})
	if err != nil {
		return outcome, err
	}
	defer func() { err = errors.Join(err, server.Close()) }()
	if r.listen != "" {
		_, _ = fmt.Fprintln(stderr, "workers can join with -worker -nats", server.URL())
	}
	conn, err := server.Connect()
	if err != nil {
		return outcome, err
	}
	defer conn.Close()

	// The worker stops first, so that the outcome has all that it found.
	working, dismiss := context.WithCancel(ctx)
	solving, stop := context.WithCancel(context.WithoutCancel(ctx))
	worked := make(chan error, 1)
	go func() {
		worked <- j.Work(working, conn)
		time.AfterFunc(100*time.Millisecond, stop)
	}()
	outcome, err = j.Solve(solving, conn)
	dismiss()
	if workErr := <-worked; err == nil {
		err = workErr
	}
	return outcome, err
}
