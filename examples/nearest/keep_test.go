package main

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"

	"github.com/ramify/ramify/internal/oracle/program"
)

func TestKeepGivesTheNearestPlaces(t *testing.T) {
	random, input, distances := rand.New(rand.NewPCG(1, 0)), "x,y\n", map[[2]float64]float64{}
	for range 80 { // on a small grid, so that places and distances repeat
		x, y := float64(random.IntN(9)), float64(random.IntN(9))
		input += fmt.Sprintf("%v,%v\n", x, y)
		distances[[2]float64{x, y}] = math.Sqrt((x-3)*(x-3) + (y-4)*(y-4))
	}
	ranked, path := slices.Sorted(maps.Values(distances)), program.Save(t, "points.csv", input)
	for _, keep := range []int{2, 10, 100} {
		found := program.JSON[struct{ Solutions []neighbour }](t, run, "-at", "3,4", "-keep", fmt.Sprint(keep), path).Solutions
		assert.Equal(t, lo.Slice(ranked, 0, keep), lo.Map(found, func(n neighbour, _ int) float64 { return n.Distance }))
		assert.Empty(t, lo.FindDuplicates(found))
		assert.Subset(t, distances, lo.SliceToMap(found, func(n neighbour) ([2]float64, float64) { return [2]float64{n.X, n.Y}, n.Distance }))
	}
}

func TestKeepAsText(t *testing.T) {
	_, stdout, _ := program.Main(run).Execute("-at", "0,0", "-keep", "2", program.Save(t, "points.csv", "x,y\n6,8\n0,1\n-0,1\n3,4\n"))
	assert.Regexp(t, "^nearest   -?0,1\ndistance  1\nnext      3,4\ndistance  5\nnodes", stdout)
}
