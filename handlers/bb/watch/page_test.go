package watch

import (
	"context"
	"encoding/json"
	"errors"
	"math"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/bb/backend"
	"github.com/ramify/ramify/logic"
)

func data[S any, C bb.Number](t require.TestingT, p *Page[S, C]) (r record) {
	var text strings.Builder
	require.NoError(t, p.WriteJSON(&text))
	require.NoError(t, json.Unmarshal([]byte(text.String()), &r))
	return r
}

func saved[S any, C bb.Number](t require.TestingT, p *Page[S, C]) string {
	var text strings.Builder
	require.NoError(t, p.WriteHTML(&text))
	return text.String()
}

var x = logic.Var[int]()

func newSearch() bb.Search[int, int] {
	return bb.Search[int, int]{Solution: x, Cost: func(x int) int { return x }}
}

// countdown has the solutions 100 down to 91, each under a loose bound.
func countdown() logic.Goal {
	return logic.Conj(bb.Bound(80), logic.Range(0, 10, func(i int) logic.Goal {
		return logic.Conj(bb.Bound(80+i), bb.Bound(80+i), logic.Eq(x, logic.Val(100-i)))
	}))
}

func TestTheStatusClaimsOnlyWhatIsProven(t *testing.T) {
	type search = bb.Search[int, int]
	canceled, cancel := context.WithCancel(t.Context())
	cancel()
	broken := logic.Error(errors.New("broken"))
	for name, c := range map[string]struct {
		set    func(*search)
		goal   logic.Goal
		ctx    context.Context
		status string
	}{
		"finished":          {status: "optimal"},
		"workers":           {set: func(s *search) { s.Workers = 2 }, status: "optimal"},
		"no solution":       {goal: logic.Fail(), status: "infeasible"},
		"canceled":          {ctx: canceled, status: "stopped"},
		"limit":             {set: func(s *search) { s.MaxNodes = 6 }, status: "stopped"},
		"limit, none found": {set: func(s *search) { s.MaxNodes = 1 }, status: "stopped"},
		"first":             {set: func(s *search) { s.StopAtFirst = true }, status: "stopped"},
		"gap":               {set: func(s *search) { s.RelativeGap = 0.5 }, status: "within gap"},
		"narrow beam":       {set: func(s *search) { s.Order, s.MaxQueue, s.MaxNodes = bb.Beam, 1, 14 }, status: "stopped"},
		"error":             {goal: broken, status: "failed"},
		"error at the end":  {goal: logic.Disj(countdown(), broken), status: "failed"},
		"part":              {set: func(s *search) { s.Share = &backend.Share[int]{Subtrees: []backend.Place[int]{{}}} }, status: "stopped"},
	} {
		t.Run(name, func(t *testing.T) {
			s := newSearch()
			if c.set != nil {
				c.set(&s)
			}
			if c.goal == nil {
				c.goal = countdown()
			}
			if c.ctx == nil {
				c.ctx = t.Context()
			}
			page := Attach(&s, nil)
			assert.Equal(t, "waiting", data(t, page).Status)
			out, err := s.Minimize(c.ctx, c.goal)
			got := data(t, page)
			if assert.Equal(t, err != nil, got.Error != nil); err != nil {
				assert.Equal(t, err.Error(), *got.Error)
				assert.Contains(t, saved(t, page), err.Error())
			}
			assert.Equal(t, c.status, got.Status)
			assert.Equal(t, out.Reason.String(), *got.Reason)
			assert.Equal(t, out.Nodes, got.Nodes)
			assert.Equal(t, out.Found(), got.Best != nil)
			assert.Contains(t, saved(t, page), `data-status="`+c.status+`">`)
		})
	}
}

