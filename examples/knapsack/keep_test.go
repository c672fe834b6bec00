package main

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/ramify/ramify/internal/cli"
	"github.com/ramify/ramify/internal/oracle/program"
)

func TestKeepGivesTheBestSetsOfItems(t *testing.T) {
	const n, capacity = 8, 9
	for seed := range uint64(6) {
		random, input := rand.New(rand.NewPCG(seed, 0)), fmt.Sprintln(n, capacity)
		var worth, weights [n]int
		for i := range n { // small numbers, so that states and values repeat
			worth[i], weights[i] = random.IntN(6), random.IntN(5)
			input += fmt.Sprintln(worth[i], weights[i])
		}
		values := map[string]int{}
		for set := range 1 << n {
			items, value, weight := []int{}, 0, 0
			for i := range n {
				if set>>i&1 == 1 {
					items, value, weight = append(items, i+1), value+worth[i], weight+weights[i]
				}
			}
			if weight <= capacity {
				values[fmt.Sprint(items)] = value
			}
		}
		ranked := slices.Sorted(maps.Values(values))
		slices.Reverse(ranked)
		program.Main(run).RequireBestFew(t, values, ranked, save(t, input))
	}
}

func TestKeepAsText(t *testing.T) {
	_, stdout, _ := execute("-keep", "2", save(t, "2 3\n4 3\n1.5 2"))
	assert.Regexp(t, "^status  optimal\nrank    1\nvalue   4(.0)?\nweight  3 of 3\nitems   1\nrank    2\nvalue   1.5\nweight  2 of 3\nitems   2\nbound   4", stdout)
	_, stdout, _ = execute("-json", save(t, "1 1\n1 1"))
	assert.NotContains(t, stdout, "solutions")
}

func TestKeepMustBeACount(t *testing.T) {
	for _, bad := range []string{"0", "-1", "few", "1000001"} {
		code, _, stderr := execute("-keep", bad)
		assert.Equal(t, cli.ExitUsage, code)
		assert.Contains(t, stderr, "-keep: expected a number from 1")
	}
}

func TestACheckpointResumesOnlyWithItsOwnKeep(t *testing.T) {
	items, file := save(t, "3 5\n4 3\n2 2\n3 4"), filepath.Join(t.TempDir(), "checkpoint")
	for _, c := range []struct {
		keep string
		code int
	}{{"3", cli.ExitOK}, {"4", cli.ExitFailed}, {"1", cli.ExitFailed}, {"3", cli.ExitOK}} {
		code, _, stderr := execute("-keep", c.keep, "-checkpoint", file, items)
		assert.Equal(t, c.code, code, stderr)
	}
}
