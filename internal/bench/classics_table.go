package main

import (
	"context"
	"fmt"
	"io"
	"math"
	"regexp"
	"runtime/debug"

	"github.com/samber/lo"
)

// printClassics gives ramify's time in each style as a multiple of each Prolog's,
// and the share of it that is left when the collector has more room.
func printClassics(ctx context.Context, w io.Writer, only *regexp.Regexp) error {
	printHeader(w, "Work", "SWI-Prolog's time", "Functions", "`Define`", "Functions, to GNU Prolog", "`Define`, to GNU Prolog",
		"Functions, `GOGC=1600`", "`Define`, `GOGC=1600`")
	rows := func(works []work) (all [][]float64, err error) {
		for _, work := range lo.Filter(works, func(work work, _ int) bool { return only.MatchString(work.name) }) {
			seconds, ratios, err := work.measureClassic(ctx)
			if err != nil {
				return nil, fmt.Errorf("%s: %w", work.name, err)
			}
			printRatios(w, work.name, lo.Ternary(seconds == 0, "-", duration(seconds)), ratios)
			all = append(all, ratios)
		}
		return all, nil
	}
	all, err := rows(classics())
	if err != nil {
		return err
	}
	if len(all) > 1 {
		printRatios(w, "**Geometric mean**", "", geometricMeans(all))
	}
	_, err = rows(restyled())
	return err
}

// measureClassic returns SWI-Prolog's seconds, and the other cells of its row. All
// sides take turns, and each counts by its least time, which load disturbs least.
func (w work) measureClassic(ctx context.Context) (seconds float64, ratios []float64, err error) {
	const rounds = 3
	answer, err := w.answer(ctx)
	if err != nil {
		return 0, nil, err
	}
	var ours [4][]float64 // each style, and then each with more room
	theirs := make([][]float64, len(prologs))
	for range rounds {
		for i, p := range prologs {
			samples, err := p.samples(ctx, w, answer)
			if err != nil {
				return 0, nil, fmt.Errorf("%s: %w", p.command, err)
			}
			theirs[i] = append(theirs[i], samples...)
		}
		for i, s := range []side{w.ours, w.defined, w.ours, w.defined} {
			before := debug.SetGCPercent(lo.Ternary(i < 2, 100, 1600))
			ours[i] = append(ours[i], lo.Times(5, func(int) float64 { return sample(ctx, s) })...)
			debug.SetGCPercent(before)
		}
	}
	functions, defined, swi, gnu := lo.Min(ours[0]), lo.Min(ours[1]), lo.Min(theirs[0]), lo.Min(theirs[1])
	return swi, []float64{
		functions / swi, defined / swi, functions / gnu, defined / gnu, lo.Min(ours[2]) / functions, lo.Min(ours[3]) / defined,
	}, nil
}

func geometricMeans(rows [][]float64) []float64 {
	return lo.Times(len(rows[0]), func(column int) float64 {
		return math.Exp(lo.MeanBy(rows, func(row []float64) float64 { return math.Log(row[column]) }))
	})
}

func printRatios(w io.Writer, name, took string, ratios []float64) {
	cells := []string{name, took}
	for _, multiple := range ratios[:4] {
		cells = append(cells, lo.Ternary(math.IsInf(multiple, 0), "-", fmt.Sprintf("%.1f×", multiple))) // of a Prolog that is missing
	}
	for _, share := range ratios[4:] {
		cells = append(cells, fmt.Sprintf("%.0f%%", 100*share))
	}
	printRow(w, cells...)
}
