package workload_test

import (
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/examples/tsptw/model"
	"github.com/ramify/ramify/internal/bench/workload"
	"github.com/ramify/ramify/internal/format/text"
	"github.com/ramify/ramify/internal/format/tsptw"
	"github.com/ramify/ramify/internal/oracle/dataset"
)

func TestABeamDoesTheWorkOfOneInPlainGo(t *testing.T) {
	for seed := range uint64(3) {
		w := workload.Windows{Problem: model.New(model.Random(25, 300, seed))}
		got, err := w.Beam(t.Context(), 1)
		require.NoError(t, err)
		want := w.Plain()
		require.Equal(t, want.Value, got.Value)
		require.InEpsilon(t, want.Nodes, got.Nodes, 0.1) // they break ties differently
	}
}

// BenchmarkBeam compares whole proofs, so that neither side gains by needless nodes.
func BenchmarkBeam(b *testing.B) {
	for _, name := range []string{"rbg021.9.tw", "rc_202.1.txt", "rc_203.2.txt"} {
		load := func(b *testing.B) workload.Windows {
			file, err := text.Load(dataset.Path(b, "tsptw", name), tsptw.Read)
			require.NoError(b, err)
			return workload.Windows{Problem: model.New(model.Instance{Travel: file.Travel, Windows: file.Windows})}
		}
		proof := func(w workload.Windows, workers int) func() int64 {
			return func() int64 { lo.Must(w.Beam(b.Context(), workers)); return 1 }
		}
		b.Run("AgainstPlainGo/"+name, func(b *testing.B) {
			w := load(b)
			ours, plain := lo.Must(w.Beam(b.Context(), 1)), w.Plain()
			require.Equal(b, plain.Value, ours.Value)
			ratio(b, "proof", proof(w, 1), func() int64 { w.Plain(); return 1 })
			b.ReportMetric(float64(ours.Nodes)/float64(plain.Nodes), "node-ratio")
		})
		b.Run("OneWorkerAgainstTwo/"+name, func(b *testing.B) {
			w := load(b)
			ratio(b, "proof", proof(w, 1), proof(w, 2))
		})
	}
}
