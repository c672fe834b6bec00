package main

import (
	"os"
	"testing"

	"github.com/samber/lo"
)

// BenchmarkWorks is for profiles. It has the quasigroups if RAMIFY_SQUARES names their file.
func BenchmarkWorks(b *testing.B) {
	for _, w := range lo.Must(trial{squares: os.Getenv("RAMIFY_SQUARES")}.works()) {
		b.Run(w.model, func(b *testing.B) {
			for b.Loop() {
				lo.Must(w.solve(b.Context()))
			}
		})
	}
}
