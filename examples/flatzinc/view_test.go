package main

import (
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/ramify/ramify/internal/cli"
	"github.com/ramify/ramify/internal/oracle/program"
)

func TestThePageClaimsOnlyWhatIsProven(t *testing.T) {
	const small, free = "var 1..3: x :: output_var; ", "var int: x :: output_var; "
	for model, wants := range map[string][]string{
		small + "solve maximize x;":                                                        {"flatzinc: m.fzn · optimal", "Bound 3 ", "x = 3;"},
		small + "constraint int_lt(x, 0); solve maximize x;":                               {"· infeasible"},
		small + "solve satisfy;":                                                           {"· stopped", "x = 1;"},
		free + "constraint int_le(x, 7); solve maximize x;":                                {"· optimal", "x = 7;"},
		free + "solve :: int_search([x], input_order, indomain_max, complete) maximize x;": {"· stopped", "Bound – "},
	} {
		page := program.Main(run).Report(t, write(t, t.TempDir(), model))
		for _, want := range wants {
			assert.Contains(t, page, want, model)
		}
	}
}

func TestAnEnumerationHasNoPage(t *testing.T) {
	dir := t.TempDir()
	code, stdout, stderr := program.Main(run).Execute("-a", "-report", filepath.Join(dir, "r.html"), write(t, dir, "var 1..3: x; solve satisfy;"))
	assert.Equal(t, cli.ExitFailed, code)
	assert.Empty(t, stdout)
	assert.Contains(t, stderr, "not the enumeration")
}
