package main

import (
	"slices"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/internal/oracle/installed"
)

func TestEverySideGivesTheKnownAnswer(t *testing.T) {
	known := map[string]string{
		"knapsack.pl": "16098", "queens.pl": "724", "money.pl": "10652", "zebra.pl": "Japanese", "closure.pl": "250000",
		"tak.pl": "7", "grammar.pl": "-6690", "reverse.pl": written[[]int]{lo.RangeWithSteps(30, 0, -1)}.String(),
	}
	for _, w := range slices.Concat(works(), classics(), restyled()) {
		if testing.Short() && w.onlySWI {
			continue
		}
		w, err := w.loaded(t.Context())
		require.NoError(t, err)
		answer, err := w.answer(t.Context())
		require.NoError(t, err, w.name)
		if want, ok := known[w.program]; ok {
			require.Equal(t, want, answer, w.name)
		}
	}
}

func TestAPrologThatDisagreesIsAnError(t *testing.T) {
	if testing.Short() {
		t.Skip("it times each Prolog")
	}
	for _, p := range prologs {
		t.Run(p.command, func(t *testing.T) {
			installed.Program(t, p.command, lo.Ternary(p.isSWI, "swi-prolog-nox", "gprolog"))
			_, err := p.samples(t.Context(), work{program: "money.pl"}, "10653")
			require.ErrorContains(t, err, `Prolog prints "10652`)
		})
	}
}

// BenchmarkWorks is for profiling ramify's side of each row.
func BenchmarkWorks(b *testing.B) {
	defined := lo.Map(classics(), func(w work, _ int) work { return work{name: "Defined/" + w.name, ours: w.defined} })
	for _, w := range slices.Concat(works(), classics(), restyled(), defined) {
		b.Run(w.name, func(b *testing.B) {
			w, err := w.loaded(b.Context())
			require.NoError(b, err)
			b.ReportAllocs()
			for b.Loop() {
				_, err = w.ours(b.Context())
			}
			require.NoError(b, err)
		})
	}
}
