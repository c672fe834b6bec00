package proptest_test

import (
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/internal/oracle/proptest"
)

const (
	childMode = "PROPTEST_CHILD"
	failing   = childMode + "=fail"
)

// rapid reads its settings at start-up, so each case needs a process of its own.
func TestMain(m *testing.M) {
	if mode := os.Getenv(childMode); mode != "" {
		testing.Main(regexp.MatchString, []testing.InternalTest{{Name: "Child", F: func(t *testing.T) {
			for _, checks := range []int{10, 20} {
				proptest.Check(t, checks, func(prop *rapid.T) {
					t.Logf("drew %d", rapid.Int().Draw(prop, "n"))
					require.NotEqual(prop, "fail", mode)
				})
			}
		}}}, nil, nil)
	}
	m.Run()
}

// draws returns what a child process drew, given flags and environment variables.
func draws(t *testing.T, settings ...string) []string {
	t.Helper()
	self, err := os.Executable()
	require.NoError(t, err)
	flags, env := lo.FilterReject(settings, func(s string, _ int) bool { return strings.HasPrefix(s, "-") })
	child := exec.CommandContext(t.Context(), self, append(flags, "-test.v")...)
	child.Dir, child.Env = t.TempDir(), append([]string{childMode + "=pass"}, env...)
	out, err := child.CombinedOutput()
	require.Equal(t, lo.Contains(env, failing), err != nil, "%s", out)
	files, err := os.ReadDir(child.Dir)
	require.NoError(t, err)
	require.Empty(t, files)
	return regexp.MustCompile(`drew \S+`).FindAllString(string(out), -1)
}

func TestEachCheckRunsItsOwnNumberOfCases(t *testing.T) {
	assert.Len(t, draws(t), 10+20)
	assert.Len(t, draws(t, "-rapid.checks=3"), 3+3)
	assert.Len(t, draws(t, "RAPID_CHECKS=4"), 4+4)
}

func TestTheSeedIsFixedUnlessOneIsGiven(t *testing.T) {
	fixed := draws(t)
	assert.Equal(t, fixed, draws(t))
	assert.NotEqual(t, fixed, draws(t, "-rapid.seed=7"))
	assert.NotEqual(t, fixed, draws(t, "RAPID_SEED=7"))
}

func TestAFailureLeavesNoFile(t *testing.T) {
	assert.NotEmpty(t, draws(t, failing))
}
