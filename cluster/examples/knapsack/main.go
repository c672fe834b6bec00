// Knapsack solves a 0/1 knapsack problem on many machines. It has the model, the
// input, the output and the flags of the plain example, and these:
//
//	knapsack [-nats URL [-worker]] [-job NAME] [-listen ADDRESS] [-replicas N] [-max-bytes N] [FILE]
//	knapsack -delete (-nats URL | -checkpoint DIR) [-job NAME]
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
	"strings"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/ramify/ramify/cluster"
	"github.com/ramify/ramify/cluster/embedded"
	"github.com/ramify/ramify/examples/knapsack/model"
	"github.com/ramify/ramify/examples/knapsack/problem"
	"github.com/ramify/ramify/internal/cli"
)

const about = `Chooses the items of greatest value that fit in a knapsack, on many machines.

FILE is as for the plain example, and every process must be given the same one,
and the same -keep.
With -nats, start one process to coordinate and any number with -worker. Without,
the server is embedded, and -checkpoint names the directory that it keeps the job in.
A job that has ended is replaced when its name is used for another instance, and
-delete removes any job.`

type job = cluster.Job[model.Packing, int64]

// A role is what this process does for the job.
type role struct {
	url, name, listen string
	worker, delete    bool
	replicas          int
	maxBytes          int64
}

func main() { os.Exit(run(os.Args[1:], os.Stdout, os.Stderr)) }

func run(args []string, stdout, stderr io.Writer) int {
	command, r := cli.New("knapsack", about), role{}
	flags, dominance := command.SearchFlags(0), problem.DominanceFlag(command)
	command.KeepFlag(&flags.Keep, "best sets of items that fit, full or not")
	command.Flags.StringVar(&r.url, "nats", "", "use the NATS server at `URL`")
	command.Flags.BoolVar(&r.worker, "worker", false, "work on the job; needs -nats")
	command.Flags.StringVar(&r.name, "job", "knapsack", "the job's `NAME`")
	command.Flags.StringVar(&r.listen, "listen", "", "let workers reach the embedded server at `ADDRESS`: a port on loopback, or HOST:PORT")
	command.Flags.IntVar(&r.replicas, "replicas", 1, "keep a new job on `N` servers, 1 to 5; needs -nats")
	command.Flags.Int64Var(&r.maxBytes, "max-bytes", 0, "give each of the job's two streams a size of `N` bytes; 0 is no limit")
	command.Flags.BoolVar(&r.delete, "delete", false, "delete the job, and do nothing else; needs -nats or -checkpoint")
	command.Check = func() error { return r.check(flags) }
	return flags.Run(args, stdout, stderr, func(ctx context.Context, path string) (fmt.Stringer, error) {
		if r.delete {
			return nil, r.connected(flags.Checkpoint, stderr, func(conn *nats.Conn) error { return cluster.Delete(ctx, conn, r.name) })
		}
		instance, err := problem.Load(path, 0)
		if err != nil {
			return nil, err
		}
		search, goal := instance.Search(*dominance)
		outcome, err := cli.Optimize(flags, search, instance.ID(), instance.View(), func(s problem.Search) (outcome problem.Outcome, err error) {
			store := s.Checkpoint.File
			s.Checkpoint.File = ""
			j := job{Name: r.name, Search: s, Goal: goal, Maximize: true, Replicas: r.replicas, MaxBytes: r.maxBytes}
			err = r.connected(store, stderr, func(conn *nats.Conn) (err error) {
				outcome, err = r.play(ctx, j, conn)
				return err
			})
			return outcome, advise(err)
		})
		if r.worker {
			return nil, err
		}
		return instance.Report(outcome, flags.Keep), err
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
	case (r.worker || r.delete) && flags.HasPage():
		return errors.New("-watch and -report are for the coordinator, which alone sees the whole job")
	case r.replicas < 1 || r.replicas > 5:
		return errors.New("-replicas must be 1 to 5")
	case r.replicas > 1 && r.url == "":
		return errors.New("-replicas needs -nats: the embedded server is only one")
	case r.maxBytes < 0:
		return errors.New("-max-bytes must not be negative")
	case r.worker && (r.replicas > 1 || r.maxBytes > 0 || r.delete):
		return errors.New("-replicas, -max-bytes and -delete are not for a -worker")
	case r.delete && r.url == "" && flags.Checkpoint == "":
		return errors.New("-delete needs -nats or -checkpoint")
	}
	return nil
}

// advise puts what can be done about an error in terms of the flags.
func advise(err error) error {
	switch {
	case errors.Is(err, cluster.ErrStorage):
		return errors.New(strings.ReplaceAll(err.Error(), "Job.MaxBytes", "the coordinator's -max-bytes"))
	case errors.Is(err, cluster.ErrOtherModel):
		return fmt.Errorf("%w; name another with -job, or remove that one with -delete", err)
	}
	return err
}

// connected calls use with a connection to the server, which it runs if need be.
func (r role) connected(store string, stderr io.Writer, use func(*nats.Conn) error) (err error) {
	connect := func() (*nats.Conn, error) {
		return nats.Connect(r.url, nats.MaxReconnects(-1), nats.ReconnectWait(250*time.Millisecond))
	}
	if r.url == "" {
		var server *embedded.Server
		if server, err = embedded.Start(embedded.Options{Dir: store, Listen: r.listen}); err != nil {
			return err
		}
		defer func() { err = errors.Join(err, server.Close()) }()
		if connect = server.Connect; r.listen != "" {
			_, _ = fmt.Fprintln(stderr, "workers can join with -worker -nats", server.URL())
		}
	}
	conn, err := connect()
	if err != nil {
		return fmt.Errorf("connecting to NATS: %w", err)
	}
	defer conn.Close()
	return use(conn)
}

func (r role) play(ctx context.Context, j job, conn *nats.Conn) (problem.Outcome, error) {
	if r.url == "" {
		return alone(ctx, j, conn)
	}
	if r.worker {
		return problem.Outcome{}, j.Work(ctx, conn)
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

func alone(ctx context.Context, j job, conn *nats.Conn) (problem.Outcome, error) {
	// The worker stops first, so that the outcome has all that it found.
	working, dismiss := context.WithCancel(ctx)
	solving, stop := context.WithCancel(context.WithoutCancel(ctx))
	worked := make(chan error, 1)
	go func() {
		err := j.Work(working, conn)
		if worked <- err; err == nil {
			<-working.Done() // a job that has ended is read to its end, however long that takes
		}
		time.AfterFunc(100*time.Millisecond, stop)
	}()
	outcome, err := j.Solve(solving, conn)
	dismiss()
	if workErr := <-worked; err == nil {
		err = workErr
	}
	return outcome, err
}
