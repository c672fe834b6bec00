package main

import (
	"flag"
	"fmt"
	"strings"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/examples/flatzinc/internal/model"
	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/bb/bbtest"
	"github.com/ramify/ramify/handlers/fd"
	"github.com/ramify/ramify/internal/format/flatzinc"
	"github.com/ramify/ramify/internal/oracle/proptest"
	"github.com/ramify/ramify/internal/oracle/skip"
	"github.com/ramify/ramify/logic"
)

var long = flag.Bool("long", false, "put many more models through bbtest, and sample more of the large one")

func throughKit(t bbtest.T, text string, free bool, o bbtest.Options) bbtest.Report[fd.Solution, int] {
	m := lo.Must(model.New(lo.Must(flatzinc.Read("m.fzn", strings.NewReader(text)))))
	s := bb.Search[fd.Solution, int]{Solution: logic.Var[fd.Solution](), Cost: fd.Solution.Cost}
	test := lo.Ternary(m.File.Solve.Method == flatzinc.Maximize, bbtest.Maximize[fd.Solution, int], bbtest.Minimize[fd.Solution, int])
	return test(t, s, optimization(m, m.Plan(free, 1), s.Solution), o)
}

func TestSmallInstancesPassTheKit(t *testing.T) {
	proptest.Check(t, lo.Ternary(*long, 1000, 25), func(t *rapid.T) {
		m := drawModel(t, rapid.SampledFrom(definitions).Draw(t, "constraint"), false)
		text := fmt.Sprintf("%ssolve %s %s x%d;", &m.text, m.search(), oneOf(m, "minimize", "maximize"), m.number(0, integers-1))
		require.Equal(t, len(m.bruteForce()) > 0, throughKit(t, text, oneOf(m, false, true), bbtest.Options{}).Found, text)
	})
}

func TestALargeInstancePassesTheKit(t *testing.T) {
	skip.IfShort(t)
	report := throughKit(t, pigeons(25)+"minimize x;", false, bbtest.Options{Nodes: lo.Ternary[int64](*long, 20_000, 500)})
	require.True(t, report.Sampled && report.Solutions > 0)
}
