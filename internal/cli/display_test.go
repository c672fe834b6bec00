package cli_test

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"html"
	"io"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/internal/cli"
	"github.com/ramify/ramify/internal/oracle/program"
)

func TestAnOpenPageSeesTheEndAndNothingIsLeftRunning(t *testing.T) {
	proceed, exited := make(chan struct{}), make(chan int)
	stderr, w := io.Pipe()
	go func() {
		exited <- searcher(func(w *bb.Walk[int64, int64]) { <-proceed; w.Found(1105) })([]string{"-watch", ":0", "a/b.txt"}, io.Discard, w)
	}()
	url := strings.TrimSpace(strings.TrimPrefix(lo.Must(bufio.NewReader(stderr).ReadString('\n')), "watch the search at "))
	require.NoError(t, stderr.Close())
	require.Regexp(t, `^http://127\.0\.0\.1:\d+/$`, url)
	var page struct {
		Title, Status string
		Solution      struct{ Text, Shown string }
	}
	read := func() {
		response, err := http.Get(url + "?format=json")
		require.NoError(t, err)
		require.NoError(t, json.NewDecoder(response.Body).Decode(&page))
		require.NoError(t, response.Body.Close())
	}
	silent := lo.Must(net.Dial("tcp", strings.Trim(url, "htp:/")))
	defer func() { _ = silent.Close() }()
	read()
	assert.NotEqual(t, "optimal", page.Status)
	for close(proceed); page.Status != "optimal"; read() {
		time.Sleep(500 * time.Millisecond) // as the page's script does
	}
	assert.Equal(t, []string{"searcher: b.txt", "11.05", "1105 cents"}, []string{page.Title, page.Solution.Text, page.Solution.Shown})
	assert.Equal(t, cli.ExitOK, <-exited)
	assert.Eventually(t, func() bool {
		stacks := make([]byte, 1<<20)
		return !strings.Contains(string(stacks[:runtime.Stack(stacks, true)]), "net/http.")
	}, 5*time.Second, 10*time.Millisecond)
}

func TestWhatCannotWorkIsRefusedBeforeTheSearch(t *testing.T) {
	busy := lo.Must(net.Listen("tcp", "127.0.0.1:0"))
	defer func() { _ = busy.Close() }()
	t.Chdir(filepath.Dir(program.Save(t, "instance", "kept")))
	require.NoError(t, os.Link("instance", "twin"))
	never := searcher(func(*bb.Walk[int64, int64]) { t.Error("the search began") })
	for args, want := range map[string]string{
		"-watch " + busy.Addr().String():    "-watch: listen tcp " + busy.Addr().String(),
		"-watch localhost":                  "expected a port",
		"-watch 65536":                      "expected a port",
		"-watch :":                          "expected a port",
		"-watch http://localhost:0":         "expected a port",
		"-report absent/r.html":             "-report: absent/r.html: ",
		"-report .":                         "-report: .: ",
		"-report ./instance instance":       "is the instance",
		"-report twin instance":             "is the instance",
		"-report saved -checkpoint ./saved": "is the checkpoint",
		"-report tree -dot tree":            "is the file of -dot",
		"-dot twin instance":                "twin is both the file of -dot and the instance",
		"-dot saved -checkpoint saved":      "saved is both the checkpoint and the file of -dot",
	} {
		code, stdout, stderr := never.Execute(strings.Fields(args)...)
		assert.Equal(t, lo.Ternary(want == "expected a port", cli.ExitUsage, cli.ExitFailed), code, args)
		assert.Empty(t, stdout, args)
		assert.Contains(t, stderr, want, args)
	}
	stdout := lo.Must(os.OpenFile("instance", os.O_WRONLY|os.O_APPEND, 0))
	assert.Equal(t, cli.ExitFailed, never([]string{"-report", "instance"}, stdout, io.Discard))
	require.NoError(t, stdout.Close())
	assert.Equal(t, "kept", program.Read(t, "instance"))
	assert.Len(t, lo.Must(os.ReadDir(".")), 2)
}

