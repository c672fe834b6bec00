package bb_test

import (
	"cmp"
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/findall"
	"github.com/ramify/ramify/logic"
)

func TestWithBestSeesTheBestUnderBest(t *testing.T) {
	x, least := logic.Var[int](), logic.Var[int]()
	var seen []string
	offers := logic.Each([]int{7, 9, 4, 5}, func(cost int) logic.Goal {
		return bb.WithBest(func(best int, found bool) logic.Goal {
			seen = append(seen, fmt.Sprint(best, found))
			return is(x, cost)
		})
	})
	twice := logic.Conj(logic.Disj(logic.True(), logic.True()), bb.Best(x, offers, identity[int], cmp.Compare[int], least))
	got, err := findall.All(t.Context(), least, twice)
	require.NoError(t, err)
	assert.Equal(t, []int{4, 4}, got)
	assert.Equal(t, []string{"0 false", "7 true", "7 true", "4 true", "0 false", "7 true", "7 true", "4 true"}, seen)
}