func TestAShareThatIsSetAfterAttachIsStillNoProof(t *testing.T) {
	s := newSearch()
	page := Attach(&s, nil)
	s.Share = &backend.Share[int]{Subtrees: []backend.Place[int]{{}}}
	_, err := s.Minimize(t.Context(), countdown())
	require.NoError(t, err)
	assert.Equal(t, "stopped", data(t, page).Status)
}

func TestAClosedGapIsNoProof(t *testing.T) {
	var page Page[int, int]
	report := bb.Progress[int]{Found: true, Bounded: true}
	page.Progress(report)
	assert.Equal(t, "running", data(t, &page).Status)
	assert.Contains(t, saved(t, &page), `data-status="unfinished">`)
	report.Done, report.Reason = true, bb.Finished
	page.Progress(report)
	assert.Equal(t, "stopped", data(t, &page).Status)
}

func TestAttachKeepsTheCallbacksAndStartsAfresh(t *testing.T) {
	s, solutions, reports := newSearch(), 0, 0
	s.OnSolution, s.OnProgress = func(int, int) { solutions++ }, func(bb.Progress[int]) { reports++ }
	page := Attach(&s, strconv.Itoa)
	for run := 1; run <= 2; run++ {
		_, err := s.Minimize(t.Context(), countdown())
		require.NoError(t, err)
		assert.Equal(t, 10*run, solutions)
		assert.GreaterOrEqual(t, reports, run)
		got := data(t, page)
		assert.Len(t, got.Bests, 10)
		assert.Equal(t, "91", got.Solution.Shown)
	}
}

func TestSolutionsThatTheSearchStartsWith(t *testing.T) {
	s := newSearch()
	s.WarmStart = []int{95, 85}
	page := Attach(&s, strconv.Itoa)
	_, err := s.Minimize(t.Context(), countdown())
	require.NoError(t, err)
	assert.Equal(t, "85", data(t, page).Solution.Shown)

	s = newSearch()
	s.Checkpoint = bb.Checkpoint{File: filepath.Join(t.TempDir(), "checkpoint"), ID: "test"}
	_, err = s.Minimize(t.Context(), countdown())
	require.NoError(t, err)
	page = Attach(&s, strconv.Itoa)
	_, err = s.Minimize(t.Context(), countdown())
	require.NoError(t, err)
	assert.Equal(t, "91", data(t, page).Solution.Shown)
	assert.Equal(t, "optimal", data(t, page).Status)
}

func TestASlowShowIsPutOffAndMemoryIsBounded(t *testing.T) {
	calls := 0
	page := Page[int, int]{Show: func(x int) string {
		calls++
		time.Sleep(2 * showAllowance)
		return strconv.Itoa(x) + strings.Repeat("é", mostText)
	}}
	for cost := 200_000; cost > 0; cost-- {
		page.Solution(cost, cost)
	}
	page.Progress(bb.Progress[int]{Elapsed: time.Hour, Best: 1, Found: true, Done: true})
	got := data(t, &page)
	assert.Less(t, calls, 50)
	assert.True(t, strings.HasPrefix(got.Solution.Shown, "1é") && got.Solution.Cut)
	assert.LessOrEqual(t, len(got.Solution.Shown), mostText+utf8.UTFMax)
	assert.LessOrEqual(t, len(got.Bests), mostSteps)
	assert.Equal(t, []string{"200000", "1"}, []string{got.Bests[0].Cost, got.Bests[len(got.Bests)-1].Cost})
}

func TestASolutionThatHasChangedIsNotShown(t *testing.T) {
	s := bb.Search[*int, int]{Cost: func(x *int) int { return *x }}
	page, shared := Attach(&s, func(x *int) string { return strconv.Itoa(*x) }), 9
	s.OnSolution(&shared, 9)
	page.display.paidOff = time.Now().Add(time.Hour)
	shared = 5
	s.OnSolution(&shared, 5)
	shared = 77
	s.OnProgress(bb.Progress[int]{Best: 5, Found: true, Done: true})
	assert.Equal(t, "9", data(t, page).Solution.Shown)
	assert.Contains(t, saved(t, page), "an earlier one, of cost 9")
}

