//go:build browser

package browsertest

import (
	"bytes"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/bb/watch"
	"github.com/ramify/ramify/logic"
)

const markup = "\n</code></pre></script><script>window.ran = true</script><img src=x onerror='window.ran = true'><!-- &amp; \u2028"

// idle fails, but not until the gate is closed. The search reports meanwhile.
func idle(gate <-chan struct{}, pace <-chan time.Time) logic.Goal {
	return logic.Delay(func() logic.Goal {
		select {
		case <-gate:
			return logic.Fail()
		case <-pace:
			return logic.Disj(logic.Conj(bb.Bound(int64(0)), logic.Fail()), idle(gate, pace))
		}
	})
}

func serve(t *testing.T, handler http.Handler) string {
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return server.URL
}

func TestThePageFollowsASearchAndIsSaved(t *testing.T) {
	b := newTab(t)
	const least = int64(1<<53 + 1) // JavaScript has no such number
	x, first, second, pace := logic.Var[int64](), make(chan struct{}), make(chan struct{}), time.Tick(time.Millisecond)
	goal := logic.Conj(bb.Bound(least), logic.Disj(
		idle(first, pace), logic.Eq(x, logic.Val(least+2)),
		idle(second, pace), logic.Eq(x, logic.Val(least)),
	))
	search := bb.Search[int64, int64]{Solution: x, Cost: func(x int64) int64 { return x }, ProgressEvery: 20 * time.Millisecond}
	page := watch.Attach(&search, func(x int64) string { return markup + "\xff" + strings.Repeat("!", int(x-least)) })
	page.Title = "</title><script>window.ran = true</script>"
	mux := http.NewServeMux()
	mux.Handle("/debug/search", page)

	b.do(chromedp.Navigate(serve(t, mux) + "/debug/search"))
	assert.Equal(t, "waiting", b.text(".badge"))
	evaluate[bool](b, "window.loadedOnce = true")

	ended := make(chan error, 1)
	go func() {
		_, err := search.Minimize(t.Context(), goal)
		ended <- err
	}()
	b.await(".badge", "running")
	assert.Equal(t, "No solution yet.", b.text("#solution"))

	close(first)
	b.await("#best .value", "9007199254740995")
	b.await("#solution code", markup+"\uFFFD!!")
	assert.Equal(t, "running", b.text(".badge"))
	assert.Equal(t, "9007199254740993", b.text("#bound .value"))
	assert.Equal(t, "0.01%", b.text("#gap .value"))

	close(second)
	require.NoError(t, <-ended)
	b.await(".badge", "optimal")
	assert.True(t, evaluate[bool](b, "window.loadedOnce"))

	check := func(scripts int) string {
		assert.Equal(t, "9007199254740993", b.text("#best .value"))
		assert.Equal(t, markup+"\uFFFD", b.text("#solution code"))
		assert.Equal(t, page.Title+" · optimal", evaluate[string](b, "document.title"))
		assert.False(t, evaluate[bool](b, "'ran' in window"))
		assert.Equal(t, []int{scripts, 0}, evaluate[[]int](b, "[document.scripts.length, document.images.length]"))
		assert.Positive(t, evaluate[float64](b, "document.querySelector('path.best').getBoundingClientRect().height"))
		assert.Equal(t, "grid", evaluate[string](b, "getComputedStyle(document.querySelector('main')).display"), "the policy allows the style")
		return evaluate[string](b, "document.querySelector('header').outerHTML + document.querySelector('main').outerHTML")
	}
	live := check(1)

	var saved bytes.Buffer
	require.NoError(t, page.WriteHTML(&saved))
	file := filepath.Join(t.TempDir(), "search.html")
	require.NoError(t, os.WriteFile(file, saved.Bytes(), 0o600))
	b.do(chromedp.Navigate((&url.URL{Scheme: "file", Path: filepath.ToSlash(file)}).String()))
	assert.Equal(t, live, check(0))

	b.do(chromedp.EmulateViewport(320, 640))
	assert.True(t, evaluate[bool](b, "document.documentElement.scrollWidth <= document.documentElement.clientWidth"), "it fits a phone")
	assert.Empty(t, b.messages())
}

