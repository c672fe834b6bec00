package handlertest_test

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/handlers/findall"
	. "github.com/ramify/ramify/handlers/handlertest"
	"github.com/ramify/ramify/internal/oracle/proptest"
	. "github.com/ramify/ramify/logic"
)

func TestAProgramHoldsOnlyWhatItsMixAllows(t *testing.T) {
	for _, c := range []struct {
		mix    Mix
		handle func(Goal) Goal
	}{
		{Mix{Effects: notes}, ignoreNotes},
		{Mix{Cuts: true}, cut.Scope},
		{Mix{Pings: true}, func(g Goal) Goal { return Intercept(g, func(Ping) Goal { return True() }) }},
	} {
		needed, programs := 0, c.mix.Programs()
		for seed := range 50 {
			g := programs.Example(seed).Goal()
			_, err := findall.Count(t.Context(), c.handle(g))
			require.NoError(t, err)
			for _, err := range Solve(t.Context(), g) {
				needed += lo.Ternary(errors.Is(err, ErrUnhandledShift), 1, 0)
			}
		}
		assert.Greater(t, needed, 10, "%+v", c.mix)
	}
}

func TestRapidShrinksAProgram(t *testing.T) {
	var last Program
	programs := Mix{Effects: notes}.Programs()
	failure(t, func(t rapid.TB) {
		proptest.Check(t, 100, func(t *rapid.T) {
			last = programs.Draw(t, "g")
			dropsAlternatives := small(func(Result[note]) Goal { return Fail() }, true)
			SameAnswers(t, X, dropsAlternatives(cut.Scope(last.Goal())), dropsAlternatives(last.Goal()))
		})
	})
	assert.Equal(t, "Disj(Shift(note(3)), Eq(X, Val(1)))", fmt.Sprintf("%#v", last))
}

func TestAPrintedProgramCompilesToTheSameGoal(t *testing.T) {
	if !*long {
		t.Skip("it runs the compiler, so it needs -long")
	}
	var code, want strings.Builder
	for seed := range 100 {
		p := Mix{Effects: notes, Pings: true, Cuts: true}.Programs().Example(seed)
		fmt.Fprintf(&code, "fmt.Println(%v)\n", p)
		fmt.Fprintln(&want, p.Goal())
	}
	file := filepath.Join(t.TempDir(), "main.go")
	require.NoError(t, os.WriteFile(file, fmt.Appendf(nil, `package main
		import ("fmt"; . "%[1]s/logic"; . "%[1]s/handlers/handlertest"; "%[1]s/handlers/cut")
		type note int
		func main() { %s }`, "github.com/ramify/ramify", &code), 0o600))
	got, err := exec.CommandContext(t.Context(), "go", "run", file).CombinedOutput()
	require.NoError(t, err, "%s", got)
	assert.Equal(t, want.String(), string(got))
}