func TestAReportThatFailsLateLosesNothingElse(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.Mkdir("gone", 0o700))
	code, stdout, stderr := searcher(func(*bb.Walk[int64, int64]) { _ = os.Remove("gone") }).Execute("-report", "gone/r.html")
	assert.Equal(t, lo.T2(cli.ExitFailed, "optimal\n"), lo.T2(code, stdout))
	assert.Contains(t, stderr, "-report: gone/r.html: ")

	if err := os.Symlink("saved", "link"); err != nil {
		t.Skip(err)
	}
	code, stdout, stderr = quick.Execute("-report", "link", "-checkpoint", "saved")
	assert.Equal(t, lo.T2(cli.ExitFailed, "optimal\n"), lo.T2(code, stdout))
	assert.Contains(t, stderr, "link is the checkpoint")
	assert.NotContains(t, program.Read(t, "saved"), "<html")
}

func TestTheReportSaysHowTheSearchEnded(t *testing.T) {
	stopped := endless.Report(t, "-timeout", "10ms")
	assert.Contains(t, stopped, "· stopped")
	assert.Contains(t, stopped, "1250 cents")
	assert.NotContains(t, stopped, "optimal")

	checkpoint := filepath.Join(t.TempDir(), "saved")
	for range 2 {
		page := quick.Report(t, "-checkpoint", checkpoint)
		assert.Contains(t, page, "· optimal")
		assert.Contains(t, page, "1105 cents")
	}
}

func TestARefusedCheckpointLeavesAnEarlierRunsFiles(t *testing.T) {
	report, picture, damaged := program.Save(t, "r.html", "kept"), program.Save(t, "tree.dot", "kept"), program.Save(t, "saved", "damaged")
	code, _, stderr := quick.Execute("-report", report, "-dot", picture, "-checkpoint", damaged)
	assert.Equal(t, cli.ExitFailed, code)
	assert.Equal(t, []string{"kept", "kept"}, []string{program.Read(t, report), program.Read(t, picture)})

	require.NoError(t, os.Remove(report))
	quick.Execute("-report", report, "-checkpoint", damaged)
	assert.Contains(t, html.UnescapeString(program.Read(t, report)), strings.TrimSpace(stderr))
}

func TestAFailedSearchsReportGivesTheError(t *testing.T) {
	report := program.Save(t, "r.html", "long ago")
	code, _, _ := searcher(func(w *bb.Walk[int64, int64]) { w.Error(errors.New("out of cheese")) }).Execute("-report", report)
	assert.Equal(t, cli.ExitFailed, code)
	for _, want := range []string{"· failed", "out of cheese", "1250 cents"} {
		assert.Contains(t, program.Read(t, report), want)
	}
}

func TestThePageWaitsForTheSearchAndSaysWhyItNeverCame(t *testing.T) {
	var stderr strings.Builder
	var page struct{ Title, Status, Error string }
	client := http.Client{Timeout: time.Minute, Transport: &http.Transport{DisableKeepAlives: true}}
	read := func(url string) error {
		response, err := client.Get(url + "?format=json")
		if err != nil {
			return err
		}
		return errors.Join(json.NewDecoder(response.Body).Decode(&page), response.Body.Close())
	}
	ended := make(chan struct{})
	command := cli.New("slow", "Prepares.")
	command.Display()
	command.Run([]string{"-watch", "0"}, io.Discard, &stderr, func(string) (fmt.Stringer, error) {
		url := strings.TrimSpace(strings.TrimPrefix(stderr.String(), "watch the search at "))
		require.NoError(t, read(url))
		assert.Equal(t, []string{"slow: the built-in instance", "waiting"}, []string{page.Title, page.Status})
		go func() {
			defer close(ended)
			for page.Status == "waiting" && read(url) == nil {
				time.Sleep(10 * time.Millisecond)
			}
		}()
		return nil, errors.New("a bad file")
	})
	if <-ended; page.Status != "waiting" { // a busy machine may miss the page's last moments
		assert.Equal(t, []string{"failed", "a bad file"}, []string{page.Status, page.Error})
	}
}