func TestThePageSaysWhenItHasLostContact(t *testing.T) {
	b := newTab(t)
	var page watch.Page[int, int]
	var down atomic.Bool
	page.Progress(bb.Progress[int]{Elapsed: time.Second})
	b.do(chromedp.Navigate(serve(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if down.Load() {
			panic(http.ErrAbortHandler)
		}
		page.ServeHTTP(w, r)
	}))))
	warned := func() bool { return evaluate[bool](b, "document.getElementById('lost').checkVisibility()") }
	assert.False(t, warned())

	down.Store(true)
	b.await(".badge", "no contact")
	assert.True(t, warned())

	down.Store(false)
	b.await(".badge", "running")
	assert.False(t, warned())
	assert.NotEmpty(t, b.messages(), "a failed request reaches the console, so the test of an empty one means something")
}

func TestThePageIsSavedAfterTheProgramHasEndedAndFollowsTheNext(t *testing.T) {
	b := newTab(t)
	var program atomic.Pointer[watch.Page[int, int]]
	first := &watch.Page[int, int]{Title: markup}
	first.Progress(bb.Progress[int]{Best: 9, Found: true})
	program.Store(first)
	address := serve(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		page := program.Load()
		if page == nil {
			panic(http.ErrAbortHandler)
		}
		page.ServeHTTP(w, r)
	}))
	b.do(chromedp.Navigate(address))
	unfinished := b.download("#save")

	first.Progress(bb.Progress[int]{Best: 8, Found: true, Done: true, Status: bb.Feasible, Reason: bb.Canceled})
	b.await(".badge", "stopped")
	program.Store(nil)
	b.await("#json[hidden]", "JSON")
	assert.Equal(t, "stopped", b.text(".badge"), "an ended search is not lost")
	stopped := b.download("#save")

	resumed := &watch.Page[int, int]{Show: strconv.Itoa}
	resumed.Solution(70, 7)
	resumed.Progress(bb.Progress[int]{Best: 7, Found: true})
	program.Store(resumed)
	b.await(".badge", "running")
	assert.Equal(t, []string{"7", "70"}, []string{b.text("#best .value"), b.text("#solution code")})

	for file, want := range map[string][]string{unfinished: {"unfinished", "9"}, stopped: {"stopped", "8"}} {
		b.do(chromedp.Navigate("file://" + filepath.ToSlash(file)))
		assert.Equal(t, want, []string{b.text(".badge"), b.text("#best .value")})
		assert.Equal(t, []int{0, 0}, evaluate[[]int](b, "[document.scripts.length, document.images.length]"))
		assert.Equal(t, "grid", evaluate[string](b, "getComputedStyle(document.querySelector('main')).display"), "the policy allows the style")
	}
}

func TestANumberStaysWholeOnAnyScreen(t *testing.T) {
	b := newTab(t)
	for _, cost := range []string{"878.64017", "8786401", "-9223372036854775808", "-1.234567891e-300"} {
		page := &watch.Page[int, int]{FormatCost: func(int) string { return cost }}
		page.Progress(bb.Progress[int]{Elapsed: 100 * time.Hour, Best: 2, Found: true, Bound: 1, Bounded: true, Gap: 0.5})
		b.do(chromedp.Navigate(serve(t, page)))
		for _, width := range []int64{320, 480, 780, 1200} {
			b.do(chromedp.EmulateViewport(width, 640))
			assert.Empty(t, evaluate[[]string](b, `[...document.querySelectorAll(".value")].filter((value) => {
				const text = document.createRange();
				text.selectNodeContents(value);
				return text.getClientRects().length > 1 || value.scrollWidth > value.clientWidth;
			}).map((value) => value.textContent)`), "broken or cut, at a width of %d", width)
			assert.True(t, evaluate[bool](b, "document.documentElement.scrollWidth <= document.documentElement.clientWidth"), "%s at %d", cost, width)
		}
	}
}
