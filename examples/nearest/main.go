// Nearest finds the point of a set that is nearest to a target, by the
// branch-and-bound search of the paper "Disjunctive Delimited Control".
//
//	nearest [-json] [-at X,Y] [-keep N] [-watch ADDR] [-report FILE] [FILE]
//
// Read model/model.go first: it is the whole search.
package main

import (
	"context"
	"fmt"
	"io"
	"math"
	"os"
	"strconv"
	"strings"

	"github.com/ramify/ramify/examples/nearest/model"
	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/internal/cli"
	"github.com/ramify/ramify/internal/format/points"
	"github.com/ramify/ramify/internal/format/text"
)

var about = fmt.Sprintf(`Finds the point nearest to a target, by Euclidean distance in the plane.

FILE is a TSPLIB coordinate file or a CSV, of up to %d points. The CSV's
coordinates are its columns headed x and y, or else its two columns of numbers
in order. With no FILE, the paper's four points are searched.`, points.MaxPoints)

type (
	search  = bb.Search[points.Point, float64]
	outcome = bb.Outcome[points.Point, float64]
)

var paperTarget = points.Point{X: 1, Y: 0.1}

func paperPoints() []points.Point {
	return []points.Point{{X: 0.5, Y: 0.5}, {X: 0, Y: 0}, {X: -0.5, Y: 0}, {X: -0.75, Y: -0.5}}
}

func main() { os.Exit(run(os.Args[1:], os.Stdout, os.Stderr)) }

func run(args []string, stdout, stderr io.Writer) int {
	command := cli.New("nearest", about)
	display, target := command.Display(), paperTarget
	display.NoRows = true
	var keep int
	command.KeepFlag(&keep, "nearest points; those at one place count as one")
	command.Flags.Func("at", "the target `X,Y` (default 1,0.1)", func(input string) (err error) {
		target, err = parseTarget(input)
		return err
	})
	return command.Run(args, stdout, stderr, func(path string) (fmt.Stringer, error) {
		set, err := load(path)
		if err != nil {
			return nil, err
		}
		settings := model.Search(target)
		settings.Keep = keep
		out, err := cli.Show(display, settings, view(), func(s search) (outcome, error) {
			return s.Minimize(context.Background(), model.Nearest(target, model.Partition(set, model.X), s.Solution))
		})
		return newReport(settings, out), err
	})
}

func parseTarget(input string) (points.Point, error) {
	xText, yText, _ := strings.Cut(input, ",")
	x, xErr := strconv.ParseFloat(strings.TrimSpace(xText), 64)
	y, yErr := strconv.ParseFloat(strings.TrimSpace(yText), 64)
	inRange := max(math.Abs(x), math.Abs(y)) <= points.MaxCoordinate // false for NaN
	if xErr != nil || yErr != nil || !inRange {
		return points.Point{}, fmt.Errorf("expected two numbers such as 1.5,-2, each within ±%g", points.MaxCoordinate)
	}
	return points.Point{X: x, Y: y}, nil
}

func load(path string) ([]points.Point, error) {
	if path == "" {
		return paperPoints(), nil
	}
	return text.Load(path, points.Read)
}
