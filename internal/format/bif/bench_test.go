package bif_test

import (
	"bytes"
	"os"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/internal/format/bif"
	"github.com/ramify/ramify/internal/oracle/dataset"
)

func BenchmarkRead(b *testing.B) {
	for _, name := range []string{"diabetes", "mildew"} {
		b.Run(name, func(b *testing.B) {
			data, err := os.ReadFile(dataset.Path(b, "bif", "large", name+".bif.gz"))
			require.NoError(b, err)
			b.ReportAllocs()
			for b.Loop() {
				_, err := bif.Read(name, bytes.NewReader(data))
				require.NoError(b, err)
			}
		})
	}
}
