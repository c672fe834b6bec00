package main

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/ramify/ramify/internal/cli"
	"github.com/ramify/ramify/internal/oracle/program"
)

func TestKeepIsRefused(t *testing.T) {
	code, stdout, stderr := program.Main(run).Execute("-keep", "2")
	assert.Equal(t, cli.ExitUsage, code)
	assert.Empty(t, stdout)
	assert.Contains(t, stderr, "-keep: it must be 1")
}
