//go:build !browser

package browsertest

import (
	"os"
	"testing"
)

func TestInABrowser(t *testing.T) {
	const reason = "the browser tests need -tags browser"
	if os.Getenv("RAMIFY_NEED_BROWSER") != "" {
		t.Fatal(reason)
	}
	t.Skip(reason)
}
