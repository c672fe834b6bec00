//go:build !browser

package browsertest

import (
	"testing"

	"github.com/ramify/ramify/internal/oracle/installed"
)

func TestInABrowser(t *testing.T) {
	installed.Missing(t, "the browser tests need -tags browser")
}
