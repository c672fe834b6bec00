package installed_test

import (
	"fmt"
	"os"
	"runtime"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"

	"github.com/ramify/ramify/internal/oracle/installed"
)

type recorder struct {
	testing.TB
	ending chan string
}

func (r recorder) Skip(args ...any)  { r.end("skip: " + fmt.Sprint(args...)) }
func (r recorder) Fatal(args ...any) { r.end("fail: " + fmt.Sprint(args...)) }

func (r recorder) end(how string) {
	r.ending <- how
	runtime.Goexit()
}

func TestAMissingProgramSkipsUnlessItIsNeeded(t *testing.T) {
	look := func(name string) string {
		r := recorder{t, make(chan string)}
		go func() { r.end(installed.Program(r, name, "tools")) }()
		return <-r.ending
	}
	self := lo.Must(os.Executable())
	t.Setenv("PATH", t.TempDir())
	for need, verdict := range map[string]string{"": "skip", "1": "fail"} {
		t.Setenv("RAMIFY_NEED_PROGRAMS", need)
		assert.Equal(t, verdict+": tool is not on the PATH; Debian has it in the package tools", look("tool"))
		assert.Equal(t, self, look(self))
	}
}
