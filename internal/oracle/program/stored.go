package program

import (
	"encoding/json"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
)

// Resume requires that m, given args, goes on from a copy of a stored checkpoint and
// proves the optimum, as it does afresh but in fewer nodes.
func (m Main) Resume(t *testing.T, checkpoint string, optimum json.Number, args ...string) {
	t.Run(checkpoint, func(t *testing.T) {
		prove := func(flags ...string) (nodes int64) {
			r := JSON[struct {
				Status string
				Value  json.Number
				Nodes  int64
			}](t, m, append(flags, args...)...)
			require.Equal(t, []any{"optimal", optimum}, []any{r.Status, r.Value})
			return r.Nodes
		}
		// With a seed, no clock changes the number of nodes.
		resumed := prove("-seed", "1", "-checkpoint", Save(t, filepath.Base(checkpoint), Read(t, checkpoint)))
		require.Positive(t, resumed)
		require.Less(t, resumed, prove("-seed", "1"), "it was started over")
	})
}