type stuckWriter struct{ entered, release chan struct{} }

func (w stuckWriter) Write(p []byte) (int, error) {
	close(w.entered)
	<-w.release
	return len(p), nil
}

func TestAStuckReaderDoesNotHoldTheSearchUp(t *testing.T) {
	s := newSearch()
	page, w := Attach(&s, strconv.Itoa), stuckWriter{make(chan struct{}), make(chan struct{})}
	written := make(chan error)
	go func() { written <- page.WriteJSON(w) }()
	<-w.entered
	_, err := s.Minimize(t.Context(), countdown())
	require.NoError(t, err)
	assert.Equal(t, "optimal", data(t, page).Status)
	close(w.release)
	assert.NoError(t, <-written)
}

func TestTextStaysText(t *testing.T) {
	const text = "</script><b>\xff"
	page := Page[int, int]{Title: text, Show: func(int) string { return text }, FormatCost: func(int) string { return text }}
	page.Solution(1, 1)
	page.Progress(bb.Progress[int]{Best: 1, Found: true, Bounded: true, Done: true, Err: errors.New(text)})
	html := saved(t, &page)
	assert.True(t, utf8.ValidString(html))
	assert.NotRegexp(t, "</?script|<b>", html)
	assert.Equal(t, "</script><b>\uFFFD", data(t, &page).Solution.Shown)
}

func TestCostsAreExact(t *testing.T) {
	var large Page[int, uint64]
	large.Progress(bb.Progress[uint64]{Best: math.MaxUint64, Found: true})
	assert.Equal(t, "18446744073709551615", data(t, &large).Best.Cost)

	var durations Page[int, time.Duration]
	durations.Progress(bb.Progress[time.Duration]{Best: -time.Second, Found: true})
	assert.Equal(t, costRecord{"-1000000000", "-1s"}, *data(t, &durations).Best)

	var floats Page[int, float32]
	nan := math.NaN()
	floats.Progress(bb.Progress[float32]{Best: float32(math.Inf(1)), Found: true, Bound: 0.1, Bounded: true, Gap: nan, Rate: nan, Searched: nan, Estimated: true})
	got := data(t, &floats)
	assert.Equal(t, []costRecord{{"+Inf", "+Inf"}, {"0.1", "0.1"}}, []costRecord{*got.Best, *got.Bound})
	assert.Equal(t, []*float64{nil, nil, nil}, []*float64{got.Gap, got.Rate, got.Searched})
	assert.NotContains(t, saved(t, &floats), "NaN")
}

func TestServing(t *testing.T) {
	var page Page[int, int]
	mux := http.NewServeMux()
	mux.Handle("/a", &page)
	mux.Handle("/b/", &page)
	mux.Handle("/c/", http.StripPrefix("/c/", &page))
	ask := func(method, target string) *httptest.ResponseRecorder {
		w := httptest.NewRecorder()
		mux.ServeHTTP(w, httptest.NewRequest(method, target, nil))
		return w
	}
	for _, path := range []string{"/a", "/b/", "/c/"} {
		live := ask("GET", path)
		assert.Contains(t, live.Body.String(), "<script>")
		assert.Contains(t, live.Header().Get("Content-Security-Policy"), "default-src 'none'")
		assert.Equal(t, saved(t, &page), ask("GET", path+"?format=html").Body.String())
		assert.Contains(t, ask("GET", path+"?format=json").Body.String(), `"status":"waiting"`)
	}
	head := ask("HEAD", "/a")
	assert.Equal(t, []int{http.StatusOK, 0}, []int{head.Code, head.Body.Len()})
	assert.Equal(t, http.StatusMethodNotAllowed, ask("POST", "/a").Code)
	assert.Equal(t, http.StatusBadRequest, ask("GET", "/a?format=xml").Code)
}
