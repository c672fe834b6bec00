package bb

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/handlers/bb/internal/checkpoint"
	"github.com/ramify/ramify/logic"
)

// looseRoutes is the model of testdata/checkpoint-v2/estimate, and like that file must
// NEVER change. Its bound is weak, so that its tree is large enough to estimate.
func looseRoutes(r route, found logic.Term[route]) logic.Goal {
	if r.Taken == len(laneTolls) {
		return logic.Eq(found, logic.Val(r))
	}
	return logic.Range(0, 3, func(lane int) logic.Goal {
		return logic.Conj(Bound(r.take(lane).Paid), looseRoutes(r.take(lane), found))
	})
}

func TestAStoredEstimateGoesOn(t *testing.T) {
	data := fixture(t, 2, "estimate")
	s, _ := routeSearch(filepath.Join(t.TempDir(), "copy"), "loose")
	g := looseRoutes(route{}, s.Solution)
	var last Progress[int]
	s.MaxNodes, s.OnProgress = 1, func(p Progress[int]) { last = p }
	resumeStored(t, s, g, data)
	s.MaxNodes = 0
	stopped, saved := last, lo.Must(checkpoint.Decode(data))
	rest := resumeStored(t, s, g, data).Nodes
	require.True(t, stopped.Estimated)
	require.InEpsilon(t, float64(saved.Estimate.Nodes)/float64(saved.Estimate.Nodes+rest), stopped.Searched, 0.5)
	require.Equal(t, lo.T2(Optimal, cheapestRoute(route{})), lo.T2(last.Status, last.Best))
}

// The file is of a beam that had a warm start, and two calls too short for a round.
func TestAStoredWarmStartAndStallsGoOn(t *testing.T) {
	data := fixture(t, 2, "warm-stalled")
	s, g := routeSearch(filepath.Join(t.TempDir(), "copy"), "lanes")
	var initial route
	s.Order, s.MaxNodes, s.OnInitialSolution = Beam, 1, func(r route, _ int) { initial = r }
	out := resumeStored(t, s, g, data)
	require.Equal(t, [...]int{0, 1, 2, 0, 1, 2, 0, 1}, out.Solution.Lanes)
	require.Equal(t, out.Solution, initial)
	require.Equal(t, 3, lo.Must(checkpoint.Decode(lo.Must(os.ReadFile(s.Checkpoint.File)))).Round.Stalls)
	proveStored(t, s, g, data)
}

func TestEveryKeyOfTheFormatIsInAFixture(t *testing.T) {
	var all strings.Builder
	for _, file := range lo.Must(filepath.Glob("testdata/checkpoint-v*/*")) {
		all.Write(lo.Must(os.ReadFile(file)))
	}
	var visit func(reflect.Type)
	visit = func(of reflect.Type) {
		switch of.Kind() {
		case reflect.Pointer, reflect.Slice:
			visit(of.Elem())
		case reflect.Struct:
			for _, field := range reflect.VisibleFields(of) {
				key, _, _ := strings.Cut(field.Tag.Get("json"), ",")
				require.True(t, key == "-" || field.Anonymous || strings.Contains(all.String(), `"`+key+`":`), "add a fixture that has the key %q", key)
				visit(field.Type)
			}
		}
	}
	visit(reflect.TypeFor[checkpoint.Record]())
}
