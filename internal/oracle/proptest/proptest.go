// Package proptest runs rapid properties so that plain go test is repeatable.
package proptest

import (
	"flag"
	"os"
	"runtime/debug"
	"strconv"
	"strings"
	"sync"

	"pgregory.net/rapid"
)

const (
	seed = "20210806"
	// Under -short rapid runs a fifth of the checks, which must not be none.
	minChecks = 5
)

// rapid's settings are global, so parallel tests take turns.
var turn sync.Mutex

// Check tests prop on the given number of cases, from a fixed seed, and writes
// no fail files. rapid's own flags and environment variables take precedence:
// -rapid.seed=0 -rapid.checks=100000 is a long search from a random seed.
func Check(t rapid.TB, checks int, prop func(*rapid.T)) {
	t.Helper()
	turn.Lock()
	defer turn.Unlock()
	// A property keeps little and allocates much, so most of its time would go on collecting.
	defer debug.SetGCPercent(debug.SetGCPercent(1000))
	setDefault(t, "rapid.seed", seed)
	setDefault(t, "rapid.checks", strconv.Itoa(max(checks, minChecks)))
	setDefault(t, "rapid.nofailfile", "true")
	rapid.Check(t, prop)
}

func setDefault(t rapid.TB, name, value string) {
	t.Helper()
	_, given := os.LookupEnv(strings.ToUpper(strings.ReplaceAll(name, ".", "_")))
	flag.Visit(func(f *flag.Flag) { given = given || f.Name == name })
	if given {
		return
	}
	// Unlike flag.Set, this does not make the flag count as given next time.
	if err := flag.Lookup(name).Value.Set(value); err != nil {
		t.Fatalf("setting -%s: %v", name, err)
	}
}
